//! Follows the printer's status, and waits while it can't print.

use std::time::Duration;

use platen_protocol::label::reply::{Status, Trouble};

use super::exchange::{Exchange, Reading, silence};
use crate::link::GLANCE;
use crate::{Attendant, Fault};

/// Longer than this is more than a lost reply.
pub const SUSPICIOUS_SILENCE: Duration = Duration::from_secs(3);
const LONGEST_SILENCE: Duration = Duration::from_secs(120);

/// What has happened since a label was begun.
#[derive(Default)]
pub struct Watch {
    trouble: Option<Trouble>,
    pub was_silent: bool,
    /// Whether the head has been seen printing, after the last interruption if there was one.
    pub has_printed: bool,
    /// The time spent on interruptions.
    pub waited: Duration,
}

impl Watch {
    pub fn was_interrupted(&self) -> bool {
        self.trouble.is_some() || self.was_silent
    }

    pub fn is_paper_disturbed(&self) -> bool {
        self.trouble.is_some_and(Trouble::disturbs_the_paper)
    }

    pub fn note(&mut self, status: Status) {
        match status {
            Status::Stopped(trouble) => {
                self.trouble = self.trouble.filter(|it| it.disturbs_the_paper()).or(Some(trouble));
                self.has_printed = false;
            }
            Status::Printing => self.has_printed = true,
            _ => {}
        }
    }

    /// The next reading from a printer that isn't stopped, or any reading that `settles_it`.
    pub fn next_reading(
        &mut self,
        exchange: &mut Exchange,
        attendant: &mut dyn Attendant,
        settles_it: impl Fn(&Reading) -> bool,
    ) -> Result<Reading, Fault> {
        let mut seen = None;
        loop {
            attendant.check_cancelled()?;
            let began = exchange.now();
            seen = match seen {
                Some(reading @ Reading { status, .. }) => {
                    self.note(status);
                    match status {
                        Status::Stopped(trouble) if !settles_it(&reading) => {
                            wait_out(trouble, exchange, attendant)?
                        }
                        _ => return Ok(reading),
                    }
                }
                None if exchange.silent_for() < SUSPICIOUS_SILENCE => {
                    seen = exchange.glance()?;
                    continue;
                }
                None => {
                    (self.was_silent, self.has_printed) = (true, false);
                    wait_for_an_answer(exchange, attendant)?
                }
            };
            self.waited += exchange.now() - began;
        }
    }
}

fn wait_out(
    trouble: Trouble,
    exchange: &mut Exchange,
    attendant: &mut dyn Attendant,
) -> Result<Option<Reading>, Fault> {
    let mut seen = None;
    attendant.wait_for_device(trouble.reason(), &trouble.message(), || {
        exchange.rest(GLANCE)?;
        seen = exchange.glance()?.filter(|reading| reading.status != Status::Stopped(trouble));
        Ok(seen.is_some())
    })?;
    Ok(seen)
}

/// An open cover is the one known reason for silence on a link that is up.
fn wait_for_an_answer(
    exchange: &mut Exchange,
    attendant: &mut dyn Attendant,
) -> Result<Option<Reading>, Fault> {
    let mut seen = None;
    attendant.wait_for_device("cover-open", &silence().message, || {
        seen = exchange.glance()?;
        if exchange.silent_for() > LONGEST_SILENCE { Err(silence()) } else { Ok(seen.is_some()) }
    })?;
    Ok(seen)
}
