//! Keeps strokes on their page and within the pen's reach, and tells the user what that cost.

use kurbo::{Point, Rect};
use platen_protocol::units::Mm;

use super::plan::Stroke;
use super::region::{Region, Scissors, Side, bounds};
use crate::{Error, Job};

/// Page sizes get rounded, so a point this many millimetres outside was meant to be on the edge.
const SLACK: f64 = 0.25;

pub struct Frame {
    page: Limit,
    window: Limit,
}

struct Limit {
    rect: Rect,
    has_cut: bool,
}

impl Frame {
    pub fn new(page: Rect, window: Rect) -> Self {
        let [page, window] = [page, window].map(|rect| Limit { rect, has_cut: false });
        Self { page, window }
    }

    pub fn visible(&self) -> Rect {
        self.page.rect.intersect(self.window.rect)
    }

    pub fn trim(
        &mut self,
        strokes: Vec<Stroke>,
        scissors: &Scissors,
    ) -> Result<Vec<Stroke>, Error> {
        self.window.trim(self.page.trim(strokes, scissors)?, scissors)
    }

    /// For a shape whose border isn't drawn.
    pub fn note_loss_of(&mut self, border: Vec<Stroke>, scissors: &Scissors) -> Result<(), Error> {
        self.trim(border, scissors).map(drop)
    }

    pub fn report(&self, is_blank: bool, job: &mut Job) -> Result<(), Error> {
        if self.page.has_cut {
            job.warn(
                "Part of the drawing lies off its own page, and is left out as it is on screen.",
            );
        }
        if !self.window.has_cut {
            return Ok(());
        }
        let size = self.window.rect.size();
        let outside = format!(
            "of the drawing lies outside the {} by {} that the pen can reach on this sheet",
            Mm(size.width),
            Mm(size.height)
        );
        let remedy = "Print with print-scaling=fit or Position=Center";
        if is_blank {
            return Err(Error::Document(format!("All {outside}. {remedy}.")));
        }
        job.warn(format!("Part {outside}, and is clipped. {remedy} to get more of it."));
        Ok(())
    }
}

impl Limit {
    fn trim(
        &mut self,
        mut strokes: Vec<Stroke>,
        scissors: &Scissors,
    ) -> Result<Vec<Stroke>, Error> {
        self.pull_in(&mut strokes);
        if strokes.is_empty() || self.rect.contains_rect(bounds(&strokes)) {
            return Ok(strokes);
        }
        self.has_cut = true;
        let mut kept = scissors.cut(strokes, &Region::rectangle(self.rect), Side::Outside)?;
        self.pull_in(&mut kept);
        Ok(kept)
    }

    fn pull_in(&self, strokes: &mut [Stroke]) {
        let pull = |at: f64, least: f64, most: f64| {
            Some(at.clamp(least, most)).filter(|inside| (inside - at).abs() <= SLACK).unwrap_or(at)
        };
        let Rect { x0, y0, x1, y1 } = self.rect;
        for point in strokes.iter_mut().flatten() {
            *point = Point::new(pull(point.x, x0, x1), pull(point.y, y0, y1));
        }
    }
}
