//! Messages from the bus's own 9-bit words. A word with its ninth bit set is an address, and begins
//! a message; every word is followed by its reply.

use std::time::Duration;

use super::bus::Command;
use super::key::Key;
use super::message::{Heard, Message, Talker};

pub const NINTH_BIT: u16 = 0x100;
const RELEASE: u8 = 0x80;
/// Of an unknown message, replies included.
const MOST_WORDS: usize = 32;

#[derive(Default)]
pub struct Framer {
    /// The current message with its replies. Empty until the next address once it is whole.
    words: Vec<u16>,
    began: Duration,
    ended: Duration,
}

impl Framer {
    /// A message is returned as soon as it is known to be whole.
    pub fn push(&mut self, word: u16, at: Duration) -> Vec<Heard> {
        let mut heard = Vec::new();
        if word & NINTH_BIT != 0 {
            heard.extend(self.finish());
            self.began = at;
        } else if self.words.is_empty() {
            return heard;
        }
        self.words.push(word);
        self.ended = at;
        if self.is_whole() {
            heard.extend(self.finish());
        }
        heard
    }

    /// The message in hand, when no more words will come.
    pub fn finish(&mut self) -> Option<Heard> {
        let words = std::mem::take(&mut self.words);
        let sent: Vec<u16> = words.iter().copied().step_by(2).collect();
        let reply = words.get(2 * sent.len().checked_sub(1)? + 1).map_or(0, |&word| word as u8);
        let message = understand(&sent).unwrap_or(Message::Unknown(sent));
        Some(Heard { message, reply, began: self.began, ended: self.ended })
    }

    fn is_whole(&self) -> bool {
        let sent: Vec<u16> = self.words.iter().copied().step_by(2).collect();
        match understand(&sent) {
            Some(Message::Token(_)) => true,
            // Only the next address tells whether 0x0c has a second argument.
            Some(_) if matches!(sent[..], [_, 0x0c, _]) => false,
            Some(_) => self.words.len().is_multiple_of(2),
            None => self.words.len() >= MOST_WORDS,
        }
    }
}

fn understand(sent: &[u16]) -> Option<Message> {
    let (&address, rest) = sent.split_first()?;
    let bytes: Vec<u8> = rest.iter().map(|&word| word as u8).collect();
    let key =
        |from, byte| Message::Key { from, key: Key::from_bus(byte), is_press: byte & RELEASE == 0 };
    Some(match (address, &bytes[..]) {
        (0x140, []) => Message::Token(Talker::Option),
        (0x110, []) => Message::Token(Talker::Function),
        (0x114, &[0x03, byte]) => key(Talker::Option, byte),
        (0x114, &[0x05, phase]) => Message::OptionPhase(phase),
        (0x114, &[0x0f, notice]) => Message::OptionNotice(notice),
        (0x141, &[0x82, byte]) => key(Talker::Function, byte),
        (0x141, [0x83]) => Message::OptionQuery,
        (0x141, _) => Message::Dictation(command(&bytes)?),
        (0x121, _) => Message::Motor(Talker::Function, command(&bytes)?),
        (0x124, _) => Message::Motor(Talker::Option, command(&bytes)?),
        _ => return None,
    })
}

fn command(bytes: &[u8]) -> Option<Command> {
    let (&code, arguments) = bytes.split_first()?;
    let fits = Command::argument_count(code) == Ok(arguments.len())
        || (code, arguments.len()) == (0x0c, 2);
    let argument = |index| arguments.get(index).copied().unwrap_or(0);
    Command::decode([code, argument(0), argument(1)]).ok().filter(|_| fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(words: &str) -> Vec<(Message, u8)> {
        let mut framer = Framer::default();
        let words = words.split(' ').map(|word| u16::from_str_radix(word, 16).unwrap());
        let mut heard: Vec<Heard> =
            words.flat_map(|word| framer.push(word, Duration::ZERO)).collect();
        heard.extend(framer.finish());
        heard.into_iter().map(|heard| (heard.message, heard.reply)).collect()
    }

    #[test]
    fn the_option_boards_messages_are_understood() {
        let key = |from, key, is_press| Message::Key { from, key, is_press };
        for (words, message, reply) in [
            ("140", Message::Token(Talker::Option), 0),
            ("110 0", Message::Token(Talker::Function), 0),
            ("114 0 3 0 47 0", key(Talker::Option, Key::SPACE, true), 0),
            ("114 0 5 0 a 0", Message::OptionPhase(0x0a), 0),
            ("114 0 f 0 20 0", Message::OptionNotice(0x20), 0),
            ("141 0 82 0 d1 1", key(Talker::Function, Key::PAPER_UP, false), 1),
            ("141 0 83 1", Message::OptionQuery, 1),
            ("141 0 7 0", Message::Dictation(Command::SpinWheel), 0),
            ("124 0 b 14", Message::Motor(Talker::Option, Command::QueryStatus), 0x14),
        ] {
            assert_eq!(frame(words), [(message, reply)], "{words}");
        }
    }

    #[test]
    fn the_ninth_bit_frames_a_notice_of_either_length() {
        let motor = |command, reply| (Message::Motor(Talker::Function, command), reply);
        assert_eq!(
            frame("121 0 c 0 90 0 121 0 c 0 4 0 46 4 121 0 0 26"),
            [
                motor(Command::Notice(0x90, 0), 0),
                motor(Command::Notice(4, 0x46), 4),
                motor(Command::QueryModel, 0x26)
            ]
        );
    }

    #[test]
    fn a_stream_joined_late_or_cut_short_loses_only_that_message() {
        assert_eq!(
            frame("a 0 121 0 3 0 1 0 141 0 83 1"),
            [(Message::Unknown(vec![0x121, 3, 1]), 0), (Message::OptionQuery, 1)]
        );
    }
}
