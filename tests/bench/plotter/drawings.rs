//! Seeded drawings of the kinds that people plot, as SVG shapes on 280 by 200 mm.

use std::f64::consts::TAU;

use fastrand::Rng;

type Point = (f64, f64);

fn somewhere(rng: &mut Rng) -> Point {
    (12.0 + 256.0 * rng.f64(), 12.0 + 176.0 * rng.f64())
}

fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x:.3},{y:.3}")).collect();
    format!("<polyline points='{}'/>\n", points.join(" "))
}

pub fn strokes(rng: &mut Rng, count: usize) -> String {
    let stroke = |_| {
        let ((x, y), angle, length) = (somewhere(rng), TAU * rng.f64(), 2.0 + 8.0 * rng.f64());
        polyline([(x, y), (x + length * angle.cos(), y + length * angle.sin())])
    };
    (0..count).map(stroke).collect()
}

pub fn circles(rng: &mut Rng, count: usize, largest: f64) -> String {
    let circle = |_| {
        let ((x, y), radius) = (somewhere(rng), largest * (0.2 + 0.8 * rng.f64()));
        format!("<circle cx='{x:.3}' cy='{y:.3}' r='{radius:.3}'/>\n")
    };
    (0..count).map(circle).collect()
}

/// Six hypotrochoids, in the short steps that a script would write.
pub fn spirographs() -> String {
    let figure = |index: usize| {
        let (x, y) = (50.0 + 90.0 * (index % 3) as f64, 52.0 + 96.0 * (index / 3) as f64);
        let (turns, arm) = (7 + 2 * index, 12.0 + 2.0 * index as f64);
        let ratio = (3 * turns + 2) as f64 / turns as f64;
        polyline((0..=turns * 720).map(|step| TAU * step as f64 / 720.0).map(|angle| {
            (
                x + 20.0 * angle.cos() + arm * (ratio * angle).cos(),
                y + 20.0 * angle.sin() - arm * (ratio * angle).sin(),
            )
        }))
    };
    (0..6).map(figure).collect()
}

/// A smooth field of a few waves.
fn field(rng: &mut Rng, longest_wave: f64) -> impl Fn(Point) -> f64 + use<> {
    let waves: Vec<[f64; 3]> = (0..8)
        .map(|_| [TAU * rng.f64(), TAU / (longest_wave * (0.2 + 0.8 * rng.f64())), TAU * rng.f64()])
        .collect();
    move |(x, y)| {
        waves
            .iter()
            .map(|[angle, rate, phase]| ((x * angle.cos() + y * angle.sin()) * rate + phase).sin())
            .sum()
    }
}

pub fn flow_field(rng: &mut Rng) -> String {
    let heading = field(rng, 90.0);
    let step = |&(x, y): &Point| {
        Some((x + 0.25 * heading((x, y)).cos(), y + 0.25 * heading((x, y)).sin()))
    };
    (0..900).map(|_| polyline(std::iter::successors(Some(somewhere(rng)), step).take(45))).collect()
}

/// Ragged closed shapes in cubic curves, as a tracer makes of a scan.
pub fn traced_outlines(rng: &mut Rng) -> String {
    let outline = |_| {
        let ((x, y), size, count) = (somewhere(rng), 3.0 + 6.0 * rng.f64(), rng.usize(8..24));
        let knot = |index: usize| {
            let (angle, radius) =
                (TAU * index as f64 / count as f64, size * (0.7 + 0.4 * rng.f64()));
            (x + radius * angle.cos(), y + radius * angle.sin())
        };
        let knots: Vec<Point> = (0..count).map(knot).collect();
        let curve = |index: usize| {
            let [a, b, c, d] = [count - 1, 0, 1, 2].map(|step| knots[(index + step) % count]);
            let numbers = [
                b.0 + (c.0 - a.0) / 6.0,
                b.1 + (c.1 - a.1) / 6.0,
                c.0 - (d.0 - b.0) / 6.0,
                c.1 - (d.1 - b.1) / 6.0,
                c.0,
                c.1,
            ];
            format!("C{}", numbers.map(|number| format!("{number:.3}")).join(" "))
        };
        format!(
            "<path d='M{:.3} {:.3}{}z'/>\n",
            knots[0].0,
            knots[0].1,
            (0..count).map(curve).collect::<String>()
        )
    };
    (0..300).map(outline).collect()
}

pub fn words(rng: &mut Rng, count: usize) -> String {
    let words: Vec<&str> =
        "The quick brown fox jumps over a lazy dog, and 25 pens watch.".split(' ').collect();
    (0..count).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(" ")
}

/// Lines of `<text>`, for a renderer to turn into outlines.
pub fn lettering(rng: &mut Rng) -> String {
    let line = |row: usize| {
        format!(
            "<text x='8' y='{}' font-family='Liberation Serif' font-style='italic' font-size='11'>{}</text>",
            16 + 13 * row,
            words(rng, 9)
        )
    };
    (0..14).map(line).collect()
}
