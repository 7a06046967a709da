//! Read mode: the board prints the commands that it overhears, a word at a time.
//!
//! It counts words and never looks at the ninth bit. Since it expects two arguments after 0x0c,
//! a Wheelwriter 5 or 6 leaves it waiting in mid-line, deaf to the host.

use std::collections::VecDeque;
use std::time::Duration;

use super::board::{Board, PATIENCE, Step};

/// The words in each command, its code included, as the firmware believes.
const LENGTHS: [usize; 15] = [1, 1, 3, 3, 3, 2, 3, 1, 1, 2, 2, 1, 3, 2, 2];

#[derive(Default)]
pub struct Monitor {
    pub words: VecDeque<u16>,
    /// The current command's words so far, acknowledgements included.
    taken: Vec<u16>,
    began: Duration,
    /// A quiet second after a command is marked with an empty line.
    blank_line_due: Option<Duration>,
}

impl Monitor {
    pub fn step(&mut self, board: &mut Board, now: Duration) -> Step {
        if self.taken.is_empty() && !board.input.is_empty() {
            return match board.take_line(now).as_deref() {
                Some("q" | "\x04") => Step::LeaveMode,
                Some(_) => Step::Again,
                None => board.wait_for_more(),
            };
        }
        if let Some(word) = self.words.pop_front() {
            let text = self.take(word, now);
            board.outbox.put(now, text);
            return Step::Again;
        }
        if !self.taken.is_empty() {
            return Step::Blocked(None);
        }
        if self.blank_line_due.take_if(|due| *due <= now).is_some() {
            board.outbox.put(now, "\n");
        }
        Step::Blocked(self.blank_line_due)
    }

    /// What the board prints for one more word. It drops a command that it can't follow.
    fn take(&mut self, word: u16, now: Duration) -> String {
        let place = self.taken.len();
        self.taken.push(word);
        let is_last = place > 2 && place == 1 + 2 * LENGTHS[usize::from(self.taken[2])];
        match place {
            0 if word == 0x121 => {
                self.began = now;
                format!("[{}] ADR 0x121", now.as_millis())
            }
            2 if usize::from(word) < LENGTHS.len() => format!(", CMD: 0x{word:02x}"),
            4 | 6 => format!(", DT{}: 0x{word:02x}", place / 2 - 1),
            _ if is_last => {
                self.taken.clear();
                self.blank_line_due = Some(now + PATIENCE);
                format!(", RSP: 0x{word:02x} ({} ms)\n", (now - self.began).as_millis())
            }
            1 | 3 | 5 if word == 0 => String::new(),
            _ => {
                self.taken.clear();
                String::new()
            }
        }
    }
}
