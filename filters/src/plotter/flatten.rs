//! Paths and clips as straight lines on the sheet.

use std::collections::HashMap;
use std::rc::Rc;

use kurbo::{Affine, BezPath, PathEl};
use platen_documents::drawing::{Clip, FillRule};

use super::limit::{MOST_POINTS, too_many_lines};
use super::plan::{Stroke, Tolerance};
use super::region::{Polygon, Region};
use crate::Error;

/// Fitting a tiny page can throw a shape further than this many millimetres.
const FURTHEST: f64 = 1e8;

pub struct Flattener {
    to_sheet: Affine,
    tolerance: Tolerance,
    points: usize,
    regions: HashMap<*const Clip, Rc<Region>>,
}

impl Flattener {
    pub fn new(to_sheet: Affine, tolerance: Tolerance) -> Self {
        Self { to_sheet, tolerance, points: 0, regions: HashMap::new() }
    }

    pub fn strokes(&mut self, path: &BezPath) -> Result<Vec<Stroke>, Error> {
        let path = self.to_sheet * path;
        if !path.is_finite() || path.control_box().size().max_side() > FURTHEST {
            return Err(Error::Document(
                "The drawing's page is too small for its shapes to be scaled. Give it a real size."
                    .to_owned(),
            ));
        }
        let (mut strokes, mut stroke): (Vec<Stroke>, Stroke) = Default::default();
        kurbo::flatten(path, self.tolerance.flattening(), |element| {
            self.points += 1;
            match element {
                _ if self.points > MOST_POINTS => {}
                PathEl::MoveTo(to) => strokes.push(std::mem::replace(&mut stroke, vec![to])),
                PathEl::ClosePath => stroke.extend(stroke.first().copied()),
                _ => stroke.extend(element.end_point()),
            }
        });
        if self.points > MOST_POINTS {
            return Err(too_many_lines());
        }
        strokes.push(stroke);
        // A move alone draws nothing, but a line of no length is a dot.
        strokes.retain(|stroke| stroke.len() > 1);
        strokes.iter_mut().for_each(Vec::dedup);
        Ok(strokes)
    }

    pub fn polygon(
        &mut self,
        path: &BezPath,
        rule: FillRule,
        clip: Option<&Rc<Clip>>,
    ) -> Result<Polygon, Error> {
        Ok(Polygon::new(self.strokes(path)?, rule, self.region(clip)?))
    }

    pub fn region(&mut self, clip: Option<&Rc<Clip>>) -> Result<Option<Rc<Region>>, Error> {
        let Some(clip) = clip else { return Ok(None) };
        if !self.regions.contains_key(&Rc::as_ptr(clip)) {
            let parts = clip.parts.iter();
            let polygons =
                parts.map(|part| self.polygon(&part.path, part.rule, part.within.as_ref()));
            let polygons = polygons.collect::<Result<_, _>>()?;
            let region = Region { polygons, within: self.region(clip.within.as_ref())? };
            self.regions.insert(Rc::as_ptr(clip), Rc::new(region));
        }
        Ok(self.regions.get(&Rc::as_ptr(clip)).cloned())
    }
}
