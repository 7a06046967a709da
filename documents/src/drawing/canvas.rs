//! Collects a page's shapes, within the limits.

use std::rc::Rc;

use kurbo::{Affine, BezPath, Cap, PathEl, Rect, Shape as _, Stroke, StrokeOpts};

use super::layers::Layer;
use super::{Clip, ClipPart, Colour, FillRule, Paint, Shape};
use crate::{Error, Request};

/// Lines and curves on a page, with each dash counted.
const MOST_SEGMENTS: usize = 3_000_000;
const MOST_CLIP_DEPTH: usize = 500;
/// Ten kilometres. Curves beyond it would take too long to flatten.
const FURTHEST: f64 = 1e7;
/// A dash and its gap that are shorter than this, in millimetres, look like a solid line.
const FINEST_DASHES: f64 = 0.1;

/// With square ends, a dash shorter than this many millimetres shows as nothing.
const SHORTEST_DASH: f64 = 0.02;
/// A white line wider than a pen's, in millimetres, hides what is under it.
const NARROWEST_COVER: f64 = 0.5;
const LARGEST_COVER: f64 = 1e4;
/// One this wide is there only to hide.
const NARROWEST_ERASER: f64 = 1.5;

/// Draws letters in a font of its own.
pub trait Letterer {
    /// Lines in ems, from the start of the baseline with y down, or `None` if it lacks a letter.
    /// `advance` is the room that the document's font gave them, if that is known.
    fn strokes(&mut self, text: &str, advance: Option<f64>) -> Option<BezPath>;
}

/// What a shape was in its document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// An index into the layers: that of the innermost.
    pub layer: Option<usize>,
    /// Whether it is a wide white line, or the area that one covers.
    pub erases: bool,
}

/// How a line is drawn, in its path's units.
pub struct Nib<'a> {
    pub width: f32,
    pub has_butt_ends: bool,
    pub dashes: &'a [f32],
    pub dash_offset: f32,
}

/// Paths come with their transform to millimetres.
#[derive(Default)]
pub struct Canvas<'a> {
    shapes: Vec<Shape>,
    origins: Vec<Origin>,
    pub clips: Vec<Rc<Clip>>,
    layers: &'a [Layer],
    pub layer: Option<usize>,
    letterer: Option<&'a mut dyn Letterer>,
    segments: usize,
    is_nested_too_deep: bool,
    warnings: Vec<&'static str>,
}

impl<'a> Canvas<'a> {
    pub fn new(layers: &'a [Layer], letterer: Option<&'a mut dyn Letterer>) -> Self {
        Self { layers, letterer, ..Self::default() }
    }

    /// Makes the layer current, if a group with this id is one.
    pub fn enter(&mut self, id: &str) {
        let layers = if id.is_empty() { &[] } else { self.layers };
        self.layer = layers.iter().position(|layer| layer.id == id).or(self.layer);
    }

    pub fn letters_anew(&self) -> bool {
        self.letterer.is_some()
    }

    /// `None` if the text must keep its own outlines.
    pub fn lettering(&mut self, text: Option<&str>, advance: Option<f64>) -> Option<BezPath> {
        let strokes = self
            .letterer
            .as_mut()
            .zip(text)
            .and_then(|(letterer, text)| letterer.strokes(text, advance));
        if strokes.is_none() {
            self.warn("Some of the text isn't in the single-stroke font, and is drawn in its own outlines.");
        }
        strokes
    }

    fn warn(&mut self, message: &'static str) {
        if !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }

    pub fn ignore_effect(&mut self) {
        self.warn(
            "The drawing has masks or filter effects, which are ignored. Use clip paths instead.",
        );
    }

    pub fn ignore_pattern(&mut self) {
        self.warn("The drawing has pattern or gradient paint, which is taken as one flat tone.");
    }

    pub fn is_full(&self) -> bool {
        self.segments > MOST_SEGMENTS || self.is_nested_too_deep
    }

    /// An empty path if it can't be drawn.
    pub fn place(&mut self, mut path: BezPath, transform: Affine) -> BezPath {
        self.segments += path.elements().len();
        path.apply_affine(transform);
        let limit = Rect::new(-FURTHEST, -FURTHEST, FURTHEST, FURTHEST);
        if !path.is_finite() || !limit.contains_rect(path.control_box()) {
            self.warn("A shape has coordinates that are huge or not numbers, and is left out.");
            return BezPath::new();
        }
        if self.is_full() { BezPath::new() } else { path }
    }

    pub fn add(&mut self, path: BezPath, transform: Affine, paint: Paint, colour: Colour) {
        let path = self.place(path, transform);
        if colour.opacity > 0.0 && path.elements().len() > 1 {
            let clip = self.clips.last().cloned();
            self.shapes.push(Shape { path, paint, colour, clip, has_border: false });
            self.origins.push(Origin { layer: self.layer, erases: false });
        }
    }

    pub fn picture(&mut self, frame: Rect, transform: Affine) {
        self.add(frame.to_path(0.0), transform, Paint::Picture, Colour::BLACK);
    }

    pub fn stroke(&mut self, path: BezPath, transform: Affine, colour: Colour, nib: Nib) {
        if let Some(fill) =
            self.shapes.last_mut().filter(|last| matches!(last.paint, Paint::Fill(_)))
        {
            let is_same = fill.path.iter().eq(path.iter().map(|element| transform * element));
            fill.has_border |= is_same && colour.shows();
        }
        let scale = transform.determinant().abs().sqrt();
        // An odd number of lengths is gone through twice, with dashes and gaps exchanged.
        let pattern: Vec<f64> = nib.dashes.repeat(2).into_iter().map(f64::from).collect();
        let period: f64 = pattern.iter().sum();
        let is_dashed = period.is_finite()
            && period / 2.0 * scale >= FINEST_DASHES
            && pattern.iter().all(|length| *length >= 0.0)
            && path.is_finite();
        if !is_dashed {
            return self.add_line(path, transform, colour, &nib);
        }
        let offset =
            Some(f64::from(nib.dash_offset).rem_euclid(period)).filter(|at| at.is_finite());
        let room = (MOST_SEGMENTS + 1).saturating_sub(self.segments);
        let dashed = kurbo::dash(path.iter(), offset.unwrap_or(0.0), &pattern).take(room);
        let dashed: Vec<PathEl> = dashed.collect();
        let dashes = dashed.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
        let shows = |dash: &&[PathEl]| {
            !nib.has_butt_ends || dash.bounding_box().size().max_side() * scale >= SHORTEST_DASH
        };
        let kept: BezPath = dashes.filter(shows).flatten().copied().collect();
        self.segments += dashed.len() - kept.elements().len();
        self.add_line(kept, transform, colour, &nib);
    }

    /// Artists part lines with wider white ones, as where one passes over another.
    fn add_line(&mut self, path: BezPath, transform: Affine, colour: Colour, nib: &Nib) {
        let width = f64::from(nib.width) * transform.determinant().abs().sqrt();
        let is_in_range = || {
            path.is_finite() && (transform * &path).control_box().size().max_side() < LARGEST_COVER
        };
        let covers = colour.opacity == 1.0
            && !colour.shows()
            && (NARROWEST_COVER..LARGEST_COVER).contains(&width)
            && is_in_range();
        let first = self.shapes.len();
        if covers && !self.is_full() {
            let pen = Stroke::new(width).with_caps(if nib.has_butt_ends {
                Cap::Butt
            } else {
                Cap::Round
            });
            let area =
                kurbo::stroke(transform * &path, &pen, &StrokeOpts::default(), SHORTEST_DASH);
            self.add(area, Affine::IDENTITY, Paint::Fill(FillRule::NonZero), colour);
            self.shapes[first..].iter_mut().for_each(|area| area.has_border = true);
        }
        let line = self.shapes.len();
        self.add(path, transform, Paint::Stroke, colour);
        let end = if covers && width >= NARROWEST_ERASER { self.shapes.len() } else { line };
        self.origins[first..end].iter_mut().for_each(|origin| origin.erases = true);
    }

    pub fn push_clip(&mut self, parts: Vec<ClipPart>) {
        self.is_nested_too_deep |= self.clips.len() >= MOST_CLIP_DEPTH;
        let within = self.clips.last().filter(|_| !self.is_nested_too_deep).cloned();
        self.clips.push(Rc::new(Clip { parts, within }));
    }

    pub fn finish(self, request: &mut impl Request) -> Result<(Vec<Shape>, Vec<Origin>), Error> {
        if self.is_full() {
            return Err(Error::Limit(format!(
                "The drawing has more than {} million lines, curves and dashes, or clip paths more than {MOST_CLIP_DEPTH} deep. Simplify it.",
                MOST_SEGMENTS / 1_000_000
            )));
        }
        self.warnings.into_iter().for_each(|warning| request.warn(warning));
        Ok((self.shapes, self.origins))
    }
}
