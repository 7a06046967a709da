//! A user's own wheel: as a file, and as one word for a job stream's header.
//!
//! ```text
//! PLATEN-WHEEL 1
//! # position, character, and on a proportional wheel its width in 1/120 inch
//! 0 space 8
//! 1 a 10
//! 2 n
//! ```

use std::collections::BTreeSet;

use super::bus::{Petal, WIDEST_ADVANCE};
use super::wheel::Wheel;
use crate::units::CarriageSteps;

const MAGIC: &str = "PLATEN-WHEEL";
const VERSION: &str = "1";
const SPACE: &str = "space";
const UNKNOWN: char = char::REPLACEMENT_CHARACTER;
/// Far more than 97 lines and their comments need.
pub const MOST_BYTES: u64 = 64 << 10;

/// No message quotes the file, since under CUPS its reader may have more rights than the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("its first line is not \"{MAGIC} {VERSION}\"")]
    NotAWheel,
    #[error("its format is not version {VERSION}, which is the one that this Platen reads")]
    Version,
    #[error(
        "line {0} is not a position from 1 to 96, one character, and perhaps a width from 1 to 63"
    )]
    Line(usize),
    #[error("line {0} repeats a position")]
    Repeated(usize),
    #[error("it lists no characters")]
    Empty,
}

impl Wheel {
    pub fn from_file(name: &str, text: &str) -> Result<Self, Error> {
        let mut lines = (1..)
            .zip(text.trim_start_matches('\u{feff}').split('\n').map(str::trim))
            .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let version = lines.next().and_then(|(_, line)| line.strip_prefix(MAGIC));
        if version.ok_or(Error::NotAWheel)?.trim() != VERSION {
            return Err(Error::Version);
        }
        let (mut entries, mut seen) = (Vec::new(), BTreeSet::new());
        for (number, line) in lines {
            let entry = Entry::from_line(line).ok_or(Error::Line(number))?;
            if !seen.insert(entry.petal) {
                return Err(Error::Repeated(number));
            }
            entries.push(entry);
        }
        if seen.iter().all(|&petal| petal == Petal::BLANK) {
            return Err(Error::Empty);
        }
        Ok(Self::from_entries(name, &entries))
    }

    pub fn to_file(&self) -> String {
        let mut text = format!(
            "{MAGIC} {VERSION}\n# position, character, and on a proportional wheel its width in 1/120 inch\n"
        );
        for Entry { petal, character, width } in self.entries() {
            let character = match (character, width) {
                (UNKNOWN, _) | (' ', None) => continue,
                (' ', _) => SPACE.to_owned(),
                _ => character.to_string(),
            };
            let width = width.map_or(String::new(), |width| format!(" {}", width.0));
            text += &format!("{} {character}{width}\n", petal.position());
        }
        text
    }

    /// The 96 characters, then the widths of positions 0 to 96 with commas between them.
    pub fn to_word(&self) -> String {
        let width = |entry: Entry| entry.width.map_or(String::new(), |width| width.0.to_string());
        let widths: Vec<String> = self.entries().map(width).collect();
        let characters: String = self.entries().skip(1).map(|entry| entry.character).collect();
        characters + widths.join(",").trim_end_matches(',')
    }

    pub fn from_word(name: &str, word: &str) -> Option<Self> {
        let mut rest = word.chars();
        let characters: Vec<char> = rest.by_ref().take(Petal::COUNT.into()).collect();
        let known = characters.iter().map(|&character| Some(character).filter(|&c| c != UNKNOWN));
        let mut wheel = Self::new(name, known);
        for (petal, width) in positions().zip(rest.as_str().split(',')) {
            if !width.is_empty() {
                wheel.set_width(petal, parse_width(width)?);
            }
        }
        (characters.len() == Petal::COUNT.into()).then_some(wheel)
    }

    fn entries(&self) -> impl Iterator<Item = Entry> {
        positions().map(|petal| Entry {
            petal,
            character: self.character(petal).unwrap_or(UNKNOWN),
            width: self.width(petal),
        })
    }

    fn from_entries(name: &str, entries: &[Entry]) -> Self {
        let at = |petal| entries.iter().find(|entry| entry.petal == petal);
        let mut wheel = Self::new(name, Petal::all().map(|petal| Some(at(petal)?.character)));
        for entry in entries {
            entry.width.into_iter().for_each(|width| wheel.set_width(entry.petal, width));
        }
        wheel
    }
}

struct Entry {
    petal: Petal,
    character: char,
    width: Option<CarriageSteps>,
}

impl Entry {
    fn from_line(line: &str) -> Option<Self> {
        let (position, character, width) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [position, character] => (position, character, None),
            [position, character, width] => (position, character, Some(parse_width(width)?)),
            _ => return None,
        };
        let petal = Petal::new(position.parse().ok()?).ok()?;
        let character = match petal {
            Petal::BLANK => character.eq_ignore_ascii_case(SPACE).then_some(' '),
            _ => character.parse().ok().filter(|&c: &char| !c.is_control() && c != UNKNOWN),
        };
        Some(Self { petal, character: character?, width })
    }
}

fn positions() -> impl Iterator<Item = Petal> {
    [Petal::BLANK].into_iter().chain(Petal::all())
}

fn parse_width(text: &str) -> Option<CarriageSteps> {
    text.parse().ok().filter(|width| (1..=WIDEST_ADVANCE.0).contains(width)).map(CarriageSteps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_as_an_editor_may_save_it() {
        let text = "\u{feff}PLATEN-WHEEL 1\r\n# mine\r\n\r\n0 space 8\r\n96\t#\r\n 2 ß 12 \r\n";
        let wheel = Wheel::from_file("mine", text).unwrap();
        assert_eq!(wheel.petal('#').unwrap().position(), 96);
        assert_eq!(wheel.width(wheel.petal('ß').unwrap()), Some(CarriageSteps(12)));
        assert_eq!(wheel.width(Petal::BLANK), Some(CarriageSteps(8)));
        assert_eq!(wheel.character(Petal::new(1).unwrap()), None);
        assert_eq!(Wheel::from_file("mine", &wheel.to_file()).as_ref(), Ok(&wheel));
        assert_eq!(Wheel::from_word("mine", &wheel.to_word()), Some(wheel));
    }

    #[test]
    fn a_slip_is_named_with_its_line() {
        let error = |text: &str| Wheel::from_file("mine", text).unwrap_err();
        assert_eq!(error("1 a\n"), Error::NotAWheel);
        assert_eq!(error("PLATEN-WHEEL 2\n1 a\n"), Error::Version);
        assert_eq!(error("PLATEN-WHEEL 1\n"), Error::Empty);
        assert_eq!(error("PLATEN-WHEEL 1\n1 a\n1 b\n"), Error::Repeated(3));
        for line in ["97 a", "0 a", "1 ab", "1", "1 a 0", "1 a 64", "a 1", "1 a 9 9"] {
            assert_eq!(error(&format!("PLATEN-WHEEL 1\n{line}\n")), Error::Line(2), "{line}");
        }
    }
}
