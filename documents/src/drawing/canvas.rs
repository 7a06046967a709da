//! Collects a page's shapes, within the limits.

use std::rc::Rc;

use kurbo::{Affine, BezPath, Rect, Shape as _};

use super::{Clip, ClipPart, Colour, Paint, Shape};
use crate::{Error, Request};

/// Lines and curves on a page, with each dash counted.
const MOST_SEGMENTS: usize = 3_000_000;
const MOST_CLIP_DEPTH: usize = 500;
/// Ten kilometres. Curves beyond it would take too long to flatten.
const FURTHEST: f64 = 1e7;
/// A dash and its gap that are shorter than this, in millimetres, look like a solid line.
const FINEST_DASHES: f64 = 0.1;

/// Paths come with their transform to millimetres.
#[derive(Default)]
pub struct Canvas {
    shapes: Vec<Shape>,
    pub clips: Vec<Rc<Clip>>,
    segments: usize,
    is_nested_too_deep: bool,
    warnings: Vec<&'static str>,
}

impl Canvas {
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
        }
    }

    pub fn picture(&mut self, frame: Rect, transform: Affine) {
        self.add(frame.to_path(0.0), transform, Paint::Picture, Colour::BLACK);
    }

    pub fn stroke(
        &mut self,
        path: BezPath,
        transform: Affine,
        colour: Colour,
        dashes: (&[f32], f32),
    ) {
        if let Some(fill) =
            self.shapes.last_mut().filter(|last| matches!(last.paint, Paint::Fill(_)))
        {
            let is_same = fill.path.iter().eq(path.iter().map(|element| transform * element));
            fill.has_border |= is_same && colour.shows();
        }
        // An odd number of lengths is gone through twice, with dashes and gaps exchanged.
        let pattern: Vec<f64> = dashes.0.repeat(2).into_iter().map(f64::from).collect();
        let period: f64 = pattern.iter().sum();
        let is_dashed = period.is_finite()
            && period / 2.0 * transform.determinant().abs().sqrt() >= FINEST_DASHES
            && pattern.iter().all(|length| *length >= 0.0)
            && path.is_finite();
        if !is_dashed {
            return self.add(path, transform, Paint::Stroke, colour);
        }
        let offset = Some(f64::from(dashes.1).rem_euclid(period)).filter(|at| at.is_finite());
        let room = (MOST_SEGMENTS + 1).saturating_sub(self.segments);
        let dashed = kurbo::dash(path.iter(), offset.unwrap_or(0.0), &pattern).take(room);
        self.add(dashed.collect(), transform, Paint::Stroke, colour);
    }

    pub fn push_clip(&mut self, parts: Vec<ClipPart>) {
        self.is_nested_too_deep |= self.clips.len() >= MOST_CLIP_DEPTH;
        let within = self.clips.last().filter(|_| !self.is_nested_too_deep).cloned();
        self.clips.push(Rc::new(Clip { parts, within }));
    }

    pub fn finish(self, request: &mut impl Request) -> Result<Vec<Shape>, Error> {
        if self.is_full() {
            return Err(Error::Limit(format!(
                "The drawing has more than {} million lines, curves and dashes, or clip paths more than {MOST_CLIP_DEPTH} deep. Simplify it.",
                MOST_SEGMENTS / 1_000_000
            )));
        }
        self.warnings.into_iter().for_each(|warning| request.warn(warning));
        Ok(self.shapes)
    }
}
