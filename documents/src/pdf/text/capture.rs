//! A device that notes the glyphs and shapes that a page draws.

use hayro::hayro_interpret::font::{self, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask,
};
use hayro::hayro_syntax::object::{self, Dict};
use kurbo::{Affine, BezPath, Point, Rect, Shape as _, Vec2};

use super::UNKNOWN;
use super::character_maps::CharacterMaps;
use super::faces::{Face, Faces};
use super::paths::{self, Shape, ShapeKind};
use crate::Error;
use crate::pdf::Page;
use crate::pdf::strings::decode_string;

const MOST_GLYPHS: usize = 200_000;
/// In points.
const LONGEST_SIDE: f64 = 100_000.0;
const UNITS_PER_EM: f64 = 1000.0;
/// A scan's text may be this crooked and still count as level or upright.
const SKEW_DEGREES: f64 = 5.0;
/// Longer runs with replacement text are descriptions, not spellings.
const MOST_REPLACED_GLYPHS: usize = 8;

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
}

impl Glyph {
    pub fn centre(&self) -> Point {
        let along = Vec2::from_angle(f64::from(self.degrees).to_radians());
        self.origin + along * self.advance / 2.0 - along.turn_90() * self.size * 0.3
    }
}

pub struct Capture {
    pub glyphs: Vec<Glyph>,
    pub shapes: Vec<Shape>,
    faces: Faces,
    character_maps: CharacterMaps,
    page: Rect,
    clips: Vec<Rect>,
    /// Whether each open group, with those around it, hides what is under it.
    groups: Vec<bool>,
    /// Each open stretch of marked content's first glyph and replacement text.
    marks: Vec<(usize, Option<String>)>,
}

impl Capture {
    pub fn of(page: &Page) -> Result<Self, Error> {
        if page.bounds().size().max_side() > LONGEST_SIDE {
            return Err(Error::Limit(format!(
                "Page {} of the PDF is over 35 metres long. Export it at a smaller size.",
                page.number
            )));
        }
        let mut capture = Self {
            glyphs: Vec::new(),
            shapes: Vec::new(),
            faces: Faces::of(page),
            character_maps: CharacterMaps::default(),
            page: page.bounds(),
            clips: Vec::new(),
            groups: Vec::new(),
            marks: Vec::new(),
        };
        page.interpret(&mut capture);
        if capture.glyphs.len() > MOST_GLYPHS {
            return Err(Error::Limit(format!(
                "Page {} of the PDF has more than {MOST_GLYPHS} characters. Split it.",
                page.number
            )));
        }
        Ok(capture)
    }

    fn clip(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.page)
    }

    /// Keeps a glyph unless it is clipped away or off the page.
    pub fn add_glyph(&mut self, glyph: Glyph) {
        let is_sane = (0.1..1e4).contains(&glyph.size) && glyph.advance < 1e5;
        if is_sane && self.clip().contains(glyph.centre()) && self.glyphs.len() <= MOST_GLYPHS {
            self.glyphs.push(Glyph { shapes_before: self.shapes.len(), ..glyph });
        }
    }

    fn add_shape(&mut self, shape: Shape) {
        let clip = self.clip();
        if shape.bounds.is_finite() && shape.bounds.overlaps(clip) {
            self.shapes.push(Shape { bounds: shape.bounds.intersect(clip), ..shape });
        }
    }

    fn is_opaque(&self) -> bool {
        self.groups.last().copied().unwrap_or(true)
    }
}

impl<'a> Device<'a> for Capture {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let Some(first) = run.glyphs().first() else { return };
        let face = self.faces.face(first);
        let (lightness, alpha) = shade(&props.paint);
        let is_painted = !matches!(mode, DrawMode::Invisible) && alpha > 0.0;
        for source in run.glyphs() {
            let mut glyph = measure(source, props.transform * source.transform(), face);
            glyph.text = spelling(source, face, &mut self.character_maps);
            glyph.lightness = is_painted.then_some(lightness);
            self.add_glyph(glyph);
        }
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let (lightness, alpha) = shade(&props.paint);
        let path = props.transform * path;
        let is_opaque = alpha == 1.0
            && matches!(props.paint, Paint::Color(_))
            && props.soft_mask.is_none()
            && props.blend_mode == BlendMode::Normal
            && self.is_opaque();
        let shapes = match mode {
            DrawMode::Invisible => return,
            DrawMode::Stroke(_) => paths::stroked(&path, lightness),
            _ => paths::filled(&path, lightness, is_opaque),
        };
        for shape in shapes {
            self.add_shape(shape);
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let pixels = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let bounds = props.transform.transform_rect_bbox(pixels);
        // Ghostscript and dvips draw rules as stretched dots.
        let rule = paths::as_rule(bounds, 0.0).filter(|_| pixels.area() == 1.0);
        self.add_shape(rule.unwrap_or(Shape { bounds, kind: ShapeKind::Image, lightness: 0.5 }));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.clips.push(self.clip().intersect(clip.path.bounding_box()));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask>, blend: BlendMode) {
        let is_opaque = opacity == 1.0 && mask.is_none() && blend == BlendMode::Normal;
        self.groups.push(is_opaque && self.is_opaque());
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }

    fn begin_marked_content(&mut self, _: &[u8], properties: Option<&Dict>) {
        let text = properties.and_then(|known| known.get::<object::String>(b"ActualText"));
        self.marks.push((self.glyphs.len(), text.map(|text| decode_string(text.as_bytes()))));
    }

    fn end_marked_content(&mut self) {
        let Some((start, Some(text))) = self.marks.pop() else { return };
        let Some(replaced @ [first, ..]) = self.glyphs.get(start..) else { return };
        let last = &replaced[replaced.len() - 1];
        let is_level =
            first.degrees == 0 && super::near(first.origin.y, last.origin.y, first.size / 2.0);
        if replaced.len() <= MOST_REPLACED_GLYPHS && is_level && !text.trim().is_empty() {
            let advance = (last.origin.x + last.advance - first.origin.x).max(first.advance);
            let glyph = Glyph { text: plain(&text), advance, ..first.clone() };
            self.glyphs.truncate(start);
            self.glyphs.push(glyph);
        }
    }
}

/// How light a paint looks on white, and its opacity. A pattern counts as grey.
fn shade(paint: &Paint) -> (f32, f32) {
    let Paint::Color(colour) = paint else { return (0.5, 1.0) };
    let [red, green, blue, alpha] = colour.to_rgba().components();
    (1.0 - alpha * (1.0 - (0.3 * red + 0.59 * green + 0.11 * blue)), alpha)
}

fn measure(glyph: &font::Glyph, transform: Affine, mut face: Face) -> Glyph {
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

fn spelling(glyph: &font::Glyph, face: Face, maps: &mut CharacterMaps) -> String {
    let text = match glyph.as_unicode() {
        Some(BfString::Char(character)) => plain(character.encode_utf8(&mut [0; 4])),
        Some(BfString::String(text)) => plain(&text),
        None if face.is_numbered => plain(&tex_character(glyph.char_code()).to_string()),
        None => plain(&maps.character(glyph).unwrap_or(UNKNOWN).to_string()),
    };
    let is_blank = || matches!(glyph, font::Glyph::Outline(glyph) if glyph.outline().is_empty());
    if text.starts_with(UNKNOWN) && is_blank() { " ".to_owned() } else { text }
}

/// What TeX's T1 encoding, or its companion for symbols, has at a code.
fn tex_character(code: u32) -> char {
    match code {
        16 => '“',
        17 => '”',
        21 => '–',
        22 => '—',
        27..=31 => ['ﬀ', 'ﬁ', 'ﬂ', 'ﬃ', 'ﬄ'][code as usize - 27],
        136 => '•',
        255 => 'ß',
        33..=126 | 192..=254 => char::from(code as u8),
        _ => UNKNOWN,
    }
}

/// Spells out ligatures, and replaces codes that mean nothing outside their font.
fn plain(text: &str) -> String {
    let mut letters = String::new();
    for character in text.chars() {
        match character {
            'ﬀ'..='ﬆ' => {
                unicode_normalization::char::decompose_compatible(character, |letter| {
                    letters.push(letter);
                })
            }
            // The bullets of the Symbol and Wingdings fonts.
            '\u{f0b7}' | '\u{f0a7}' | '\u{f0d8}' | '\u{f076}' | '\u{f06c}' => letters.push('•'),
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            _ if character.is_whitespace() => letters.push(' '),
            '\u{e000}'..='\u{f8ff}' => letters.push(UNKNOWN),
            _ if character.is_control() => letters.push(UNKNOWN),
            _ => letters.push(character),
        }
    }
    letters
}
