//! What has its place across the sheet, and has yet to be given its height.

use std::ops::Range;

use kurbo::Rect;
use platen_documents::pdf::text::{Block, Figure, Line};
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::cells::Cell;
use super::fit::{Fit, Spacing, across, down};
use super::words::TypedLine;

type Span = Range<CarriageSteps>;

pub struct Lines {
    pub lines: Vec<TypedLine>,
    /// These two are the page's, in points.
    pub leading: f64,
    pub last_baseline: f64,
    /// Whether they stay exactly as far apart as on the page.
    pub is_traced: bool,
}

pub enum Content<'a> {
    Text(Lines),
    Rule,
    Figure(&'a Figure, PlatenSteps),
    /// An end of an upright rule or of a figure under text. These stretch with what is beside them.
    End {
        of: Rect,
        figure: Option<&'a Figure>,
        span: Span,
        is_top: bool,
    },
}

pub struct Part<'a> {
    pub content: Content<'a>,
    /// What it must be clear of.
    pub span: Span,
    /// Its first baseline on the page, or else its top.
    pub page_y: f64,
    pub page_box: Rect,
    pub cell: Option<Cell>,
}

/// A section's parts.
pub struct Parts<'a> {
    pub top: f64,
    pub parts: Vec<Part<'a>>,
    /// Whether it was beside the run before it on the page, and now has to go under it.
    pub is_repeat: bool,
}

impl<'a> Part<'a> {
    pub fn text(block: &Block, lines: Vec<TypedLine>, is_traced: bool) -> Self {
        let (first, last) = (&block.lines[0], &block.lines[block.lines.len() - 1]);
        let baseline =
            |line: &Line| if is_traced { line.words[0].own_baseline } else { line.baseline };
        let (page_y, last_baseline) = (baseline(first), baseline(last));
        let leading = match block.lines.len() {
            1 => 1.15 * first.size.min(12.0),
            count => (last_baseline - page_y) / (count - 1) as f64,
        };
        let page_box =
            Rect::new(0.0, page_y - 0.95 * first.size, 0.0, last_baseline + 0.25 * last.size);
        let span = span_of(&lines);
        let lines = Lines { lines, leading, last_baseline, is_traced };
        Self { content: Content::Text(lines), span, page_y, page_box, cell: None }
    }

    /// Lines that stand for one line of ten-point text.
    pub fn line_at(page_y: f64, lines: Vec<TypedLine>) -> Self {
        let (span, page_box) = (span_of(&lines), Rect::new(0.0, page_y - 9.0, 0.0, page_y + 3.0));
        let lines = Lines { lines, leading: 0.0, last_baseline: page_y, is_traced: false };
        Self { content: Content::Text(lines), span, page_y, page_box, cell: None }
    }

    pub fn rule(rule: Rect, span: Span) -> Self {
        Self { content: Content::Rule, span, page_y: rule.y0, page_box: rule, cell: None }
    }

    pub fn figure(figure: &'a Figure, span: Span, height: PlatenSteps) -> Self {
        let page_box = figure.bounds;
        Self {
            content: Content::Figure(figure, height),
            span,
            page_y: page_box.y0,
            page_box,
            cell: None,
        }
    }

    /// The two ends of something at `span` that stretches with what is within `beside`.
    pub fn stretched(of: Rect, figure: Option<&'a Figure>, span: Span, beside: &Span) -> [Self; 2] {
        [(true, of.y0), (false, of.y1)].map(|(is_top, page_y)| Self {
            content: Content::End { of, figure, span: span.clone(), is_top },
            span: beside.clone(),
            page_y,
            page_box: Rect::new(0.0, page_y, 0.0, page_y),
            cell: None,
        })
    }

    pub fn is_traced(&self) -> bool {
        matches!(self.content, Content::Text(Lines { is_traced: true, .. }))
    }

    pub fn is_one_line(&self) -> bool {
        matches!(&self.content, Content::Text(text) if text.lines.len() == 1)
    }

    pub fn is_text(&self) -> bool {
        matches!(self.content, Content::Text(_))
    }
}

/// Keeps the figure's shape, and within a sheet's height.
pub fn place_figure<'a>(figure: &'a Figure, span: Range<CarriageSteps>, fit: &Fit) -> Part<'a> {
    let (room, bounds) = (span.end - span.start, figure.bounds);
    let tallest = (fit.area.bottom - fit.top_margin).mm().points();
    let largest = match fit.spacing {
        Spacing::Original | Spacing::Single => 1.0,
        Spacing::Closest | Spacing::Solid => 0.75,
    };
    let scale = (room.mm().points() / bounds.width().max(1.0))
        .min(tallest / bounds.height().max(1.0))
        .min(largest);
    let width = across(bounds.width() * scale).min(room);
    let left = span.start + CarriageSteps((room - width).0 / 2);
    Part::figure(figure, left..left + width, down(bounds.height() * scale).max(PlatenSteps(1)))
}

fn span_of(lines: &[TypedLine]) -> Span {
    let spans = lines.iter().map(TypedLine::span);
    spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}
