//! Where the pen can go. The origin is home, at the top left, and y runs down.

use std::fmt;
use std::str::FromStr;

use crate::units::Mm;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub x: Mm,
    pub y: Mm,
}

impl Position {
    pub const HOME: Self = Self { x: Mm(0.0), y: Mm(0.0) };

    pub fn distance_to(self, other: Self) -> Mm {
        Mm((self.x - other.x).0.hypot((self.y - other.y).0))
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} across and {} down", self.x, self.y)
    }
}

/// A rectangle with a corner at home. Its text form is millimetres, as in `289x203`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub width: Mm,
    pub height: Mm,
}

impl Area {
    pub const DEVICE_ID_KEY: &str = "AREA";
    /// The published machine's, rounded down. The protocol has no way to ask.
    pub const PUBLISHED: Self = Self { width: Mm(289.0), height: Mm(203.0) };
    /// How far drawings keep from the bounds, which the published firmware refuses.
    pub const EDGE: Mm = Mm(0.25);
    /// Completes "Use ...".
    pub const EXPECTED: &str = "a width and a height from 10 to 5000 mm, such as 420x297";

    /// False for a position that is not a number.
    pub fn contains(self, position: Position) -> bool {
        (0.0..=self.width.0).contains(&position.x.0)
            && (0.0..=self.height.0).contains(&position.y.0)
    }

    pub fn far_corner(self) -> Position {
        Position { x: self.width, y: self.height }
    }

    /// The nearest position that is [`Self::EDGE`] inside the bounds.
    pub fn off_the_edge(self, position: Position) -> Position {
        let inside = |at: Mm, side: Mm| Mm(at.0.clamp(Self::EDGE.0, (side - Self::EDGE).0));
        Position { x: inside(position.x, self.width), y: inside(position.y, self.height) }
    }
}

impl FromStr for Area {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let text = text.to_ascii_lowercase();
        let (width, height) = text.trim_end_matches("mm").split_once('x').ok_or(())?;
        let side = |text: &str| {
            text.parse().ok().filter(|side| (10.0..=5000.0).contains(side)).map(Mm).ok_or(())
        };
        Ok(Self { width: side(width)?, height: side(height)? })
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width.0, self.height.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_is_two_sensible_numbers() {
        assert_eq!("289X203mm".parse(), Ok(Area::PUBLISHED));
        assert_eq!(Area::PUBLISHED.to_string(), "289x203");
        for wrong in ["", "289", "0x0", "NaNx100", "infx100", "-100x100", "9000x100"] {
            assert_eq!(wrong.parse::<Area>(), Err(()), "{wrong}");
        }
    }
}
