//! One press of a key on the typewriter.

use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::wheel::Wheel;

/// The keys that strike nothing and can still be heard without Code.
const HEARD_ALONE: [Key; 9] = [
    Key::RETURN,
    Key::TAB,
    Key::BACKSPACE,
    Key::ERASE,
    Key::MAR_REL,
    Key::PAPER_UP,
    Key::PAPER_DOWN,
    Key::MICRO_UP,
    Key::MICRO_DOWN,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stroke {
    /// A character key or Space. The position says whether Shift was down.
    Strike(Petal),
    Plain(Key),
    Code(Key),
}

impl Stroke {
    /// A key pressed without Code.
    pub fn of(key: Key, is_shifted: bool) -> Self {
        let petal = if key == Key::SPACE { Some(Petal::BLANK) } else { key.petal(is_shifted) };
        petal.map_or(Self::Plain(key), Self::Strike)
    }

    /// From a character on `wheel`, or a legend such as `Paper Up`, `Shift+.` or `Code+A`.
    pub fn named(name: &str, wheel: &Wheel) -> Result<Self, String> {
        if let Ok(character) = name.parse() {
            let missing = || format!("the {} wheel has no {character:?}", wheel.name());
            return wheel.petal(character).map(Self::Strike).ok_or_else(missing);
        }
        let (held, legend) = name.split_once('+').unwrap_or(("", name));
        let key: Key = legend.parse().map_err(|error| format!("{error}"))?;
        let stroke = match held.trim().to_ascii_lowercase().as_str() {
            "" => Self::of(key, false),
            "shift" if key.petal(true).is_some() => Self::of(key, true),
            "shift" => return Err("Shift can be heard only with a character key".to_owned()),
            "code" => Self::Code(key),
            other => return Err(format!("only Code or Shift can be held, not \"{other}\"")),
        };
        match stroke {
            Self::Plain(Key::SHIFT) | Self::Code(Key::SHIFT) => {
                Err("Shift alone can't be heard".to_owned())
            }
            Self::Plain(key) if !HEARD_ALONE.contains(&key) => {
                Err(format!("{key} can be heard only as \"Code+{key}\""))
            }
            _ => Ok(stroke),
        }
    }

    /// Whether the typewriter itself would do this on `Code+key`.
    pub fn may_be_native_to(self, key: Key) -> bool {
        const STRIKING: [Key; 5] =
            [Key::HYPHEN, Key::HALF, Key::SEMICOLON, Key::APOSTROPHE, Key::SPACE];
        /// No key strikes these without Code.
        const THIRD_CHARACTERS: [u8; 4] = [0x42, 0x43, 0x45, 0x46];
        match self {
            Self::Strike(petal) => {
                STRIKING.contains(&key) || THIRD_CHARACTERS.contains(&petal.position())
            }
            // The wheel spins to acknowledge a setting, or to refuse one.
            Self::Plain(Key::MAR_REL) => true,
            Self::Plain(Key::PAPER_UP | Key::PAPER_DOWN | Key::MICRO_UP | Key::MICRO_DOWN) => {
                matches!(key, Key::Y | Key::H) || key.petal(false).is_none()
            }
            Self::Plain(plain) => plain == key,
            Self::Code(_) => false,
        }
    }
}
