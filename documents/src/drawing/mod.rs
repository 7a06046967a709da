//! A page of a PDF, an SVG or a bitmap as paths, for families that follow lines.

mod canvas;
pub mod layers;
mod pdf;
mod shape;
mod svg;

use kurbo::{Affine, BezPath, Rect, Shape as _};

use super::artwork::Artwork;
use crate::{Error, Request};
use canvas::Canvas;
pub use canvas::{Letterer, Origin};
use layers::Layer;
pub use shape::{Clip, ClipPart, Colour, FillRule, Paint, Shape};

/// How far short of the page's edges a background may stop, in millimetres.
const BACKGROUND_SLACK: f64 = 1.0;

/// All lengths are millimetres from the page's top left corner.
pub struct Drawing {
    pub page: Rect,
    /// The colour of a rectangle that lay under the whole page. It is not among the shapes.
    pub background: Option<Colour>,
    /// From the bottom up. What is hidden or wholly transparent is not here.
    pub shapes: Vec<Shape>,
}

impl Drawing {
    pub fn of(artwork: Artwork, request: &mut impl Request) -> Result<Self, Error> {
        Ok(Self::with_origins(artwork, &[], None, request)?.0)
    }

    /// Also gives where each shape came from. Text keeps its own outlines unless there is a `letterer`.
    pub fn with_origins<'a>(
        artwork: Artwork,
        layers: &'a [Layer],
        letterer: Option<&'a mut dyn Letterer>,
        request: &mut impl Request,
    ) -> Result<(Self, Vec<Origin>), Error> {
        let (width, height) = artwork.size();
        let page = Rect::new(0.0, 0.0, width.0, height.0);
        let mut canvas = Canvas::new(layers, letterer);
        match artwork {
            Artwork::Pdf(page) => pdf::draw(page, &mut canvas),
            Artwork::Svg(svg) => svg::draw(svg, &mut canvas),
            Artwork::Picture(_) => canvas.picture(page, Affine::IDENTITY),
        }
        let (shapes, mut origins) = canvas.finish(request)?;
        let mut drawing = Self { page, background: None, shapes };
        drawing.lift_background();
        origins.drain(..origins.len() - drawing.shapes.len());
        Ok((drawing, origins))
    }

    /// The box around what would show on white paper.
    pub fn extent(&self) -> Option<Rect> {
        let shows = |shape: &&Shape| self.has_dark_background() || shape.colour.shows();
        let boxes = self.shapes.iter().filter(shows).filter_map(|shape| {
            let mut limits = shape.clips().map(Clip::bounds).chain([self.page]);
            limits.try_fold(shape.path.bounding_box(), |bounds, limit| {
                bounds.overlaps(limit).then(|| bounds.intersect(limit))
            })
        });
        boxes.reduce(|a, b| a.union(b))
    }

    pub fn has_dark_background(&self) -> bool {
        self.background.is_some_and(Colour::shows)
    }

    /// A page that is one coloured rectangle and nothing else is a drawing of a rectangle.
    fn lift_background(&mut self) {
        let inner = self.page.inset(-BACKGROUND_SLACK.min(self.page.size().min_side() / 10.0));
        let covers = |path: &BezPath| {
            let bounds = path.bounding_box();
            bounds.contains_rect(inner) && path.area().abs() > 0.99 * bounds.area()
        };
        let is_background = |shape: &&Shape| {
            matches!(shape.paint, Paint::Fill(_))
                && covers(&shape.path)
                && shape.clips().all(|clip| clip.parts.iter().any(|part| covers(&part.path)))
        };
        let below_the_top = self.shapes.len().saturating_sub(1);
        let count = self.shapes[..below_the_top].iter().take_while(is_background).count();
        self.background = self.shapes.drain(..count).next_back().map(|shape| shape.colour);
    }
}
