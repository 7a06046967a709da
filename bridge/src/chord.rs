//! Linux keys that are pressed together.

use std::fmt;
use std::str::FromStr;

use evdev::KeyCode;

const MODIFIERS: [KeyCode; 8] = [
    KeyCode::KEY_LEFTCTRL,
    KeyCode::KEY_RIGHTCTRL,
    KeyCode::KEY_LEFTALT,
    KeyCode::KEY_RIGHTALT,
    KeyCode::KEY_LEFTMETA,
    KeyCode::KEY_RIGHTMETA,
    KeyCode::KEY_LEFTSHIFT,
    KeyCode::KEY_RIGHTSHIFT,
];

/// Runs of a US keyboard whose key codes follow one another: the first, unshifted, shifted.
const US_ROWS: [(KeyCode, &str, &str); 5] = [
    (KeyCode::KEY_1, "1234567890-=", "!@#$%^&*()_+"),
    (KeyCode::KEY_Q, "qwertyuiop[]", "QWERTYUIOP{}"),
    (KeyCode::KEY_A, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (KeyCode::KEY_BACKSLASH, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
    (KeyCode::KEY_SPACE, " ", ""),
];

/// In the order of pressing: modifiers first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chord(Vec<KeyCode>);

impl Chord {
    fn new(keys: impl IntoIterator<Item = KeyCode>) -> Self {
        let mut keys: Vec<KeyCode> = keys.into_iter().collect();
        keys.sort_by_key(|key| {
            let rank = MODIFIERS.iter().position(|modifier| modifier == key);
            (rank.unwrap_or(MODIFIERS.len()), key.0)
        });
        keys.dedup();
        Self(keys)
    }

    /// What types `character` on a US keyboard.
    pub fn for_character(character: char) -> Option<Self> {
        US_ROWS.iter().find_map(|(first, plain, shifted)| {
            let key = |row: &str| Some(KeyCode(first.0 + row.find(character)? as u16));
            let unshifted = key(plain).map(|key| Self::new([key]));
            unshifted.or_else(|| Some(Self::new([KeyCode::KEY_LEFTSHIFT, key(shifted)?])))
        })
    }

    /// What a terminal sends for it, if that is one character.
    pub(crate) fn character(&self) -> Option<char> {
        let others = Self::new(self.0.iter().copied().filter(|&key| key != KeyCode::KEY_LEFTCTRL));
        let printed = (' '..='~').find(|&it| Self::for_character(it).as_ref() == Some(&others));
        match (printed, &others.0[..]) {
            (Some(printed), _) if others == *self => Some(printed),
            (Some(printed @ ('@'..='~' | ' ')), _) => Some(char::from(printed as u8 & 0x1f)),
            (_, [KeyCode::KEY_ENTER]) => Some('\r'),
            (_, [KeyCode::KEY_TAB]) => Some('\t'),
            (_, [KeyCode::KEY_BACKSPACE]) => Some('\x7f'),
            (_, [KeyCode::KEY_ESC]) => Some('\x1b'),
            _ => None,
        }
    }

    pub fn keys(&self) -> &[KeyCode] {
        &self.0
    }

    pub(crate) fn is_only_modifiers(&self) -> bool {
        self.0.iter().all(|key| MODIFIERS.contains(key))
    }

    #[must_use]
    pub(crate) fn with(&self, others: &[KeyCode]) -> Self {
        Self::new(self.0.iter().chain(others).copied())
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.0.iter().map(|key| format!("{key:?}")).collect();
        f.write_str(&names.join("+"))
    }
}

/// Takes one ASCII character, or names such as `KEY_LEFTCTRL+KEY_A` in any letter case.
impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(character) = text.parse() {
            return Self::for_character(character)
                .ok_or_else(|| format!("a US keyboard has no {character:?}"));
        }
        let key = |name: &str| {
            let name = name.trim().to_ascii_uppercase();
            let key = name
                .parse()
                .ok()
                .filter(|&key| name.starts_with("KEY_") && key != KeyCode::KEY_RESERVED);
            key.ok_or_else(|| format!("Linux has no key \"{name}\""))
        };
        Ok(Self::new(text.split('+').map(key).collect::<Result<Vec<_>, _>>()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_of_every_row_are_the_keys_that_linux_names() {
        for (text, names) in [
            ("1", "KEY_1"),
            ("+", "KEY_LEFTSHIFT+KEY_EQUAL"),
            ("q", "KEY_Q"),
            ("}", "KEY_LEFTSHIFT+KEY_RIGHTBRACE"),
            ("A", "KEY_LEFTSHIFT+KEY_A"),
            ("`", "KEY_GRAVE"),
            ("\\", "KEY_BACKSLASH"),
            ("?", "KEY_LEFTSHIFT+KEY_SLASH"),
            (" ", "KEY_SPACE"),
            ("key_t + key_leftshift + KEY_LEFTCTRL", "KEY_LEFTCTRL+KEY_LEFTSHIFT+KEY_T"),
        ] {
            assert_eq!(text.parse::<Chord>().unwrap().to_string(), names);
        }
        for wrong in ["", "é", "KEY_NONE", "BTN_LEFT", "KEY_A+"] {
            assert!(wrong.parse::<Chord>().is_err(), "{wrong}");
        }
    }
}
