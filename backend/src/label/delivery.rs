//! One try at one label: sends it within the buffer, and finds out whether it came out.
//!
//! Nobody has published whether a printer that stops keeps the rows that it holds, so this looks
//! at what the printer does next.

use std::time::Duration;

use platen_protocol::label::frame::{command, query};
use platen_protocol::label::job::{Boundary, Label};
use platen_protocol::label::reply::{Counters, Status};

use super::exchange::{Exchange, Reading};
use super::watch::{SUSPICIOUS_SILENCE, Watch};
use super::window::Window;
use crate::{Attendant, Cause, Event, Fault};

const POLL: Duration = Duration::from_millis(20);
/// Small enough that a cancel is seen soon, even on Bluetooth.
const MOST_AT_ONCE: usize = 2000;
/// The pace for a printer that doesn't report its buffer.
const BLIND_BYTES: usize = 8000;
const BLIND_INTERVAL: Duration = Duration::from_millis(50);
/// A printer that says "ready" for this long isn't about to start.
const AT_REST: Duration = Duration::from_millis(1500);
/// Twice what the longest label should take at the slowest speed.
const LONGEST_WORK: Duration = Duration::from_secs(180);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Out,
    /// The printer gave the label up unfinished.
    Dropped,
}

pub struct Delivery<'a> {
    exchange: &'a mut Exchange,
    attendant: &'a mut dyn Attendant,
    label: &'a Label,
    reports_room: bool,
    before: Reading,
    /// When bytes were last sent, not counting interruptions.
    last_sent: Duration,
    sent: Boundary,
    watch: Watch,
}

impl<'a> Delivery<'a> {
    /// Waits until the printer is ready for a label.
    pub fn prepare(
        exchange: &'a mut Exchange,
        attendant: &'a mut dyn Attendant,
        label: &'a Label,
        reports_room: bool,
    ) -> Result<Self, Fault> {
        let (mut watch, began) = (Watch::default(), exchange.now());
        let before = loop {
            let reading = watch.next_reading(exchange, attendant, |_| false)?;
            if !is_working(reading) {
                break reading;
            }
            check_overdue(exchange.now() - began - watch.waited)?;
            exchange.rest(POLL)?;
        };
        (exchange.window, exchange.alarm) = (Window::default(), None);
        Ok(Self {
            last_sent: exchange.now(),
            exchange,
            attendant,
            label,
            reports_room,
            before,
            sent: Boundary::default(),
            watch: Watch::default(),
        })
    }

    /// Whether the printer has the start of a page and waits for its end.
    pub fn leaves_a_page_open(&self) -> bool {
        (1..self.label.bytes.len()).contains(&self.sent.offset) && !self.watch.was_interrupted()
    }

    pub fn run(&mut self) -> Result<Outcome, Fault> {
        let total = self.label.bytes.len();
        while self.sent.offset < total {
            self.attendant.check_cancelled()?;
            if self.take_alarm()? && !self.goes_on()? {
                return Ok(Outcome::Dropped);
            }
            if self.send_some()? {
                self.attendant.report(Event::Progress { done: self.sent.offset, total });
            } else if !self.make_room()? && !self.goes_on()? {
                return Ok(Outcome::Dropped);
            }
        }
        self.see_it_out()
    }

    /// Sends whole commands, and says whether any fitted.
    fn send_some(&mut self) -> Result<bool, Fault> {
        let limit = self.sent.offset + self.exchange.window.room().min(MOST_AT_ONCE);
        let fitting = self.label.boundaries.partition_point(|boundary| boundary.offset <= limit);
        let last = self.label.boundaries[..fitting].last();
        let Some(&end) = last.filter(|end| end.offset > self.sent.offset) else { return Ok(false) };
        self.exchange.send(&self.label.bytes[self.sent.offset..end.offset])?;
        (self.sent, self.last_sent) = (end, self.exchange.now() - self.watch.waited);
        Ok(true)
    }

    /// False if the printer has fallen silent.
    fn make_room(&mut self) -> Result<bool, Fault> {
        check_overdue(self.working_time())?;
        if !self.reports_room {
            if self.sent.offset > 0 {
                self.exchange.send(&query(command::STATUS))?;
                self.exchange.rest(BLIND_INTERVAL)?;
            }
            self.exchange.window.assume(BLIND_BYTES);
            return Ok(true);
        }
        let (asked, room) = (self.exchange.now(), self.exchange.window.room());
        while !self.exchange.ask_for_room()? {
            self.attendant.check_cancelled()?;
            if self.exchange.now() - asked >= SUSPICIOUS_SILENCE {
                (self.watch.was_silent, self.watch.has_printed) = (true, false);
                return Ok(false);
            }
        }
        if self.exchange.window.room() < room + MOST_AT_ONCE {
            self.exchange.rest(POLL)?;
        }
        Ok(true)
    }

    /// Whether some reply has told of a stop.
    fn take_alarm(&mut self) -> Result<bool, Fault> {
        match self.exchange.alarm.take() {
            Some(Status::Cancelled) if self.before.status != Status::Cancelled => {
                Err(Fault::new(Cause::Interrupted, "The label was cancelled at the printer."))
            }
            Some(stop @ Status::Stopped(_)) => {
                self.watch.note(stop);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// After an interruption with part of the label sent: whether the printer still wants the rest.
    fn goes_on(&mut self) -> Result<bool, Fault> {
        let reading = self.follow(|delivery, _| delivery.watch.has_printed)?;
        let has_printed_all = self.rise(reading).is_some_and(|rise| rise.rows() >= self.sent.rows);
        let is_in_place = !self.watch.is_paper_disturbed();
        Ok(self.sent.offset == 0 || self.watch.has_printed || (has_printed_all && is_in_place))
    }

    fn see_it_out(&mut self) -> Result<Outcome, Fault> {
        let reading = self.follow(Self::is_out)?;
        let rise = self.rise(reading);
        if self.is_out(reading) {
            return self.check_whole(rise.unwrap_or_default()).map(|()| Outcome::Out);
        }
        match (rise, self.watch.was_interrupted()) {
            (None, false) => Ok(Outcome::Out),
            (Some(_), true) => Ok(Outcome::Dropped),
            // It was seen to print, so these counters don't count.
            (Some(rise), false) if rise == Counters::default() && self.watch.has_printed => {
                Ok(Outcome::Out)
            }
            (Some(_), false) => Err(Fault::new(
                Cause::Interrupted,
                "The printer came to rest without finishing the label. Check the paper, and switch it off and on.",
            )),
            (None, true) => Err(Fault::new(
                Cause::Interrupted,
                "The printer stopped, and can't say whether the label was finished. Look at the last label.",
            )),
        }
    }

    fn is_out(&self, reading: Reading) -> bool {
        let is_ready = reading.status == Status::Ready;
        match self.rise(reading) {
            Some(rise) => rise.pages > 0 || (is_ready && rise.rows() >= self.label.rows),
            None => is_ready && self.watch.has_printed,
        }
    }

    /// Reads the status until `is_enough`, or until the printer is at rest.
    fn follow(&mut self, is_enough: impl Fn(&Self, Reading) -> bool) -> Result<Reading, Fault> {
        let before = self.before.counters;
        let is_counted = |reading: &Reading| {
            reading.counters.zip(before).is_some_and(|(now, then)| now.since(then).pages > 0)
        };
        let mut last_work = self.working_time();
        loop {
            // A stop that has passed already is older than the reading.
            self.take_alarm()?;
            let reading = self.watch.next_reading(self.exchange, self.attendant, is_counted)?;
            let has_printed = self.watch.has_printed;
            if is_counted(&reading) {
                return Ok(reading);
            }
            self.take_alarm()?;
            self.watch.has_printed = has_printed;
            if is_working(reading) {
                last_work = self.working_time();
                check_overdue(last_work)?;
            }
            if is_enough(self, reading) || self.working_time() >= last_work + AT_REST {
                return Ok(reading);
            }
            self.exchange.rest(POLL)?;
        }
    }

    /// Rows have no checksum, so the counters are the only sign that some were lost.
    fn check_whole(&mut self, rise: Counters) -> Result<(), Fault> {
        let is_short =
            (1..self.label.rows).contains(&rise.rows()) && rise.inked_rows < self.label.inked_rows;
        if is_short {
            let message = format!(
                "The printer counted {} of the label's {} rows, so some were lost. If the label is in fact whole, add ?counters=ignore to the device URI.",
                rise.rows(),
                self.label.rows
            );
            return Err(Fault::new(Cause::Interrupted, message));
        }
        if self.watch.is_paper_disturbed() && !self.watch.waited.is_zero() {
            let message =
                "The printer went on with a label after it had stopped. Look at that one.";
            self.attendant.report(Event::Warning(message));
        }
        Ok(())
    }

    fn rise(&self, reading: Reading) -> Option<Counters> {
        Some(reading.counters?.since(self.before.counters?))
    }

    /// How long the printer has been able to work on what it has.
    fn working_time(&self) -> Duration {
        self.exchange.now() - self.watch.waited - self.last_sent
    }
}

fn is_working(reading: Reading) -> bool {
    matches!(reading.status, Status::Printing | Status::Feeding)
}

fn check_overdue(working_time: Duration) -> Result<(), Fault> {
    if working_time < LONGEST_WORK {
        return Ok(());
    }
    let message = "The label printer doesn't finish. Check for a jam, and switch it off and on.";
    Err(Fault::new(Cause::NotReady("media-jam"), message))
}
