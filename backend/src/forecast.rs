//! The time that a job has left: what is modelled, corrected by the pace so far.

use std::time::Duration;

use crate::Event;

/// The model is trusted as much as this much of real progress.
const TRUST: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Forecast {
    /// Modelled: for the current sheet, and for all that have been expected.
    current: Duration,
    expected: Duration,
    sheets_expected: u32,
    sheets_to_come: u32,
    /// Of the current sheet, from 0 to 1.
    share_done: f64,
    /// When that share was reached. Waits don't count, so it is `None` during one.
    since: Option<Duration>,
    modelled: Duration,
    taken: Duration,
}

impl Forecast {
    pub fn expect(&mut self, modelled: Duration) {
        (self.current, self.expected) = (modelled, self.expected + modelled);
        self.sheets_expected += 1;
    }

    /// `now` is on any steady clock.
    pub fn follow(&mut self, event: Event, now: Duration) {
        match event {
            Event::SheetStarted(sheet) => {
                (self.share_done, self.since) = (0.0, Some(now));
                self.sheets_to_come = sheet.total.saturating_sub(sheet.index);
            }
            Event::Progress { done, total } => self.reach(done as f64 / total.max(1) as f64, now),
            Event::SheetDone(_) => self.reach(1.0, now),
            Event::Waiting { .. } => self.since = None,
            Event::Resumed { .. } => self.since = Some(now),
            Event::Warning(_) => {}
        }
    }

    fn reach(&mut self, share: f64, now: Duration) {
        let share = share.clamp(self.share_done, 1.0);
        self.modelled += self.current.mul_f64(share - self.share_done);
        self.taken += self.since.map_or(Duration::ZERO, |since| now.saturating_sub(since));
        (self.share_done, self.since) = (share, Some(now));
    }

    /// Sheets that haven't arrived yet count as the average of those that have.
    pub fn left(&self) -> Duration {
        let average = self.expected / self.sheets_expected.max(1);
        let modelled = self.current.mul_f64(1.0 - self.share_done)
            + average.saturating_mul(self.sheets_to_come);
        modelled.mul_f64((self.taken + TRUST).div_duration_f64(self.modelled + TRUST))
    }

    /// Coarse enough to change about once a minute.
    pub fn sentence(&self) -> String {
        match (self.left().as_secs() + 30) / 60 {
            0 => "Under a minute is left.".to_owned(),
            minutes @ 1..60 => format!("About {minutes} min left."),
            minutes => format!("About {} h {} min left.", minutes / 60, minutes % 60),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attendant::Sheet;

    #[test]
    fn a_machine_at_half_the_modelled_speed_doubles_the_time_and_waits_do_not_count() {
        let (mut forecast, minutes) =
            (Forecast::default(), |count: u64| Duration::from_secs(60 * count));
        forecast.expect(minutes(40));
        forecast.follow(Event::SheetStarted(Sheet { index: 1, total: 2, page: 1 }), minutes(0));
        assert_eq!(forecast.sentence(), "About 1 h 20 min left.");
        forecast.follow(Event::Progress { done: 1, total: 4 }, minutes(20));
        forecast
            .follow(Event::Waiting { reason: "", message: "", takes_continue: true }, minutes(20));
        forecast.follow(Event::Resumed { reason: "" }, minutes(500));
        forecast.follow(Event::Progress { done: 2, total: 4 }, minutes(520));
        assert_eq!(forecast.sentence(), "About 2 h 0 min left.");
    }
}
