//! Tells a person about a job, in whole lines so that a screen reader can follow.

use std::io::{self, BufRead, IsTerminal, Write};
use std::os::fd::AsFd;
use std::process::ExitCode;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{FlushArg, tcflush};
use platen_admin::Notice;
use platen_backend::attendant::Sheet;
use platen_backend::controls::{Cancel, Doorbell};
use platen_backend::{Attendant, Event};
use platen_protocol::text::one_line;

const PROGRESS_STEP_PERCENT: usize = 25;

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
            // Messages are whole sentences, so the causes follow each other as such.
            let mut sentences: Vec<String> = error.chain().map(ToString::to_string).collect();
            sentences.dedup_by(|cause, effect| effect.contains(cause.as_str()));
            tell(&format!("platen: {}", sentences.join(" ")));
            ExitCode::FAILURE
        }
    }
}

pub struct Terminal {
    /// What `platen continue` knows this job by.
    name: String,
    cancel: Cancel,
    doorbell: Option<Doorbell>,
    percent_shown: usize,
    pub last_done: Option<Sheet>,
}

impl Terminal {
    pub fn new(name: &str) -> io::Result<Self> {
        Ok(Self {
            name: name.to_owned(),
            cancel: Cancel::on_signals()?,
            doorbell: None,
            percent_shown: 0,
            last_done: None,
        })
    }
}

impl Attendant for Terminal {
    fn report(&mut self, event: Event) {
        let shows_progress = io::stderr().is_terminal();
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
            Event::Resumed { .. } => self.doorbell = None,
            Event::SheetStarted(Sheet { index, total, .. }) if shows_progress => {
                self.percent_shown = 0;
                tell(&format!("Printing sheet {index} of {total}."));
            }
            Event::Progress { done, total } if shows_progress => {
                let percent = done * 100 / total.max(1);
                if percent >= self.percent_shown + PROGRESS_STEP_PERCENT && percent < 100 {
                    self.percent_shown = percent;
                    tell(&format!("  {percent}%"));
                }
            }
            Event::SheetDone(sheet) => self.last_done = Some(sheet),
            Event::SheetStarted(_) | Event::Progress { .. } => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.is_set()
    }

    fn says_continue(&mut self) -> bool {
        self.doorbell.as_ref().is_some_and(Doorbell::has_rung) || enter_was_pressed()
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
