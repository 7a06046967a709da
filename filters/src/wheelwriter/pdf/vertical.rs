//! Stacks a column's parts. Each goes below whatever is already over it, so none can touch another,
//! and parts that were level on the page go down together.

use std::collections::HashMap;
use std::ops::Range;

use platen_documents::pdf::text::Script;
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::fit::{Fit, Spacing, down, half_line};
use super::pagination::{InTable, Ink, Piece};
use super::part::{Content, Lines, Part, Parts};
use super::words::TypedLine;

/// In points: baselines this near are a row's, and rules this near meet.
const LEVEL: f64 = 2.8;
/// Under this many empty lines stands a footer, which stays where it was.
const FOOTER_GAP: i32 = 4;

type Span = Range<CarriageSteps>;

/// The bottom of what is typed at some place across the sheet, and where that was on the page.
#[derive(Clone, Copy, Debug)]
pub struct Floor {
    pub y: PlatenSteps,
    /// `None` at the top margin.
    pub page_y: Option<PlatenSteps>,
}

pub struct Stack<'a, 'f> {
    fit: &'f Fit<'f>,
    /// Whether heights on the page still mean something here, as they don't on a second sheet.
    is_first_sheet: bool,
    /// Whether the run being added is the last, and could be a footer.
    is_at_foot: bool,
    run: usize,
    floors: Vec<Floor>,
    /// The last row, which the next can't be above.
    last_row: Floor,
    tops: HashMap<[u64; 4], PlatenSteps>,
    pieces: Vec<Piece<'a>>,
}

impl<'a, 'f> Stack<'a, 'f> {
    pub fn new(start: Floor, is_first_sheet: bool, fit: &'f Fit<'f>) -> Self {
        let floors = vec![start; fit.setup.reach.right.0 as usize + 1];
        Self {
            fit,
            is_first_sheet,
            is_at_foot: false,
            run: 0,
            floors,
            last_row: start,
            tops: HashMap::new(),
            pieces: Vec::new(),
        }
    }

    pub fn of(mut self, runs: Vec<Parts<'a>>) -> Vec<Piece<'a>> {
        let count = runs.len();
        for (index, Parts { mut parts, is_repeat, .. }) in runs.into_iter().enumerate() {
            self.run = index;
            self.is_at_foot = index + 1 == count && parts.iter().all(Part::is_one_line);
            if is_repeat || !self.can_trace(&parts) {
                self.level_floors(is_repeat);
            }
            parts.sort_by(|a, b| a.page_y.total_cmp(&b.page_y));
            let mut parts = parts.into_iter().peekable();
            while let Some(first) = parts.next() {
                let (level, is_text) = (first.page_y + LEVEL, first.is_text());
                let is_level = |part: &Part| part.page_y < level && part.is_text() == is_text;
                let rest = std::iter::from_fn(|| parts.next_if(is_level));
                self.add_row([first].into_iter().chain(rest).collect());
            }
        }
        self.pieces
    }

    /// Whether `parts` are to be traced, and nothing so far is lower than it was on the page.
    fn can_trace(&self, parts: &[Part]) -> bool {
        let is_in_place =
            |floor: &Floor| floor.page_y.is_none_or(|page_y| floor.y <= page_y + PlatenSteps(1));
        parts.iter().any(Part::is_traced) && self.floors.iter().all(is_in_place)
    }

    /// A section goes below all of the one before, and not just what is over it.
    fn level_floors(&mut self, is_repeat: bool) {
        let y = self.floors.iter().map(|floor| floor.y).max().unwrap_or_default();
        let page_y = self.floors.iter().filter_map(|floor| floor.page_y).max();
        if is_repeat {
            self.last_row = Floor { y: y + self.fit.setup.line, page_y: None };
        }
        self.floors.fill(if is_repeat { self.last_row } else { Floor { y, page_y } });
    }

    /// The parts keep their small differences of height, and are all moved by the same amount.
    fn add_row(&mut self, row: Vec<Part<'a>>) {
        let page_y = self.fit.y(row[0].page_y);
        let below_first = |part: &Part| self.fit.y(part.page_y) - page_y;
        let step = self.last_row.page_y.map_or(PlatenSteps::ZERO, |last| page_y - last);
        let in_order = self.last_row.y + step.clamp(PlatenSteps::ZERO, PlatenSteps(3));
        let y =
            row.iter().map(|part| self.highest(part) - below_first(part)).fold(in_order, Ord::max);
        self.last_row = Floor { y, page_y: Some(page_y) };
        for part in row {
            let own =
                if part.is_traced() { self.fit.y(part.page_y) - page_y } else { PlatenSteps::ZERO };
            self.add(part, y + own);
        }
    }

    /// How far a part reaches above its `y`, and where its top was on the page.
    fn head(&self, part: &Part) -> (PlatenSteps, PlatenSteps) {
        let (page_y, page_top) = (self.fit.y(part.page_y), self.fit.y(part.page_box.y0));
        let Content::Text(text) = &part.content else { return (PlatenSteps::ZERO, page_y) };
        let ascent = self.line_box(&text.lines[0], text.is_traced).0;
        (ascent, if self.keeps_distances(text) { page_top.max(page_y - ascent) } else { page_top })
    }

    /// The highest `y` that leaves the white space that the part had above it, or enough of it.
    fn highest(&self, part: &Part) -> PlatenSteps {
        let (ascent, page_top) = self.head(part);
        let (line, spacing) = (self.fit.setup.line, self.fit.spacing);
        let most_white = match spacing {
            Spacing::Original => line * FOOTER_GAP,
            Spacing::Single => line,
            Spacing::Closest => PlatenSteps(line.0 / 2),
            Spacing::Solid => PlatenSteps(line.0 / 4),
        };
        let (mut top, mut least_white) = (PlatenSteps::ZERO, None);
        for floor in &self.floors[self.columns(&part.span)] {
            let white = floor.page_y.map(|above| page_top - above);
            // A cell that spans rows isn't above the end of a rule beside it.
            if matches!(part.content, Content::End { .. })
                && white.is_some_and(|white| white.0 < -4)
            {
                continue;
            }
            top = top.max(floor.y + white.unwrap_or_default().clamp(PlatenSteps::ZERO, most_white));
            least_white = least_white.into_iter().chain(white).min();
        }
        let holds = match (spacing, least_white) {
            (Spacing::Original, _) => true,
            (Spacing::Single, None) => self.pieces.is_empty(),
            (Spacing::Closest, None) | (Spacing::Solid, _) => false,
            (_, Some(white)) => {
                let gap = if self.is_at_foot { PlatenSteps(line.0 / 2) } else { line * FOOTER_GAP };
                white > gap && page_top > self.fit.area.bottom - line * 8
            }
        };
        let lowest = self.fit.area.bottom - self.fit.line_box(true).1;
        let (page_y, (lifted_from, lift)) = (self.fit.y(part.page_y), self.fit.lift);
        let own = page_y.min(lowest) - if page_y > lifted_from { lift } else { PlatenSteps::ZERO };
        let held = if holds && self.is_first_sheet { own } else { top };
        (top + ascent).max(held)
    }

    fn add(&mut self, part: Part<'a>, y: PlatenSteps) {
        let page_bottom = self.fit.y(part.page_box.y1);
        match part.content {
            Content::Text(text) => {
                let page_bottom = self.foot(&text, page_bottom);
                let table = part
                    .cell
                    .map(|cell| InTable { key: (self.run, cell.table), is_head: cell.is_head });
                let y = self.add_lines(text, y, part.page_y, &part.span, table);
                let columns = self.columns(&part.span);
                self.floors[columns].fill(Floor { y, page_y: Some(page_bottom) });
            }
            Content::Rule => {
                let y = y.max(self.floor(&part.span));
                self.lay(Piece { ink: Ink::Rule, span: part.span, top: y, bottom: y }, page_bottom);
            }
            Content::Figure(figure, height) => {
                let top = y.max(self.floor(&part.span));
                let piece =
                    Piece { ink: Ink::Figure(figure), span: part.span, top, bottom: top + height };
                self.lay(piece, page_bottom);
            }
            Content::End { of, figure, span, is_top } => {
                let key = [of.x0, of.y0, of.x1, of.y1].map(f64::to_bits);
                if is_top {
                    self.tops.insert(key, y);
                } else if let Some(top) = self.tops.remove(&key) {
                    let ink = figure.map_or(Ink::UprightRule, Ink::Figure);
                    self.pieces.push(Piece { ink, span, top, bottom: y });
                }
            }
        }
    }

    /// Where the bottom of `text` counts as having been on the page.
    fn foot(&self, text: &Lines, page_bottom: PlatenSteps) -> PlatenSteps {
        let typed = self.fit.y(text.last_baseline) + self.fit.line_box(text.is_traced).1;
        if self.keeps_distances(text) { page_bottom.min(typed) } else { page_bottom }
    }

    fn keeps_distances(&self, text: &Lines) -> bool {
        text.is_traced || self.fit.spacing == Spacing::Original
    }

    /// Returns their bottom.
    fn add_lines(
        &mut self,
        text: Lines,
        mut y: PlatenSteps,
        page_y: f64,
        span: &Span,
        table: Option<InTable>,
    ) -> PlatenSteps {
        let (leading, own) =
            (self.fit.setup.leading, |line: f64| down(page_y + text.leading * line));
        let keeps_distances = self.keeps_distances(&text);
        let (mut floor, mut bottom) = (self.floor(span), y);
        for (index, line) in text.lines.into_iter().enumerate() {
            y += match index as f64 {
                0.0 => PlatenSteps::ZERO,
                index if text.is_traced => own(index) - own(index - 1.0),
                _ if keeps_distances => down(text.leading * self.fit.vertical.scale).max(leading),
                _ => leading,
            };
            let (ascent, descent) = self.line_box(&line, true);
            y = y.max(floor + ascent);
            (floor, bottom) = (y + descent, y + self.line_box(&line, text.is_traced).1);
            let span = line.span();
            self.pieces.push(Piece {
                ink: Ink::Line { line, ascent, table },
                span,
                top: y - ascent,
                bottom: floor,
            });
        }
        bottom
    }

    fn lay(&mut self, piece: Piece<'a>, page_bottom: PlatenSteps) {
        let columns = self.columns(&piece.span);
        self.floors[columns].fill(Floor { y: piece.bottom, page_y: Some(page_bottom) });
        self.pieces.push(piece);
    }

    fn floor(&self, span: &Span) -> PlatenSteps {
        self.floors[self.columns(span)].iter().map(|floor| floor.y).max().unwrap_or_default()
    }

    /// A span and a third of a space on each side, so that words in a row can't run together.
    fn columns(&self, span: &Span) -> Range<usize> {
        let pad = (self.fit.space().0 + 2) / 3;
        let place = |steps: i32| steps.clamp(0, self.floors.len() as i32 - 1) as usize;
        place(span.start.0 - pad)..place(span.end.0 + pad).max(place(span.start.0 - pad) + 1)
    }

    /// Scripts get room of their own, since half a line up is where the line above has its tails.
    fn line_box(&self, line: &TypedLine, is_tight: bool) -> (PlatenSteps, PlatenSteps) {
        let ((ascent, descent), ink) = (self.fit.line_box(is_tight), self.fit.line_box(true));
        let shift =
            |script| if line.has(script) { half_line(self.fit.setup) } else { PlatenSteps::ZERO };
        (ascent.max(ink.0 + shift(Script::Super)), descent.max(ink.1 + shift(Script::Sub)))
    }
}
