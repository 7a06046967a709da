//! A program's output as it comes, for a device that prints at once and can't take a line back.

use unicode_normalization::char::compose;
use vte::{Params, Parser, Perform};

use super::cell::{Cell, Letter};
use super::spelling::Spelling;
use super::terminal::select_graphic_rendition;
use crate::style::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Letter(Cell),
    Return,
    NewLine,
    Backspace,
    Tab,
    FormFeed,
    Bell,
}

#[derive(Default)]
pub struct Teleprinter {
    parser: Parser,
    signals: Signals,
}

impl Teleprinter {
    /// `bytes` are UTF-8, and may end within a character or an escape sequence.
    pub fn read(&mut self, bytes: &[u8]) -> Vec<Signal> {
        for (index, line) in bytes.split(|&byte| byte == b'\n').enumerate() {
            if index > 0 {
                // CAN abandons an escape sequence that the line left unfinished.
                self.parser.advance(&mut self.signals, b"\x18\n");
            }
            self.parser.advance(&mut self.signals, line);
        }
        std::mem::take(&mut self.signals.list)
    }
}

#[derive(Default)]
struct Signals {
    list: Vec<Signal>,
    style: Style,
}

impl Perform for Signals {
    fn print(&mut self, character: char) {
        let Some(character) = Spelling::Simple.of(character) else { return };
        if let Some(Signal::Letter(last)) = self.list.last_mut()
            && let Some(composed) = compose(last.character, character)
        {
            last.character = composed;
        } else {
            self.list.push(Signal::Letter(Letter::new(character, self.style).into()));
        }
    }

    fn execute(&mut self, byte: u8) {
        self.list.push(match byte {
            0x07 => Signal::Bell,
            0x08 => Signal::Backspace,
            b'\t' => Signal::Tab,
            b'\n' | 0x0b => Signal::NewLine,
            0x0c => Signal::FormFeed,
            b'\r' => Signal::Return,
            _ => return,
        });
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], _ignore: bool, action: char) {
        if action == 'm' && intermediates.is_empty() {
            select_graphic_rendition(&mut self.style, params);
        }
    }
}
