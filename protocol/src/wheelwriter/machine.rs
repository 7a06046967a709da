//! What the typewriter says about itself.

use std::fmt;
use std::str::FromStr;

use crate::units::{CarriageSteps, PlatenSteps};

/// The answer to `QueryModel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Wheelwriter3,
    Wheelwriter5,
    Wheelwriter6,
    Other(u8),
}

impl Model {
    pub fn from_reply(reply: u8) -> Self {
        match reply {
            0x06 => Self::Wheelwriter3,
            0x25 => Self::Wheelwriter5,
            0x26 => Self::Wheelwriter6,
            other => Self::Other(other),
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wheelwriter3 => "Wheelwriter 3",
            Self::Wheelwriter5 => "Wheelwriter 5",
            Self::Wheelwriter6 => "Wheelwriter 6",
            Self::Other(_) => "Wheelwriter",
        })
    }
}

/// The fitted wheel's spacing. Its text form is `10`, `12`, `15` or `PS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pitch {
    Cpi10,
    Cpi12,
    Cpi15,
    Proportional,
}

impl Pitch {
    /// The device id field that carries it.
    pub const DEVICE_ID_KEY: &str = "PITCH";
    pub const NO_WHEEL_REPLY: u8 = 0x21;

    /// Reads the answer to `QueryPitch`; `None` when it names no wheel.
    pub fn from_reply(reply: u8) -> Option<Self> {
        match reply {
            0x40 => Some(Self::Cpi10),
            0x20 => Some(Self::Cpi12),
            0x10 => Some(Self::Cpi15),
            0x08 => Some(Self::Proportional),
            _ => None,
        }
    }

    /// The width of every character, if they share one.
    pub fn advance(self) -> Option<CarriageSteps> {
        match self {
            Self::Cpi10 => Some(CarriageSteps(12)),
            Self::Cpi12 => Some(CarriageSteps(10)),
            Self::Cpi15 => Some(CarriageSteps(8)),
            Self::Proportional => None,
        }
    }

    pub fn line(self) -> PlatenSteps {
        PlatenSteps(if self == Self::Cpi15 { 12 } else { 16 })
    }
}

impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cpi10 => "10",
            Self::Cpi12 => "12",
            Self::Cpi15 => "15",
            Self::Proportional => "PS",
        })
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a pitch is 10, 12, 15 or PS")]
pub struct UnknownPitch;

impl FromStr for Pitch {
    type Err = UnknownPitch;

    fn from_str(text: &str) -> Result<Self, UnknownPitch> {
        [Self::Cpi10, Self::Cpi12, Self::Cpi15, Self::Proportional]
            .into_iter()
            .find(|pitch| pitch.to_string().eq_ignore_ascii_case(text))
            .ok_or(UnknownPitch)
    }
}

/// The answer to `QueryStatus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u8);

impl Status {
    const SENSOR: u8 = 0x40;

    pub fn is_at_rest(self) -> bool {
        self.0 & !Self::SENSOR == 0
    }

    pub fn carriage_is_moving(self) -> bool {
        self.0 & 0x04 != 0
    }

    pub fn platen_is_moving(self) -> bool {
        self.0 & 0x10 != 0
    }

    /// The wheel is being changed, or the carriage is at its left stop.
    pub fn sensor_is_interrupted(self) -> bool {
        self.0 & Self::SENSOR != 0
    }
}
