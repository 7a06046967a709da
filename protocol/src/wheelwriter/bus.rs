//! Commands to the typewriter's motor board.

use crate::units::{CarriageSteps, PlatenSteps};

/// The motor board's bus address, without the ninth bit.
pub const MOTOR_BOARD: u8 = 0x21;
/// The widest advance that the board's source allows in a strike.
pub const WIDEST_ADVANCE: CarriageSteps = CarriageSteps(63);
/// The widest advance that the typewriter itself was seen to use.
pub const NATIVE_ADVANCE: CarriageSteps = CarriageSteps(12);
pub const LONGEST_CARRIAGE_MOVE: CarriageSteps = CarriageSteps(0x7ff);
pub const LONGEST_PLATEN_MOVE: PlatenSteps = PlatenSteps(0x7f);
/// The writing line of the widest models.
pub const LONGEST_LINE: CarriageSteps = CarriageSteps(1584);

const FORWARD: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("0x{0:02x} is not a typewriter command")]
    UnknownCommand(u8),
    #[error("the printwheel has no position 0x{0:02x}")]
    Position(u8),
    #[error("a move of {0} steps doesn't fit in one command")]
    Distance(i32),
}

/// A position on the printwheel, 1 to 96, or the blank at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Petal(u8);

impl Petal {
    pub const BLANK: Self = Self(0);
    pub const COUNT: u8 = 96;

    pub fn new(position: u8) -> Result<Self, Error> {
        if position <= Self::COUNT { Ok(Self(position)) } else { Err(Error::Position(position)) }
    }

    /// Every position that carries a character.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=Self::COUNT).map(Self)
    }

    pub fn position(self) -> u8 {
        self.0
    }
}

/// The bits of command 0x09.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(pub u8);

impl Features {
    pub const NORMAL: Self = Self(0);
    pub const HEAVY_IMPRESSION: Self = Self(0x01);
    pub const HALF_SPACE_SHIFT: Self = Self(0x02);
    pub const UNDERLINE: Self = Self(0x04);
    pub const AUTO_REPEAT: Self = Self(0x08);
    pub const PLAYBACK: Self = Self(0x20);
    pub const DECIMAL_TAB: Self = Self(0x40);
    pub const CENTRING: Self = Self(0x80);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    QueryModel,
    /// Homes the machine, which takes 2.6 s, and answers like `QueryPitch`.
    Reset,
    StrikeInPlace(Petal),
    Strike {
        petal: Petal,
        advance: CarriageSteps,
    },
    /// Strikes through the lift-off tape. The carriage ends where it began, whatever `width` is.
    Erase {
        petal: Petal,
        width: CarriageSteps,
    },
    MovePlaten(PlatenSteps),
    MoveCarriage(CarriageSteps),
    SpinWheel,
    QueryPitch,
    SetFeatures(Features),
    SetLanguage(u8),
    QueryStatus,
    /// 0x0c, of unknown purpose. It has a second argument on a Wheelwriter 3 only.
    Notice(u8, u8),
    /// 0x0d, which says why the next move is made.
    Announce(u8),
    /// 0x0e, a key pressed with Code.
    CodeKey(u8),
}

impl Command {
    /// How many arguments follow `code` on a Wheelwriter 5 or 6.
    pub fn argument_count(code: u8) -> Result<usize, Error> {
        match code {
            0x00 | 0x01 | 0x07 | 0x08 | 0x0b => Ok(0),
            0x05 | 0x09 | 0x0a | 0x0c | 0x0d | 0x0e => Ok(1),
            0x02 | 0x03 | 0x04 | 0x06 => Ok(2),
            _ => Err(Error::UnknownCommand(code)),
        }
    }

    /// The code and two arguments, padded with zeros as the relay takes them.
    pub fn encode(self) -> Result<[u8; 3], Error> {
        Ok(match self {
            Self::QueryModel => [0x00, 0, 0],
            Self::Reset => [0x01, 0, 0],
            Self::StrikeInPlace(petal) => [0x02, petal.0, 0],
            Self::Strike { petal, advance } => [0x03, petal.0, advance_byte(advance)?],
            Self::Erase { petal, width } => [0x04, petal.0, advance_byte(width)?],
            Self::MovePlaten(steps) => {
                let (direction, [_, distance]) = signed(steps.0, LONGEST_PLATEN_MOVE.0)?;
                [0x05, direction | distance, 0]
            }
            Self::MoveCarriage(steps) => {
                let (direction, [high, low]) = signed(steps.0, LONGEST_CARRIAGE_MOVE.0)?;
                [0x06, direction | high, low]
            }
            Self::SpinWheel => [0x07, 0, 0],
            Self::QueryPitch => [0x08, 0, 0],
            Self::SetFeatures(features) => [0x09, features.0, 0],
            Self::SetLanguage(language) => [0x0a, language, 0],
            Self::QueryStatus => [0x0b, 0, 0],
            Self::Notice(first, second) => [0x0c, first, second],
            Self::Announce(reason) => [0x0d, reason, 0],
            Self::CodeKey(key) => [0x0e, key, 0],
        })
    }

    pub fn decode([code, first, second]: [u8; 3]) -> Result<Self, Error> {
        let sign = if first & FORWARD == 0 { -1 } else { 1 };
        let distance = i32::from(first & !FORWARD);
        let advance = CarriageSteps(second.into());
        Ok(match code {
            0x00 => Self::QueryModel,
            0x01 => Self::Reset,
            0x02 => Self::StrikeInPlace(Petal::new(first)?),
            0x03 => Self::Strike { petal: Petal::new(first)?, advance },
            0x04 => Self::Erase { petal: Petal::new(first)?, width: advance },
            0x05 => Self::MovePlaten(PlatenSteps(sign * distance)),
            0x06 => Self::MoveCarriage(CarriageSteps(sign * (distance << 8 | advance.0))),
            0x07 => Self::SpinWheel,
            0x08 => Self::QueryPitch,
            0x09 => Self::SetFeatures(Features(first)),
            0x0a => Self::SetLanguage(first),
            0x0b => Self::QueryStatus,
            0x0c => Self::Notice(first, second),
            0x0d => Self::Announce(first),
            0x0e => Self::CodeKey(first),
            _ => return Err(Error::UnknownCommand(code)),
        })
    }

    pub fn carriage_travel(self) -> CarriageSteps {
        match self {
            Self::Strike { advance: steps, .. } | Self::MoveCarriage(steps) => steps,
            _ => CarriageSteps::ZERO,
        }
    }

    pub fn platen_travel(self) -> PlatenSteps {
        match self {
            Self::MovePlaten(steps) => steps,
            _ => PlatenSteps::ZERO,
        }
    }

    /// Whether it changes what is on the paper.
    pub fn marks(self) -> bool {
        match self {
            Self::StrikeInPlace(petal) | Self::Strike { petal, .. } | Self::Erase { petal, .. } => {
                petal != Petal::BLANK
            }
            _ => false,
        }
    }

    /// The platen moves that add up to `distance`.
    pub fn feed(distance: PlatenSteps) -> impl Iterator<Item = Self> {
        let longest = LONGEST_PLATEN_MOVE.0;
        (0..distance.0.abs()).step_by(longest as usize).map(move |done| {
            let length = (distance.0.abs() - done).min(longest);
            Self::MovePlaten(PlatenSteps(length * distance.0.signum()))
        })
    }
}

fn advance_byte(advance: CarriageSteps) -> Result<u8, Error> {
    let fits = (CarriageSteps::ZERO..=WIDEST_ADVANCE).contains(&advance);
    if fits { Ok(advance.0 as u8) } else { Err(Error::Distance(advance.0)) }
}

/// The direction bit and the distance. The typewriter sends a move of zero as forward.
fn signed(steps: i32, longest: i32) -> Result<(u8, [u8; 2]), Error> {
    if !(-longest..=longest).contains(&steps) {
        return Err(Error::Distance(steps));
    }
    Ok((if steps < 0 { 0 } else { FORWARD }, (steps.unsigned_abs() as u16).to_be_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_match_what_a_wheelwriter_6_sends() {
        for (bytes, command) in [
            ([0x06, 0x06, 0x2c], Command::MoveCarriage(CarriageSteps(-1580))),
            ([0x06, 0x81, 0xae], Command::MoveCarriage(CarriageSteps(430))),
            ([0x06, 0x80, 0x00], Command::MoveCarriage(CarriageSteps(0))),
            ([0x05, 0x90, 0x00], Command::MovePlaten(PlatenSteps(16))),
            ([0x05, 0x08, 0x00], Command::MovePlaten(PlatenSteps(-8))),
            (
                [0x03, 0x2e, 0x0a],
                Command::Strike { petal: Petal(0x2e), advance: CarriageSteps(10) },
            ),
        ] {
            assert_eq!(command.encode(), Ok(bytes));
            assert_eq!(Command::decode(bytes), Ok(command));
        }
    }

    #[test]
    fn every_code_in_the_spec_round_trips() {
        for code in 0..=0x0e {
            let mut bytes = [code, 0, 0];
            bytes[1..=Command::argument_count(code).unwrap()].fill(1);
            let command = Command::decode(bytes).unwrap();
            assert_eq!(command.encode().unwrap()[..2], bytes[..2]);
        }
        assert_eq!(Command::decode([0x0f, 0, 0]), Err(Error::UnknownCommand(0x0f)));
    }

    #[test]
    fn values_that_would_wrap_are_refused() {
        assert!(Command::MovePlaten(PlatenSteps(128)).encode().is_err());
        assert!(Command::MoveCarriage(CarriageSteps(-2048)).encode().is_err());
        assert!(Command::Strike { petal: Petal(1), advance: CarriageSteps(64) }.encode().is_err());
        assert!(Command::decode([0x03, 0x61, 0]).is_err());
    }

    #[test]
    fn a_long_feed_is_split() {
        let moves: Vec<i32> =
            Command::feed(PlatenSteps(-300)).map(|c| c.platen_travel().0).collect();
        assert_eq!(moves, [-127, -127, -46]);
        assert_eq!(Command::feed(PlatenSteps::ZERO).count(), 0);
    }
}
