//! Tells what each line of ready-made braille is: text, a heading, a rule or a page number.

use platen_protocol::braille::Cell;

use super::sheets::NUMBER_GAP;
use super::word::{DOT_5, NUMBER_SIGN};
use super::wrap::CENTRED_MARGIN;

/// A file with wider lines has a paragraph on each, and was never laid out.
const WIDEST_PAGE: usize = 60;
/// One line in this many may overrun the page without being taken for its width.
const LINES_FOR_EACH_STRAY: usize = 50;
/// A page with fewer lines was ended on purpose, however short the others are.
const SHORTEST_FULL_PAGE: usize = 15;
/// A full page may lack this many lines, since a heading doesn't end one.
const MOST_SPARE_LINES: usize = 3;
const LONGEST_PAGE_NUMBER: usize = 10;
const FEWEST_CELLS_OF_A_RULE: usize = 6;
const FEWEST_GUIDE_DOTS: usize = 4;
const FEWEST_KEPT: usize = 2;
/// The guide dots of French and other European codes.
const DOT_3: Cell = Cell::from_pattern(0x04).0;
/// The sign before a number in French braille.
const DOT_6: Cell = Cell::from_pattern(0x20).0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Blank,
    /// A blank line at the top of a page. Some programs write one after every form feed.
    BlankAtTop,
    Text,
    /// Text that nothing continues, such as a row of a table or an entry of the contents.
    Ended,
    Centred,
    /// A line across the page, which may end in a print page's number.
    Rule,
    /// A page number alone.
    Number,
    /// The page of this number begins, only because the one before was full.
    PageRunsOn(u32),
    NewPage(u32),
}

pub struct Row<'a> {
    pub kind: Kind,
    pub indent: usize,
    pub text: &'a [Cell],
    /// The page number at its right, if any.
    pub number: &'a [Cell],
    /// The cells that were free after its text.
    spare: usize,
}

impl Row<'_> {
    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Ended | Kind::Centred)
    }

    /// Whether it may come in the middle of a paragraph.
    pub fn is_between_lines(&self) -> bool {
        matches!(self.kind, Kind::Rule | Kind::Number | Kind::PageRunsOn(_) | Kind::BlankAtTop)
    }

    /// Whether it ended for lack of room. Some programs leave a line's last cell free.
    pub fn runs_into(&self, next: &Self) -> bool {
        let word = next.text.iter().take_while(|cell| !cell.is_blank()).count();
        let is_open = matches!(self.kind, Kind::Text | Kind::Centred);
        is_open && next.is_text() && !has_columns(next.text) && word + 1 >= self.spare
    }
}

pub fn classify(pages: &[Vec<Vec<Cell>>]) -> Vec<Row<'_>> {
    let mut lengths: Vec<usize> = pages.iter().flatten().map(Vec::len).filter(|&n| n > 0).collect();
    lengths.sort_unstable();
    let width = lengths.iter().rev().nth(lengths.len() / LINES_FOR_EACH_STRAY).map_or(0, |&n| n);
    let longest = pages.iter().map(Vec::len).max().unwrap_or(0);
    let full_page = longest.saturating_sub(MOST_SPARE_LINES).max(SHORTEST_FULL_PAGE);
    let (mut rows, mut was_full) = (Vec::new(), true);
    for (page, number) in pages.iter().zip(1..) {
        let kind = if was_full { Kind::PageRunsOn(number) } else { Kind::NewPage(number) };
        rows.push(Row { kind, indent: 0, text: &[], number: &[], spare: 0 });
        let start = rows.len();
        for line in page {
            // One blank line will do for many, and a file may be nothing else.
            if line.is_empty() && rows.len() == start {
                rows.push(Row { kind: Kind::BlankAtTop, ..row(line, width) });
            } else if !line.is_empty() || rows.last().is_some_and(|last| last.kind != Kind::Blank) {
                rows.push(row(line, width));
            }
        }
        let has_text = |line: &Vec<Cell>| !row(line, width).text.is_empty();
        was_full = rows.len() > start
            && page.iter().rposition(has_text).is_some_and(|last| last + 1 >= full_page);
    }
    rows
}

fn row(line: &[Cell], width: usize) -> Row<'_> {
    let last_word = line.iter().rposition(|cell| cell.is_blank()).map_or(0, |blank| blank + 1);
    let (before, word) = line.split_at(last_word);
    let is_numbered = line.len() + 1 >= width
        && before.ends_with(&[Cell::BLANK; NUMBER_GAP])
        && word.len() <= LONGEST_PAGE_NUMBER
        && (word.contains(&NUMBER_SIGN) || word.starts_with(&[DOT_6]));
    let (line, number) = if is_numbered { (before, word) } else { (line, &[][..]) };
    let end = line.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
    let indent = line[..end].iter().take_while(|cell| cell.is_blank()).count();
    let text = &line[indent..end];
    let room = if is_numbered { before.len() - NUMBER_GAP } else { width };
    let kind = match longest_run(text) {
        _ if text.is_empty() && is_numbered => Kind::Number,
        _ if text.is_empty() => Kind::Blank,
        _ if indent >= CENTRED_MARGIN && indent.abs_diff(width.saturating_sub(end)) <= 2 => {
            Kind::Centred
        }
        (0 | 1, FEWEST_CELLS_OF_A_RULE..)
            if text[0] != NUMBER_SIGN && !text.contains(&Cell::BLANK) =>
        {
            Kind::Rule
        }
        _ if width > WIDEST_PAGE || has_columns(text) || guide_dots(text).is_some() => Kind::Ended,
        _ => Kind::Text,
    };
    Row { kind, indent, text, number, spare: room.saturating_sub(end) }
}

/// A row's text, with its rule or its guide dots cut so that it fits `width` if it can.
pub fn shortened(row: &Row, width: usize) -> Vec<Cell> {
    let mut text = row.text.to_vec();
    let is_a_rule = row.kind == Kind::Rule || text.iter().all(|cell| *cell == text[0]);
    let (run, indent) = match is_a_rule {
        true => (Some(longest_run(&text)).filter(|run| run.1 >= FEWEST_CELLS_OF_A_RULE), 0),
        false => (guide_dots(&text), row.indent),
    };
    if let Some((start, length)) = run {
        let excess = (indent + text.len()).saturating_sub(width);
        text.drain(start..start + excess.min(length - FEWEST_KEPT));
    }
    text
}

/// Two blanks after punctuation, whose cells have no dot in the top row, only end a sentence.
fn has_columns(text: &[Cell]) -> bool {
    text.windows(3).any(|three| {
        let is_high = three[0].is_raised(0, 0) || three[0].is_raised(0, 1);
        three[1..] == [Cell::BLANK; 2] && (is_high || three[0].is_blank())
    })
}

fn guide_dots(text: &[Cell]) -> Option<(usize, usize)> {
    let (start, length) = longest_run(text);
    (length >= FEWEST_GUIDE_DOTS && [DOT_5, DOT_3].contains(&text[start]))
        .then_some((start, length))
}

/// The start and the length of the longest run of one cell, other than a blank.
fn longest_run(text: &[Cell]) -> (usize, usize) {
    let (mut start, mut longest) = (0, (0, 0));
    for run in text.chunk_by(|a, b| a == b) {
        if run.len() > longest.1 && !run[0].is_blank() {
            longest = (start, run.len());
        }
        start += run.len();
    }
    longest
}
