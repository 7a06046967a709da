//! Everything that can be overheard on the bus.

use std::time::Duration;

use super::bus::Command;
use super::key::Key;

/// The boards that can hold the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Talker {
    /// The typewriter's own logic, which reads the keyboard.
    Function,
    /// IBM's PC Printer option.
    Option,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// 0x121 and 0x124, to the motor board.
    Motor(Talker, Command),
    /// 0x140 and 0x110: the bus now belongs to this board.
    Token(Talker),
    /// 0x114 0x03 and 0x141 0x82.
    Key { from: Talker, key: Key, is_press: bool },
    /// 0x141 with a motor command, which the option board is to repeat to the motor board.
    Dictation(Command),
    /// 0x141 0x83.
    OptionQuery,
    /// 0x114 0x05. Bit 3 is clear before a run of keys, and set after it.
    OptionPhase(u8),
    /// 0x114 0x0f, of unknown purpose.
    OptionNotice(u8),
    /// The words of a message that is cut short or not in the spec, without their replies.
    Unknown(Vec<u16>),
    /// A message that the interface board swallowed.
    Lost,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heard {
    pub message: Message,
    /// The answer to its last word.
    pub reply: u8,
    /// On the listener's clock.
    pub began: Duration,
    pub ended: Duration,
}
