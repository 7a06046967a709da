//! Puts a page's bands on sheets, as closely as it takes to need the fewest.

use std::ops::Range;

use platen_documents::pdf::text::{Band, Column, PageText};
use platen_protocol::units::CarriageSteps;

use super::fit::{Fit, Measure, Spacing};
use super::horizontal;
use super::pagination::{Ink, Piece, PieceQueue, lowest_gap};
use super::part::{Part, Parts};
use super::sheets::Sheets;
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
    let best = choices.keeps_layout.then(|| closest_needed(page, &original)).flatten();
    best.unwrap_or_else(|| as_running_text(page, &original))
}

/// The layout nearest to the page's own, of those that take the fewest sheets.
fn closest_needed<'a>(page: &'a PageText, original: &Fit) -> Option<Vec<Vec<Piece<'a>>>> {
    let first = lifted(page, original);
    let count = |sheets: &Option<Vec<Vec<Piece>>>| sheets.as_ref().map_or(usize::MAX, Vec::len);
    if count(&first) <= 1 || !original.choices.reflows {
        return first;
    }
    let solid = like_the_page(page, &original.closer(page, Spacing::Solid, 1.0));
    if count(&solid) >= count(&first) {
        return first;
    }
    let mut closer = CLOSER
        .into_iter()
        .map(|(spacing, share)| lifted(page, &original.closer(page, spacing, share)));
    closer.find(|sheets| count(sheets) <= count(&solid)).unwrap_or(solid)
}

/// Where the foot of the page spills though the sheet has an empty stretch, the foot rises into that.
fn lifted<'a>(page: &'a PageText, fit: &Fit) -> Option<Vec<Vec<Piece<'a>>>> {
    let sheets = like_the_page(page, fit)?;
    let ([first, second], true) = (&sheets[..], fit.choices.reflows) else { return Some(sheets) };
    let (top, bottom) = (
        second.iter().map(|piece| piece.top).min()?,
        second.iter().map(|piece| piece.bottom).max()?,
    );
    let spill = bottom - top + fit.setup.line;
    let solid = first.iter().filter(|piece| !matches!(piece.ink, Ink::UprightRule));
    let gap = lowest_gap(solid, spill + fit.setup.line, fit.area.top..fit.area.bottom);
    let again = gap.and_then(|start| like_the_page(page, &Fit { lift: (start, spill), ..*fit }));
    Some(again.filter(|again| again.len() == 1).unwrap_or(sheets))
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
    let measure = |span: &Range<CarriageSteps>| {
        let margins = span.start..if are_alike { span.start + narrowest } else { span.end };
        Measure { limits: margins.clone(), margins }
    };
    Some(spans.iter().map(measure).collect())
}
