//! Takes the echo of keys out of a program's output, since the typewriter has typed them already.
//!
//! Echo stays on, so that it shows when a program turns it off. The kernel and line editors then
//! echo alike. Output is dropped only while it repeats what has just been put on the paper.

use std::collections::VecDeque;

use platen_filters::read::text::{Cell, Signal};

/// Each signal that is awaited, and whether it may fail to come.
#[derive(Default)]
pub struct Echo(VecDeque<(Signal, bool)>);

impl Echo {
    pub fn expect(&mut self, key: char, is_struck: bool, is_hidden: bool) {
        let letter = |character| Signal::Letter(Cell::plain(character));
        let perhaps = |signal| (signal, true);
        match key {
            // A program that hides keys sends this new line itself.
            '\r' => self.0.extend([
                perhaps(Signal::Return),
                perhaps(Signal::Return),
                (Signal::NewLine, false),
            ]),
            _ if is_hidden => {}
            '\t' => self.0.push_back(perhaps(Signal::Tab)),
            '\x7f' => {
                self.0.extend([Signal::Backspace, letter(' '), Signal::Backspace].map(perhaps))
            }
            _ if is_struck && !key.is_control() => self.0.push_back((letter(key), false)),
            _ => {}
        }
    }

    pub fn takes(&mut self, signal: Signal) -> bool {
        let plain = match signal {
            Signal::Letter(cell) => Signal::Letter(Cell::plain(cell.character)),
            Signal::Bell => return false,
            other => other,
        };
        while let Some((awaited, is_optional)) = self.0.pop_front() {
            if awaited == plain {
                return true;
            }
            if !is_optional {
                self.0.clear();
            }
        }
        false
    }
}
