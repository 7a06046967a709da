//! The cable or the air: reports, a finite rate, and replies with stale bytes behind them.

use std::collections::VecDeque;
use std::time::Duration;

use super::receiver::number;
use crate::{Error, Outbox, Settings};

const REPORT: usize = 64;
const REPORT_ID: u8 = 0x1e;
const PAYLOAD: usize = REPORT - 2;

pub struct Wire {
    has_reports: bool,
    byte_time: Duration,
    /// The start of a report whose end hasn't come.
    partial: Vec<u8>,
    arriving: VecDeque<(Duration, Vec<u8>)>,
    /// The firmware never clears its sending buffer.
    last_report: [u8; REPORT],
    pub outbox: Outbox,
    pub replies_made: u64,
    /// Replies, by their count, that the host never gets.
    pub losing: Vec<u64>,
    pub bytes_carried: usize,
}

impl Wire {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        // What is left from before the host came is a reply too, to catch a careless reader.
        let stale = b"\x1f\x70\x01\x23\x88".repeat(13);
        Ok(Self {
            has_reports: settings.choice("framing", &[("reports", true), ("bare", false)])?,
            byte_time: Duration::from_secs(1)
                / settings.number("rate", 62_000, 100..=10_000_000)?,
            partial: Vec::new(),
            arriving: VecDeque::new(),
            last_report: std::array::from_fn(|index| stale[index]),
            outbox: Outbox::default(),
            replies_made: 0,
            losing: Vec::new(),
            bytes_carried: 0,
        })
    }

    /// A real report arrives whole or not at all, so half of one doesn't outlive its sender.
    pub fn forget_partial_report(&mut self) {
        self.partial.clear();
    }

    pub fn carry(&mut self, bytes: &[u8], now: Duration) {
        if !self.has_reports {
            return bytes.chunks(PAYLOAD).for_each(|piece| self.schedule(piece.to_vec(), now));
        }
        let all = [std::mem::take(&mut self.partial).as_slice(), bytes].concat();
        let mut rest = &all[..];
        while rest.len() >= REPORT {
            let (length, header) = match rest[0] {
                REPORT_ID => number(&rest[1..]).map_or((0, 1), |(length, size)| (length, size + 1)),
                _ => (0, 1),
            };
            let Some(report) = rest.split_off(..(header + length).next_multiple_of(REPORT)) else {
                break;
            };
            self.schedule(report[header..header + length].to_vec(), now);
        }
        self.partial = rest.to_vec();
    }

    fn schedule(&mut self, payload: Vec<u8>, now: Duration) {
        self.bytes_carried += payload.len();
        let size = if self.has_reports { payload.len().max(PAYLOAD) } else { payload.len() };
        let start = self.last_arrival().unwrap_or(now).max(now);
        self.arriving.push_back((start + self.byte_time * size as u32, payload));
    }

    pub fn next_arrival(&self) -> Option<Duration> {
        self.arriving.front().map(|(at, _)| *at)
    }

    pub fn last_arrival(&self) -> Option<Duration> {
        self.arriving.back().map(|(at, _)| *at)
    }

    pub fn take_arrival(&mut self) -> Vec<u8> {
        self.arriving.pop_front().map(|(_, bytes)| bytes).unwrap_or_default()
    }

    pub fn reply(&mut self, command: u8, data: &[u8], now: Duration) {
        self.replies_made += 1;
        if self.losing.contains(&self.replies_made) {
            return;
        }
        let mut frame = [&[0x1f, command, data.len() as u8], data].concat();
        frame.push(super::receiver::checksum(&frame[1..]));
        if !self.has_reports {
            return self.outbox.put(now, frame);
        }
        for payload in frame.chunks(PAYLOAD) {
            self.last_report[..2].copy_from_slice(&[REPORT_ID, payload.len() as u8]);
            self.last_report[2..2 + payload.len()].copy_from_slice(payload);
            self.outbox.put(now, self.last_report);
        }
    }
}
