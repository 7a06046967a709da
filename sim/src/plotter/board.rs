//! The Arduino: its boot loader, its serial buffer, and when the firmware takes a line from it.

use std::collections::VecDeque;
use std::time::Duration;

/// Ten bits at 9600 baud.
pub const BYTE_TIME: Duration = Duration::from_micros(1042);
pub const LOOK_INTERVAL: Duration = Duration::from_millis(200);
const BUFFER_BYTES: usize = 63;
const LINE_BYTES: usize = 12;

pub struct Board {
    /// The published firmware reads only when exactly one line waits.
    wants_exactly_a_line: bool,
    /// Until then, the boot loader swallows what arrives.
    pub booted_at: Duration,
    /// When the firmware last finished something. It looks at the port at intervals from then.
    pub free_at: Duration,
    /// Each byte, with the time at which it has arrived.
    buffer: VecDeque<(Duration, u8)>,
}

impl Board {
    pub fn new(wants_exactly_a_line: bool, booted_at: Duration) -> Self {
        Self { wants_exactly_a_line, booted_at, free_at: booted_at, buffer: VecDeque::new() }
    }

    pub fn receive(&mut self, bytes: &[u8], now: Duration) {
        let mut at = self.buffer.back().map_or(now, |(last, _)| now.max(*last));
        for &byte in bytes {
            at += BYTE_TIME;
            if at >= self.booted_at && self.buffer.len() < BUFFER_BYTES {
                self.buffer.push_back((at, byte));
            }
        }
    }

    pub fn holds_a_line(&self) -> bool {
        self.buffer.len() >= LINE_BYTES
    }

    pub fn is_hung(&self) -> bool {
        self.holds_a_line() && self.next_read().is_none()
    }

    /// The look that will find a line.
    pub fn next_read(&self) -> Option<Duration> {
        let (whole_at, _) = self.buffer.get(LINE_BYTES - 1)?;
        let wait = whole_at.saturating_sub(self.free_at);
        let looks = wait.as_nanos().div_ceil(LOOK_INTERVAL.as_nanos()).max(1);
        let look = self.free_at + LOOK_INTERVAL * looks as u32;
        let has_more = self.buffer.get(LINE_BYTES).is_some_and(|(at, _)| *at <= look);
        (!(has_more && self.wants_exactly_a_line)).then_some(look)
    }

    /// A line that the firmware has read by `now`, and when it did.
    pub fn read(&mut self, now: Duration) -> Option<(Duration, [u8; LINE_BYTES])> {
        let at = self.next_read().filter(|at| *at <= now)?;
        let line = std::array::from_fn(|index| self.buffer[index].1);
        self.buffer.drain(..LINE_BYTES);
        self.free_at = at;
        Some((at, line))
    }
}
