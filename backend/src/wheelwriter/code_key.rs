//! Watches the board's read mode for the Code key, which ends a wait for a sheet.

use std::time::Duration;

use platen_protocol::wheelwriter::bus::Command;
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::message::Message;
use platen_protocol::wheelwriter::monitor::{Monitor, Report};

/// Code's own message is followed by a status query within about 2 ms. Any other key begins with a
/// query, and in the captures no query follows another within 179 ms.
const AT_ONCE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct CodeKeyWatch {
    monitor: Monitor,
    /// When the last message began, if the board swallowed it, as it does after Erase.
    lost_at: Option<Duration>,
}

impl CodeKeyWatch {
    pub fn hears_code(&mut self, printed: &[u8]) -> bool {
        self.monitor.push(printed).into_iter().any(|report| {
            let Report::Heard(heard) = report else { return false };
            let lost_at = self.lost_at.take();
            match heard.message {
                Message::Motor(_, Command::CodeKey(key)) => Key::from_bus(key) == Key::CODE,
                Message::Motor(_, Command::QueryStatus) => {
                    lost_at.is_some_and(|lost| heard.began < lost + AT_ONCE)
                }
                Message::Lost => {
                    self.lost_at = Some(heard.ended);
                    false
                }
                _ => false,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_key_that_the_board_swallows_is_known_by_the_query_after_it() {
        let recording = include_str!("../../../tests/cases/keyboard/erase-code.txt");
        let mut watch = CodeKeyWatch::default();
        let lines = recording.split_inclusive('\n');
        let heard: Vec<&str> = lines.filter(|line| watch.hears_code(line.as_bytes())).collect();
        assert_eq!(heard, ["[1011] ADR 0x121, CMD: 0x0b, RSP: 0x00 (0 ms)\n"]);
    }
}
