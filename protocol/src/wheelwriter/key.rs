//! The typewriter's keys, by their codes on the bus.

use std::fmt;
use std::str::FromStr;

use super::bus::Petal;
use super::wheel::Wheel;

/// Each key's code and legend. The bus spec calls 0x00 "`" and 0x3b "1/2", and leaves out 0x28.
#[rustfmt::skip]
const NAMES: [(u8, &str); 69] = [
    (0x00, "±"), (0x01, "1"), (0x09, "2"), (0x11, "3"), (0x19, "4"), (0x18, "5"), (0x20, "6"),
    (0x21, "7"), (0x29, "8"), (0x31, "9"), (0x39, "0"), (0x38, "-"), (0x28, "="),
    (0x02, "Q"), (0x0a, "W"), (0x12, "E"), (0x1a, "R"), (0x1b, "T"), (0x23, "Y"), (0x22, "U"),
    (0x2a, "I"), (0x32, "O"), (0x3a, "P"), (0x3b, "½"), (0x2b, "]"),
    (0x04, "A"), (0x0c, "S"), (0x14, "D"), (0x1c, "F"), (0x1d, "G"), (0x25, "H"), (0x24, "J"),
    (0x2c, "K"), (0x34, "L"), (0x3c, ";"), (0x3d, "'"),
    (0x06, "Z"), (0x0e, "X"), (0x16, "C"), (0x1e, "V"), (0x1f, "B"), (0x27, "N"), (0x26, "M"),
    (0x2e, ","), (0x36, "."), (0x3f, "/"),
    (0x40, "Dec T"), (0x41, "Store"), (0x42, "L Mar"), (0x43, "Play"), (0x44, "Del"),
    (0x45, "T Clr"), (0x46, "Micro Down"), (0x47, "Space"), (0x48, "Mar Rel"), (0x49, "Paper Load"),
    (0x4a, "Tab"), (0x4b, "R Mar"), (0x4c, "T Set"), (0x4d, "Reloc"), (0x4e, "Lock"),
    (0x4f, "Erase"), (0x50, "Backspace"), (0x51, "Paper Up"), (0x52, "Paper Down"),
    (0x54, "Micro Up"), (0x56, "Return"), (0x57, "Line Space"), (0x5f, "Shift"),
];
const ALIASES: [(u8, &str); 2] = [(0x00, "`"), (0x3b, "1/2")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u8);

impl Key {
    pub const H: Self = Self(0x25);
    pub const Y: Self = Self(0x23);
    pub const HYPHEN: Self = Self(0x38);
    pub const HALF: Self = Self(0x3b);
    pub const SEMICOLON: Self = Self(0x3c);
    pub const APOSTROPHE: Self = Self(0x3d);
    pub const MICRO_DOWN: Self = Self(0x46);
    pub const SPACE: Self = Self(0x47);
    pub const MAR_REL: Self = Self(0x48);
    pub const PAPER_LOAD: Self = Self(0x49);
    pub const TAB: Self = Self(0x4a);
    pub const ERASE: Self = Self(0x4f);
    pub const BACKSPACE: Self = Self(0x50);
    pub const PAPER_UP: Self = Self(0x51);
    pub const PAPER_DOWN: Self = Self(0x52);
    pub const MICRO_UP: Self = Self(0x54);
    pub const RETURN: Self = Self(0x56);
    pub const SHIFT: Self = Self(0x5f);
    pub const CODE: Self = Self(0x67);

    /// Bit 7 is no part of the key: it depends on the model, or tells a release from a press.
    pub fn from_bus(byte: u8) -> Self {
        match byte & 0x7f {
            // Two published decoders each have a code of their own for N, which no other key has.
            0x72 | 0x76 => Self(0x27),
            code => Self(code),
        }
    }

    /// Every key that can be pressed with Code.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(code, _)| Self(code)).filter(|&key| key != Self::SHIFT)
    }

    fn name(self) -> Option<&'static str> {
        let named = NAMES.iter().find(|&&(code, _)| code == self.0).map(|&(_, name)| name);
        named.or((self == Self::CODE).then_some("Code"))
    }

    /// The wheel position that a character key strikes, on a US keyboard.
    pub fn petal(self, is_shifted: bool) -> Option<Petal> {
        const PLAIN: &str = "±1234567890-=½];',./";
        const SHIFTED: &str = "°!@#$%¢&*()_+¼[:\",.?";
        let legend = self.name()?.parse::<char>().ok()?;
        let character = match (legend, is_shifted) {
            // The wheel has a second period and comma for these.
            ('.', true) => return Petal::new(0x25).ok(),
            (',', true) => return Petal::new(0x27).ok(),
            (_, true) => PLAIN
                .chars()
                .zip(SHIFTED.chars())
                .find_map(|(plain, shifted)| (plain == legend).then_some(shifted))
                .unwrap_or(legend),
            (_, false) => legend.to_ascii_lowercase(),
        };
        Wheel::default().petal(character)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => write!(f, "0x{:02x}", self.0),
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the typewriter has no key \"{0}\"")]
pub struct UnknownKey(String);

/// Takes a legend in any letter case, with or without its spaces.
impl FromStr for Key {
    type Err = UnknownKey;

    fn from_str(text: &str) -> Result<Self, UnknownKey> {
        let plain = |name: &str| name.replace(' ', "").to_ascii_lowercase();
        let found = NAMES.iter().chain(&ALIASES).find(|(_, name)| plain(name) == plain(text));
        found.map(|&(code, _)| Self(code)).ok_or_else(|| UnknownKey(text.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn names_round_trip_and_bit_7_is_masked() {
        for key in Key::all() {
            assert_eq!(key.to_string().parse(), Ok(key));
        }
        assert_eq!("marrel".parse(), Ok(Key::from_bus(0xc8)));
        assert_eq!(Key::from_bus(0xe7).to_string(), "Code");
        assert_eq!(Key::from_bus(0x7e).to_string(), "0x7e");
    }

    #[test]
    fn the_character_keys_reach_all_but_the_four_petals_that_need_code() {
        let struck: BTreeSet<Petal> =
            Key::all().flat_map(|key| [key.petal(false), key.petal(true)]).flatten().collect();
        let others = Petal::all().filter(|petal| !struck.contains(petal));
        let others: String = others.filter_map(|petal| Wheel::default().character(petal)).collect();
        assert_eq!(others, "³²§¶");
    }
}
