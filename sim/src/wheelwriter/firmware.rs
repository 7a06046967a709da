//! The interface board's main loop: its prompt, and the modes that it hands the port to.

use std::time::Duration;

use super::board::{Board, END_OF_TEXT, Step, Version};
use super::mechanism::Motors;
use super::monitor::Monitor;
use super::text_modes::{LOOPBACK_PROMPT, loopback_step, type_step};
use super::{draft, shipped};
use crate::Wake;

enum Mode {
    /// It reads nothing until it has joined its Wi-Fi network, or given up.
    Joining {
        until: Duration,
    },
    Prompt,
    Relay(shipped::Stage),
    Read(Monitor),
    Type {
        column: i32,
    },
    Loopback,
}

pub struct Firmware {
    pub board: Board,
    mode: Mode,
    wake: Option<Wake>,
}

impl Firmware {
    /// The board as it starts at `now`, with `joining` to spend on its Wi-Fi network.
    pub fn new(version: Version, joining: Duration, now: Duration) -> Self {
        let mut firmware = Self { board: Board::new(version), mode: Mode::Prompt, wake: None };
        if !joining.is_zero() {
            let last_words =
                "--> Connecting to WiFi...\n--> Attempting to connect to SSID: office\r\n";
            firmware.board.outbox.put(now, last_words);
            firmware.mode = Mode::Joining { until: now + joining };
        }
        firmware
    }

    pub fn is_at_prompt(&self) -> bool {
        matches!(self.mode, Mode::Prompt) && !self.board.is_hung
    }

    pub fn join(&mut self, now: Duration) {
        if let Mode::Joining { until } = &mut self.mode {
            *until = now;
        }
    }

    fn reads_lines(&self) -> bool {
        matches!(self.mode, Mode::Prompt | Mode::Read(_))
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
                // Nothing follows a lone end of text, so a virtual clock needn't wait for more.
                Step::Blocked(until) if self.board.input == [END_OF_TEXT] && self.reads_lines() => {
                    break until.map(Wake::Work);
                }
                Step::Blocked(until) => break until.map(Wake::Timeout),
                Step::LeaveMode => {
                    if !matches!(self.mode, Mode::Joining { .. } | Mode::Loopback) {
                        self.board.outbox.put(now, "\n[END]\n");
                    }
                    self.mode = Mode::Prompt;
                    self.show_prompt(now);
                }
            }
        };
    }

    fn step(&mut self, motors: &mut Motors, now: Duration) -> Step {
        match &mut self.mode {
            Mode::Joining { until } if now < *until => Step::Blocked(Some(*until)),
            Mode::Joining { .. } => {
                self.board.waiting_since = now;
                Step::LeaveMode
            }
            Mode::Prompt => self.prompt(now),
            Mode::Type { column } => type_step(&mut self.board, column, motors, now),
            Mode::Loopback => loopback_step(&mut self.board, motors, now),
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
            "type" => ("Type | Keyboard: 1, UseCaratAsControl: 1\r", Mode::Type { column: 0 }),
            "loopback" => {
                self.board.outbox.put(now, format!("[FUNCTION] Loopback Test\n{LOOPBACK_PROMPT}"));
                self.mode = Mode::Loopback;
                return Step::Again;
            }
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
