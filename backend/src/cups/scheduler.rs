//! cupsd as the attendant of a job.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bookmark::Bookmark;
use super::invocation::Invocation;
use super::journal::Journal;
use super::keep_alive::Reasons;
use super::last_sheet::LastSheet;
use super::messages::say;
use super::warnings::Warnings;
use crate::attendant::Sheet;
use crate::controls::{Cancel, Doorbell, Nameplate, PauseBell};
use crate::forecast::Forecast;
use crate::{Attendant, Event};

const PROGRESS_STEP_PERCENT: usize = 2;

pub struct Scheduler {
    pub journal: Journal,
    pub bookmark: Bookmark,
    pub last_sheet: LastSheet,
    pub reasons: Reasons,
    pub warnings: Arc<Warnings>,
    is_within_a_sheet: bool,
    cancel: Cancel,
    queue: String,
    user: String,
    job_uuid: String,
    doorbell: Option<Doorbell>,
    pause_bell: PauseBell,
    percent_shown: usize,
    started: Instant,
    forecast: Forecast,
    /// The sheet in hand, and the time left that was last given for it.
    shown: (Option<Sheet>, String),
}

impl Scheduler {
    pub fn new(invocation: &Invocation, journal: Journal, cancel: Cancel) -> Self {
        // A backend that was killed while it waited left its reason on the queue.
        say("STATE", &format!("-{}", crate::attendant::REASONS.join(",")));
        let job_uuid = invocation.job_uuid.as_deref().unwrap_or_default();
        let nameplate = Nameplate { name: &invocation.queue, owner: &invocation.user, job_uuid };
        Self {
            journal,
            bookmark: Bookmark::open(invocation.cache.as_deref(), invocation.job_uuid.as_deref()),
            last_sheet: LastSheet::of(invocation),
            reasons: Reasons::default(),
            warnings: Arc::default(),
            is_within_a_sheet: false,
            cancel,
            queue: invocation.queue.clone(),
            user: invocation.user.clone(),
            job_uuid: job_uuid.to_owned(),
            doorbell: None,
            pause_bell: PauseBell::install(&nameplate),
            percent_shown: 0,
            started: Instant::now(),
            forecast: Forecast::default(),
            shown: (None, String::new()),
        }
    }

    fn show_progress(&mut self) {
        let (Some(Sheet { index, total, .. }), shown) = &mut self.shown else { return };
        let left = self.forecast.sentence();
        if *shown != left {
            say("INFO", &format!("Printing sheet {index} of {total}. {left}"));
            *shown = left;
        }
    }
}

impl Drop for Scheduler {
    /// A sheet that was left half done is in the next job's way too.
    fn drop(&mut self) {
        if self.is_within_a_sheet {
            self.last_sheet.record();
        }
    }
}

impl Attendant for Scheduler {
    fn report(&mut self, event: Event) {
        self.forecast.follow(event, self.started.elapsed());
        match event {
            Event::Warning(message) => self.warnings.add([message]),
            Event::Waiting { reason, message, takes_continue } => {
                if takes_continue {
                    let nameplate = Nameplate {
                        name: &self.queue,
                        owner: &self.user,
                        job_uuid: &self.job_uuid,
                    };
                    self.doorbell = Doorbell::for_job(&nameplate, |why| self.warnings.add([why]));
                }
                self.reasons.set(reason, true);
                self.warnings.show_request(message);
            }
            Event::Resumed { reason } => {
                self.doorbell = None;
                self.pause_bell.reset();
                self.shown.1.clear();
                self.reasons.set(reason, false);
                self.warnings.withdraw_request();
            }
            Event::SheetStarted(sheet) => {
                self.journal.record_printing(sheet.index - 1);
                self.last_sheet.record();
                self.is_within_a_sheet = true;
                if std::mem::take(&mut self.percent_shown) > 0 {
                    say("ATTR", "job-media-progress=0");
                }
                self.shown = (Some(sheet), String::new());
                self.show_progress();
            }
            Event::Progress { done, total } => {
                self.show_progress();
                let percent = done * 100 / total.max(1);
                if percent >= self.percent_shown + PROGRESS_STEP_PERCENT {
                    self.percent_shown = percent;
                    say("ATTR", &format!("job-media-progress={percent}"));
                }
            }
            Event::SheetDone(Sheet { index, total, .. }) => {
                self.journal.record_printing(index);
                self.last_sheet.record();
                self.is_within_a_sheet = false;
                say("INFO", &format!("Printed sheet {index} of {total}."));
                say("PAGE", &format!("{index} 1"));
            }
        }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.is_set()
    }

    fn says_continue(&mut self) -> bool {
        self.doorbell.as_ref().is_some_and(Doorbell::has_rung)
    }

    fn wants_pause(&mut self) -> bool {
        self.pause_bell.has_rung()
    }

    fn expect(&mut self, modelled: Duration) {
        self.forecast.expect(modelled);
    }

    fn note_lines_done(&mut self, lines: usize) {
        self.bookmark.record(self.journal.sheets_done(), lines);
    }
}
