//! The interface board: its prompt, its two modes, and one command at a time through it.

use std::time::Duration;

use platen_protocol::wheelwriter::bus::Command;
use platen_protocol::wheelwriter::console;
use platen_protocol::wheelwriter::relay::{Body, Dialect, Frame, OnError, Reply};

use super::startup;
use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault, Link};

/// The board drops a half-received frame after a second.
const FRAME_TIMEOUT: Duration = Duration::from_millis(1300);
const PROMPT_TIMEOUT: Duration = Duration::from_millis(1500);
/// Longer than the typewriter's longest move, and than its reset at power-on.
const REPLY_TIMEOUT: Duration = Duration::from_secs(3);
/// A board that isn't listening has little room for what piles up.
const PROBE_INTERVAL: Duration = Duration::from_secs(20);
/// Twice, since the first may only end a line that the board has begun to read.
const PROBE: &[u8] = b"\x04\n\x04\n";
/// From what the board prints before its first prompt.
const START_UP_WORDS: [&str; 4] =
    ["*** Starting WiFi", "--> MAC address", "--> Connecting to WiFi", "--> Attempting to connect"];
const RETRY_PAUSE: Duration = Duration::from_millis(20);
const MOST_ATTEMPTS: u32 = 10;

pub const WAITING_FOR_A_KEY: &str =
    "The interface board is waiting for a key: press Shift on the typewriter.";

/// Why a command has no answer.
#[derive(Debug)]
pub enum Failure {
    /// The board says that the command was not carried out.
    NotDone(Fault),
    /// It may have been carried out, so it must not be sent again.
    Unknown(Fault),
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        let (Failure::NotDone(fault) | Failure::Unknown(fault)) = failure;
        fault
    }
}

pub struct Board {
    link: Box<dyn Link>,
    path: String,
    dialect: Dialect,
    received: Vec<u8>,
}

impl Board {
    /// Finds the prompt from whatever mode the board was left in, and waits for a board that may
    /// still be starting.
    pub fn at_prompt(
        link: Box<dyn Link>,
        path: &str,
        dialect: Dialect,
        attendant: &mut dyn Attendant,
    ) -> Result<Self, Fault> {
        let mut board = Self { link, path: path.to_owned(), dialect, received: Vec::new() };
        match board.find_prompt(attendant) {
            Err(fault) if startup::is_starting(&fault) => board.await_start(&fault, attendant),
            outcome => outcome,
        }?;
        Ok(board)
    }

    /// Like [`Self::at_prompt`], but a board that may still be starting is a fault.
    pub fn at_prompt_now(
        link: Box<dyn Link>,
        path: &str,
        dialect: Dialect,
        attendant: &dyn Attendant,
    ) -> Result<Self, Fault> {
        let mut board = Self { link, path: path.to_owned(), dialect, received: Vec::new() };
        board.find_prompt(attendant).map(|()| board)
    }

    fn find_prompt(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        // Type mode would type any other byte, and more could complete a half-sent frame.
        let first_wait = if self.link.began_clean() { GLANCE } else { FRAME_TIMEOUT };
        for (probe, timeout) in [(console::END_OF_TEXT, first_wait), (PROBE, PROMPT_TIMEOUT)] {
            self.link.send(probe)?;
            let deadline = self.link.now() + timeout;
            while self.link.now() < deadline {
                attendant.check_cancelled()?;
                if self.shows_prompt()? {
                    return Ok(());
                }
            }
        }
        Err(self.no_prompt())
    }

    fn await_start(&mut self, fault: &Fault, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let deadline = self.link.now() + self.time_to_start();
        let mut next_probe = self.link.now() + PROBE_INTERVAL;
        attendant.wait_for_device(startup::STARTING, &fault.message, || {
            if self.link.now() >= deadline {
                return Err(startup::hung(&self.path));
            }
            // It prints its prompt when it has started, but that may go missing.
            if self.link.now() >= next_probe {
                self.link.send(PROBE)?;
                next_probe += PROBE_INTERVAL;
            }
            self.shows_prompt()
        })
    }

    /// Listens for a glance.
    fn shows_prompt(&mut self) -> Result<bool, Fault> {
        if self.skip_past(console::READY, GLANCE)? {
            // A board that has just started may not have read a probe yet, which needs its newline.
            return self.link.send(console::EMPTY_LINE).map(|()| true);
        }
        if self.skip_past(console::LOOPBACK_PROMPT, Duration::ZERO)? {
            self.link.send(console::LEAVE_LOOPBACK)?;
        }
        Ok(false)
    }

    fn has_said(&self, words: &[&str]) -> bool {
        words.iter().any(|word| position_after(&self.received, word.as_bytes()).is_some())
    }

    fn time_to_start(&self) -> Duration {
        if self.has_said(&START_UP_WORDS) {
            startup::LONGEST_START
        } else {
            startup::time_left(&self.path)
        }
    }

    fn no_prompt(&self) -> Fault {
        let path = &self.path;
        let is_familiar =
            self.has_said(&START_UP_WORDS) || self.has_said(&["ADR 0x121", "Wheelwriter"]);
        if !is_familiar && !self.received.trim_ascii().is_empty() {
            let message = format!(
                "The device on {path} is not a Wheelwriter interface board. Correct the device URI."
            );
            return Fault::new(Cause::Setup, message);
        }
        if self.time_to_start().is_zero() { startup::hung(path) } else { startup::starting(path) }
    }

    pub(super) fn now(&self) -> Duration {
        self.link.now()
    }

    pub fn enter_relay(&mut self) -> Result<(), Fault> {
        self.ask(console::ENTER_RELAY, &[console::BEGIN, b"\n"])
    }

    /// Also brings replies back in step, since anything late comes before the prompt.
    pub fn leave_relay(&mut self) -> Result<(), Fault> {
        let end = Frame::End.encode(self.dialect).unwrap_or_default();
        self.ask(&end, &[console::END, console::READY])
    }

    pub fn enter_read(&mut self) -> Result<(), Fault> {
        self.ask(console::ENTER_READ, &[console::BEGIN, b"\n"])
    }

    /// After some keys the board ignores us until the next key, so this may have to ask for one.
    pub fn leave_read(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.begin_leaving_read()?;
        if self.skip_past(console::READY, PROMPT_TIMEOUT / 3)? {
            return Ok(());
        }
        let mut next_probe = self.link.now();
        attendant.wait_for_device("timed-out", WAITING_FOR_A_KEY, || {
            // It may be only the prompt that went missing.
            if self.link.now() >= next_probe {
                self.link.send(console::EMPTY_LINE)?;
                next_probe += PROBE_INTERVAL;
            }
            self.skip_past(console::READY, GLANCE)
        })
    }

    /// For a caller that goes on listening until the prompt comes.
    pub fn begin_leaving_read(&mut self) -> Result<(), Fault> {
        self.link.send(console::LEAVE_READ)
    }

    /// In read mode: whatever the board prints first, or nothing once `timeout` has passed.
    pub fn overhear(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        if self.received.is_empty() {
            return self.link.receive(timeout);
        }
        Ok(std::mem::take(&mut self.received))
    }

    pub fn rest(&mut self, duration: Duration) -> Result<(), Fault> {
        self.received.extend(self.link.listen_for(duration)?);
        Ok(())
    }

    /// In relay mode: has the typewriter carry out `command` once, and returns its answer.
    ///
    /// Each command has a frame of its own. After a failure in a batch, the firmware would take
    /// the rest of the batch for new frames, and ignoring errors would hide lost letters.
    pub fn relay(&mut self, command: Command) -> Result<u8, Failure> {
        let frame = Frame::Relay(Body::Motor(command), OnError::Halt).encode(self.dialect);
        let frame = frame.map_err(|error| {
            Failure::NotDone(Fault::new(Cause::BadJob, format!("Cannot send a command: {error}.")))
        })?;
        let is_query =
            matches!(command, Command::QueryModel | Command::QueryPitch | Command::QueryStatus);
        let is_motion = matches!(
            command,
            Command::Strike { .. }
                | Command::StrikeInPlace(_)
                | Command::Erase { .. }
                | Command::MoveCarriage(_)
                | Command::MovePlaten(_)
        );
        for attempt in 1..=MOST_ATTEMPTS {
            match self.exchange(&frame).map_err(Failure::Unknown)? {
                // The board checks the acknowledgement of each word but the last, and passes that on.
                Reply::Success(answer @ 1..) if is_motion => {
                    return Err(Failure::Unknown(Fault::unresponsive(format!(
                        "The typewriter didn't acknowledge all of a command (it answered 0x{answer:02x}), so a letter or a move may or may not have been made. Keep off its keys, and check its cable to the board."
                    ))));
                }
                Reply::Success(answer) => return Ok(answer),
                Reply::NotAcknowledged { .. }
                | Reply::InvalidCommand(_)
                | Reply::UnknownFrame(_) => {}
                _ if is_query => {}
                Reply::WrongTerminator { .. } if self.dialect == Dialect::Shipped => return Ok(0),
                Reply::WrongTerminator { .. }
                | Reply::Incomplete { .. }
                | Reply::BatchFailed { .. } => {
                    let message = "A command reached the board damaged, and may or may not have been typed. Check the USB cable.";
                    return Err(Failure::Unknown(Fault::unresponsive(message)));
                }
            }
            self.rest(RETRY_PAUSE * attempt).map_err(Failure::NotDone)?;
        }
        let message = format!(
            "The typewriter refused a command {MOST_ATTEMPTS} times. Switch it on if it is off, keep off its keys, and check its cable to the board."
        );
        Err(Failure::NotDone(Fault::unresponsive(message)))
    }

    fn exchange(&mut self, frame: &[u8]) -> Result<Reply, Fault> {
        self.received.clear();
        self.link.send(frame)?;
        let dialect = self.dialect;
        let found = self.link.receive_until(&mut self.received, REPLY_TIMEOUT, |bytes| {
            Reply::find(dialect, bytes)
        })?;
        found.map(|(reply, _)| reply).ok_or_else(|| self.no_reply())
    }

    fn no_reply(&self) -> Fault {
        let (other, name) = match self.dialect {
            Dialect::Shipped => (Dialect::Draft, "draft"),
            Dialect::Draft => (Dialect::Shipped, "shipped"),
        };
        if matches!(Reply::find(other, &self.received), Some((Reply::Success(_), _))) {
            return Fault::new(
                Cause::Setup,
                format!(
                    "The board speaks the {name} dialect. Put ?dialect={name} in the device URI."
                ),
            );
        }
        if self.received.iter().any(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace())
        {
            return Fault::unresponsive("The board's reply was garbled. Check the USB cable.");
        }
        Fault::unresponsive(
            "The typewriter doesn't answer. Switch it on, then unplug the board and plug it in again.",
        )
    }

    fn ask(&mut self, request: &[u8], answers: &[&[u8]]) -> Result<(), Fault> {
        self.link.send(request)?;
        for answer in answers {
            if !self.skip_past(answer, PROMPT_TIMEOUT)? {
                return Err(Fault::unresponsive(format!(
                    "The board on {} stopped answering. Unplug it and plug it in again.",
                    self.path
                )));
            }
        }
        Ok(())
    }

    fn skip_past(&mut self, mark: &[u8], timeout: Duration) -> Result<bool, Fault> {
        let end = self
            .link
            .receive_until(&mut self.received, timeout, |bytes| position_after(bytes, mark))?;
        Ok(end.map(|end| self.received.drain(..end)).is_some())
    }
}

fn position_after(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window == mark).map(|start| start + mark.len())
}
