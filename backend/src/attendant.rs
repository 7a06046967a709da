//! Whoever watches over a job: cupsd, a person at a terminal, or a test.

use std::time::Duration;

use crate::Fault;

/// The state reason of a wait for a new sheet.
pub const MEDIA_NEEDED: &str = "media-needed";
/// The state reason of a job that was asked to pause.
pub const PAUSED: &str = "com.platen.paused";
/// Every state reason that a driver sets, so that stale ones can be cleared.
pub const REASONS: &[&str] = &[
    MEDIA_NEEDED,
    PAUSED,
    "com.platen.battery-low",
    "com.platen.voltage-high",
    "connecting-to-device",
    "cover-open",
    "fuser-over-temp",
    "fuser-under-temp",
    "marker-supply-empty",
    "media-empty",
    "media-jam",
    "offline-report",
    "other",
    "timed-out",
];

/// Which sheet of the job is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sheet {
    /// From 1, copies included.
    pub index: u32,
    pub total: u32,
    /// The document's page on it.
    pub page: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<'a> {
    Warning(&'a str),
    /// The job stands still until someone acts. `reason` is an IPP state reason.
    Waiting {
        reason: &'a str,
        message: &'a str,
        takes_continue: bool,
    },
    Resumed {
        reason: &'a str,
    },
    SheetStarted(Sheet),
    /// How far along the current sheet is. Drivers may send it as often as they like.
    Progress {
        done: usize,
        total: usize,
    },
    SheetDone(Sheet),
}

pub trait Attendant {
    fn report(&mut self, event: Event);
    fn is_cancelled(&self) -> bool;
    /// Whether someone has said to go on since the current wait began.
    fn says_continue(&mut self) -> bool;

    /// Whether someone has asked for a pause since the last wait ended.
    fn wants_pause(&mut self) -> bool {
        false
    }

    /// Hears how long the sheet that is about to start is modelled to take.
    fn expect(&mut self, _modelled: Duration) {}

    /// Hears how many of the sheet's lines are done, from a driver that could go on after them.
    fn note_lines_done(&mut self, _lines: usize) {}
}

impl dyn Attendant + '_ {
    pub fn check_cancelled(&self) -> Result<(), Fault> {
        if self.is_cancelled() { Err(Fault::cancelled()) } else { Ok(()) }
    }

    /// Shows `message` until `is_over`, which should wait on the link for a [`GLANCE`] or so.
    ///
    /// [`GLANCE`]: crate::link::GLANCE
    pub fn wait_for_device(
        &mut self,
        reason: &str,
        message: &str,
        is_over: impl FnMut() -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        self.wait(reason, message, false, is_over)
    }

    /// Like [`Self::wait_for_device`], but `platen continue` ends the wait too.
    pub fn wait_for_person(
        &mut self,
        reason: &str,
        message: &str,
        is_over: impl FnMut() -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        self.wait(reason, message, true, is_over)
    }

    fn wait(
        &mut self,
        reason: &str,
        message: &str,
        takes_continue: bool,
        mut is_over: impl FnMut() -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        self.report(Event::Waiting { reason, message, takes_continue });
        let outcome = loop {
            match self.check_cancelled().and_then(|()| is_over()) {
                Ok(false) if !(takes_continue && self.says_continue()) => {}
                other => break other.map(drop),
            }
        };
        self.report(Event::Resumed { reason });
        outcome
    }
}

/// For short exchanges that nobody watches, such as discovery.
pub struct Unattended;

impl Attendant for Unattended {
    fn report(&mut self, _: Event) {}

    fn is_cancelled(&self) -> bool {
        false
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}
