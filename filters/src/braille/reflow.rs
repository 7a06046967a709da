//! Refills ready-made braille that was laid out for a wider page.
//!
//! Paragraphs are found as a reader finds them: by their indents, and by lines that were ended
//! only because the next word didn't fit. Only rules and guide dots lose any cell.

use platen_protocol::braille::Cell;

use super::rows::{self, Kind, Row};
use super::sheets::Sheets;
use super::word::{Braille, DOT_5, HYPHEN};
use super::wrap::{Dividing, Filler, Shape};
use crate::{Error, Job};

/// Lines with no blanks at their ends, and no blank lines after the last.
pub type Page = Vec<Vec<Cell>>;

/// The usual indent of a paragraph's first line, and of the runovers of a list.
const STEP: usize = 2;
/// No list runs over further in than this from its label.
const DEEPEST_HANG: usize = 8;
/// Dots 4, 5 and 6, then 1, 2, 3, 4 and 6, which continue a line of the Computer Braille Code.
const COMPUTER_CONTINUATION: [Cell; 2] = [Cell::from_pattern(0x38).0, Cell::from_pattern(0x2f).0];

/// Tells whether any word had to be cut.
pub fn set(pages: &[Page], sheets: &mut Sheets, job: &mut Job) -> Result<bool, Error> {
    let rows = rows::classify(pages);
    let (mut rest, mut has_cut_words) = (&rows[..], false);
    // The indents of the paragraph before, unless a blank line came between.
    let mut previous = None;
    while !rest.is_empty() {
        let (length, shape) = paragraph(rest, previous);
        let mut filler = Filler::new(shape, Dividing::ReadyMade);
        // Within a paragraph, a blank line at the top of a page means nothing.
        for row in rest[..length].iter().filter(|row| length == 1 || row.kind != Kind::BlankAtTop) {
            has_cut_words |= set_row(row, &mut filler, sheets)?;
            sheets.deliver(job)?;
        }
        filler.end_line(sheets)?;
        previous = match (rest[0].kind, shape) {
            (Kind::Text | Kind::Ended, Shape::Indented { first, runover }) => {
                Some((first, runover))
            }
            _ if rest[0].is_between_lines() => previous,
            _ => None,
        };
        rest = &rest[length..];
    }
    Ok(has_cut_words)
}

pub fn has_longer_word(line: &[Cell], width: usize) -> bool {
    line.split(|cell| cell.is_blank()).any(|word| word.len() > width)
}

fn set_row(row: &Row, filler: &mut Filler, sheets: &mut Sheets) -> Result<bool, Error> {
    let mut text = rows::shortened(row, sheets.width());
    match row.kind {
        Kind::Blank | Kind::BlankAtTop => sheets.leave_space()?,
        Kind::PageRunsOn(number) => sheets.run_on_into(number),
        Kind::NewPage(number) => sheets.turn_print_page(number)?,
        Kind::Rule => {
            filler.end_line(sheets)?;
            sheets.find_full_line()?;
            let mut own = Filler::new(Shape::indented(0, 0), Dividing::ReadyMade);
            own.add(&Braille::ready_made(&text), sheets)?;
            own.end_line(sheets)?;
        }
        Kind::Text | Kind::Ended | Kind::Centred => {
            filler.add(&Braille::ready_made(&text), sheets)?;
            // Joined to the next line, a divided word would gain a hyphen or a space.
            if ends_within_a_word(&text) && row.number.is_empty() {
                filler.end_line(sheets)?;
            }
        }
        Kind::Number => text.clear(),
    }
    if let Some(number) = Braille::ready_made(row.number).words().next() {
        filler.add_at_right(&number, sheets)?;
    }
    Ok(has_longer_word(&text, sheets.width()))
}

fn ends_within_a_word(text: &[Cell]) -> bool {
    matches!(text, [.., before, HYPHEN | DOT_5] if !before.is_blank() && *before != HYPHEN)
        || text.ends_with(&COMPUTER_CONTINUATION)
}

/// How many rows the paragraph at the start of `rows` takes, and its shape.
fn paragraph(rows: &[Row], previous: Option<(usize, usize)>) -> (usize, Shape) {
    let mut lines = rows.iter().enumerate().filter(|(at, row)| *at == 0 || !row.is_between_lines());
    let Some((_, first)) = lines.next() else { return (1, Shape::Centred) };
    let in_a_list = previous.filter(|(first, runover)| runover > first);
    let runover = match first.kind {
        Kind::Centred => return (1, Shape::Centred),
        Kind::Text => lines.clone().next().map(|(_, second)| second).and_then(|second| {
            let is_runover = first.runs_into(second)
                && match second.indent.checked_sub(first.indent) {
                    Some(0) => is_a_block(rows, previous),
                    Some(hang) => hang <= DEEPEST_HANG,
                    None => {
                        let is_an_item =
                            in_a_list.is_some_and(|(_, runover)| runover > first.indent + 1);
                        first.indent - second.indent <= STEP + 1 && !is_an_item
                    }
                };
            is_runover.then_some(second.indent)
        }),
        _ => None,
    };
    let Some(runover) = runover else {
        // One line doesn't show where it would run over, so its indent must tell.
        let runover = match (in_a_list, first.indent) {
            (Some((_, runover)), indent) if runover > indent => runover,
            (_, 0) => STEP,
            (_, 1..=3) => 0,
            (_, indent) => indent,
        };
        return (1, Shape::indented(first.indent, runover));
    };
    let (mut length, mut last) = (1, first);
    for (at, line) in lines {
        if line.indent != runover || !last.runs_into(line) {
            break;
        }
        (length, last) = (at + 1, line);
    }
    (length, Shape::indented(first.indent, runover))
}

/// Whether lines with one indent are a blocked paragraph, and not a list, verse or dialogue. Those
/// have short lines, or runovers.
fn is_a_block(rows: &[Row], previous: Option<(usize, usize)>) -> bool {
    let indent = rows[0].indent;
    if previous.is_some_and(|(first, runover)| first == indent && runover != indent) {
        return false;
    }
    let mut lines = rows.iter().filter(|row| !row.is_between_lines()).peekable();
    let mut count = 0;
    while let (Some(line), Some(next)) = (lines.next(), lines.peek()) {
        count += 1;
        if !next.is_text() {
            break;
        }
        if next.indent != indent {
            return indent != STEP && !(line.runs_into(next) && next.indent > indent && count < 3);
        }
        // Blocked paragraphs may follow one another, but few lists have three full lines running.
        if count > 3 || !line.runs_into(next) {
            return count > 3;
        }
    }
    true
}
