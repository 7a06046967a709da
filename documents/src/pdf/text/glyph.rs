//! One glyph as it was drawn.

use hayro::hayro_interpret::font;
use kurbo::{Affine, Point, Shape as _, Vec2};

use super::faces::Face;
use crate::pdf::tags::Tag;

const UNITS_PER_EM: f64 = 1000.0;
/// A scan's text may be this crooked and still count as level or upright.
const SKEW_DEGREES: f64 = 5.0;

#[derive(Clone, Debug, Default)]
pub struct Glyph {
    /// A ligature has several letters.
    pub text: String,
    pub origin: Point,
    /// The direction of writing, clockwise from rightwards.
    pub degrees: i32,
    pub advance: f64,
    pub size: f64,
    pub face: Face,
    /// From 0 for black to 1 for white; `None` if it isn't painted.
    pub lightness: Option<f32>,
    /// How many shapes were drawn before it.
    pub shapes_before: usize,
    /// Whether it is the first of a string in the PDF.
    pub starts_run: bool,
    /// Whether a table's cell begins with it, however near the glyph before it is.
    pub starts_cell: bool,
    pub tag: Option<Tag>,
    /// Whether the PDF marks it as no part of the text, as a running head is.
    pub is_artifact: bool,
    /// Its number among the glyphs that may be misnamed.
    pub doubt: Option<usize>,
}

impl Glyph {
    /// From its end to the start of `next`, if both are level.
    pub fn gap_to(&self, next: &Self) -> f64 {
        next.origin.x - self.origin.x - self.advance
    }

    pub fn centre(&self) -> Point {
        let along = Vec2::from_angle(f64::from(self.degrees).to_radians());
        self.origin + along * self.advance / 2.0 - along.turn_90() * self.size * 0.3
    }
}

pub fn measure(glyph: &font::Glyph, transform: Affine, mut face: Face) -> Glyph {
    let [a, b, c, d, x, y] = transform.as_coeffs();
    let (along, up) = (Vec2::new(a, b), Vec2::new(c, d));
    let height = along.cross(up).abs() / along.length();
    // A word processor slants an upright font when it has no italic one.
    face.is_italic |= along.dot(up) / along.length() > 0.1 * height;
    let width = match glyph {
        font::Glyph::Outline(glyph) => glyph.advance_width(),
        font::Glyph::Type3(glyph) => glyph.advance_width(),
    };
    let degrees = along.atan2().to_degrees();
    let square = (degrees / 90.0).round() * 90.0;
    let degrees = if super::near(degrees, square, SKEW_DEGREES) { square } else { degrees.round() };
    let origin = match glyph {
        // A formula's baseline is a quarter of an em below its middle.
        font::Glyph::Outline(glyph) if face.hangs => {
            transform
                * Point::new(0.0, glyph.outline().bounding_box().center().y - UNITS_PER_EM / 4.0)
        }
        _ => Point::new(x, y),
    };
    Glyph {
        origin,
        degrees: (degrees as i32).rem_euclid(360),
        advance: f64::from(width.unwrap_or(0.0)).abs() * along.length(),
        size: height * UNITS_PER_EM * face.scale.unwrap_or(1.0),
        face,
        ..Glyph::default()
    }
}
