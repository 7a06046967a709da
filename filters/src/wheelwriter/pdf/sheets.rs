//! Fills sheets with a page's bands, one after the other.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::fit::{Fit, Measure};
use super::pagination::{InTable, Ink, Piece, PieceQueue, lowest_gap};
use super::vertical::Floor;

pub struct Sheets<'a, 'f> {
    fit: &'f Fit<'f>,
    pub done: Vec<Vec<Piece<'a>>>,
    current: Vec<Piece<'a>>,
    /// The bottom of what is on the current sheet.
    pub floor: Floor,
}

impl<'a, 'f> Sheets<'a, 'f> {
    pub fn new(fit: &'f Fit<'f>) -> Self {
        Self {
            fit,
            done: Vec::new(),
            current: Vec::new(),
            floor: Floor { y: fit.area.top, page_y: None },
        }
    }

    fn next_sheet(&mut self) {
        if !self.current.is_empty() {
            self.done.push(std::mem::take(&mut self.current));
        }
        self.floor = Floor { y: self.fit.top_margin, page_y: None };
    }

    pub fn finish(mut self) -> Vec<Vec<Piece<'a>>> {
        self.next_sheet();
        self.done
    }

    /// Columns that overflow are read across each sheet before the next, if they are of one width.
    pub fn add_band(
        &mut self,
        mut queues: Vec<PieceQueue<'a>>,
        measures: &[Measure],
        ruled: &[bool],
    ) {
        let (bottom, line) = (self.fit.area.bottom, self.fit.setup.line);
        let width = |measure: &Measure| measure.limits.end - measure.limits.start;
        let pours = queues.len() > 1
            && queues.iter().any(|queue| queue.bottom() > bottom)
            && measures.iter().all(|measure| width(measure) == width(&measures[0]));
        let offset = |column: usize| measures[column].limits.start - measures[0].limits.start;
        if pours {
            let moved =
                queues.into_iter().enumerate().map(|(column, queue)| (queue, -offset(column)));
            queues = vec![PieceQueue::joined(moved, PlatenSteps(line.0 / 4))];
        }
        let mut fresh_top = None;
        while let Some(highest) = queues.iter().filter_map(PieceQueue::top).min() {
            let (first, top) = (self.current.len(), fresh_top.unwrap_or(highest));
            for column in 0..measures.len() {
                let queue = &mut queues[if pours { 0 } else { column }];
                let room = if pours {
                    // The last sheet's columns end about level.
                    let share = PlatenSteps(queue.height().0 / (measures.len() - column) as i32);
                    top..bottom.min(top + share + line)
                } else {
                    fresh_top.or(queue.top()).unwrap_or(top)..bottom
                };
                let right = if pours { offset(column) } else { CarriageSteps::ZERO };
                let mut taken = queue.take(room.clone(), false);
                if taken.is_empty() && fresh_top.is_some() {
                    taken = queue.take(room.start..bottom, true);
                }
                self.current
                    .extend(taken.into_iter().map(|piece| piece.moved(right, PlatenSteps::ZERO)));
            }
            self.end_band(first, measures, ruled);
            if queues.iter().any(|queue| queue.top().is_some()) {
                self.next_sheet();
                let table = queues[0].next_table().filter(|_| measures.len() == 1);
                fresh_top = Some(self.repeat_heads(table));
            }
        }
    }

    /// Types a table's heads again at the top of a new sheet, and returns where its rows go on.
    fn repeat_heads(&mut self, table: Option<InTable>) -> PlatenSteps {
        let (start, line) = (self.fit.top_margin, self.fit.setup.line);
        let head = table.map(|table| InTable { is_head: true, ..table });
        let heads = self
            .done
            .last()
            .into_iter()
            .flatten()
            .filter(|piece| head.is_some() && piece.table() == head);
        let heads: Vec<Piece<'a>> = heads.cloned().collect();
        let extent = heads
            .iter()
            .map(|piece| piece.top)
            .min()
            .zip(heads.iter().map(|piece| piece.bottom).max());
        let Some((top, bottom)) =
            extent.filter(|&(top, bottom)| (bottom - top) * 4 < self.fit.area.bottom - start)
        else {
            return start;
        };
        self.current
            .extend(heads.into_iter().map(|piece| piece.moved(CarriageSteps::ZERO, start - top)));
        start + (bottom - top) + PlatenSteps(line.0 / 2)
    }

    /// Rules the gutters beside the pieces from `first` on.
    fn end_band(&mut self, first: usize, measures: &[Measure], ruled: &[bool]) {
        let added = &self.current[first..];
        let tops = added.iter().map(|piece| piece.top);
        let Some((top, bottom)) = tops.min().zip(added.iter().map(|piece| piece.bottom).max())
        else {
            return;
        };
        self.floor.y = self.floor.y.max(bottom + PlatenSteps(1));
        for (pair, _) in measures.windows(2).zip(ruled).filter(|(_, is_ruled)| **is_ruled) {
            let x = CarriageSteps((pair[0].limits.end + pair[1].limits.start).0 / 2);
            self.current.push(Piece { ink: Ink::UprightRule, span: x..x, top, bottom });
        }
    }

    /// Puts text that had no place on the page into the lowest empty stretch that holds it.
    pub fn add_aside(&mut self, mut queue: PieceQueue<'a>) {
        let (area, line) = (self.fit.area, self.fit.setup.line);
        let room = area.top - line..area.bottom + line;
        let mut found =
            lowest_gap(self.current.iter(), queue.height() + line * 2, room).map(|top| top + line);
        while queue.top().is_some() {
            let top = found.take().unwrap_or_else(|| {
                self.next_sheet();
                self.fit.top_margin
            });
            self.current.extend(queue.take(top..area.bottom, true));
        }
    }
}
