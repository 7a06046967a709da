//! A line: four letters and eight bytes of little-endian data.

use std::fmt;

use super::Position;
use crate::units::Mm;

pub const LINE_BYTES: usize = 12;
pub(super) const RUTH_STEPS_PER_MM: f64 = 7.471_698_113_21;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Positions are millimetres.
    Spec,
    /// Positions are motor steps, and the bounds are exclusive.
    Ruth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version(pub [u16; 3]);

impl Version {
    pub const SPEC: Self = Self([0, 1, 0]);
    /// One branch of the published firmware takes only this.
    pub const BRANCH: Self = Self([0, 1, 1]);
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.0;
        write!(f, "{major}.{minor}.{patch}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
    /// In the standard mode, which is the only one.
    Start(Version),
    Home,
    Move(Position),
    Mark(Position),
}

/// Completes "Line 3 ...".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LineError {
    #[error("has the unknown command \"{}\"", .0.escape_ascii())]
    Command([u8; 4]),
    #[error("has a position that is not a finite number")]
    NotFinite,
    #[error("asks for mode {0}, and only mode 0 exists")]
    Mode(u16),
}

impl Dialect {
    /// Whether going from one position to the other would move no motor.
    pub fn is_one_place(self, from: Position, to: Position) -> bool {
        // The published firmware cuts its two diagonal motors' positions down to whole steps.
        let steps = |at: Position| {
            let [x, y] = [at.x, at.y].map(|mm| (mm.0 * RUTH_STEPS_PER_MM) as f32);
            let second = ((x - y) / std::f32::consts::SQRT_2).trunc();
            ((y * std::f32::consts::SQRT_2 + second).trunc(), second)
        };
        if self == Self::Ruth { steps(from) == steps(to) } else { from == to }
    }
}

impl Line {
    pub fn encode(self, dialect: Dialect) -> [u8; LINE_BYTES] {
        let scale = if dialect == Dialect::Ruth { RUTH_STEPS_PER_MM } else { 1.0 };
        let floats = |to: Position| [to.x, to.y].map(|at| ((at.0 * scale) as f32).to_le_bytes());
        match self {
            Self::Start(version) => padded(b"star", version.0.map(u16::to_le_bytes).as_flattened()),
            Self::Home => padded(b"home", &[]),
            Self::Move(to) => padded(b"move", floats(to).as_flattened()),
            Self::Mark(to) => padded(b"mark", floats(to).as_flattened()),
        }
    }

    /// Reads a line as the spec has it, in millimetres.
    pub fn decode(bytes: &[u8; LINE_BYTES]) -> Result<Self, LineError> {
        let four = |at: usize| [bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]];
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        let length = |at| {
            let value = f32::from_le_bytes(four(at));
            value.is_finite().then_some(Mm(value.into())).ok_or(LineError::NotFinite)
        };
        let position = || Ok(Position { x: length(4)?, y: length(8)? });
        match &four(0) {
            b"star" if word(10) != 0 => Err(LineError::Mode(word(10))),
            b"star" => Ok(Self::Start(Version([4, 6, 8].map(word)))),
            b"home" => Ok(Self::Home),
            b"move" => position().map(Self::Move),
            b"mark" => position().map(Self::Mark),
            other => Err(LineError::Command(*other)),
        }
    }

    /// Where the pen is afterwards, if the line moves it.
    pub fn target(self) -> Option<Position> {
        match self {
            Self::Start(_) => None,
            Self::Home => Some(Position::HOME),
            Self::Move(to) | Self::Mark(to) => Some(to),
        }
    }
}

pub(super) fn padded(command: &[u8; 4], data: &[u8]) -> [u8; LINE_BYTES] {
    let mut line = [0; LINE_BYTES];
    line[..4].copy_from_slice(command);
    line[4..][..data.len()].copy_from_slice(data);
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::hex;

    #[test]
    fn lines_are_the_bytes_that_the_firmware_reads() {
        let spec = |line: Line| hex(&line.encode(Dialect::Spec));
        let to = Position { x: Mm(1.0), y: Mm(100.0) };
        assert_eq!(spec(Line::Start(Version::SPEC)), "73 74 61 72 00 00 01 00 00 00 00 00");
        assert_eq!(spec(Line::Home), "68 6f 6d 65 00 00 00 00 00 00 00 00");
        assert_eq!(spec(Line::Mark(to)), "6d 61 72 6b 00 00 80 3f 00 00 c8 42");
        assert_eq!(Line::decode(&Line::Move(to).encode(Dialect::Spec)), Ok(Line::Move(to)));
        assert_eq!(Line::Move(to).encode(Dialect::Ruth)[8..], 747.1698_f32.to_le_bytes());
    }

    #[test]
    fn what_is_not_a_line_is_named() {
        assert_eq!(Line::decode(b"mark\0\0\xc0\x7f\0\0\0\0"), Err(LineError::NotFinite));
        assert_eq!(Line::decode(b"move\0\0\0\0\0\0\x80\x7f"), Err(LineError::NotFinite));
        assert_eq!(Line::decode(b"star\0\0\x01\0\0\0\x02\0"), Err(LineError::Mode(2)));
        let unknown = Line::decode(b"ar\nc\0\0\0\0\0\0\0\0").unwrap_err();
        assert_eq!(unknown.to_string(), r#"has the unknown command "ar\nc""#);
    }
}
