//! A line of styled characters: its width, where it breaks, and how it is placed.

use platen_documents::text::Cell;
use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::{Setup, Sheet, Style};

/// A justified space grows by at most this many characters. A looser line stays ragged.
const MOST_STRETCH: i32 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub cell: Cell,
    /// Above the baseline, as a superscript is.
    pub rise: PlatenSteps,
    pub width: CarriageSteps,
}

impl Token {
    pub fn new(setup: &Setup, cell: Cell) -> Self {
        Self { cell, rise: PlatenSteps::ZERO, width: setup.font.width(cell.character) }
    }

    pub fn plain(setup: &Setup, text: &str) -> Vec<Self> {
        text.chars().map(|character| Self::new(setup, Cell::plain(character))).collect()
    }

    pub fn is_space(&self) -> bool {
        self.cell.character == ' '
    }
}

pub fn width(tokens: &[Token]) -> CarriageSteps {
    CarriageSteps(tokens.iter().fold(0, |sum, token| sum.saturating_add(token.width.0)))
}

pub fn trim_start(tokens: &[Token]) -> &[Token] {
    &tokens[tokens.iter().take_while(|token| token.is_space()).count()..]
}

fn trim_end(tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.iter().rposition(|token| !token.is_space()).map_or(0, |last| last + 1)]
}

/// The first line that fits in `room`, and the rest. It breaks at a space or after a hyphen, and
/// inside a word only if the word is longer than the line.
pub fn split(tokens: &[Token], room: CarriageSteps) -> (&[Token], &[Token]) {
    let mut used = CarriageSteps::ZERO;
    let overflow = tokens.iter().position(|token| {
        used += token.width;
        used > room
    });
    let Some(overflow) = overflow else { return (tokens, &[]) };
    let is_letter = |at: usize| tokens[at].cell.character.is_alphabetic();
    let follows_hyphen = |at: usize| {
        at >= 2
            && is_letter(at - 2)
            && "-‐–—".contains(tokens[at - 1].cell.character)
            && is_letter(at)
    };
    let first_word = tokens[..overflow].iter().take_while(|token| token.is_space()).count();
    let at = (first_word..=overflow).rev().find(|&at| tokens[at].is_space() || follows_hyphen(at));
    let (line, rest) = tokens.split_at(at.unwrap_or(overflow).max(1));
    (trim_end(line), trim_start(rest))
}

/// Widens the spaces between words, a step at a time, until the line fills `room`.
pub fn justified(setup: &Setup, line: &[Token], room: CarriageSteps) -> Vec<Token> {
    let mut line = line.to_vec();
    let slack = (room - width(&line)).0;
    let gaps: Vec<usize> =
        (1..line.len()).filter(|&at| line[at].is_space() && !line[at - 1].is_space()).collect();
    let count = gaps.len() as i32;
    if (0..=count * MOST_STRETCH * setup.advance().0).contains(&slack) {
        for (index, at) in (0..).zip(gaps) {
            line[at].width += CarriageSteps(slack * (index + 1) / count - slack * index / count);
        }
    }
    line
}

pub fn place(sheet: &mut Sheet, left: CarriageSteps, baseline: PlatenSteps, line: &[Token]) {
    let mut x = left;
    for run in line.chunk_by(|a, b| a.cell.style.underline == b.cell.style.underline) {
        let start = x;
        for Token { cell, rise, width } in run {
            let style = Style { underline: false, ..cell.style };
            for character in [cell.character].into_iter().chain(cell.over) {
                sheet.shifted_text(x, baseline, *rise, character.encode_utf8(&mut [0; 4]), style);
            }
            x += *width;
        }
        if run[0].cell.style.underline {
            sheet.underline(start, x, baseline);
        }
    }
}
