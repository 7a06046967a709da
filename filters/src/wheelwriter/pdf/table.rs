//! Chooses a width and a place for each member of a section.

use std::ops::Range;

use kurbo::Rect;
use platen_documents::pdf::text::Align;
use platen_protocol::units::CarriageSteps;

use super::columns::{add_gutters, share_out};
use super::constraints::Grid;
use super::fit::{Fit, Measure, Spacing, across};
use super::sections::{Member, Section};
use super::text_block::{Text, before};

/// The shares of their room on the page that blocks are offered in turn. The first wraps no cell,
/// and the last wraps inside compound words.
const SHARES: [f64; 10] = [1e3, 2.0, 1.5, 1.2, 1.0, 0.85, 0.7, 0.5, 0.01, 0.0];
/// A word this many characters long is never cut to make a table fit.
const LONGEST_UNCUT: i32 = 20;

type Span = Range<CarriageSteps>;

pub struct Table<'a, 'f> {
    section: &'a Section<'a>,
    fit: &'f Fit<'f>,
    measure: &'f Measure,
    /// The members, and after them the gutters between the columns of tables.
    boxes: Vec<(Rect, Align)>,
    grid: Grid,
    /// Those of the members that are blocks.
    pub texts: Vec<Option<Text<'a>>>,
    /// How wide each member could have been on the page.
    rooms: Vec<CarriageSteps>,
}

impl<'a, 'f> Table<'a, 'f> {
    pub fn new(section: &'a Section<'a>, measure: &'f Measure, fit: &'f Fit<'f>) -> Self {
        let text = |member: &Member<'a>| match member {
            Member::Block(block, _) => Some(Text::new(block, section.cell.is_some(), fit)),
            _ => None,
        };
        let mut texts: Vec<Option<Text>> = section.members.iter().map(text).collect();
        let boxes = section
            .members
            .iter()
            .zip(&texts)
            .map(|(member, text)| (member.bounds(), align(member, text)));
        let mut boxes: Vec<_> = boxes.collect();
        let is_traced =
            section.cell.is_some() || texts.iter().flatten().all(|text| text.is_at_pitch);
        let links = if is_traced { Vec::new() } else { add_gutters(section, &mut boxes) };
        texts.resize_with(boxes.len(), || None);
        let grid = Grid::new(&boxes, section.members.len(), &links);
        let mut table = Self { section, fit, measure, boxes, grid, texts, rooms: Vec::new() };
        table.rooms = table.rooms();
        table
    }

    /// Each member's box, or `None` if they can't stand side by side even a word to a line.
    pub fn spans(&self) -> Option<Vec<Span>> {
        let Measure { margins, limits } = self.measure;
        let mut wanted: Vec<CarriageSteps> =
            self.grid.stops.iter().map(|&stop| self.fit.x(stop)).collect();
        if self.section.is_half && self.section.cells().next().is_some() {
            wanted.fill(margins.start);
        }
        // A gutter goes wherever the column before it ends.
        let solid = self.section.members.len();
        self.grid.stop_of[solid..].iter().for_each(|&stop| wanted[stop] = limits.start);
        let (roomy, tight) = (self.gaps(2), self.gaps(1));
        // What isn't prose goes into the margins sooner than wrap.
        let may_spread =
            self.grid.stops.len() > 2 || solid < self.boxes.len() || self.section.cell.is_some();
        let has_prose = self.texts.iter().flatten().any(|text| text.is_prose);
        let spreads_at = match self.section.cell {
            Some(_) => SHARES[0],
            None if has_prose => 0.7,
            None => 1.0,
        };
        for share in SHARES {
            let widths = self.widths(share);
            let attempts = [
                (&roomy, margins, false, true),
                (&roomy, margins, true, may_spread),
                (&roomy, limits, false, !has_prose),
                (&roomy, limits, true, may_spread && share <= spreads_at),
                (
                    &tight,
                    limits,
                    true,
                    share < 0.5 || (self.fit.spacing >= Spacing::Closest && may_spread),
                ),
            ];
            for (gaps, limits, may_move_left, _) in attempts.into_iter().filter(|attempt| attempt.3)
            {
                let solve = |widths: &[CarriageSteps], wanted: &[CarriageSteps]| {
                    self.grid.solve(widths, gaps, wanted, limits, may_move_left)
                };
                if solve(&widths, &wanted).is_some() {
                    let widths =
                        share_out(self.section, &self.texts, self.fit.space(), widths, |widths| {
                            solve(widths, &wanted).is_some()
                        });
                    let spans = solve(&widths, &wanted)?;
                    let spans =
                        solve(&widths, &self.following_rules(&wanted, &spans)).unwrap_or(spans);
                    let mut spans = self.widened(spans, gaps, limits);
                    spans.truncate(solid);
                    return Some(self.recentred(spans, limits));
                }
            }
        }
        None
    }

    /// Where the stops are wanted once the rules that they keep their distance from have moved.
    fn following_rules(&self, wanted: &[CarriageSteps], spans: &[Span]) -> Vec<CarriageSteps> {
        let moved = |index: usize| {
            (self.bounds(index).width() == 0.0 && index < self.section.members.len())
                .then(|| spans[index].start - self.fit.x(self.bounds(index).x0))
        };
        let mut sides = vec![(None, None); spans.len()];
        for &(left, right) in &self.grid.neighbours {
            sides[right].0 = sides[right].0.or(moved(left));
            sides[left].1 = sides[left].1.or(moved(right));
        }
        let mut followed = wanted.to_vec();
        for (index, (left, right)) in sides.into_iter().enumerate() {
            let shift = match self.align(index) {
                _ if self.texts[index].is_none() => moved(index),
                Align::Left => left,
                Align::Centre => {
                    left.zip(right).map(|(left, right)| CarriageSteps((left + right).0 / 2))
                }
                Align::Right => right,
            };
            let stop = self.grid.stop_of[index];
            followed[stop] = shift.map_or(followed[stop], |shift| wanted[stop] + shift);
        }
        followed
    }

    fn bounds(&self, index: usize) -> Rect {
        self.boxes[index].0
    }

    fn align(&self, index: usize) -> Align {
        self.boxes[index].1
    }

    /// The least distance between each two neighbours, which is at most `spaces` wide.
    fn gaps(&self, spaces: i32) -> Vec<CarriageSteps> {
        let space = self.fit.space();
        let gap = |&(left, right): &(usize, usize)| {
            let is_gutter = left.max(right) >= self.section.members.len();
            let (left, right) = (self.bounds(left), self.bounds(right));
            let own = across(right.x0 - left.x1) - CarriageSteps(1);
            if is_gutter {
                CarriageSteps(space.0 / 2)
            } else if left.width() == 0.0 || right.width() == 0.0 {
                own.clamp(CarriageSteps((space.0 + 2) / 3), CarriageSteps(space.0 * 2 / 3))
            } else {
                own.clamp(space, space * spaces)
            }
        };
        self.grid.neighbours.iter().map(gap).collect()
    }

    fn rooms(&self) -> Vec<CarriageSteps> {
        let x = |points| self.fit.x(points);
        let own: Vec<Span> = (0..self.texts.len())
            .map(|index| x(self.bounds(index).x0)..x(self.bounds(index).x1))
            .collect();
        let free = self.free(&own, &self.gaps(2), &self.measure.margins);
        let room = |index: usize| {
            let width = own[index].end - own[index].start;
            let room = reach(self.align(index), &own[index], &free[index]);
            let Some(Text { block, .. }) = &self.texts[index] else {
                return width.max(CarriageSteps::ZERO);
            };
            // A paragraph that was set narrower than its column, as a quotation is, stays so.
            let is_inset =
                block.lines.len() > 2 && room - width > across(5.0 * block.lines[0].size);
            if block.is_justified || is_inset { room.min(width) } else { room }
        };
        (0..own.len()).map(room).collect()
    }

    /// For each of `spans`, the stretch between its neighbours.
    fn free(&self, spans: &[Span], gaps: &[CarriageSteps], limits: &Span) -> Vec<Span> {
        let mut free = vec![limits.clone(); spans.len()];
        for (&(left, right), &gap) in self.grid.neighbours.iter().zip(gaps) {
            free[left].end = free[left].end.min(spans[right].start - gap);
            free[right].start = free[right].start.max(spans[left].end + gap);
        }
        free
    }

    fn widths(&self, share: f64) -> Vec<CarriageSteps> {
        let widest = self.measure.limits.end - self.measure.limits.start;
        let width = |(text, &room): (&Option<Text>, &CarriageSteps)| {
            let part = |share: f64| CarriageSteps((f64::from(room.0) * share) as i32);
            let Some(text) = text else { return part(share.clamp(0.5, 1.0)).min(widest) };
            let word = if share == 0.0 { text.narrowest(self.fit) } else { text.longest_word };
            let least = word.min(room.max(self.fit.space() * LONGEST_UNCUT)).min(widest);
            let offered = part(if text.is_prose { share.min(1.0) } else { share });
            let wanted = if text.is_elastic(self.fit) { room } else { text.natural };
            wanted.min(offered).max(least)
        };
        self.texts.iter().zip(&self.rooms).map(width).collect()
    }

    /// Gives back to blocks that were narrowed what their neighbours have left free.
    fn widened(&self, mut spans: Vec<Span>, gaps: &[CarriageSteps], limits: &Span) -> Vec<Span> {
        let wanted = self.widths(SHARES[0]);
        // One alignment at a time, so that two blocks don't grow into the same gap.
        for align in [Align::Left, Align::Right] {
            let free = self.free(&spans, gaps, limits);
            for (index, span) in spans.iter_mut().enumerate() {
                if self.texts[index].is_some() && self.align(index) == align {
                    let (own, room) = (span.end - span.start, reach(align, span, &free[index]));
                    let width = wanted[index].min(room).max(own);
                    let start = span.start + before(align, own) - before(align, width);
                    *span = start..start + width;
                }
            }
        }
        spans
    }

    /// A table that was centred in its column stays so when it grows.
    fn recentred(&self, spans: Vec<Span>, limits: &Span) -> Vec<Span> {
        let Measure { margins, .. } = self.measure;
        let (left, right) =
            (self.fit.x(self.section.bounds.x0), self.fit.x(self.section.bounds.x1));
        let (before, after) = (left - margins.start, margins.end - right);
        let space = self.fit.space();
        let is_centred = (before - after).abs() <= space * 2 && before > space * 2;
        let is_set = self.texts.iter().flatten().all(|text| !text.is_at_pitch && !text.is_prose);
        let start = spans.iter().map(|span| span.start).min().unwrap_or(left);
        let end = spans.iter().map(|span| span.end).max().unwrap_or(right);
        if !is_centred || !is_set || self.grid.neighbours.is_empty() {
            return spans;
        }
        let shift = CarriageSteps((left + right - start - end).0 / 2)
            .clamp(limits.start - start, limits.end - end);
        spans.into_iter().map(|span| span.start + shift..span.end + shift).collect()
    }
}

fn align(member: &Member, text: &Option<Text>) -> Align {
    text.as_ref().map_or(member.align(), |text| text.align)
}

/// How wide `span` can grow within `free` while it stays lined up.
fn reach(align: Align, span: &Span, free: &Span) -> CarriageSteps {
    let anchor = span.start + before(align, span.end - span.start);
    let width = match align {
        Align::Left => free.end - anchor,
        Align::Centre => (free.end - anchor).min(anchor - free.start) * 2,
        Align::Right => anchor - free.start,
    };
    width.max(CarriageSteps(1))
}
