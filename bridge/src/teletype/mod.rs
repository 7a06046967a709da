//! The typewriter as a terminal on paper.
//!
//! The board can't listen while it types, so it listens whenever there is nothing to type, and
//! output waits while a key is at work.

mod echo;
mod program;
mod typist;

use std::collections::VecDeque;
use std::time::Duration;

use platen_backend::attendant::MEDIA_NEEDED;
use platen_backend::wheelwriter::exchange::WAITING_FOR_A_KEY;
use platen_backend::wheelwriter::live::Live;
use platen_backend::{Attendant, Event, Fault};
use platen_filters::read::text::{Cell, Signal, Teleprinter};
use platen_filters::wheelwriter::{Scroll, Stop, Stretch};
use platen_protocol::wheelwriter::bus::Command;

use crate::Tell;
use echo::Echo;
pub use program::{Piped, Program, Terminal};
use typist::{Press, Typist};

/// The longest that output goes unnoticed.
const GLANCE: Duration = Duration::from_millis(10);
/// A program that is this far ahead of the paper has to wait.
const MOST_PENDING: usize = 4096;
/// Longer than the typewriter holds back the end of any message.
const DEAFNESS: Duration = Duration::from_secs(1);
const INTERRUPT: char = '\x03';
const ON_PAPER: &str = "[a password would be on this paper] ";

pub struct Teletype<'a> {
    live: &'a mut Live,
    scroll: &'a mut Scroll,
    program: &'a mut dyn Program,
    typist: Typist,
    teleprinter: Teleprinter,
    echo: Echo,
    pending: VecDeque<Signal>,
    stop: Option<Stop>,
    hid_keys: bool,
    has_asked_for_a_key: bool,
    tell: Tell,
}

impl<'a> Teletype<'a> {
    pub fn new(
        live: &'a mut Live,
        scroll: &'a mut Scroll,
        program: &'a mut dyn Program,
        tell: Tell,
    ) -> Self {
        Self {
            typist: Typist::new(scroll.wheel(), tell),
            live,
            scroll,
            program,
            teleprinter: Teleprinter::default(),
            echo: Echo::default(),
            pending: VecDeque::new(),
            stop: None,
            hid_keys: false,
            has_asked_for_a_key: false,
            tell,
        }
    }

    /// Types a line or listens for a moment. False once the program has ended and all is typed.
    pub fn step(&mut self, attendant: &mut dyn Attendant) -> Result<bool, Fault> {
        attendant.check_cancelled()?;
        let is_over = !self.take_output() && self.pending.is_empty();
        let pause = self.live.now().checked_sub(self.typist.busy_until);
        if pause.is_some() && (self.typist.has_answered() || attendant.says_continue()) {
            self.go_on(attendant);
        }
        if is_over && pause.is_some() && (self.stop.is_some() || !self.scroll.is_line_used()) {
            return Ok(false);
        }
        // What is typed next, by anyone, gets a clean line.
        self.pending.extend((is_over && pause.is_some()).then_some(Signal::NewLine));
        let has_work = !self.pending.is_empty() || !self.scroll.is_parked();
        match pause.filter(|_| has_work && self.stop.is_none()) {
            Some(_) if !self.live.is_deaf() => return self.type_line(attendant).map(|()| true),
            Some(pause)
                if pause >= DEAFNESS && !std::mem::replace(&mut self.has_asked_for_a_key, true) =>
            {
                (self.tell)(WAITING_FOR_A_KEY)
            }
            _ => {}
        }
        self.listen(attendant).map(|()| true)
    }

    /// False if there will be no more.
    fn take_output(&mut self) -> bool {
        let mut is_running = true;
        if self.pending.len() < MOST_PENDING {
            let output = self.program.read();
            is_running = output.is_some();
            let signals = self.teleprinter.read(&output.unwrap_or_default());
            self.pending.extend(signals.into_iter().filter(|&signal| !self.echo.takes(signal)));
        }
        let hides_keys = is_running && self.program.hides_keys();
        if !std::mem::replace(&mut self.hid_keys, hides_keys) && hides_keys {
            (self.tell)(
                "Warning: The program has turned echo off, but the typewriter types every key. A password would be on the paper, and on the ribbon.",
            );
            self.pending.extend(ON_PAPER.chars().map(|letter| Signal::Letter(Cell::plain(letter))));
        }
        is_running
    }

    fn type_line(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        // Return goes back by as much as the typewriter believes, and must not hit the left stop.
        let least = self.typist.carriage;
        let Stretch { commands, stop } =
            self.scroll.set(&mut self.pending, least + self.live.offset(), least);
        let (ours, theirs) = (self.scroll.features(), self.typist.features);
        let differs = ours != theirs && !commands.is_empty();
        let set = |features| differs.then_some(Command::SetFeatures(features));
        self.live.carry_out(set(ours).into_iter().chain(commands).chain(set(theirs)), attendant)?;
        (self.stop, self.has_asked_for_a_key) = (stop, false);
        let message = match stop {
            None => return Ok(()),
            Some(Stop::ForKey) => {
                "That was a sheet's worth of output. Press Shift or another key on the typewriter for more."
            }
            Some(Stop::ForSheet) => {
                self.live.come_to_rest(attendant)?;
                self.live.carry_out([Command::SpinWheel], attendant)?;
                "Load a sheet, then press Shift or another key on the typewriter."
            }
        };
        attendant.report(Event::Waiting { reason: MEDIA_NEEDED, message, takes_continue: true });
        Ok(())
    }

    fn go_on(&mut self, attendant: &mut dyn Attendant) {
        self.scroll.attend();
        if self.stop.take().is_some() {
            attendant.report(Event::Resumed { reason: MEDIA_NEEDED });
        }
    }

    fn listen(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        for heard in self.live.listen(GLANCE)? {
            match self.typist.hear(&heard, self.live, self.scroll) {
                Some(Press::Paper) if self.stop == Some(Stop::ForSheet) => {
                    self.scroll.begin_sheet()
                }
                Some(Press::Key { character, is_struck }) => {
                    if character == INTERRUPT && self.program.interrupt() {
                        self.pending.clear();
                    } else if self.stop.is_none() && self.program.send(character) {
                        self.echo.expect(character, is_struck, self.hid_keys);
                    }
                    self.go_on(attendant);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
