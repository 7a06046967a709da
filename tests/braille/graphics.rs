//! Pictures, judged by where their dots are on the sheet, in millimetres.

use platen_protocol::braille::cell::from_unicode;

use super::emboss;

/// The 16-cell machine's dots span this, with half a dot's pitch on each side.
const WIDTH: f64 = 102.5;

fn svg(height: u32, shapes: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='100' height='{height}'>{shapes}</svg>")
}

/// The raised dots, in hundredths of the width.
fn dots(document: impl AsRef<[u8]>, options: &str) -> Vec<(f64, f64)> {
    let mut dots = Vec::new();
    for (line, text) in emboss(document, options).unicode.lines().enumerate() {
        for (index, cell) in from_unicode(text).unwrap().into_iter().enumerate() {
            let places = (0..6).map(|dot| (dot % 3, dot / 3));
            for (row, column) in places.filter(|&(row, column)| cell.is_raised(row, column)) {
                let x = index as f64 * 6.5 + column as f64 * 2.5 + 1.25;
                let y = line as f64 * 10.0 + row as f64 * 2.5 + 1.25;
                dots.push((x * 100.0 / WIDTH, y * 100.0 / WIDTH));
            }
        }
    }
    dots
}

fn radii(dots: &[(f64, f64)]) -> impl Iterator<Item = f64> {
    dots.iter().map(|(x, y)| (x - 50.0).hypot(y - 50.0))
}

#[test]
fn a_circle_comes_out_round_and_unbroken() {
    for (paint, options) in [
        ("fill='black'", ""),
        ("fill='none' stroke='black' stroke-width='0.4'", ""),
        ("fill='#fd8'", "Edge=Canny"),
    ] {
        let ring = dots(svg(100, &format!("<circle cx='50' cy='50' r='40' {paint}/>")), options);
        assert!(radii(&ring).all(|radius| (radius - 40.0).abs() < 4.0), "{paint}");
        for angle in (0..360).map(|degrees| f64::from(degrees).to_radians()) {
            let (x, y) = (50.0 + 40.0 * angle.cos(), 50.0 + 40.0 * angle.sin());
            assert!(ring.iter().any(|dot| (dot.0 - x).hypot(dot.1 - y) < 4.5), "{paint}: a gap");
        }
    }
}

#[test]
fn an_edge_between_two_shades_is_found() {
    let shades =
        "<rect width='100' height='100' fill='#333'/><circle cx='50' cy='50' r='20' fill='#777'/>";
    let ring = dots(svg(100, shades), "");
    assert!(ring.len() > 30 && radii(&ring).all(|radius| (radius - 20.0).abs() < 4.0));
}

#[test]
fn negate_exchanges_raised_and_flat() {
    let disc = svg(100, "<circle cx='50' cy='50' r='30'/>");
    let (solid, negative) = (dots(&disc, "Edge=None"), dots(&disc, "Edge=None Negate=True"));
    assert!(
        radii(&solid).any(|radius| radius < 4.0) && radii(&negative).all(|radius| radius > 30.0)
    );
    assert_eq!(solid.len() + negative.len(), 32 * 31);
}

#[test]
fn a_bitmap_is_turned_and_scaled() {
    let left_half_dark = format!("P1 80 40\n{}", ("1 ".repeat(40) + &"0 ".repeat(40)).repeat(40));
    let extent = |options: &str| {
        let dots = dots(&left_half_dark, &format!("Edge=None {options}"));
        let (x, y) = dots.iter().fold((0.0, 0.0), |(x, y), dot| (dot.0.max(x), dot.1.max(y)));
        ((x / 10.0).round(), (y / 10.0).round())
    };
    assert_eq!(extent(""), (5.0, 5.0));
    assert_eq!([extent("Rotate=90"), extent("Rotate=90>")], [(10.0, 9.0); 2]);
    assert_eq!(extent("orientation-requested=4"), (10.0, 19.0));
    assert_eq!(extent("print-scaling=none"), (1.0, 1.0));
    assert!(emboss(&left_half_dark, "print-scaling=fill").warnings[0].contains("only its middle"));
}
