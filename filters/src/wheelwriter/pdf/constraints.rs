//! Moves boxes sideways as little as it takes to keep them apart, and those in line together.

use std::ops::Range;

use kurbo::Rect;
use platen_documents::pdf::text::{Align, Painter};
use platen_protocol::units::CarriageSteps;

use super::text_block::before;

/// Anchors this many points apart were in line on the page.
const IN_LINE: f64 = 1.2;

/// How the boxes stood on the page.
pub struct Grid {
    aligns: Vec<Align>,
    /// Each box's stop: the place, shared with others, where it is lined up.
    pub stop_of: Vec<usize>,
    /// Each stop's place on the page, from left to right.
    pub stops: Vec<f64>,
    /// Boxes that face each other, the left one first, in order of its stop.
    pub neighbours: Vec<(usize, usize)>,
}

impl Grid {
    /// The boxes from `solid` on are gutters, which have only the neighbours that `links` give them.
    pub fn new(boxes: &[(Rect, Align)], solid: usize, links: &[(usize, usize)]) -> Self {
        let anchor = |index: usize| boxes[index].1.anchor(boxes[index].0);
        let mut order: Vec<usize> = (0..boxes.len()).collect();
        order.sort_by(|&a, &b| anchor(a).total_cmp(&anchor(b)));
        let (mut stops, mut stop_of) = (Vec::<f64>::new(), vec![0; boxes.len()]);
        // The newest stop of each alignment, of rules and of gutters.
        let mut newest: [Option<usize>; 5] = [None; 5];
        for &index in &order {
            let (bounds, align) = boxes[index];
            let newest = &mut newest[if index >= solid {
                4
            } else if bounds.width() == 0.0 {
                3
            } else {
                align as usize
            }];
            stop_of[index] =
                newest.filter(|&stop| anchor(index) - stops[stop] < IN_LINE).unwrap_or(stops.len());
            *newest = Some(stop_of[index]);
            if stop_of[index] == stops.len() {
                stops.push(anchor(index));
            }
        }

        order.retain(|&index| index < solid);
        order.sort_by(|&a, &b| boxes[a].0.x0.total_cmp(&boxes[b].0.x0));
        let (mut painter, mut neighbours) = (Painter::default(), Vec::new());
        for right in order {
            let bounds = boxes[right].0;
            // Lines that are set close overlap a little without being side by side.
            let trim = (bounds.height() / 4.0).min(1.5);
            let faced = painter.paint(bounds.y0 + trim, bounds.y1 - trim, right).into_iter();
            let is_beside = |&left: &usize| {
                boxes[left].0.x1 <= bounds.x0 + IN_LINE && stop_of[left] < stop_of[right]
            };
            neighbours.extend(faced.filter(is_beside).map(|left| (left, right)));
        }
        neighbours.extend(links.iter().filter(|&&(left, right)| stop_of[left] < stop_of[right]));
        neighbours.sort_by_key(|&(left, right)| (stop_of[left], left, right));
        neighbours.dedup();
        Self { aligns: boxes.iter().map(|(_, align)| *align).collect(), stop_of, stops, neighbours }
    }

    /// Where each box lies, or `None` if boxes of these widths can't all be within `limits`.
    /// `gaps` go with the neighbours and `wanted` with the stops. Unless `may_move_left`, a box
    /// that starts a row at its left edge stays there.
    pub fn solve(
        &self,
        widths: &[CarriageSteps],
        gaps: &[CarriageSteps],
        wanted: &[CarriageSteps],
        limits: &Range<CarriageSteps>,
        may_move_left: bool,
    ) -> Option<Vec<Range<CarriageSteps>>> {
        let lead = |index: usize| before(self.aligns[index], widths[index]);
        let tail = |index: usize| widths[index] - lead(index);
        let (mut earliest, mut latest) =
            (vec![limits.start; wanted.len()], vec![limits.end; wanted.len()]);
        let mut is_first = vec![true; wanted.len()];
        self.neighbours.iter().for_each(|&(_, right)| is_first[self.stop_of[right]] = false);
        for (index, &stop) in self.stop_of.iter().enumerate() {
            earliest[stop] = earliest[stop].max(limits.start + lead(index));
            latest[stop] = latest[stop].min(limits.end - tail(index));
            if !may_move_left && is_first[stop] && self.aligns[index] == Align::Left {
                earliest[stop] = earliest[stop].max(wanted[stop]);
            }
        }
        let links = self.neighbours.iter().zip(gaps).map(|(&(left, right), &gap)| {
            (self.stop_of[left], self.stop_of[right], tail(left) + gap + lead(right))
        });
        for (left, right, apart) in links.clone().rev() {
            latest[left] = latest[left].min(latest[right] - apart);
        }
        if earliest.iter().zip(&latest).any(|(earliest, latest)| earliest > latest) {
            return None;
        }
        let mut places: Vec<CarriageSteps> = (0..wanted.len())
            .map(|stop| wanted[stop].clamp(earliest[stop], latest[stop]))
            .collect();
        for (left, right, apart) in links {
            places[right] = places[right].max(places[left] + apart);
        }
        let span = |(index, &stop): (usize, &usize)| {
            places[stop] - lead(index)..places[stop] + tail(index)
        };
        Some(self.stop_of.iter().enumerate().map(span).collect())
    }
}
