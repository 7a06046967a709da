//! Tells a person about a job, in whole lines so that a screen reader can follow.

use std::io::{self, BufRead, IsTerminal, Write};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{FlushArg, tcflush};
use platen_admin::Notice;
use platen_backend::attendant::Sheet;
use platen_backend::controls::{Cancel, Doorbell, Nameplate, PauseBell};
use platen_backend::forecast::Forecast;
use platen_backend::{Attendant, Event};
use platen_protocol::text::one_line;

const PROGRESS_STEP_PERCENT: usize = 25;
const LONGEST_SILENCE: Duration = Duration::from_secs(10 * 60);

/// A line on standard error, whatever `text` holds.
pub fn tell(text: &str) {
    let _ = writeln!(io::stderr(), "{}", one_line(text));
}

pub fn warn(text: &str) {
    tell(&format!("Warning: {text}"));
}

/// A line on standard output. A reader that has gone away is no reason to panic.
pub fn show(text: &str) {
    let _ = writeln!(io::stdout(), "{text}");
}

pub(crate) fn pass_on(notice: Notice) {
    match notice {
        Notice::Info(text) => show(&text),
        Notice::Warning(text) => warn(&text),
    }
}

/// Tells why a command failed, and gives its exit code.
pub(crate) fn conclude(outcome: anyhow::Result<()>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("platen: {}", sentences(&error)));
            ExitCode::FAILURE
        }
    }
}

/// Messages are whole sentences, so an error's causes follow it as such.
pub(crate) fn sentences(error: &anyhow::Error) -> String {
    let mut sentences: Vec<String> = error.chain().map(ToString::to_string).collect();
    sentences.dedup_by(|cause, effect| effect.contains(cause.as_str()));
    sentences.join(" ")
}

pub struct Terminal {
    /// What `platen continue` knows this job by.
    name: String,
    cancel: Cancel,
    doorbell: Option<Doorbell>,
    pause_bell: PauseBell,
    started: Instant,
    forecast: Forecast,
    /// The last progress that was told, in percent, and when.
    shown: (usize, Duration),
    pub last_done: Option<Sheet>,
    /// Of the sheet in hand, if its driver could go on after them.
    pub(crate) lines_done: Option<usize>,
}

impl Terminal {
    pub fn new(name: &str) -> io::Result<Self> {
        Ok(Self {
            name: name.to_owned(),
            cancel: Cancel::on_signals()?,
            doorbell: None,
            pause_bell: PauseBell::install(&Nameplate { name, ..Nameplate::default() }),
            started: Instant::now(),
            forecast: Forecast::default(),
            shown: Default::default(),
            last_done: None,
            lines_done: None,
        })
    }
}

impl Attendant for Terminal {
    fn report(&mut self, event: Event) {
        let shows_progress = io::stderr().is_terminal();
        let now = self.started.elapsed();
        self.forecast.follow(event, now);
        match event {
            Event::Warning(message) => warn(message),
            Event::Waiting { message, takes_continue, .. } => {
                if takes_continue {
                    self.doorbell = Doorbell::install_or_warn(&self.name, "", warn);
                }
                // An Enter typed earlier must not answer this wait.
                let takes_enter = takes_continue
                    && is_in_front()
                    && tcflush(io::stdin(), FlushArg::TCIFLUSH).is_ok();
                tell(&format!("{message}{}", if takes_enter { " Enter works too." } else { "" }));
            }
            Event::Resumed { .. } => {
                self.doorbell = None;
                self.pause_bell.reset();
            }
            Event::SheetStarted(Sheet { index, total, .. }) if shows_progress => {
                self.shown = (0, now);
                tell(&format!("Printing sheet {index} of {total}. {}", self.forecast.sentence()));
            }
            Event::Progress { done, total } if shows_progress => {
                let percent = done * 100 / total.max(1);
                let is_due = percent >= self.shown.0 + PROGRESS_STEP_PERCENT
                    || now >= self.shown.1 + LONGEST_SILENCE;
                if is_due && percent < 100 {
                    self.shown = (percent, now);
                    tell(&format!("  {percent}%. {}", self.forecast.sentence()));
                }
            }
            Event::SheetDone(sheet) => (self.last_done, self.lines_done) = (Some(sheet), None),
            Event::SheetStarted(_) | Event::Progress { .. } => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.is_set()
    }

    fn says_continue(&mut self) -> bool {
        self.doorbell.as_ref().is_some_and(Doorbell::has_rung) || enter_was_pressed()
    }

    fn wants_pause(&mut self) -> bool {
        self.pause_bell.has_rung() || enter_was_pressed()
    }

    fn expect(&mut self, modelled: Duration) {
        self.forecast.expect(modelled);
    }

    fn note_lines_done(&mut self, lines: usize) {
        self.lines_done = Some(lines);
    }
}

/// Touching the terminal from the background would stop the process.
fn is_in_front() -> bool {
    nix::unistd::tcgetpgrp(io::stdin()).is_ok_and(|group| group == nix::unistd::getpgrp())
}

fn enter_was_pressed() -> bool {
    let stdin = io::stdin();
    let has_line = is_in_front()
        && poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], PollTimeout::ZERO) == Ok(1);
    has_line && stdin.lock().skip_until(b'\n').is_ok_and(|length| length > 0)
}
