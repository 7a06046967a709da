//! The print head, as the printer describes it and the filter needs it.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::device_id::DeviceId;
use crate::units::Mm;

/// A length in a head's dots, across or along the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dots(pub u32);

impl Dots {
    /// The bytes that hold a row this wide.
    pub fn bytes(self) -> usize {
        self.0.div_ceil(8) as usize
    }
}

/// Where stock that is narrower than the head sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Right,
    Centre,
    Left,
}

impl Alignment {
    pub fn from_flags(flags: u32) -> Self {
        match flags & 0x600 {
            0 => Self::Right,
            0x400 => Self::Left,
            _ => Self::Centre,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Centre => "centre",
            Self::Left => "left",
        }
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Alignment {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        [Self::Right, Self::Centre, Self::Left].into_iter().find(|it| it.name() == text).ok_or(())
    }
}

/// The row encodings that a printer takes beside plain rows, as capability flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encodings(u32);

impl Encodings {
    pub const PLAIN: Self = Self(0);
    pub const FIVE_BIT_RUNS: Self = Self(0x10);
    pub const SIX_BIT_RUNS: Self = Self(0x20);
    pub const BYTE_RUNS: Self = Self(0x80);
    pub const ALL: Self = Self(0xb0);
    const NAMES: [(Self, &str); 4] = [
        (Self::PLAIN, "plain"),
        (Self::FIVE_BIT_RUNS, "5-bit"),
        (Self::SIX_BIT_RUNS, "6-bit"),
        (Self::BYTE_RUNS, "byte-runs"),
    ];

    pub fn from_flags(flags: u32) -> Self {
        Self(flags & Self::ALL.0)
    }

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl fmt::Display for Encodings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Self::NAMES.iter().filter(|(one, _)| self.has(*one)).map(|(_, name)| *name);
        f.write_str(&names.collect::<Vec<_>>().join(","))
    }
}

impl FromStr for Encodings {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        text.split(',').try_fold(Self::PLAIN, |all, word| {
            let (one, _) = Self::NAMES.iter().find(|(_, name)| *name == word).ok_or(())?;
            Ok(Self(all.0 | one.0))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub dpi: u32,
    pub width: Dots,
    pub alignment: Alignment,
    pub encodings: Encodings,
}

impl Head {
    pub const DPIS: RangeInclusive<u32> = 100..=600;
    /// A plain row holds at most 191 bytes.
    pub const WIDTHS: RangeInclusive<u32> = 8..=191 * 8;

    pub fn is_possible(&self) -> bool {
        Self::DPIS.contains(&self.dpi) && Self::WIDTHS.contains(&self.width.0)
    }

    pub fn dots(&self, length: Mm) -> Dots {
        Dots((length.inches() * f64::from(self.dpi)).round() as u32)
    }

    pub fn mm(&self, length: Dots) -> Mm {
        Mm::from_inches(f64::from(length.0) / f64::from(self.dpi))
    }

    /// The dots to the left of stock that is `width` wide.
    pub fn indent(&self, width: Dots) -> Dots {
        let spare = self.width.0.saturating_sub(width.0);
        Dots(match self.alignment {
            Alignment::Right => spare,
            Alignment::Centre => spare / 2,
            Alignment::Left => 0,
        })
    }

    pub fn describe(&self, id: DeviceId) -> DeviceId {
        id.with("DPI", self.dpi)
            .with("HEAD-DOTS", self.width.0)
            .with("ALIGNMENT", self.alignment)
            .with("ENCODINGS", self.encodings)
    }

    pub fn from_device_id(id: &DeviceId) -> Option<Self> {
        let head = Self {
            dpi: id.parsed("DPI")?,
            width: Dots(id.parsed("HEAD-DOTS")?),
            alignment: id.parsed("ALIGNMENT")?,
            encodings: id.parsed("ENCODINGS")?,
        };
        head.is_possible().then_some(head)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn head(flags: u32) -> Head {
        Head {
            dpi: 300,
            width: Dots(576),
            alignment: Alignment::from_flags(flags),
            encodings: Encodings::from_flags(flags),
        }
    }

    #[test]
    fn a_head_survives_the_device_id() {
        for flags in [0, 0x10, 0x2b0, 0x480] {
            let id = DeviceId::parse(&head(flags).describe(DeviceId::default()).to_string());
            assert_eq!(Head::from_device_id(&id), Some(head(flags)));
        }
    }

    #[test]
    fn narrow_stock_sits_where_the_flags_say() {
        assert_eq!([0, 0x200, 0x400].map(|flags| head(flags).indent(Dots(376)).0), [200, 100, 0]);
    }
}
