//! The lines that cupsd reads from a backend.

use std::io::{self, Write};

use platen_protocol::text::one_line;

use super::Invocation;
use super::journal::Journal;
use crate::attendant::Sheet;
use crate::controls::{Cancel, Doorbell};
use crate::{Attendant, Event, Found};

const PROGRESS_STEP_PERCENT: usize = 10;

/// Sends cupsd one message, whatever `text` holds.
pub fn say(prefix: &str, text: &str) {
    // One write, so that a filter's line can't land in the middle of it.
    let _ = io::stderr().write_all(format!("{prefix}: {}\n", one_line(text)).as_bytes());
}

pub fn discovery_line(Found { uri, id }: &Found) -> String {
    let name = id.make_and_model();
    format!("direct {uri} \"{name}\" \"{name} (Platen)\" \"{id}\" \"\"")
}

pub struct Scheduler {
    pub journal: Journal,
    cancel: Cancel,
    queue: String,
    user: String,
    doorbell: Option<Doorbell>,
    percent_shown: usize,
}

impl Scheduler {
    pub fn new(invocation: &Invocation, journal: Journal, cancel: Cancel) -> Self {
        // A backend that was killed while it waited left its reason on the queue.
        say("STATE", &format!("-{}", crate::attendant::REASONS.join(",")));
        Self {
            journal,
            cancel,
            queue: invocation.queue.clone(),
            user: invocation.user.clone(),
            doorbell: None,
            percent_shown: 0,
        }
    }
}

impl Attendant for Scheduler {
    fn report(&mut self, event: Event) {
        match event {
            Event::Warning(message) => say("WARNING", message),
            Event::Waiting { reason, message, takes_continue } => {
                if takes_continue {
                    self.doorbell = Doorbell::install_or_warn(&self.queue, &self.user, |why| {
                        say("WARNING", why)
                    });
                }
                say("STATE", &format!("+{reason}"));
                say("INFO", message);
            }
            Event::Resumed { reason } => {
                self.doorbell = None;
                say("STATE", &format!("-{reason}"));
            }
            Event::SheetStarted(Sheet { index, total, .. }) => {
                self.journal.record_printing(index - 1);
                self.percent_shown = 0;
                say("INFO", &format!("Printing sheet {index} of {total}."));
            }
            Event::Progress { done, total } => {
                let percent = done * 100 / total.max(1);
                if percent >= self.percent_shown + PROGRESS_STEP_PERCENT {
                    self.percent_shown = percent;
                    say("ATTR", &format!("job-media-progress={percent}"));
                }
            }
            Event::SheetDone(Sheet { index, .. }) => {
                self.journal.record_printing(index);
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
}

#[cfg(test)]
mod tests {
    use platen_protocol::device_id::DeviceId;

    use super::*;
    use crate::DeviceUri;

    #[test]
    fn a_device_name_cannot_add_a_discovery_line_or_field() {
        let found = Found {
            uri: DeviceUri::new("label", "/dev/a b"),
            id: DeviceId::new("M", "x\" \"y\nfile z"),
        };
        assert_eq!(
            discovery_line(&found),
            "direct platen://label/dev/a%20b \"M x   y file z\" \"M x   y file z (Platen)\" \"MFG:M;MDL:x   y file z;\" \"\""
        );
    }
}
