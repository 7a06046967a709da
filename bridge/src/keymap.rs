//! What each stroke means to Linux.

use std::collections::BTreeMap;
use std::str::FromStr;

use evdev::KeyCode;
use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::Chord;
use crate::stroke::Stroke;

/// The default map, beyond characters and Code as Ctrl. docs/keyboard.md has the same table.
pub(crate) const DEFAULTS: &[(&str, &str)] = &[
    ("Return", "KEY_ENTER"),
    ("Tab", "KEY_TAB"),
    ("Backspace", "KEY_BACKSPACE"),
    ("Erase", "KEY_BACKSPACE"),
    // On the bus, Erase with nothing to lift off is the same as Mar Rel.
    ("Mar Rel", "KEY_BACKSPACE"),
    ("Paper Up", "KEY_UP"),
    ("Paper Down", "KEY_DOWN"),
    ("Micro Up", "KEY_LEFT"),
    ("Micro Down", "KEY_RIGHT"),
    ("Shift+,", "<"),
    ("Shift+.", ">"),
    ("Code+/", "\\"),
    ("Code+.", "|"),
    ("Code+Mar Rel", "KEY_ESC"),
    ("Code+L Mar", "KEY_HOME"),
    ("Code+R Mar", "KEY_END"),
    ("Code+Paper Up", "KEY_PAGEUP"),
    ("Code+Paper Down", "KEY_PAGEDOWN"),
    ("Code+Micro Up", "KEY_LEFTCTRL+KEY_LEFT"),
    ("Code+Micro Down", "KEY_LEFTCTRL+KEY_RIGHT"),
    ("Code+Erase", "KEY_DELETE"),
    ("Code+Backspace", "KEY_DELETE"),
    ("Code+Reloc", "KEY_INSERT"),
    ("Code+Tab", "KEY_LEFTSHIFT+KEY_TAB"),
    ("Code+Return", "KEY_LEFTCTRL+KEY_ENTER"),
    ("Code+1", "KEY_F1"),
    ("Code+2", "KEY_F2"),
    ("Code+3", "KEY_F3"),
    ("Code+4", "KEY_F4"),
    ("Code+5", "KEY_F5"),
    ("Code+6", "KEY_F6"),
    ("Code+7", "KEY_F7"),
    ("Code+8", "KEY_F8"),
    ("Code+9", "KEY_F9"),
    ("Code+0", "KEY_F10"),
    ("Code+=", "KEY_F11"),
    ("Code+]", "KEY_F12"),
    ("Code+,", "KEY_LEFTALT"),
    ("Code+±", "KEY_LEFTMETA"),
    ("Code+T Set", "KEY_LEFTCTRL"),
    ("Code+T Clr", "KEY_LEFTSHIFT"),
    ("Code+Line Space", "mute"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Modifiers alone are held for the next key.
    Send(Chord),
    Mute,
    Nothing,
}

impl FromStr for Action {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "mute" => Ok(Self::Mute),
            "none" => Ok(Self::Nothing),
            _ => text.parse().map(Self::Send).map_err(|why| {
                format!(
                    "{why}. Write one character, names such as KEY_LEFTCTRL+KEY_A, mute or none"
                )
            }),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Keymap(BTreeMap<Stroke, Action>);

impl Keymap {
    /// A key gives the character that it strikes. If a US keyboard lacks that, it gives the one
    /// that the ASCII wheel has in the same position.
    pub fn for_wheel(wheel: &Wheel) -> Self {
        let (us, ascii) = (Wheel::default(), Wheel::built_in("ASCII").unwrap_or_default());
        let on = |wheel: &Wheel, petal| Chord::for_character(wheel.character(petal)?);
        let mut map = Self(BTreeMap::new());
        for petal in Petal::all().chain([Petal::BLANK]) {
            if let Some(chord) = on(&ascii, petal) {
                map.set(Stroke::Strike(petal), Action::Send(chord));
            }
        }
        for key in Key::all() {
            if let Stroke::Strike(petal) = Stroke::of(key, false) {
                // Where ½ is, a US keyboard has [.
                let chord =
                    on(&us, petal).or_else(|| Chord::for_character('[')).unwrap_or_default();
                map.set(Stroke::Code(key), Action::Send(chord.with(&[KeyCode::KEY_LEFTCTRL])));
            }
        }
        for (name, action) in DEFAULTS {
            if let (Ok(stroke), Ok(action)) = (Stroke::named(name, &us), action.parse()) {
                map.set(stroke, action);
            }
        }
        for petal in Petal::all().filter(|&petal| wheel.character(petal) != us.character(petal)) {
            if let Some(chord) = on(wheel, petal) {
                map.set(Stroke::Strike(petal), Action::Send(chord));
            }
        }
        map
    }

    pub(crate) fn set(&mut self, stroke: Stroke, action: Action) {
        self.0.insert(stroke, action);
    }

    pub(crate) fn action(&self, stroke: Stroke) -> &Action {
        self.0.get(&stroke).unwrap_or(&Action::Nothing)
    }

    /// Every key that it can send, some more than once.
    pub fn key_codes(&self) -> impl Iterator<Item = KeyCode> {
        self.0.values().flat_map(|action| match action {
            Action::Send(chord) => chord.keys().to_vec(),
            Action::Mute | Action::Nothing => Vec::new(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sent(map: &Keymap, stroke: Stroke) -> Option<String> {
        let Action::Send(chord) = map.action(stroke) else { return None };
        Some(chord.to_string())
    }

    #[test]
    fn every_default_is_valid_and_in_the_manual() {
        let manual = include_str!("../../docs/keyboard.md").replace("\\|", "|");
        for (name, action) in DEFAULTS {
            Stroke::named(name, &Wheel::default()).unwrap();
            action.parse::<Action>().unwrap();
            let has_both =
                |row: &str| [name, action].iter().all(|cell| row.contains(&format!("`{cell}`")));
            assert!(manual.lines().any(has_both), "{name}");
        }
    }

    #[test]
    fn a_shell_and_an_editor_need_no_code_key_that_the_typewriter_acts_on() {
        let acted_on = ["-", "½", ";", "'", "Space", "Y", "H", "C", "Backspace", "Return", "Tab"];
        let quiet = Key::all().filter(|key| !acted_on.contains(&key.to_string().as_str()));
        let plain = Key::all().flat_map(|key| [Stroke::of(key, false), Stroke::of(key, true)]);
        let strokes: Vec<Stroke> = plain.chain(quiet.map(Stroke::Code)).collect();
        let named =
            "UP DOWN LEFT RIGHT HOME END PAGEUP PAGEDOWN DELETE LEFTALT LEFTMETA ESC ENTER TAB";
        let mut wanted: Vec<String> = named.split(' ').map(|name| format!("KEY_{name}")).collect();
        wanted.extend((1..=12).map(|number| format!("KEY_F{number}")));
        wanted.extend(
            (' '..='~').map(|character| Chord::for_character(character).unwrap().to_string()),
        );
        for wheel in ["US", "ASCII"] {
            let map = Keymap::for_wheel(&Wheel::built_in(wheel).unwrap());
            let reached: Vec<String> =
                strokes.iter().filter_map(|&stroke| sent(&map, stroke)).collect();
            let missing: Vec<_> = wanted.iter().filter(|chord| !reached.contains(chord)).collect();
            assert!(missing.is_empty(), "{wheel}: {missing:?}");
        }
    }

    #[test]
    fn a_wheel_decides_its_ascii_characters_and_the_rest_go_by_position() {
        let on = |wheel, position| {
            let map = Keymap::for_wheel(&Wheel::built_in(wheel).unwrap());
            sent(&map, Stroke::Strike(Petal::new(position).unwrap())).unwrap()
        };
        assert_eq!(on("US", 0x48), "KEY_LEFTSHIFT+KEY_LEFTBRACE");
        assert_eq!(on("UK", 0x48), "KEY_LEFTSHIFT+KEY_DOT");
        assert_eq!(on("German", 0x25), "KEY_GRAVE");
        assert_eq!(on("Cyrillic", 0x01), "KEY_A");
    }
}
