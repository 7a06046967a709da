use std::collections::VecDeque;
use std::time::Duration;

/// Bytes that a device will have sent by some time. They leave in the order they were put in.
#[derive(Debug, Default)]
pub struct Outbox(VecDeque<(Duration, Vec<u8>)>);

impl Outbox {
    pub fn put(&mut self, at: Duration, bytes: impl Into<Vec<u8>>) {
        self.0.push_back((at, bytes.into()));
    }

    pub fn take(&mut self, now: Duration) -> Vec<u8> {
        let due = self.0.iter().take_while(|(at, _)| *at <= now).count();
        self.0.drain(..due).flat_map(|(_, bytes)| bytes).collect()
    }

    pub fn next_due(&self) -> Option<Duration> {
        self.0.front().map(|(at, _)| *at)
    }
}
