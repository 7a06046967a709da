//! The interface board's main loop: its prompt, and the modes that it hands the port to.

use std::time::Duration;

use super::board::{Board, Step, Version};
use super::mechanism::Motors;
use super::monitor::Monitor;
use super::{draft, shipped};
use crate::Wake;

enum Mode {
    Prompt,
    Relay(shipped::Stage),
    Read(Monitor),
}

pub struct Firmware {
    pub board: Board,
    mode: Mode,
    wake: Option<Wake>,
}

impl Firmware {
    pub fn new(version: Version) -> Self {
        Self { board: Board::new(version), mode: Mode::Prompt, wake: None }
    }

    pub fn is_at_prompt(&self) -> bool {
        matches!(self.mode, Mode::Prompt) && !self.board.is_hung
    }

    pub fn is_in_read_mode(&self) -> bool {
        matches!(self.mode, Mode::Read(_))
    }

    /// Words on the bus. Outside read mode the board flushes them unread.
    pub fn overhear(&mut self, words: &[u16]) {
        if let Mode::Read(monitor) = &mut self.mode {
            monitor.words.extend(words);
        }
    }

    pub fn next_wake(&self) -> Option<Wake> {
        self.board.outbox.next_due().map(Wake::Work).or(self.wake)
    }

    pub fn run(&mut self, motors: &mut Motors, now: Duration) {
        self.wake = loop {
            if self.board.is_hung {
                break None;
            }
            if now < self.board.busy_until {
                break Some(Wake::Work(self.board.busy_until));
            }
            match self.step(motors, now) {
                Step::Again => {}
                Step::Blocked(until) => break until.map(Wake::Timeout),
                Step::LeaveMode => {
                    self.mode = Mode::Prompt;
                    self.board.outbox.put(now, "\n[END]\n");
                    self.show_prompt(now);
                }
            }
        };
    }

    fn step(&mut self, motors: &mut Motors, now: Duration) -> Step {
        match &mut self.mode {
            Mode::Prompt => self.prompt(now),
            Mode::Relay(_) if self.board.version == Version::Draft => {
                draft::step(&mut self.board, motors, now)
            }
            Mode::Relay(stage) => shipped::step(&mut self.board, stage, motors, now),
            Mode::Read(monitor) => monitor.step(&mut self.board, now),
        }
    }

    fn prompt(&mut self, now: Duration) -> Step {
        let Some(line) = self.board.take_line(now) else { return self.board.wait_for_more() };
        let (title, mode) = match line.split(' ').next().unwrap_or_default() {
            "relay" => ("Relay commands", Mode::Relay(shipped::Stage::Idle)),
            "read" => ("Read Bus", Mode::Read(Monitor::default())),
            other => {
                if !other.is_empty() {
                    self.board.outbox.put(
                        now,
                        "[UNKNOWN FUNCTION] Enter 'help' to see a list of available commands\n",
                    );
                }
                self.show_prompt(now);
                return Step::Again;
            }
        };
        let flush = if self.board.version == Version::September {
            "Wheelwriter::readFlush()\n"
        } else {
            ""
        };
        self.board.outbox.put(now, format!("[FUNCTION] {title}\n{flush}[BEGIN]\n"));
        self.mode = mode;
        Step::Again
    }

    fn show_prompt(&mut self, now: Duration) {
        let banner = if self.board.version == Version::September {
            "\n### Wheelwriter Interface ###\n"
        } else {
            ""
        };
        self.board.outbox.put(now, format!("{banner}[READY]\n"));
    }
}
