//! The Arduino: its serial port, and what each of the firmware's modes keeps there.

use std::collections::VecDeque;
use std::time::Duration;

use super::mechanism::Motors;
use crate::Outbox;

/// How long the Arduino's serial reads wait for the next byte.
pub const PATIENCE: Duration = Duration::from_secs(1);
pub const END_OF_TEXT: u8 = 0x04;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    September,
    December,
    /// A board that follows the draft protocol document. None was ever published.
    Draft,
}

/// What one step of a mode came to.
pub enum Step {
    Again,
    /// Nothing can be done until the host or the bus says more, or this time comes.
    Blocked(Option<Duration>),
    LeaveMode,
}

pub struct Board {
    pub version: Version,
    pub outbox: Outbox,
    /// Only a reset ends this.
    pub is_hung: bool,
    /// The numbers of the commands whose replies never reach the host.
    pub losing: Vec<u64>,
    pub input: VecDeque<u8>,
    /// When the board last heard a byte, or last was free to read one.
    pub waiting_since: Duration,
    /// It is waiting for the typewriter until then.
    pub busy_until: Duration,
}

impl Board {
    pub fn new(version: Version) -> Self {
        let (waiting_since, busy_until) = (Duration::ZERO, Duration::ZERO);
        Self {
            version,
            outbox: Outbox::default(),
            is_hung: false,
            losing: Vec::new(),
            input: VecDeque::new(),
            waiting_since,
            busy_until,
        }
    }

    pub fn receive(&mut self, bytes: &[u8], now: Duration) {
        self.input.extend(bytes);
        self.waiting_since = now;
    }

    /// A line in lower case. It ends at a newline, or when the host falls silent.
    pub fn take_line(&mut self, now: Duration) -> Option<String> {
        let newline = self.input.iter().position(|&byte| byte == b'\n').map(|at| at + 1);
        let length = newline.or_else(|| {
            (!self.input.is_empty() && self.is_out_of_patience(now)).then_some(self.input.len())
        })?;
        let bytes: Vec<u8> = self.input.drain(..length).filter(|&byte| byte != b'\n').collect();
        Some(String::from_utf8_lossy(&bytes).to_ascii_lowercase())
    }

    pub fn deadline(&self) -> Duration {
        self.waiting_since.max(self.busy_until) + PATIENCE
    }

    pub fn is_out_of_patience(&self, now: Duration) -> bool {
        now >= self.deadline()
    }

    pub fn wait_for_more(&self) -> Step {
        Step::Blocked((!self.input.is_empty()).then(|| self.deadline()))
    }

    /// Sends a relay reply as soon as the typewriter has answered, unless it is one to lose.
    pub fn reply(&mut self, motors: &Motors, now: Duration, bytes: &[u8]) {
        match self.losing.iter().position(|&number| number == motors.commands_seen) {
            Some(index) => _ = self.losing.swap_remove(index),
            None => self.outbox.put(now.max(self.busy_until), bytes),
        }
    }
}
