//! Text that doesn't run with the rest: watermarks, stamps, and heads that stand on end.

use kurbo::{Point, Rect, Vec2};

use super::glyph::Glyph;
use super::visibility::Index;
use super::{Line, bidi, lines, median, near, words};

/// A watermark is at least this light, and this many times the size of the text over it.
const PALE: f32 = 0.55;
const WATERMARK_SCALE: f64 = 2.5;
/// In degrees, from one letter to the next of words on a curve.
const SHARPEST_BEND: i32 = 25;
const LONGEST_HEAD: usize = 40;

pub struct Sorted {
    pub level: Vec<Glyph>,
    /// Heads of a table's columns, made level where they stood.
    pub heads: Vec<Line>,
    pub apart: Vec<Line>,
}

pub fn sort_out(glyphs: Vec<Glyph>) -> Sorted {
    let usual = median(glyphs.iter().map(|glyph| glyph.size)).unwrap_or_default();
    let is_faint = |glyph: &Glyph| {
        glyph.size > WATERMARK_SCALE * usual && glyph.lightness.is_some_and(|it| it > PALE)
    };
    if glyphs.iter().all(|glyph| glyph.degrees == 0 && !is_faint(glyph)) {
        return Sorted { level: glyphs, heads: Vec::new(), apart: Vec::new() };
    }
    let (mut level, others): (Vec<Glyph>, Vec<Glyph>) =
        glyphs.into_iter().partition(|glyph| glyph.degrees == 0 && !is_faint(glyph));
    let index = Index::new(
        level.iter().map(|glyph| Rect::from_points(glyph.centre(), glyph.centre())).enumerate(),
    );
    let mut runs: Vec<&[Glyph]> =
        others.chunk_by(|a, b| follows(a, b, is_faint(a) && is_faint(b))).collect();
    // A pale title has nothing over it, and stays on its line.
    let titles = runs.extract_if(.., |run| {
        let is_level = run
            .iter()
            .all(|glyph| glyph.degrees == 0 && near(glyph.origin.y, run[0].origin.y, 1.0));
        is_level && index.touching(extent(run)).next().is_none()
    });
    level.extend(titles.flatten().cloned());
    runs.sort_by_key(|run| run[0].degrees);

    let (mut heads, mut apart) = (Vec::new(), Vec::<Line>::new());
    for row in runs.chunk_by(|a, b| {
        a[0].degrees == b[0].degrees && extent(a).y0 < extent(b).y1 && extent(b).y0 < extent(a).y1
    }) {
        let all = row.iter().map(|run| extent(run)).reduce(|a, b| a.union(b)).unwrap_or_default();
        let are_heads = row.len() > 1
            && row.iter().all(|run| run.len() <= LONGEST_HEAD && !is_faint(&run[0]))
            && (row[0][0].degrees == 90 || (270..330).contains(&row[0][0].degrees))
            && all.width() > 2.5 * row[0][0].size
            && index.touching(all.inflate(0.0, 6.0 * usual)).next().is_some();
        for run in row {
            let lines = straightened(run).into_iter();
            if are_heads {
                heads.extend(lines.map(|line| squeezed(line, run, all.y1)));
            } else {
                // A watermark that is tiled over the page is read once.
                let is_tile = |line: &Line| {
                    run[0].lightness.is_some_and(|it| it > PALE)
                        && apart.last().is_some_and(|last| last.text() == line.text())
                };
                let new: Vec<Line> = lines.filter(|line| !is_tile(line)).collect();
                apart.extend(new);
            }
        }
    }
    Sorted { level, heads, apart }
}

fn direction(glyph: &Glyph) -> Vec2 {
    Vec2::from_angle(f64::from(glyph.degrees).to_radians())
}

/// From the end of one glyph to the start of the next, along its line and across it.
fn step(glyph: &Glyph, next: &Glyph) -> Vec2 {
    let (along, between) = (direction(glyph), next.origin - glyph.origin);
    Vec2::new(along.dot(between) - glyph.advance, along.cross(between))
}

/// The letters of a watermark may be set one by one, up a slope.
fn follows(glyph: &Glyph, next: &Glyph, is_watermark: bool) -> bool {
    let (step, bend) = (
        step(glyph, next) / glyph.size,
        (next.degrees - glyph.degrees + 180).rem_euclid(360) - 180,
    );
    bend.abs() <= SHARPEST_BEND
        && (-0.5..1.5).contains(&step.x)
        && step.y.abs() < if is_watermark { 1.5 } else { 0.5 }
}

fn extent(run: &[Glyph]) -> Rect {
    let square = |glyph: &Glyph| {
        Rect::from_center_size(glyph.centre(), (0.7 * glyph.size, 0.7 * glyph.size))
    };
    run.iter().map(square).reduce(|a, b| a.union(b)).unwrap_or_default()
}

fn straightened(run: &[Glyph]) -> Vec<Line> {
    let steps: Vec<Vec2> = run.windows(2).map(|pair| step(&pair[0], &pair[1])).collect();
    let spacing = median(steps.iter().map(|step| step.x)).filter(|_| run.len() > 2).unwrap_or(0.0);
    let (mut level, mut origin) = (Vec::new(), Point::ZERO);
    for (index, glyph) in run.iter().enumerate() {
        level.push(Glyph { origin, degrees: 0, starts_cell: false, ..glyph.clone() });
        if let Some(step) = steps.get(index) {
            let is_script = !near(glyph.size, run[index + 1].size, 0.1 * glyph.size);
            origin += Vec2::new(
                glyph.advance + (step.x - spacing).max(0.0),
                if is_script { step.y } else { 0.0 },
            );
        }
    }
    let (words, origins) = words::assemble(level);
    let mut lines = lines::assemble(words, &[], &origins);
    bidi::reorder(&mut lines);
    lines
}

/// A line as narrow as its letters were tall, at the foot of where they stood.
fn squeezed(mut line: Line, run: &[Glyph], baseline: f64) -> Line {
    let (middle, scale) = (run[0].centre().x, line.size / line.bounds.width().max(1.0));
    let place = |x: f64| middle + (x - line.bounds.center().x) * scale;
    for word in &mut line.words {
        (word.left, word.right, word.cell) = (place(word.left), place(word.right), None);
        (word.baseline, word.own_baseline) = (baseline, baseline);
    }
    Line::new(line.words)
}
