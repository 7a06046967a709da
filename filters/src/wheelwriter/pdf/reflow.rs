//! Text that is set afresh from margin to margin, because its layout can't be kept or isn't wanted.

use std::ops::Range;

use kurbo::Rect;
use platen_documents::pdf::text::{Block, Figure, Paragraph, Word};
use platen_protocol::units::CarriageSteps;

use super::fit::Fit;
use super::part::{Part, place_figure};
use super::sections::{Member, Section};
use super::text_block::before;
use super::words::{Indents, TypedLine, TypedWord, wrap};

/// Spaces between the cells of a row, and before its further lines.
const CELL_GAP: i32 = 3;
/// An imaginary page gives these paragraphs their spacing. This is its line, in points.
const LINE: f64 = 12.0;

type Span = Range<CarriageSteps>;

/// A table that is too wide, with each row as a paragraph.
pub fn rows<'a>(section: &Section<'a>, limits: &Span, fit: &Fit) -> Vec<Part<'a>> {
    let (mut blocks, mut parts): (Vec<&Block>, _) = (Vec::new(), Vec::new());
    for member in &section.members {
        match *member {
            Member::Block(block, _) => blocks.push(block),
            Member::Figure(figure) => parts.push(place_figure(figure, limits.clone(), fit)),
            Member::UprightRule(_) => {}
        }
    }
    blocks.sort_by(|a, b| a.lines[0].baseline.total_cmp(&b.lines[0].baseline));
    for row in blocks
        .chunk_by_mut(|a, b| b.lines[0].baseline - a.lines[0].baseline < 0.3 * a.lines[0].size)
    {
        row.sort_by(|a, b| a.bounds.x0.total_cmp(&b.bounds.x0));
        let cells = row.iter().flat_map(|block| block.words().into_iter().enumerate());
        let words = cells.map(|(index, word)| (index == 0, word));
        let indents = Indents { rest: fit.space() * CELL_GAP, ..Indents::default() };
        let mut lines = lines(words, indents, limits, fit);
        lines.iter_mut().for_each(|line| line.shift(limits.start));
        parts.push(Part::text(row[0], lines, false));
    }
    parts.extend(section.level_rules.iter().map(|&rule| Part::rule(rule, limits.clone())));
    parts
}

/// Paragraphs and then figures, with a blank line between any two but rows and items.
pub fn prose<'a>(
    paragraphs: &[Paragraph],
    figures: impl Iterator<Item = &'a Figure>,
    limits: &Span,
    fit: &Fit,
) -> Vec<Part<'a>> {
    let (mut parts, mut y, mut was_listed) = (Vec::new(), 0.0, false);
    let width = limits.end - limits.start;
    for paragraph in paragraphs {
        let starts_cell = |index| paragraph.cells.binary_search(&index).is_ok();
        let words = paragraph
            .words
            .iter()
            .cloned()
            .enumerate()
            .map(|(index, word)| (starts_cell(index), word));
        let marker = fit.setup.width(&paragraph.words[0].text()) + fit.space();
        let rest = if paragraph.is_item { marker } else { CarriageSteps::ZERO };
        let mut lines = lines(words, Indents { rest, ..Indents::default() }, limits, fit);
        let count = lines.len();
        for (index, line) in lines.iter_mut().enumerate() {
            if fit.choices.justifies && index + 1 < count {
                line.justify(usize::from(index == 0 && paragraph.is_item), width, fit.space() * 2);
            }
            line.shift(limits.start + before(paragraph.align, width - line.span().end));
        }
        let is_listed = !paragraph.is_heading && (paragraph.is_item || count == 1);
        y += if is_listed && was_listed { LINE } else { 2.0 * LINE };
        was_listed = is_listed;
        parts.push(Part::line_at(y, lines));
    }
    for figure in figures {
        y += 2.0 * LINE;
        let part = place_figure(figure, limits.clone(), fit);
        parts.push(Part { page_y: y, page_box: Rect::new(0.0, y, 0.0, y), ..part });
    }
    parts
}

/// `words` tell whether each starts a cell.
fn lines(
    words: impl Iterator<Item = (bool, Word)>,
    indents: Indents,
    limits: &Span,
    fit: &Fit,
) -> Vec<TypedLine> {
    let width = limits.end - limits.start;
    let typed = words.map(|(starts_cell, word)| {
        let mut typed = TypedWord::new(&word, fit.setup);
        let length = typed.filler.map_or(CarriageSteps::ZERO, |(_, length)| length);
        typed.refill(length.min(CarriageSteps(width.0 / 3)), fit.setup);
        (fit.space() * if starts_cell { CELL_GAP } else { 1 }, typed)
    });
    let indents = Indents { rest: indents.rest.min(CarriageSteps(width.0 / 3)), ..indents };
    wrap(typed, indents, width, fit.setup)
}
