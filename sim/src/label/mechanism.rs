//! The buffer, and the head that eats rows from it.

use std::collections::VecDeque;
use std::time::Duration;

use super::identity::Identity;
use super::paper::{Label, Roll};
use super::receiver::Command;
use crate::{Error, Settings};

pub const NO_PAPER: u8 = 35;
pub const COVER_OPEN: u8 = 34;
const GAP_MM: f64 = 3.0;
/// How long a head with nothing to print still says that it is printing.
const LINGER: Duration = Duration::from_secs(1);
/// A printer feeds to find the next gap when its cover is closed.
const SEEK: Duration = Duration::from_millis(300);

pub struct Engine {
    pub roll: Roll,
    /// Commands, the bytes that each takes up, and when it came.
    queue: VecDeque<(Command, usize, Duration)>,
    pub capacity: usize,
    pub used: usize,
    ends_queued: usize,
    /// The longest that a resting head waits for more rows before it starts.
    lead: Duration,
    keeps_rows: bool,
    is_moving: bool,
    busy_until: Duration,
    feeding_until: Duration,
    is_on_a_label: bool,
    last_row: Vec<bool>,
    dot_mm: f64,
    /// Status codes, of which the last shows.
    pub troubles: Vec<u8>,
    pub was_cancelled: bool,
    pub labels_left: Option<u32>,
    pub rows_left: Option<usize>,
    /// Rows moved, inked and blank, and pages.
    pub counters: [u32; 4],
    pub darkness: u8,
    pub speed: u8,
}

impl Engine {
    pub fn new(settings: &Settings, identity: &Identity) -> Result<Self, Error> {
        let head = usize::from(identity.head_dots);
        Ok(Self {
            roll: Roll::new(head, settings.number("stock", head, 1..=head)?, identity.flags),
            queue: VecDeque::new(),
            capacity: settings.number("buffer", 25_000, 1000..=95_000)?,
            used: 0,
            ends_queued: 0,
            lead: Duration::from_millis(settings.number("lead", 500, 0..=600_000)?),
            keeps_rows: settings.choice("on-stop", &[("drop", false), ("keep", true)])?,
            is_moving: false,
            busy_until: Duration::ZERO,
            feeding_until: Duration::ZERO,
            is_on_a_label: false,
            last_row: Vec::new(),
            dot_mm: 25.4 / f64::from(identity.dpi),
            troubles: Vec::new(),
            was_cancelled: false,
            labels_left: Some(settings.number("roll", 0, 0..=100_000)?).filter(|&count| count > 0),
            rows_left: None,
            counters: [112_203, 95_950, 29_016, 222],
            darkness: 5,
            speed: 2,
        })
    }

    pub fn status(&self, now: Duration) -> u8 {
        let lingers = self.is_on_a_label && now < self.busy_until + LINGER;
        match self.troubles.last() {
            Some(&trouble) => trouble,
            None if self.was_cancelled => 12,
            None if now < self.feeding_until => 2,
            None => u8::from(!self.queue.is_empty() || lingers),
        }
    }

    /// Whether rows have come whose page has no end yet.
    pub fn awaits_rows(&self) -> bool {
        self.queue.back().is_some_and(|(command, ..)| *command != Command::PageEnd)
    }

    pub fn has_a_whole_page(&self) -> bool {
        self.ends_queued > 0
    }

    pub fn accept(&mut self, command: Command, size: usize, now: Duration) {
        self.was_cancelled &= command != Command::PageStart;
        if self.was_cancelled || self.is_dropping() {
            return;
        }
        self.used += size;
        self.ends_queued += usize::from(command == Command::PageEnd);
        // A question in the queue starts the head, or it would wait for rows that wait for it.
        if self.has_a_whole_page()
            || self.used >= self.capacity / 2
            || matches!(command, Command::Control { .. })
        {
            self.start(now);
        }
        self.queue.push_back((command, size, now));
    }

    fn start(&mut self, now: Duration) {
        (self.is_moving, self.busy_until) = (true, self.busy_until.max(now));
    }

    fn is_dropping(&self) -> bool {
        !self.keeps_rows && self.troubles.iter().any(|code| [NO_PAPER, COVER_OPEN].contains(code))
    }

    pub fn stop(&mut self, trouble: u8) {
        self.troubles.retain(|&code| code != trouble);
        self.troubles.push(trouble);
        if self.is_dropping() {
            self.abandon();
        }
    }

    pub fn abandon(&mut self) {
        self.queue.clear();
        (self.used, self.ends_queued, self.is_on_a_label, self.is_moving) = (0, 0, false, false);
    }

    pub fn clear(&mut self, trouble: u8, now: Duration) {
        if self.troubles.contains(&trouble) {
            self.troubles.retain(|&code| code != trouble);
            if [NO_PAPER, COVER_OPEN].contains(&trouble) {
                self.feeding_until = now + SEEK;
            }
            self.busy_until = self.feeding_until.max(now);
        }
    }

    pub fn next_step(&self) -> Option<Duration> {
        if !self.troubles.is_empty() {
            None
        } else if self.is_moving {
            Some(self.busy_until)
        } else {
            self.queue.front().map(|(.., came)| self.busy_until.max(*came + self.lead))
        }
    }

    /// Does the next thing in the buffer. Returns a control frame whose turn has come.
    pub fn step(&mut self, now: Duration) -> Option<Command> {
        self.start(now);
        let Some((command, size, came)) = self.queue.pop_front() else {
            self.is_moving = false;
            if let Some(label) = self.roll.labels.last_mut().filter(|_| self.is_on_a_label) {
                label.bands.push(label.rows.len());
            }
            return None;
        };
        self.used -= size;
        match command {
            Command::PageStart => self.is_on_a_label = false,
            Command::PageEnd => self.end_page(),
            Command::Row { mut dots, is_xor, .. } => {
                if is_xor {
                    dots.resize(dots.len().max(self.last_row.len()), false);
                    dots.iter_mut().zip(&self.last_row).for_each(|(dot, last)| *dot ^= last);
                }
                self.last_row = dots;
                self.print_rows(1, came);
            }
            Command::Feed(times) => {
                self.last_row.clear();
                self.print_rows(times, came);
            }
            Command::Repeat(times) => self.print_rows(times, came),
            control => return Some(control),
        }
        None
    }

    fn print_rows(&mut self, wanted: usize, came: Duration) {
        let times = wanted.min(self.rows_left.unwrap_or(wanted));
        if times > 0 {
            self.begin_label();
            self.roll.burn(&self.last_row, times);
        }
        self.counters[0] += times as u32;
        self.counters[if self.last_row.contains(&true) { 1 } else { 2 }] += times as u32;
        self.busy_until += self.travel(times as f64 * self.dot_mm);
        self.rows_left = self.rows_left.map(|left| left - times);
        if times < wanted {
            self.queue.push_front((Command::Repeat(wanted - times), 0, came));
            self.stop(NO_PAPER);
        }
    }

    fn begin_label(&mut self) {
        if !std::mem::replace(&mut self.is_on_a_label, true) {
            self.roll.labels.push(Label { darkness: self.darkness + 1, ..Label::default() });
        }
    }

    /// With no label begun, this feeds a blank one.
    fn end_page(&mut self) {
        self.begin_label();
        if let Some(label) = self.roll.labels.last_mut() {
            label.is_whole = true;
            label.bands.retain(|&row| row < label.rows.len());
        }
        self.is_on_a_label = false;
        self.ends_queued -= 1;
        self.counters[3] += 1;
        self.busy_until += self.travel(GAP_MM);
        self.feeding_until = self.busy_until;
        self.labels_left = self.labels_left.map(|left| left.saturating_sub(1));
        if self.labels_left == Some(0) {
            self.stop(NO_PAPER);
        }
    }

    /// No speeds are published. These are 15 to 55 mm/s.
    fn travel(&self, mm: f64) -> Duration {
        Duration::from_secs_f64(mm / (15.0 + 10.0 * f64::from(self.speed)))
    }

    pub fn feeding_until(&self) -> Duration {
        self.feeding_until
    }
}
