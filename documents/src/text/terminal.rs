//! Lays characters into lines as a printing terminal would: tabs, backspaces and SGR styles.

use std::collections::VecDeque;
use std::mem;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;
use vte::{Params, Parser, Perform};

use super::{Cell, Item, Style};
use crate::Error;

const TAB_WIDTH: usize = 8;
const MOST_LINE_CELLS: usize = 4_000_000;
const MOST_BLANK_RUN: usize = 1_000_000;
/// Titles and links are short. A longer escape string is a stray escape swallowing the document.
const STRING_ENDS: [char; 3] = ['\n', '\r', '\x0c'];

#[derive(Default)]
pub struct Terminal {
    line: Vec<Cell>,
    column: usize,
    bold: bool,
    italic: bool,
    underline: bool,
    /// Carriage returns that may yet turn out to be part of one CR LF.
    returns: usize,
    /// Blank lines and page breaks, which count only if something follows them.
    held: Vec<Item>,
    done: VecDeque<Item>,
    line_is_too_long: bool,
}

impl Terminal {
    pub fn feed(&mut self, parser: &mut Parser, text: &str) {
        for piece in text.split_inclusive(STRING_ENDS) {
            let body = piece.trim_end_matches(STRING_ENDS);
            parser.advance(self, body.as_bytes());
            if let Some(&end) = piece.as_bytes().get(body.len()) {
                // CAN abandons an escape sequence that the line left unfinished.
                parser.advance(self, &[0x18, end]);
            }
        }
    }

    pub fn finish(&mut self) {
        self.end_line();
    }

    pub fn take_items(&mut self) -> Result<VecDeque<Item>, Error> {
        if self.line_is_too_long {
            return Err(Error::Limit(format!(
                "A line has more than {MOST_LINE_CELLS} characters. Break it up."
            )));
        }
        if self.held.len() > MOST_BLANK_RUN {
            return Err(Error::Limit(format!(
                "The text has over {MOST_BLANK_RUN} blank lines in a row. Remove them."
            )));
        }
        Ok(mem::take(&mut self.done))
    }

    fn end_line(&mut self) {
        let length = self
            .line
            .iter()
            .rposition(|cell| cell.character != ' ' || cell.style.underline)
            .map_or(0, |last| last + 1);
        self.held.push(Item::Line(self.line[..length].to_vec()));
        if length > 0 {
            self.done.extend(self.held.drain(..));
        }
        self.line.clear();
        self.column = 0;
    }

    /// Carriage returns that no line feed followed are the line ends of an old Mac file.
    fn settle_returns(&mut self) {
        for _ in 0..mem::take(&mut self.returns) {
            self.end_line();
        }
    }

    fn put(&mut self, character: char) {
        let style =
            Style { bold: self.bold && character != ' ', underline: self.underline || self.italic };
        if let Some(cell) = self.line.get_mut(self.column) {
            overstrike(cell, character);
        } else if self.column < MOST_LINE_CELLS {
            self.line.resize(self.column, Cell::plain(' '));
            self.line.push(Cell { character, over: None, style });
        } else {
            self.line_is_too_long = true;
        }
        self.column += 1;
    }

    fn put_composed(&mut self, character: char) {
        let previous = self.column.checked_sub(1).and_then(|column| self.line.get_mut(column));
        match previous.and_then(|cell| Some((compose(cell.character, character)?, cell))) {
            Some((composed, cell)) => cell.character = composed,
            None => self.put(character),
        }
    }

    fn select_graphic_rendition(&mut self, params: &Params) {
        let mut params = params.iter();
        while let Some(param) = params.next() {
            match param {
                [0] => (self.bold, self.italic, self.underline) = (false, false, false),
                [1] => self.bold = true,
                [3] => self.italic = true,
                [4, 0] | [24] => self.underline = false,
                [4 | 21, ..] => self.underline = true,
                [22] => self.bold = false,
                [23] => self.italic = false,
                // A colour's numbers are not styles.
                [38 | 48 | 58] => {
                    _ = if params.next() == Some(&[2]) { params.nth(2) } else { params.next() }
                }
                _ => {}
            }
        }
    }
}

fn overstrike(cell: &mut Cell, character: char) {
    match (cell.character, character) {
        (_, ' ') => {}
        (' ', _) => cell.character = character,
        (under, _) if under == character || cell.over == Some(character) => cell.style.bold = true,
        (_, '_') => cell.style.underline = true,
        ('_', _) => (cell.character, cell.style.underline) = (character, true),
        _ => cell.over = Some(character),
    }
}

impl Perform for Terminal {
    fn print(&mut self, character: char) {
        self.settle_returns();
        match character {
            ' '..='~' => self.put(character),
            '\u{2028}' | '\u{2029}' => self.end_line(),
            // Delete, the soft hyphen, and marks that only steer joining, direction or emoji.
            '\x7f'
            | '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}' => {}
            _ if character.is_whitespace() => self.put(' '),
            _ => {
                std::iter::once(character).nfc().for_each(|character| self.put_composed(character))
            }
        }
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\r' => self.returns += 1,
            b'\n' => self.returns = 0,
            0x18 => {}
            _ => self.settle_returns(),
        }
        match byte {
            b'\n' | 0x0b | 0x85 => self.end_line(),
            b'\t' => self.column += TAB_WIDTH - self.column % TAB_WIDTH,
            0x08 => self.column = self.column.saturating_sub(1),
            0x0c => {
                if !self.line.is_empty() {
                    self.end_line();
                }
                self.column = 0;
                self.held.push(Item::PageBreak);
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], _ignore: bool, action: char) {
        if action == 'm' && intermediates.is_empty() {
            self.select_graphic_rendition(params);
        }
    }
}
