//! Keeps all of a job's warnings in its state message.
//!
//! cupsd gives a job the last of its gravest messages. Each warning would replace the one before,
//! and after the first, a request for a new sheet would reach the queue's message and not the job's.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::messages::say;

#[derive(Default)]
pub struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    /// Each new warning gets a line of its own in the log, since a state message may be cut short.
    pub fn add<'a>(&self, warnings: impl IntoIterator<Item = &'a str>) {
        let mut known = self.known();
        let count = known.len();
        for warning in warnings {
            if !known.iter().any(|it| it == warning) {
                say("WARNING", warning);
                known.push(warning.to_owned());
            }
        }
        if known.len() > count.max(1) {
            say("WARNING", &known.join(" "));
        }
    }

    /// Puts a request before the warnings, until [`Self::withdraw_request`].
    pub(super) fn show_request(&self, request: &str) {
        match &self.known()[..] {
            [] => say("INFO", request),
            known => say("WARNING", &format!("{request} {}", known.join(" "))),
        }
    }

    pub(super) fn withdraw_request(&self) {
        let known = self.known();
        if !known.is_empty() {
            say("WARNING", &known.join(" "));
        }
    }

    fn known(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
