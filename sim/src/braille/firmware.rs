//! What the embosser does and when, after the published 1.6 firmware.

use std::collections::VecDeque;
use std::time::Duration;

use super::paper::{Dot, Paper};
use super::receiver::{Frame, Receiver};
use crate::{Error, Settings, Wake};

const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const EM: u8 = 0x19;

const PUNCH: Duration = Duration::from_millis(190);
/// Either motor's step. The head moves a tenth of a millimetre with each.
const STEP: Duration = Duration::from_micros(781);
const STEPS_WITHIN_A_CELL: u32 = 25;
const STEPS_BETWEEN_CELLS: u32 = 40;
const STEPS_OF_A_FEED: u32 = 12;
/// The paper goes back 2,500 slow steps, however far it had come.
const WINDING_BACK: Duration = Duration::from_millis(4450);
/// The head creeps to its limit switch from wherever it is; this is from the middle of a line.
const FINDING_HOME: Duration = Duration::from_millis(3900);

enum State {
    Off,
    /// After a line, the time at which it gives up on the next.
    Idle {
        rewinds_at: Option<Duration>,
    },
    Embossing {
        dots: VecDeque<(Duration, Dot)>,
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
    receiver: Receiver,
    state: State,
    /// The one buffer: a frame that came while the machine was busy. A later one replaces it.
    waiting: Option<Frame>,
    idle_limit: Duration,
    refusal_chance: f64,
    random: fastrand::Rng,
}

impl Firmware {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let receiver = Receiver::new(settings.choice("dialect", &[("1.2", false), ("1.6", true)])?);
        let mut firmware = Self {
            paper: Paper::new(settings, receiver.cells_per_line())?,
            sent: Vec::new(),
            refused_frames: Plan::default(),
            lost_replies: Plan::default(),
            early_rewinds: Plan::default(),
            aborts: 0,
            lines_cut_short: 0,
            receiver,
            state: State::Off,
            waiting: None,
            idle_limit: Duration::from_secs_f64(settings.number("idle", 10.0, 0.01..=3600.0)?),
            refusal_chance: settings.number("refusals", 0.0, 0.0..=1.0)?,
            random: fastrand::Rng::with_seed(settings.number("seed", 1, 0..=u64::MAX)?),
        };
        firmware.switch(settings.choice("power", &[("on", true), ("off", false)])?);
        Ok(firmware)
    }

    pub fn switch(&mut self, on: bool) {
        self.receiver.reset();
        self.waiting = None;
        self.state = if on { State::Idle { rewinds_at: None } } else { State::Off };
    }

    pub fn is_idle(&self) -> bool {
        matches!(self.state, State::Idle { .. })
    }

    pub fn next_wake(&self) -> Option<Wake> {
        match self.state {
            State::Off => None,
            State::Idle { rewinds_at } => rewinds_at.map(Wake::Timeout),
            State::Embossing { until, .. } | State::Homing { until } => Some(Wake::Work(until)),
        }
    }

    pub fn receive(&mut self, byte: u8, now: Duration) {
        self.run(now);
        if matches!(self.state, State::Off) {
            return;
        }
        let Some(frame) = self.receiver.take(byte) else { return };
        let is_damaged =
            self.refused_frames.strikes_next() || self.random.f64() < self.refusal_chance;
        let frame = if is_damaged { Frame::Damaged } else { frame };
        self.aborts += u64::from(frame == Frame::Abort);
        match (&self.state, &frame) {
            (State::Idle { .. } | State::Embossing { .. }, Frame::Abort) => self.home(now),
            (State::Embossing { .. }, _) => {
                self.lines_cut_short += 1;
                self.finish_line(now);
            }
            _ => {}
        }
        self.waiting = Some(frame);
        self.answer(now);
    }

    /// Does all that is due by `now`.
    pub fn run(&mut self, now: Duration) {
        loop {
            if let State::Embossing { dots, .. } = &mut self.state {
                let due = dots.iter().take_while(|(at, _)| *at <= now).count();
                dots.drain(..due).for_each(|(_, dot)| self.paper.punch(dot));
            }
            let Some(at) = self.next_wake().map(Wake::at).filter(|at| *at <= now) else { return };
            match self.state {
                State::Embossing { .. } => self.finish_line(at),
                State::Homing { .. } => self.state = State::Idle { rewinds_at: None },
                State::Idle { .. } | State::Off => self.home(at),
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
            Frame::Print(rows) => self.start_line(&rows, now),
            // The firmware goes on to "emboss" the abort's empty data.
            Frame::Abort => self.reply(EM),
            Frame::Whoami | Frame::Damaged => {}
        }
    }

    /// The head sweeps the whole width for each row of dots, there and back by turns.
    fn start_line(&mut self, rows: &[Vec<bool>; 3], mut time: Duration) {
        let mut dots = VecDeque::new();
        for (row, raised) in rows.iter().enumerate() {
            for place in 0..raised.len() {
                let column = if row == 1 { raised.len() - 1 - place } else { place };
                if raised[column] {
                    time += PUNCH;
                    dots.push_back((time, Dot { row, column }));
                }
                time += STEP
                    * match place {
                        last if last == raised.len() - 1 => STEPS_OF_A_FEED,
                        even if even % 2 == 0 => STEPS_WITHIN_A_CELL,
                        _ => STEPS_BETWEEN_CELLS,
                    };
            }
        }
        self.state = State::Embossing { dots, until: time + STEP * STEPS_OF_A_FEED };
    }

    fn finish_line(&mut self, now: Duration) {
        self.paper.feed();
        self.reply(EM);
        self.state = State::Idle { rewinds_at: Some(now + self.idle_limit) };
        if self.early_rewinds.strikes_next() {
            self.home(now);
        }
    }

    fn home(&mut self, now: Duration) {
        self.paper.wind_back();
        self.state = State::Homing { until: now + FINDING_HOME + WINDING_BACK };
    }

    fn reply(&mut self, byte: u8) {
        if !self.lost_replies.strikes_next() {
            self.sent.push(byte);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The author's example, which has 20 dots.
    const LINE: &[u8] = b"\x02\x01\x0e\x1d\x98\0\0,\x28\xb8\0\0,\x6c\xc4\0\0\xe2\x03";
    const WHOAMI: &[u8] = b"\x02\x03\0\x03";
    const ABORT: &[u8] = b"\x02\x02\0\x03";

    /// The machine at `end`, after frames at the given seconds.
    fn after(frames: &[(f64, &[u8])], end: f64) -> Firmware {
        let mut firmware = Firmware::new(&Settings::parse("sheets=manual").unwrap()).unwrap();
        for (at, frame) in frames {
            frame.iter().for_each(|&byte| firmware.receive(byte, Duration::from_secs_f64(*at)));
        }
        firmware.run(Duration::from_secs_f64(end));
        firmware
    }

    #[test]
    fn a_line_takes_its_dots_and_three_sweeps() {
        assert_eq!(after(&[(0.0, LINE)], 6.1).sent, [ACK]);
        let done = after(&[(0.0, LINE)], 6.3);
        assert_eq!(done.sent, [ACK, EM]);
        assert_eq!(done.paper.unicode(0), "⠠⠎⠯⠈⠧⠚⠣\n");
    }

    #[test]
    fn even_whoami_cuts_a_line_short() {
        let cut = after(&[(0.0, LINE), (1.0, WHOAMI)], 9.0);
        assert_eq!((cut.paper.dots, cut.lines_cut_short), (4, 1));
        assert_eq!(cut.sent, [ACK, EM, ACK]);
    }

    #[test]
    fn a_late_line_lands_on_the_first() {
        assert_eq!(after(&[(0.0, LINE), (16.0, LINE)], 60.0).paper.doubled_dots, 0);
        assert_eq!(after(&[(0.0, LINE), (17.0, LINE)], 60.0).paper.doubled_dots, 20);
    }

    #[test]
    fn abort_is_answered_from_home_with_a_stray_em() {
        assert_eq!(after(&[(0.0, LINE), (1.0, ABORT)], 5.0).sent, [ACK]);
        let home = after(&[(0.0, LINE), (1.0, ABORT)], 10.0);
        assert_eq!((home.sent, home.paper.dots), (vec![ACK, ACK, EM], 4));
    }
}
