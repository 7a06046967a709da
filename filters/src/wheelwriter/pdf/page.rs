//! Puts a page's bands on sheets, as closely as it takes to need the fewest.

use platen_documents::pdf::text::{Band, Column, PageText};
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::fit::{Fit, Measure, Spacing};
use super::horizontal;
use super::pagination::{Ink, Piece, PieceQueue};
use super::part::{Part, Parts};
use super::vertical::{Floor, Stack};
use super::{Choices, reflow};
use crate::wheelwriter::Setup;

/// Each spacing with the share of the side margins that it gives up, in the order they are tried.
const CLOSER: [(Spacing, f64); 4] = [
    (Spacing::Single, 0.0),
    (Spacing::Single, 0.5),
    (Spacing::Single, 1.0),
    (Spacing::Closest, 1.0),
];
/// In characters.
const NARROWEST_COLUMN: i32 = 14;
const NARROWEST_GUTTER: i32 = 2;

/// What is typed on each sheet.
pub fn lay_out<'a>(page: &'a PageText, setup: &Setup, choices: Choices) -> Vec<Vec<Piece<'a>>> {
    let original = Fit::original(page, setup, choices);
    let mut best = choices.keeps_layout.then(|| like_the_page(page, &original)).flatten();
    for (spacing, share) in CLOSER.into_iter().filter(|_| choices.keeps_layout && choices.reflows) {
        let fewest = best.as_ref().map_or(usize::MAX, Vec::len);
        if fewest > 1 {
            let closer = like_the_page(page, &original.closer(page, spacing, share));
            best = closer.filter(|sheets| sheets.len() < fewest).or(best);
        }
    }
    best.unwrap_or_else(|| as_running_text(page, &original))
}

/// `None` if its columns would be too narrow to read.
fn like_the_page<'a>(page: &'a PageText, fit: &Fit) -> Option<Vec<Vec<Piece<'a>>>> {
    let mut sheets = Sheets::new(fit);
    for (index, band) in page.bands.iter().enumerate() {
        let bottom = page.bands.get(index + 1).map_or(f64::MAX, |next| next.bounds().y0);
        let (start, is_first_sheet) = (sheets.floor, sheets.done.is_empty());
        let measures = measures(band, fit)?;
        let queues = band.columns.iter().zip(&measures).map(|(column, measure)| {
            let runs = horizontal::place(column, bottom, measure, fit);
            PieceQueue::new(Stack::new(start, is_first_sheet, fit).of(runs))
        });
        let ruled = band.columns.iter().map(has_gutter_rule).collect::<Vec<_>>();
        sheets.add_band(queues.collect(), &measures, &ruled);
        sheets.floor.page_y = Some(fit.y(band.bounds().y1.min(bottom)));
    }
    if !page.turned.is_empty() {
        let limits = fit.area.left..fit.area.right;
        sheets.add_aside(queue_of(
            reflow::prose(&page.turned_paragraphs(), [].into_iter(), &limits, fit),
            fit,
        ));
    }
    Some(sheets.finish())
}

fn as_running_text<'a>(page: &'a PageText, fit: &Fit) -> Vec<Vec<Piece<'a>>> {
    let body = fit.setup.body;
    let fit = &Fit { top_margin: body.top.max(fit.area.top), ..*fit };
    let figures = page.columns().flat_map(|column| &column.figures);
    let mut queue =
        queue_of(reflow::prose(&page.paragraphs(), figures, &(body.left..body.right), fit), fit);
    let sheet =
        || queue.top().map(|_| queue.take(fit.top_margin..body.bottom.min(fit.area.bottom), true));
    std::iter::from_fn(sheet).collect()
}

fn queue_of<'a>(parts: Vec<Part<'a>>, fit: &Fit) -> PieceQueue<'a> {
    let fit = Fit {
        spacing: Spacing::Single,
        vertical: super::fit::Axis { scale: 1.0, shift: 0.0 },
        ..*fit
    };
    let start = Floor { y: fit.top_margin, page_y: None };
    PieceQueue::new(Stack::new(start, false, &fit).of(vec![Parts {
        top: 0.0,
        parts,
        is_repeat: false,
    }]))
}

fn has_gutter_rule(column: &Column) -> bool {
    column.rules.iter().any(|rule| rule.width() == 0.0 && rule.x0 > column.right + 1.0)
}

fn measures(band: &Band, fit: &Fit) -> Option<Vec<Measure>> {
    let x = |points| fit.x(points).clamp(fit.area.left, fit.area.right);
    if let [only] = &band.columns[..] {
        let limits = fit.area.left..fit.area.right;
        return Some(vec![Measure { margins: x(only.left)..x(only.right), limits }]);
    }
    let mut spans: Vec<_> =
        band.columns.iter().map(|column| x(column.left)..x(column.right)).collect();
    for index in 1..spans.len() {
        spans[index - 1].end =
            spans[index - 1].end.min(spans[index].start - fit.space() * NARROWEST_GUTTER);
    }
    let widths = || spans.iter().map(|span| span.end - span.start);
    let (narrowest, widest) = (widths().min()?, widths().max()?);
    if narrowest < fit.setup.advance() * NARROWEST_COLUMN {
        return None;
    }
    // Columns of one width can take over each other's lines.
    let are_alike = widest - narrowest <= CarriageSteps(widest.0 / 6);
    let measure = |span: &std::ops::Range<CarriageSteps>| {
        let margins = span.start..if are_alike { span.start + narrowest } else { span.end };
        Measure { limits: margins.clone(), margins }
    };
    Some(spans.iter().map(measure).collect())
}

struct Sheets<'a, 'f> {
    fit: &'f Fit<'f>,
    done: Vec<Vec<Piece<'a>>>,
    current: Vec<Piece<'a>>,
    /// The bottom of what is on the current sheet.
    floor: Floor,
}

impl<'a, 'f> Sheets<'a, 'f> {
    fn new(fit: &'f Fit<'f>) -> Self {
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

    fn finish(mut self) -> Vec<Vec<Piece<'a>>> {
        self.next_sheet();
        self.done
    }

    /// Columns that overflow are read across each sheet before the next, if they are of one width.
    fn add_band(&mut self, mut queues: Vec<PieceQueue<'a>>, measures: &[Measure], ruled: &[bool]) {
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
                fresh_top = Some(self.fit.top_margin);
            }
        }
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
    fn add_aside(&mut self, mut queue: PieceQueue<'a>) {
        let (area, line) = (self.fit.area, self.fit.setup.line);
        let mut taken: Vec<_> =
            self.current.iter().map(|piece| (piece.top, piece.bottom)).collect();
        taken.sort_unstable();
        let (mut reached, mut found) = (area.top - line, None);
        for (top, bottom) in taken.into_iter().chain([(area.bottom + line, area.bottom)]) {
            if top - reached >= queue.height() + line * 2 {
                found = Some(reached + line);
            }
            reached = reached.max(bottom);
        }
        while queue.top().is_some() {
            let top = found.take().unwrap_or_else(|| {
                self.next_sheet();
                self.fit.top_margin
            });
            self.current.extend(queue.take(top..area.bottom, true));
        }
    }
}
