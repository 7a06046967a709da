//! What the embosser does and when, after the published 1.6 firmware.

use std::time::Duration;

use super::idle_count::IdleCount;
use super::mechanism::{FEED, Head};
use super::paper::Paper;
use super::receiver::{Frame, Receiver};
use crate::{Error, Settings, Wake};

const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const EM: u8 = 0x19;

enum State {
    Off,
    Idle,
    /// `until` is the end of the bit in hand, and `bits` is where the line ends.
    Embossing {
        rows: [Vec<bool>; 3],
        done: usize,
        bits: usize,
        until: Duration,
    },
    /// The last feed of a line.
    Feeding {
        until: Duration,
    },
    Homing {
        until: Duration,
    },
}

/// Which of the coming frames, replies or lines a fault strikes.
#[derive(Default)]
pub struct Plan {
    seen: u64,
    due: Vec<u64>,
}

impl Plan {
    pub fn plan(&mut self, nth_from_now: u32) {
        self.due.push(self.seen + u64::from(nth_from_now));
    }

    fn strikes_next(&mut self) -> bool {
        self.seen += 1;
        self.due.contains(&self.seen)
    }
}

pub struct Firmware {
    pub paper: Paper,
    pub sent: Vec<u8>,
    pub refused_frames: Plan,
    pub lost_replies: Plan,
    pub early_rewinds: Plan,
    pub aborts: u64,
    pub lines_cut_short: u64,
    pub idle_count: IdleCount,
    receiver: Receiver,
    head: Head,
    state: State,
    /// A frame that came while the machine was busy. A later one replaces it.
    waiting: Option<Frame>,
    /// Whether a whole line can wait there while another is embossed.
    has_second_buffer: bool,
    /// As a share of the published machine's.
    speed: f64,
    refusal_chance: f64,
    random: fastrand::Rng,
}

impl Firmware {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let is_1_6 = settings.choice("dialect", &[("1.2", false), ("1.6", true)])?;
        let receiver = Receiver::new(is_1_6);
        Ok(Self {
            paper: Paper::new(settings, receiver.cells_per_line())?,
            sent: Vec::new(),
            refused_frames: Plan::default(),
            lost_replies: Plan::default(),
            early_rewinds: Plan::default(),
            aborts: 0,
            lines_cut_short: 0,
            idle_count: IdleCount::new(settings)?,
            receiver,
            head: Head::new(is_1_6),
            state: if settings.choice("power", &[("on", true), ("off", false)])? {
                State::Idle
            } else {
                State::Off
            },
            waiting: None,
            has_second_buffer: is_1_6,
            speed: settings.number("speed", 100.0, 10.0..=100.0)? / 100.0,
            refusal_chance: settings.number("refusals", 0.0, 0.0..=1.0)?,
            random: fastrand::Rng::with_seed(settings.number("seed", 1, 0..=u64::MAX)?),
        })
    }

    pub fn switch(&mut self, on: bool, now: Duration) {
        self.receiver.reset();
        self.waiting = None;
        self.head.home();
        self.idle_count.restart(now);
        self.state = if on { State::Idle } else { State::Off };
    }

    pub fn is_idle(&self) -> bool {
        matches!(self.state, State::Idle)
    }

    pub fn next_wake(&self) -> Option<Wake> {
        match self.state {
            State::Off => None,
            State::Idle => self.idle_count.rewinds_at().map(Wake::Timeout),
            State::Embossing { until, .. } | State::Feeding { until } | State::Homing { until } => {
                Some(Wake::Work(until))
            }
        }
    }

    pub fn receive(&mut self, byte: u8, now: Duration) {
        self.run(now);
        if matches!(self.state, State::Off) {
            return;
        }
        let Some(frame) = self.receiver.take(byte) else { return };
        let can_wait = self.has_second_buffer && matches!(frame, Frame::Print(_));
        let is_damaged =
            self.refused_frames.strikes_next() || self.random.f64() < self.refusal_chance;
        let frame = if is_damaged { Frame::Damaged } else { frame };
        self.aborts += u64::from(frame == Frame::Abort);
        if let State::Embossing { done, bits, .. } = &mut self.state
            && !can_wait
        {
            // The frame's length replaces the line's, which is looked at after each byte.
            *bits = done.next_multiple_of(8);
            self.lines_cut_short += u64::from(frame != Frame::Abort);
        }
        self.waiting = Some(frame);
        self.answer(now);
    }

    /// Does all that is due by `now`.
    pub fn run(&mut self, now: Duration) {
        while let Some(at) = self.next_wake().map(Wake::at).filter(|at| *at <= now) {
            match self.state {
                State::Embossing { .. } => self.next_bit(at),
                State::Feeding { .. } => self.finish_line(at),
                State::Homing { .. } => self.state = State::Idle,
                State::Idle | State::Off => self.rewind(at),
            }
            self.answer(at);
        }
    }

    /// Takes up the waiting frame, if the machine is free to.
    fn answer(&mut self, now: Duration) {
        let is_idle = self.is_idle();
        let Some(frame) = self.waiting.take_if(|_| is_idle) else { return };
        self.reply(if frame == Frame::Damaged { NAK } else { ACK });
        match frame {
            Frame::Print(rows) => {
                self.idle_count.begin_line(now);
                self.state =
                    State::Embossing { bits: 3 * rows[0].len(), rows, done: 0, until: now };
                self.next_bit(now);
            }
            // The firmware goes on to "emboss" the abort's empty data, and doesn't home for that.
            Frame::Abort => {
                self.idle_count.begin_line(now);
                self.report_done(now);
            }
            Frame::Whoami => self.idle_count.hear_whoami(),
            Frame::Damaged => {}
        }
    }

    /// The end of the line is seen before an abort, so one on a byte's last bit doesn't home.
    fn next_bit(&mut self, now: Duration) {
        let State::Embossing { rows, done, bits, until } = &mut self.state else { return };
        if done == bits {
            self.state = State::Feeding { until: now + FEED };
        } else if self.waiting == Some(Frame::Abort) {
            self.rewind(now);
        } else {
            let (dot, time) = self.head.pass(rows, *done);
            dot.into_iter().for_each(|dot| self.paper.punch(dot));
            (*done, *until) = (*done + 1, now + time.div_f64(self.speed));
        }
    }

    fn finish_line(&mut self, now: Duration) {
        self.paper.feed();
        self.report_done(now);
        let has_counted_out = self.idle_count.rewinds_at() == Some(now);
        if self.early_rewinds.strikes_next() || has_counted_out {
            self.rewind(now);
        }
    }

    fn report_done(&mut self, now: Duration) {
        self.head.end_line();
        self.reply(EM);
        self.idle_count.end_line(now);
        self.state = State::Idle;
    }

    fn rewind(&mut self, now: Duration) {
        let until = now + self.head.home();
        self.paper.wind_back();
        self.idle_count.restart(until);
        self.state = State::Homing { until };
    }

    fn reply(&mut self, byte: u8) {
        if !self.lost_replies.strikes_next() {
            self.sent.push(byte);
        }
    }
}

#[cfg(test)]
mod tests;
