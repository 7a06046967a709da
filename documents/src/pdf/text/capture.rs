//! A device that notes the glyphs and shapes that a page draws.

use std::collections::BTreeMap;
use std::sync::Arc;

use hayro::hayro_interpret::font::{self, GlyphRun};
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask,
};
use hayro::hayro_syntax::object::{self, Dict, ObjectIdentifier};
use kurbo::{BezPath, Rect, Shape as _};

use super::character_maps::CharacterMaps;
use super::faces::Faces;
use super::glyph::{Glyph, measure};
use super::paths::{self, Shape, ShapeKind};
use super::recovery::Doubts;
use super::{UNKNOWN, near, spelling};
use crate::Error;
use crate::pdf::Page;
use crate::pdf::strings::decode_string;
use crate::pdf::tags::{Role, Tag, Tags};

const MOST_GLYPHS: usize = 200_000;
/// In points.
const LONGEST_SIDE: f64 = 100_000.0;
/// Replacement text for no more glyphs than this is one cluster of letters.
const LONGEST_CLUSTER: usize = 8;

/// An open stretch of marked content.
#[derive(Clone, Default)]
struct Marked {
    first_glyph: usize,
    actual_text: Option<String>,
    tag: Option<Tag>,
    /// The element of the figure that it is part of.
    figure: Option<usize>,
    is_artifact: bool,
}

pub struct Capture {
    pub glyphs: Vec<Glyph>,
    pub shapes: Vec<Shape>,
    /// Where each tagged figure is, by its element.
    pub figures: BTreeMap<usize, Rect>,
    faces: Faces,
    character_maps: CharacterMaps,
    page: Rect,
    clips: Vec<Rect>,
    /// Whether each open group, with those around it, hides what is under it.
    groups: Vec<bool>,
    marked: Vec<Marked>,
    tags: Arc<Tags>,
    page_id: Option<ObjectIdentifier>,
    /// The clip of the last glyph.
    last_clip: Rect,
    doubts: Doubts,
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
            figures: BTreeMap::new(),
            marked: Vec::new(),
            tags: Arc::clone(page.tags()),
            page_id: page.source.raw().obj_id(),
            last_clip: page.bounds(),
            doubts: Doubts::default(),
        };
        page.draw_on(&mut capture);
        if capture.glyphs.len() > MOST_GLYPHS {
            return Err(Error::Limit(format!(
                "Page {} of the PDF has more than {MOST_GLYPHS} characters. Split it.",
                page.number
            )));
        }
        let corrections = std::mem::take(&mut capture.doubts).corrections();
        for glyph in &mut capture.glyphs {
            if let Some(text) = glyph.doubt.and_then(|number| corrections.get(&number)) {
                glyph.text.clone_from(text);
            }
        }
        Ok(capture)
    }

    fn clip(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.page)
    }

    /// Keeps a glyph unless it is clipped away or off the page.
    pub fn add_glyph(&mut self, glyph: Glyph) {
        let is_sane = (0.1..1e4).contains(&glyph.size) && glyph.advance < 1e5;
        let clip = self.clip();
        if is_sane && clip.contains(glyph.centre()) && self.glyphs.len() <= MOST_GLYPHS {
            let (tag, is_artifact) =
                self.marked.last().map_or((None, false), |open| (open.tag, open.is_artifact));
            let cell = |tag: Option<Tag>| tag.and_then(|tag| tag.cell);
            let is_new_cell = cell(tag).is_some()
                && self.glyphs.last().is_some_and(|last| cell(last.tag) != cell(tag));
            // A spreadsheet clips text at the side of its cell.
            let last_clip = std::mem::replace(&mut self.last_clip, clip);
            let is_letter = |glyph: &Glyph| glyph.text.starts_with(char::is_alphanumeric);
            let is_past_clip = last_clip != clip
                && is_letter(&glyph)
                && self.glyphs.last().is_some_and(is_letter)
                && (-0.05..0.3).contains(&((glyph.origin.x - last_clip.x1) / glyph.size));
            let (shapes_before, starts_cell) = (self.shapes.len(), is_new_cell || is_past_clip);
            self.glyphs.push(Glyph { shapes_before, starts_cell, tag, is_artifact, ..glyph });
        }
    }

    pub fn add_shape(&mut self, shape: Shape) {
        let clip = self.clip();
        if shape.bounds.is_finite() && shape.bounds.overlaps(clip) {
            let bounds = shape.bounds.intersect(clip);
            if let Some(figure) = self.marked.last().and_then(|open| open.figure) {
                self.figures
                    .entry(figure)
                    .and_modify(|all| *all = all.union(bounds))
                    .or_insert(bounds);
            }
            self.shapes.push(Shape { bounds, ..shape });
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
        let mut font = None;
        for (index, source) in run.glyphs().iter().enumerate() {
            let mut glyph = measure(source, props.transform * source.transform(), face);
            glyph.text = spelling::of_glyph(
                source,
                face,
                glyph.advance / glyph.size,
                &mut self.character_maps,
            );
            glyph.starts_run = index == 0;
            let is_unknown = glyph.text.starts_with(UNKNOWN);
            if let font::Glyph::Outline(source) = &**source
                && (is_unknown || face.is_doubtful && is_painted)
                && let Some(font) = font.get_or_insert_with(|| source.font_data())
            {
                glyph.doubt =
                    Some(self.doubts.note(source, font, is_unknown, face.symbols.is_some()));
            }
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

    fn begin_marked_content(&mut self, name: &[u8], properties: Option<&Dict>) {
        let outer = self.marked.last();
        let id = properties.and_then(|known| known.get::<i32>(b"MCID"));
        let own = self.page_id.zip(id).and_then(|(page, id)| self.tags.find(page, id));
        let text = properties.and_then(|known| known.get::<object::String>(b"ActualText"));
        let tag = outer.and_then(|outer| outer.tag).or(own);
        self.marked.push(Marked {
            first_glyph: self.glyphs.len(),
            actual_text: text
                .map(|text| decode_string(text.as_bytes()))
                .or_else(|| self.tags.elements[own?.element].actual_text.clone()),
            tag,
            figure: tag.and_then(|tag| self.tags.nearest(tag.element, Role::Figure)),
            is_artifact: name == b"Artifact" || outer.is_some_and(|outer| outer.is_artifact),
        });
    }

    fn end_marked_content(&mut self) {
        if let Some(Marked { first_glyph, actual_text: Some(text), .. }) = self.marked.pop()
            && let Some(new) =
                self.glyphs.get(first_glyph..).and_then(|drawn| respelled(drawn, &text))
        {
            self.glyphs.truncate(first_glyph);
            self.glyphs.extend(new);
        }
    }
}

/// Glyphs that say `text` in the place of those that were drawn, unless it only describes them.
fn respelled(drawn: &[Glyph], text: &str) -> Option<Vec<Glyph>> {
    let (first, last, length) = (drawn.first()?, drawn.last()?, text.chars().count());
    if text.trim().is_empty() || first.degrees != 0 {
        return None;
    }
    let is_level = near(first.origin.y, last.origin.y, first.size / 2.0);
    if is_level
        && (drawn.len() == 1 || drawn.len() <= LONGEST_CLUSTER && !text.trim().contains(' '))
    {
        let advance = (last.origin.x + last.advance - first.origin.x).max(first.advance);
        let text = if drawn.len() == 1 {
            spelling::of_text(text, first.face, advance / first.size)
        } else {
            spelling::plain(text)
        };
        return Some(vec![Glyph { text, advance, doubt: None, ..first.clone() }]);
    }
    let said: String = drawn.iter().map(|glyph| glyph.text.as_str()).collect();
    let letters = |text: &str| {
        let mut letters: Vec<char> = text.chars().filter(|it| !it.is_whitespace()).collect();
        letters.sort_unstable();
        letters
    };
    if !is_level
        || length > 2 * drawn.len()
        || 2 * length < drawn.len()
        || letters(&said) == letters(text)
    {
        return None;
    }
    let advance = (last.origin.x + last.advance - first.origin.x) / length as f64;
    let glyph = |(index, letter): (usize, char)| Glyph {
        text: spelling::plain(&letter.to_string()),
        origin: first.origin + (advance * index as f64, 0.0),
        advance,
        starts_run: false,
        starts_cell: first.starts_cell && index == 0,
        doubt: None,
        ..first.clone()
    };
    Some(text.chars().enumerate().map(glyph).collect())
}

/// How light a paint looks on white, and its opacity. A pattern counts as grey.
fn shade(paint: &Paint) -> (f32, f32) {
    let Paint::Color(colour) = paint else { return (0.5, 1.0) };
    let [red, green, blue, alpha] = colour.to_rgba().components();
    (1.0 - alpha * (1.0 - (0.3 * red + 0.59 * green + 0.11 * blue)), alpha)
}
