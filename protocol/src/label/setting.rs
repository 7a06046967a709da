//! The settings that a printer keeps. One command reads each (with no data) and writes it.

use std::ops::RangeInclusive;

use super::frame::{Frame, field_number, push_number};

/// The specification's four kinds of paper, which it calls ticket, adhesive, card and transparent.
const PAPERS: [(&str, usize); 4] =
    [(CONTINUOUS, 0), ("labels", 2), ("card", 3), ("transparent", 4)];
pub const CONTINUOUS: &str = "continuous";
/// In hundredths of a millimetre.
const GAPS: RangeInclusive<usize> = 50..=4_194_303;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Paper,
    Gap,
    Darkness,
    Speed,
    /// The specification gives the next two a command and a byte, but no meaning for the byte.
    MotorMode,
    Unnamed,
}

/// A setting with a value in the printer's own numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub setting: Setting,
    number: usize,
}

impl Setting {
    /// The ones that a job may carry.
    pub const FOR_JOBS: [Self; 4] = [Self::Paper, Self::Gap, Self::Darkness, Self::Speed];
    pub const ALL: [Self; 6] =
        [Self::Paper, Self::Gap, Self::Darkness, Self::Speed, Self::MotorMode, Self::Unnamed];

    fn facts(self) -> (&'static str, u8, &'static str) {
        match self {
            Self::Paper => ("paper", 0x42, "one of continuous, labels, card, transparent"),
            Self::Darkness => ("darkness", 0x43, "a number from 1 to 15"),
            Self::Speed => ("speed", 0x44, "a number from 1 to 5"),
            Self::Gap => ("gap", 0x45, "a length in millimetres from 0.5, such as 2 or 2.5mm"),
            Self::MotorMode => ("motor-mode", 0x47, "a number from 0 to 255"),
            Self::Unnamed => ("register-4a", 0x4a, "a number from 0 to 255"),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|setting| setting.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        self.facts().0
    }

    pub fn command(self) -> u8 {
        self.facts().1
    }

    /// What [`Self::parse`] takes, in words.
    pub fn expected(self) -> &'static str {
        self.facts().2
    }

    pub fn parse(self, text: &str) -> Option<Value> {
        let text = text.trim().to_ascii_lowercase();
        let within = |range: RangeInclusive<usize>| text.parse().ok().filter(|n| range.contains(n));
        let number = match self {
            Self::Paper => PAPERS.iter().find(|(name, _)| *name == text)?.1,
            Self::Darkness => within(1..=15)? - 1,
            Self::Speed => within(1..=5)? - 1,
            Self::Gap => {
                let mm: f64 = text.trim_end_matches("mm").trim().parse().ok()?;
                Some((mm * 100.0).round() as usize).filter(|gap| GAPS.contains(gap))?
            }
            Self::MotorMode | Self::Unnamed => within(0..=255)?,
        };
        Some(Value { setting: self, number })
    }

    pub fn from_reply(self, data: &[u8]) -> Option<Value> {
        let number = if self == Self::Gap { field_number(data)? } else { (*data.first()?).into() };
        Some(Value { setting: self, number })
    }
}

impl Value {
    /// The frame that writes it.
    pub fn frame(self) -> Frame {
        let mut data = Vec::new();
        match self.setting {
            Setting::Gap => push_number(&mut data, self.number),
            _ => data.push(self.number as u8),
        }
        Frame { command: self.setting.command(), data }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.setting {
            Setting::Paper => match PAPERS.iter().find(|(_, number)| *number == self.number) {
                Some((name, _)) => f.write_str(name),
                None => write!(f, "type {}", self.number),
            },
            Setting::Darkness | Setting::Speed => write!(f, "{}", self.number + 1),
            Setting::Gap => write!(f, "{}mm", self.number as f64 / 100.0),
            Setting::MotorMode | Setting::Unnamed => write!(f, "{}", self.number),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_numbered_as_in_the_specification() {
        for (setting, text, data) in [
            (Setting::Darkness, "15", &[0x0e][..]),
            (Setting::Speed, "1", &[0]),
            (Setting::Paper, "card", &[3]),
            (Setting::Gap, "0.5mm", &[50]),
            (Setting::Gap, "3mm", &[0xc1, 0x2c]),
            (Setting::Gap, "200mm", &[0xc0, 0x4e, 0x20]),
            (Setting::MotorMode, "200", &[200]),
        ] {
            assert_eq!(setting.parse(text).unwrap().frame().data, data);
            assert_eq!(setting.from_reply(data).unwrap().to_string(), text);
        }
    }

    #[test]
    fn values_out_of_range_are_refused() {
        for (name, text) in
            [("darkness", "0"), ("darkness", "16"), ("speed", "6"), ("gap", "0.49"), ("gap", "nan")]
        {
            assert_eq!(Setting::named(name).unwrap().parse(text), None, "{name}={text}");
        }
    }
}
