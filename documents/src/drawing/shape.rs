//! What a drawing is made of.

use std::rc::Rc;

use kurbo::{BezPath, Rect, Shape as _};

pub struct Shape {
    pub path: BezPath,
    pub paint: Paint,
    pub colour: Colour,
    pub clip: Option<Rc<Clip>>,
    /// Whether this is a fill whose edge is stroked too, in a colour that shows.
    pub has_border: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    /// The path is the middle of the line, already cut into its dashes.
    Stroke,
    Fill(FillRule),
    /// The path is a bitmap's frame. [`Artwork::render`] shows what is in it.
    Picture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FillRule {
    NonZero,
    EvenOdd,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    pub rgb: [u8; 3],
    /// 1 only if nothing shows through.
    pub opacity: f32,
}

/// What is inside any of the parts, and inside `within` too.
pub struct Clip {
    pub parts: Vec<ClipPart>,
    pub within: Option<Rc<Clip>>,
}

pub struct ClipPart {
    pub path: BezPath,
    pub rule: FillRule,
    pub within: Option<Rc<Clip>>,
}

impl Colour {
    pub(super) const BLACK: Self = Self { rgb: [0; 3], opacity: 1.0 };
    /// Stands for a pattern, which has no one colour and may have holes.
    pub(super) const PATTERN: Self = Self { rgb: [0; 3], opacity: 0.5 };
    /// The opacity of what is masked, or blended with what lies under it.
    pub(super) const SEE_THROUGH: f32 = 0.99;

    /// Whether it can be seen on white paper.
    pub fn shows(self) -> bool {
        self.opacity > 0.0 && self.rgb.iter().any(|&channel| channel < 248)
    }

    pub(super) fn faded(self, opacity: f32) -> Self {
        Self { opacity: self.opacity * opacity, ..self }
    }
}

impl Shape {
    pub(super) fn clips(&self) -> impl Iterator<Item = &Clip> {
        std::iter::successors(self.clip.as_deref(), |clip| clip.within.as_deref())
    }
}

impl Clip {
    pub(super) fn bounds(&self) -> Rect {
        let boxes = self.parts.iter().map(|part| part.path.bounding_box());
        boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
    }
}
