//! Lays characters into lines as a printing terminal would: tabs, backspaces and styles.

use std::collections::VecDeque;
use std::mem;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;
use vte::{Params, Parser, Perform};

use super::cell::{Letter, Line, Typed};
use super::diablo::{Code, Piece, Scanner};
use super::spelling::Spelling;
use crate::Error;
use crate::style::{Script, Style};

const TAB_WIDTH: usize = 8;
const MOST_LINE_CELLS: usize = 4_000_000;
const MOST_BLANK_RUN: usize = 1_000_000;
/// Titles and links are short. A longer escape string is a stray escape swallowing the document.
const STRING_ENDS: [char; 3] = ['\n', '\r', '\x0c'];

pub struct Terminal {
    diablo: Scanner,
    ansi: Parser,
    paper: Paper,
}

impl Terminal {
    /// If `overprints`, a carriage return alone stays on its line.
    pub fn new(spelling: Spelling, overprints: bool) -> Self {
        let paper = Paper { spelling, overprints, ..Paper::default() };
        Self { diablo: Scanner::default(), ansi: Parser::new(), paper }
    }

    pub fn feed(&mut self, text: &str) {
        if self.diablo.is_idle() && !text.contains('\x1b') {
            return self.pass_on(text);
        }
        for character in text.chars() {
            match self.diablo.scan(character) {
                Some(Piece::Character(character)) => {
                    self.pass_on(character.encode_utf8(&mut [0; 4]))
                }
                Some(Piece::Escaped(character)) => self.pass_on(&format!("\x1b{character}")),
                Some(Piece::Code(code)) => self.paper.obey(code),
                None => {}
            }
        }
    }

    fn pass_on(&mut self, text: &str) {
        for piece in text.split_inclusive(STRING_ENDS) {
            let body = piece.trim_end_matches(STRING_ENDS);
            self.ansi.advance(&mut self.paper, body.as_bytes());
            if let Some(&end) = piece.as_bytes().get(body.len()) {
                // CAN abandons an escape sequence that the line left unfinished.
                self.ansi.advance(&mut self.paper, &[0x18, end]);
            }
        }
    }

    pub fn finish(&mut self) {
        self.paper.end_line();
    }

    pub fn take_lines(&mut self) -> Result<VecDeque<Typed>, Error> {
        if self.paper.line_is_too_long {
            return Err(Error::Limit(format!(
                "A line has more than {MOST_LINE_CELLS} characters. Break it up."
            )));
        }
        if self.paper.held.len() > MOST_BLANK_RUN {
            return Err(Error::Limit(format!(
                "The text has over {MOST_BLANK_RUN} blank lines in a row. Remove them."
            )));
        }
        Ok(mem::take(&mut self.paper.done))
    }
}

#[derive(Default)]
struct Paper {
    spelling: Spelling,
    overprints: bool,
    /// Each letter, with how many half lines below the line it is.
    line: Vec<(Letter, i32)>,
    column: usize,
    style: Style,
    /// The Diablo's bold ends with its line, and a terminal's doesn't.
    is_bold_for_the_line: bool,
    half_lines: i32,
    pitch: Option<u8>,
    spacing: Option<u8>,
    /// Carriage returns that may yet turn out to be part of one CR LF.
    returns: usize,
    /// Blank lines and page breaks, which count only if something follows them.
    held: Vec<Typed>,
    done: VecDeque<Typed>,
    line_is_too_long: bool,
}

impl Paper {
    fn end_line(&mut self) {
        let is_marked = |(letter, _): &&(Letter, i32)| {
            !letter.character.is_whitespace()
                || letter.style.is_underlined
                || letter.style.is_italic
        };
        let length =
            self.line.iter().rposition(|placed| is_marked(&placed)).map_or(0, |last| last + 1);
        // A whole line that is shifted is line spacing, and not a superscript.
        let shifts = self.line.iter().filter(is_marked).map(|(_, shift)| *shift);
        let drop = shifts.min_by_key(|shift| shift.unsigned_abs()).unwrap_or(self.half_lines);
        let letter = |&(mut letter, shift): &(Letter, i32)| {
            letter.style.script = match shift.cmp(&drop) {
                _ if letter.is_space() => Script::Normal,
                std::cmp::Ordering::Less => Script::Super,
                std::cmp::Ordering::Equal => Script::Normal,
                std::cmp::Ordering::Greater => Script::Sub,
            };
            letter
        };
        let letters = self.line[..length].iter().map(letter).collect();
        self.held.push(Typed::Line(Line { letters, drop, spacing: self.spacing }));
        if length > 0 {
            self.done.extend(self.held.drain(..));
        }
        self.line.clear();
        (self.column, self.half_lines) = (0, self.half_lines - drop);
    }

    /// Carriage returns that no line feed followed are overprints, or an old Mac's line ends.
    fn settle_returns(&mut self) {
        for _ in 0..mem::take(&mut self.returns) {
            if self.overprints { self.column = 0 } else { self.end_line() }
        }
    }

    fn put(&mut self, character: char) {
        let is_bold = (self.style.is_bold || self.is_bold_for_the_line) && character != ' ';
        let letter =
            Letter { pitch: self.pitch, ..Letter::new(character, Style { is_bold, ..self.style }) };
        if let Some((under, shift)) = self.line.get_mut(self.column) {
            if under.is_space() && !under.style.is_underlined {
                (*under, *shift) = (letter, self.half_lines);
            } else {
                overstrike(under, character);
            }
        } else if self.column < MOST_LINE_CELLS {
            self.line.resize(self.column, (Letter { pitch: self.pitch, ..Letter::plain(' ') }, 0));
            self.line.push((letter, self.half_lines));
        } else {
            self.line_is_too_long = true;
        }
        // At a pitch of nothing the carriage stays, which is how programs overstrike.
        self.column += usize::from(self.pitch != Some(0));
    }

    fn put_composed(&mut self, character: char) {
        let previous = self.column.checked_sub(1).and_then(|column| self.line.get_mut(column));
        match previous.and_then(|(letter, _)| Some((compose(letter.character, character)?, letter)))
        {
            Some((composed, letter)) => letter.character = composed,
            None => self.put(character),
        }
    }

    fn obey(&mut self, code: Code) {
        match code {
            Code::Bold(is_on) => self.is_bold_for_the_line = is_on,
            Code::Underline(is_on) => self.style.is_underlined = is_on,
            Code::Plain => (self.is_bold_for_the_line, self.style) = Default::default(),
            Code::HalfLines(count) => self.half_lines = self.half_lines.saturating_add(count),
            Code::Pitch(pitch) => self.pitch = pitch,
            Code::LineSpacing(spacing) => self.spacing = Some(spacing),
            Code::Column(column) => {
                self.settle_returns();
                self.column = column;
            }
            Code::Reset => {
                (self.pitch, self.spacing) = (None, None);
                self.obey(Code::Plain);
            }
            Code::Other => {}
        }
    }
}

pub(super) fn select_graphic_rendition(style: &mut Style, params: &Params) {
    let mut params = params.iter();
    while let Some(param) = params.next() {
        match param {
            [0] => *style = Style::default(),
            [1] => style.is_bold = true,
            [3] => style.is_italic = true,
            [4, 0] | [24] => style.is_underlined = false,
            [4 | 21, ..] => style.is_underlined = true,
            [22] => style.is_bold = false,
            [23] => style.is_italic = false,
            // A colour's numbers are not styles.
            [38 | 48 | 58] => {
                _ = if params.next() == Some(&[2]) { params.nth(2) } else { params.next() }
            }
            _ => {}
        }
    }
}

fn overstrike(letter: &mut Letter, character: char) {
    match (letter.character, character) {
        (_, ' ') => {}
        (' ', _) => letter.character = character,
        (under, _) if under == character || letter.over == Some(character) => {
            letter.style.is_bold = true
        }
        (_, '_') => letter.style.is_underlined = true,
        ('_', _) => (letter.character, letter.style.is_underlined) = (character, true),
        _ => letter.over = Some(character),
    }
}

impl Perform for Paper {
    fn print(&mut self, character: char) {
        self.settle_returns();
        match self.spelling.of(character) {
            _ if matches!(character, '\u{2028}' | '\u{2029}') => self.end_line(),
            Some(kept) if kept.is_ascii() || self.spelling == Spelling::AsWritten => self.put(kept),
            Some(kept) => std::iter::once(kept).nfc().for_each(|part| self.put_composed(part)),
            None => {}
        }
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\r' => (self.returns, self.is_bold_for_the_line) = (self.returns + 1, false),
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
                (self.column, self.half_lines) = (0, 0);
                self.held.push(Typed::PageBreak);
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], _ignore: bool, action: char) {
        if action == 'm' && intermediates.is_empty() {
            select_graphic_rendition(&mut self.style, params);
        }
    }
}
