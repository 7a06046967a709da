//! The interface board's main loop: its prompt, and the modes that it hands the port to.

use std::collections::VecDeque;
use std::time::Duration;

use super::monitor::Monitor;
use super::motors::Motors;
use super::{draft, shipped};
use crate::{Outbox, Wake};

/// How long the Arduino's serial reads wait for the next byte.
pub const PATIENCE: Duration = Duration::from_secs(1);
pub const END_OF_TEXT: u8 = 0x04;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Firmware {
    September,
    December,
    /// A board that follows the draft protocol document. None was ever published.
    Draft,
}

enum Mode {
    Prompt,
    Relay(shipped::Stage),
    Read(Monitor),
}

/// What one step of a mode came to.
pub enum Step {
    Again,
    /// Nothing can be done until the host or the bus says more, or this time comes.
    Blocked(Option<Duration>),
    LeaveMode,
}

pub struct Board {
    pub firmware: Firmware,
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
    mode: Mode,
    wake: Option<Wake>,
}

impl Board {
    pub fn new(firmware: Firmware) -> Self {
        let (waiting_since, busy_until) = (Duration::ZERO, Duration::ZERO);
        Self {
            firmware,
            outbox: Outbox::default(),
            is_hung: false,
            losing: Vec::new(),
            input: VecDeque::new(),
            waiting_since,
            busy_until,
            mode: Mode::Prompt,
            wake: None,
        }
    }

    pub fn is_at_prompt(&self) -> bool {
        matches!(self.mode, Mode::Prompt) && !self.is_hung
    }

    pub fn is_in_read_mode(&self) -> bool {
        matches!(self.mode, Mode::Read(_))
    }

    pub fn receive(&mut self, bytes: &[u8], now: Duration) {
        self.input.extend(bytes);
        self.waiting_since = now;
    }

    /// Words on the bus. Outside read mode the board flushes them unread.
    pub fn overhear(&mut self, words: &[u16]) {
        if let Mode::Read(monitor) = &mut self.mode {
            monitor.words.extend(words);
        }
    }

    pub fn next_wake(&self) -> Option<Wake> {
        self.outbox.next_due().map(Wake::Work).or(self.wake)
    }

    pub fn run(&mut self, motors: &mut Motors, now: Duration) {
        self.wake = loop {
            if self.is_hung {
                break None;
            }
            if now < self.busy_until {
                break Some(Wake::Work(self.busy_until));
            }
            match self.step(motors, now) {
                Step::Again => {}
                Step::Blocked(until) => break until.map(Wake::Timeout),
                Step::LeaveMode => {
                    self.mode = Mode::Prompt;
                    self.outbox.put(now, "\n[END]\n");
                    self.show_prompt(now);
                }
            }
        };
    }

    fn step(&mut self, motors: &mut Motors, now: Duration) -> Step {
        let mut mode = std::mem::replace(&mut self.mode, Mode::Prompt);
        let step = match &mut mode {
            Mode::Prompt => return self.prompt(now),
            Mode::Relay(_) if self.firmware == Firmware::Draft => draft::step(self, motors, now),
            Mode::Relay(stage) => shipped::step(self, stage, motors, now),
            Mode::Read(monitor) => monitor.step(self, now),
        };
        self.mode = mode;
        step
    }

    fn prompt(&mut self, now: Duration) -> Step {
        let Some(line) = self.take_line(now) else { return self.wait_for_more() };
        let (title, mode) = match line.split(' ').next().unwrap_or_default() {
            "relay" => ("Relay commands", Mode::Relay(shipped::Stage::Idle)),
            "read" => ("Read Bus", Mode::Read(Monitor::default())),
            other => {
                if !other.is_empty() {
                    self.outbox.put(
                        now,
                        "[UNKNOWN FUNCTION] Enter 'help' to see a list of available commands\n",
                    );
                }
                self.show_prompt(now);
                return Step::Again;
            }
        };
        let flush =
            if self.firmware == Firmware::September { "Wheelwriter::readFlush()\n" } else { "" };
        self.outbox.put(now, format!("[FUNCTION] {title}\n{flush}[BEGIN]\n"));
        self.mode = mode;
        Step::Again
    }

    fn show_prompt(&mut self, now: Duration) {
        let banner = if self.firmware == Firmware::September {
            "\n### Wheelwriter Interface ###\n"
        } else {
            ""
        };
        self.outbox.put(now, format!("{banner}[READY]\n"));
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
