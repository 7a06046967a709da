//! Keeps strokes on their page and within the pen's reach.

use kurbo::{Point, Rect};

use super::losses::{Cause, Losses};
use super::plan::Stroke;
use super::region::{Region, Scissors, Side, bounds};
use crate::Error;

/// Page sizes get rounded, so a point this many millimetres outside was meant to be on the edge.
const SLACK: f64 = 0.25;

pub struct Frame {
    /// `None` if the page's edges cut nothing.
    pub page: Option<Rect>,
    pub window: Rect,
}

impl Frame {
    pub fn visible(&self) -> Rect {
        self.page.map_or(self.window, |page| page.intersect(self.window))
    }

    pub fn trim(
        &self,
        mut strokes: Vec<Stroke>,
        scissors: &Scissors,
        losses: &mut Losses,
    ) -> Result<Vec<Stroke>, Error> {
        for (limit, cause) in
            [(self.page, Cause::OffThePage), (Some(self.window), Cause::OutOfReach)]
        {
            let Some(limit) = limit else { continue };
            pull_in(&mut strokes, limit);
            if !strokes.is_empty() && !limit.contains_rect(bounds(&strokes)) {
                strokes = losses.measure(cause, strokes, |strokes| {
                    scissors.cut(strokes, &Region::rectangle(limit), Side::Outside)
                })?;
                pull_in(&mut strokes, limit);
            }
        }
        Ok(strokes)
    }
}

fn pull_in(strokes: &mut [Stroke], Rect { x0, y0, x1, y1 }: Rect) {
    let pull = |at: f64, least: f64, most: f64| {
        Some(at.clamp(least, most)).filter(|inside| (inside - at).abs() <= SLACK).unwrap_or(at)
    };
    for point in strokes.iter_mut().flatten() {
        *point = Point::new(pull(point.x, x0, x1), pull(point.y, y0, y1));
    }
}
