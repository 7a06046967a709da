//! What the interface board prints in read mode.
//!
//! ```text
//! [355] ADR 0x121, CMD: 0x03, DT1: 0x01, DT2: 0x0a, RSP: 0x00 (0 ms)
//! ```
//!
//! A line comes piece by piece. The board expects two arguments after 0x0c, as on a Wheelwriter 3;
//! on a 5 or 6 it stops in mid-line, and later takes the next message's address for the second.

use std::time::Duration;

use super::bus::Command;
use super::console::READY;
use super::message::{Heard, Message, Talker};

/// Twice the longest line, so that noise can't fill memory.
const LONGEST_LINE: usize = 192;
const ADDRESS_FIELD: &str = "] ADR 0x121";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Report {
    Heard(Heard),
    /// The board has left read mode, or has restarted.
    Prompt,
}

#[derive(Default)]
pub struct Monitor {
    line: Vec<u8>,
    clock: Duration,
}

impl Monitor {
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Report> {
        let mut reports = Vec::new();
        for &byte in bytes {
            match byte {
                b'\n' => reports.extend(self.end_line()),
                // The board abandons a line, with no newline, when a word is not acknowledged.
                b'[' => self.line = vec![byte],
                _ if self.line.len() < LONGEST_LINE => self.line.push(byte),
                _ => {}
            }
        }
        reports
    }

    /// Whether the board is waiting for the rest of a message, and so is deaf to the host.
    pub fn is_in_mid_line(&self) -> bool {
        String::from_utf8_lossy(&self.line).contains(ADDRESS_FIELD)
    }

    fn end_line(&mut self) -> Vec<Report> {
        let is_about_the_bus = self.is_in_mid_line();
        let line = std::mem::take(&mut self.line);
        if line.trim_ascii() == READY {
            return vec![Report::Prompt];
        }
        let messages = match str::from_utf8(line.trim_ascii()).ok().and_then(parse) {
            Some(messages) => messages,
            None if is_about_the_bus => vec![lost(self.clock)],
            None => Vec::new(),
        };
        self.clock = messages.last().map_or(self.clock, |heard| heard.ended);
        messages.into_iter().map(Report::Heard).collect()
    }
}

fn parse(line: &str) -> Option<Vec<Heard>> {
    let (stamp, rest) = line.strip_prefix('[')?.split_once(ADDRESS_FIELD)?;
    let (fields, length) = rest.strip_suffix(" ms)")?.split_once(" (")?;
    // The board prints its unsigned clock as signed, so it turns negative after 25 days.
    let began = Duration::from_millis((stamp.parse::<i64>().ok()? as u32).into());
    let ended = began + Duration::from_millis(length.parse::<u32>().ok()?.into());
    let field = |name: &str| {
        let digits = fields.split(", ").find_map(|field| field.strip_prefix(name))?;
        u16::from_str_radix(digits.strip_prefix(": 0x")?, 16).ok()
    };
    let byte = |name| u8::try_from(field(name)?).ok();
    let motor = |bytes| Some(Message::Motor(Talker::Function, Command::decode(bytes).ok()?));

    let code = byte("CMD")?;
    if code == 0x0c && field("DT2")? > 0xff {
        let message = motor([code, byte("DT1")?, 0])?;
        return Some(vec![Heard { message, reply: 0, began, ended: began }, lost(ended)]);
    }
    let count = if code == 0x0c { 2 } else { Command::argument_count(code).ok()? };
    let argument = |index, name| if index < count { byte(name) } else { Some(0) };
    let message = motor([code, argument(0, "DT1")?, argument(1, "DT2")?])?;
    Some(vec![Heard { message, reply: byte("RSP")?, began, ended }])
}

fn lost(at: Duration) -> Heard {
    Heard { message: Message::Lost, reply: 0, began: at, ended: at }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUERY: &str = "[351] ADR 0x121, CMD: 0x0b, RSP: 0x07 (22 ms)\n";

    fn messages(text: &str) -> Vec<Message> {
        let mut monitor = Monitor::default();
        let reports = text.bytes().flat_map(|byte| monitor.push(&[byte]));
        let message = |report| match report {
            Report::Heard(heard) => heard.message,
            Report::Prompt => panic!("{text} has no prompt"),
        };
        reports.map(message).collect()
    }

    fn motor(command: Command) -> Message {
        Message::Motor(Talker::Function, command)
    }

    #[test]
    fn a_line_has_its_times_and_its_reply() {
        let heard = Heard {
            message: motor(Command::QueryStatus),
            reply: 7,
            began: Duration::from_millis(351),
            ended: Duration::from_millis(373),
        };
        assert_eq!(Monitor::default().push(QUERY.as_bytes()), [Report::Heard(heard)]);
        assert_eq!(messages(&QUERY.replace("351", "-2147483000")), [motor(Command::QueryStatus)]);
    }

    #[test]
    fn a_misframed_notice_stalls_and_then_costs_one_message() {
        let mut monitor = Monitor::default();
        let (start, end) =
            ("[355] ADR 0x121, CMD: 0x0c, DT1: 0x90", ", DT2: 0x121, RSP: 0x00 (2553 ms)\n");
        assert_eq!(monitor.push(start.as_bytes()), []);
        assert!(monitor.is_in_mid_line());
        assert_eq!(monitor.push(format!("{end}\n[END]\n[READY]\n").as_bytes())[2], Report::Prompt);
        assert!(!monitor.is_in_mid_line());
        assert_eq!(
            messages(&[start, end].concat()),
            [motor(Command::Notice(0x90, 0)), Message::Lost]
        );
    }

    #[test]
    fn abandoned_garbled_and_foreign_lines_leave_the_next_one_whole() {
        for (before, is_lost) in [
            ("[350] ADR 0x121, CMD: 0x03", false),
            ("Wheelwriter::readFlush()\n\n", false),
            (&"x".repeat(10_000), false),
            ("[350] ADR 0x121, CMD: 0x03, DT1: 0x01, RSP: 0x00 (0 ms)\n", true),
            ("[350] ADR 0x121, CMD: 0x03, DT1: 0x61, DT2: 0x0a, RSP: 0x00 (0 ms)\n", true),
        ] {
            let mut expected = Vec::from_iter(is_lost.then_some(Message::Lost));
            expected.push(motor(Command::QueryStatus));
            assert_eq!(messages(&format!("{before}{QUERY}")), expected, "{before}");
        }
    }
}
