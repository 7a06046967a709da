//! The typewriter's motor board: what each bus command does, and how long it takes.

use std::time::Duration;

use super::paper::Paper;
use crate::{Error, Settings};

pub const PITCH_REPLIES: [(&str, u8); 5] =
    [("12", 0x20), ("10", 0x40), ("15", 0x10), ("PS", 0x08), ("none", 0x21)];
pub const WHEELWRITER_3: u8 = 0x06;

const ADDRESS: u8 = 0x21;
/// A command and its acknowledgements on the wire.
const BUS_TIME: Duration = Duration::from_millis(1);
const STRIKE_MS: f64 = 62.4;
const RESET_MS: f64 = 2600.0;
const SPIN_MS: f64 = 175.0;
const WIDEST_CARRIAGE: i32 = 1584;

const HEAVY: u8 = 0x01;
const UNDERLINE: u8 = 0x04;
const CENTRING: u8 = 0x80;
const UNDERSCORE: u8 = 0x4f;

/// The status bits of what is moving.
const STRIKING: u8 = 0x07;
const CARRIAGE: u8 = 0x04;
const PLATEN: u8 = 0x10;

pub enum Answer {
    Accepted { reply: u8, at: Duration },
    Refused { byte: u8 },
    Silence,
}

#[derive(Clone, Copy, Default)]
struct Motion {
    moving: u8,
    start: Duration,
    end: Duration,
}

pub struct Motors {
    pub paper: Paper,
    /// In steps from the sheet's left edge.
    pub carriage: i32,
    pub features: u8,
    pub inked_strikes: u64,
    /// How often the carriage was driven against an end of its rail.
    pub crashes: u32,
    /// The time model's total for all that was carried out.
    pub working_time: Duration,
    /// The commands carried out, once a test has put a list here.
    pub log: Option<Vec<[u8; 3]>>,
    pub(super) model: u8,
    pub(super) pitch: u8,
    pub(super) is_on: bool,
    pub(super) has_spun: bool,
    pub(super) commands_seen: u64,
    pub(super) refusing: Vec<u64>,
    /// What a real typewriter does when it answers a last word so is unknown; this is the worst.
    pub(super) dropping: Vec<u64>,
    widest_advance: i32,
    slip: i32,
    speed: f64,
    /// A job spins the wheel for a sheet straight after a query. Any other spin is a bell.
    was_queried: bool,
    refusal_chance: f64,
    dice: fastrand::Rng,
    motion: Motion,
    rest_is_awaited: bool,
}

impl Motors {
    pub(super) fn new(settings: &Settings, paper: Paper) -> Result<Self, Error> {
        Ok(Self {
            paper,
            carriage: 0,
            features: 0,
            inked_strikes: 0,
            crashes: 0,
            working_time: Duration::ZERO,
            log: None,
            model: settings.choice("model", &[("6", 0x26), ("5", 0x25), ("3", WHEELWRITER_3)])?,
            pitch: settings.choice("pitch", &PITCH_REPLIES)?,
            is_on: settings.choice("power", &[("on", true), ("off", false)])?,
            has_spun: false,
            commands_seen: 0,
            refusing: Vec::new(),
            dropping: Vec::new(),
            widest_advance: settings.number("advances", 63, 12..=63)?,
            slip: settings.number("slip", 0, 0..=16)?,
            speed: settings.number("speed", 100.0, 10.0..=500.0)? / 100.0,
            was_queried: false,
            refusal_chance: settings.number("refusals", 0.0, 0.0..=1.0)?,
            dice: fastrand::Rng::with_seed(settings.number("seed", 1, 0..=u64::MAX)?),
            motion: Motion::default(),
            rest_is_awaited: false,
        })
    }

    pub(super) fn offer(&mut self, address: u8, command: [u8; 3], now: Duration) -> Answer {
        if !self.is_on || address != ADDRESS {
            return Answer::Silence;
        }
        self.commands_seen += 1;
        if self.refusing.contains(&self.commands_seen) || self.dice.f64() < self.refusal_chance {
            return Answer::Refused { byte: u8::from(!matches!(command[0], 0 | 1 | 7 | 8 | 0x0b)) };
        }
        if self.dropping.contains(&self.commands_seen) && (0x02..=0x06).contains(&command[0]) {
            return Answer::Accepted { reply: 1, at: now + BUS_TIME };
        }
        if let Some(log) = &mut self.log {
            log.push(command);
        }
        let (reply, at) = self.carry_out(command, now + BUS_TIME);
        self.was_queried = matches!(command[0], 0x08 | 0x0b);
        Answer::Accepted { reply, at }
    }

    /// A command from the typewriter's own logic, which is never refused and asks for no sheet.
    pub(super) fn obey(&mut self, command: [u8; 3], now: Duration) -> (u8, Duration) {
        match command[0] {
            0x07 => (0, self.begin(STRIKING, SPIN_MS, now + BUS_TIME)),
            _ => self.carry_out(command, now + BUS_TIME),
        }
    }

    fn carry_out(&mut self, [code, first, second]: [u8; 3], now: Duration) -> (u8, Duration) {
        let sign = if first & 0x80 == 0 { -1 } else { 1 };
        let accepted = match code {
            0x00 => return (self.model, now),
            0x01 => {
                self.begin(STRIKING, RESET_MS, now);
                return (self.pitch, self.motion.end);
            }
            0x03 if self.features & CENTRING != 0 => {
                self.slide(-i32::from(second) / 2);
                self.begin(CARRIAGE, STRIKE_MS, now)
            }
            0x02 => self.strike(first, 0, now),
            0x03 => self.strike(first, self.widest_advance.min(second.into()), now),
            0x04 => {
                self.paper.lift_off(self.carriage, first);
                self.begin(STRIKING, STRIKE_MS, now)
            }
            0x05 => {
                let steps = i32::from(first & 0x7f);
                self.paper.feed(if sign < 0 { (self.slip - steps).min(0) } else { steps });
                self.begin(PLATEN, 5.1 * f64::from(steps), now)
            }
            0x06 => {
                let steps = i32::from(first & 0x07) << 8 | i32::from(second);
                self.slide(sign * steps);
                self.begin(CARRIAGE, 180.0 + 0.6 * f64::from(steps), now)
            }
            0x07 => {
                if self.was_queried {
                    self.has_spun = true;
                    self.paper.hear_spin();
                }
                self.begin(STRIKING, SPIN_MS, now)
            }
            0x08 => return (self.pitch, now),
            0x09 => {
                self.features = first;
                now.max(self.motion.end)
            }
            0x0b => {
                self.rest_is_awaited = now < self.motion.end;
                return (if self.rest_is_awaited { self.motion.moving } else { 0 }, now);
            }
            _ => now,
        };
        (0, accepted)
    }

    pub(super) fn width(&self, petal: u8) -> i32 {
        match self.pitch {
            0x40 => 12,
            0x10 => 8,
            0x08 => self.paper.proportional_width(petal),
            _ => 10,
        }
    }

    fn strike(&mut self, petal: u8, advance: i32, now: Duration) -> Duration {
        let underline = if self.features & UNDERLINE == 0 { 0 } else { UNDERSCORE };
        for petal in [petal, underline].into_iter().filter(|&petal| petal != 0) {
            self.inked_strikes += 1;
            let width = self.width(petal);
            self.paper.strike(self.carriage, petal, width, self.features & HEAVY != 0);
        }
        self.slide(advance);
        let strikes = if underline == 0 { 1.0 } else { 2.0 };
        self.begin(STRIKING, strikes * STRIKE_MS + 0.6 * f64::from((advance - 12).max(0)), now)
    }

    fn slide(&mut self, steps: i32) {
        self.carriage += steps;
        self.crashes += u32::from(!(0..=WIDEST_CARRIAGE).contains(&self.carriage));
    }

    /// Starts a motion when the last one allows, which is also when the command is acknowledged.
    fn begin(&mut self, moving: u8, milliseconds: f64, now: Duration) -> Duration {
        let length = Duration::from_secs_f64(milliseconds / 1000.0 / self.speed);
        let last = self.motion;
        if matches!((last.moving, moving), (CARRIAGE, PLATEN) | (PLATEN, CARRIAGE)) {
            self.working_time += length.saturating_sub(last.end - last.start);
            self.motion =
                Motion { moving: CARRIAGE | PLATEN, start: now, end: last.end.max(now + length) };
            return now;
        }
        let start = now.max(last.end);
        self.working_time += length;
        self.motion = Motion { moving, start, end: start + length };
        start
    }

    /// When the motion ends, if the host has been asking.
    pub(super) fn awaited_rest(&self) -> Option<Duration> {
        self.rest_is_awaited.then_some(self.motion.end)
    }

    pub(super) fn settle(&mut self, now: Duration) {
        self.rest_is_awaited &= now < self.motion.end;
    }
}
