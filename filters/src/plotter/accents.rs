//! Combining marks, in the font's units, to go on any letter and on each other.

use kurbo::{Point, Rect};

use super::plan::Stroke;

const X_HEIGHT: f64 = 14.0;
const CLEARANCE: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Above,
    Below,
    Through,
    /// At the letter's top right corner.
    Shoulder,
}

type Shape = &'static [&'static [(i8, i8)]];

fn accent(mark: char) -> Option<(Place, Shape)> {
    use Place::*;
    const DOT: Shape = &[&[(0, 0), (1, -1), (0, -2), (-1, -1), (0, 0)]];
    Some(match mark {
        '\u{300}' => (Above, &[&[(-2, -3), (1, 0)]]),
        '\u{301}' => (Above, &[&[(2, -3), (-1, 0)]]),
        '\u{302}' => (Above, &[&[(-4, 0), (0, -3), (4, 0)]]),
        '\u{303}' => (Above, &[&[(-5, 0), (-2, -2), (2, 0), (5, -2)]]),
        '\u{304}' => (Above, &[&[(-5, -1), (5, -1)]]),
        '\u{306}' => (Above, &[&[(-4, -3), (-2, 0), (2, 0), (4, -3)]]),
        '\u{307}' => (Above, DOT),
        '\u{308}' => (Above, &[&[(-3, 0), (-3, -2)], &[(3, 0), (3, -2)]]),
        '\u{309}' => (Above, &[&[(-2, -4), (1, -5), (2, -3), (0, -2), (0, 0)]]),
        '\u{30a}' => (Above, &[&[(0, 0), (2, -2), (0, -4), (-2, -2), (0, 0)]]),
        '\u{30b}' => (Above, &[&[(0, -3), (-3, 0)], &[(4, -3), (1, 0)]]),
        '\u{30c}' => (Above, &[&[(-4, -3), (0, 0), (4, -3)]]),
        '\u{31b}' => (Shoulder, &[&[(0, 2), (3, 0), (3, -3)]]),
        '\u{323}' => (Below, &[&[(0, 3), (1, 4), (0, 5), (-1, 4), (0, 3)]]),
        '\u{326}' => (Below, &[&[(1, 3), (1, 5), (-1, 7)]]),
        '\u{327}' => (Below, &[&[(0, 0), (0, 2), (2, 4), (-2, 6)]]),
        '\u{328}' => (Below, &[&[(4, 0), (2, 3), (3, 5), (6, 5)]]),
        '\u{331}' => (Below, &[&[(-5, 4), (5, 4)]]),
        '\u{338}' => (Through, &[&[(-5, 9), (5, -9)]]),
        _ => return None,
    })
}

pub fn is_known(mark: char) -> bool {
    accent(mark).is_some()
}

pub fn is_above(mark: char) -> bool {
    accent(mark).is_some_and(|(place, _)| place == Place::Above)
}

/// The mark's strokes, for a letter whose ink so far fills `letter`.
pub fn draw(mark: char, letter: Rect) -> Option<Vec<Stroke>> {
    let (place, shape) = accent(mark)?;
    let anchor = match place {
        Place::Above => Point::new(0.0, letter.y0.min(-X_HEIGHT) - CLEARANCE),
        Place::Below => Point::new(0.0, letter.y1.max(0.0)),
        Place::Through => letter.center(),
        Place::Shoulder => Point::new(letter.x1, letter.y0),
    };
    let point = |&(x, y): &(i8, i8)| anchor + (f64::from(x), f64::from(y));
    Some(shape.iter().map(|stroke| stroke.iter().map(point).collect()).collect())
}
