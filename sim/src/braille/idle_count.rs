//! The firmware's count of its idle time, which decides when the paper is wound back.
//!
//! Nothing but a rewind restarts it. So the rewind comes anything up to the limit after a line, and
//! the pauses between lines add up.

use std::time::Duration;

use crate::{Error, Settings};

/// One round of the main loop, which is the least that passes between two lines.
const TICK: Duration = Duration::from_micros(100);

pub struct IdleCount {
    limit: Duration,
    /// What the count was at `since`.
    counted: Duration,
    since: Duration,
    /// Whether a line has ended since the last rewind.
    is_armed: bool,
    /// Unless it does, it restarts with the first line after a whoami, so that a job in real time
    /// goes the same way whenever it starts.
    runs_freely: bool,
    was_greeted: bool,
}

impl IdleCount {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let seconds = |name, default, least| {
            settings.number(name, default, least..=3600.0).map(Duration::from_secs_f64)
        };
        Ok(Self {
            limit: seconds("idle", 10.0, 0.01)?,
            counted: seconds("count", 0.0, 0.0)?,
            since: Duration::ZERO,
            is_armed: false,
            runs_freely: settings.text("count").is_some(),
            was_greeted: false,
        })
    }

    pub fn counted(&self) -> Duration {
        self.counted
    }

    pub fn set(&mut self, counted: Duration, now: Duration) {
        (self.counted, self.since, self.runs_freely) = (counted, now, true);
    }

    /// For a machine that is idle.
    pub fn rewinds_at(&self) -> Option<Duration> {
        self.is_armed.then(|| self.since + self.limit.saturating_sub(self.counted))
    }

    pub fn hear_whoami(&mut self) {
        self.was_greeted = true;
    }

    pub fn begin_line(&mut self, now: Duration) {
        let total = self.counted + now.saturating_sub(self.since);
        let restarts = std::mem::take(&mut self.was_greeted) && !self.runs_freely;
        let nanoseconds = if restarts { 0 } else { total.as_nanos() % self.limit.as_nanos() };
        self.counted = Duration::from_nanos(nanoseconds as u64);
    }

    pub fn end_line(&mut self, now: Duration) {
        (self.counted, self.since, self.is_armed) = (self.counted + TICK, now, true);
    }

    pub fn restart(&mut self, at: Duration) {
        (self.counted, self.since, self.is_armed) = (Duration::ZERO, at, false);
    }
}
