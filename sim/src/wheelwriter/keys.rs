//! The keys of a US keyboard, and how the simulator's actions name them.

use platen_protocol::wheelwriter::wheel::Wheel;

use crate::Error;

pub const SPACE: u8 = 0x47;

pub const CODE: u8 = 0x67;

/// Each row's key codes, and what they strike on the US wheel without and with Shift.
#[rustfmt::skip]
const ROWS: [(&[u8], &str, &str); 4] = [
    (b"\x00\x01\x09\x11\x19\x18\x20\x21\x29\x31\x39\x38\x28", "±1234567890-=", "°!@#$%¢&*()_+"),
    (b"\x02\x0a\x12\x1a\x1b\x23\x22\x2a\x32\x3a\x3b\x2b", "qwertyuiop½]", "QWERTYUIOP¼["),
    (b"\x04\x0c\x14\x1c\x1d\x25\x24\x2c\x34\x3c\x3d", "asdfghjkl;'", "ASDFGHJKL:\""),
    (b"\x06\x0e\x16\x1e\x1f\x27\x26\x2e\x36\x3f", "zxcvbnm,./", "ZXCVBNM,.?"),
];

#[rustfmt::skip]
const OTHERS: [(&str, u8); 22] = [
    ("DecT", 0x40), ("Store", 0x41), ("LMar", 0x42), ("Play", 0x43), ("Del", 0x44), ("TClr", 0x45),
    ("MicroDown", 0x46), ("Space", SPACE), ("MarRel", 0x48), ("Tab", 0x4a), ("RMar", 0x4b),
    ("TSet", 0x4c), ("Reloc", 0x4d), ("Erase", 0x4f), ("Backspace", 0x50), ("PaperUp", 0x51),
    ("PaperDown", 0x52), ("MicroUp", 0x54), ("Return", 0x56), ("LineSpace", 0x57),
    ("Shift", 0x5f), ("Code", CODE),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Press {
    Plain(u8),
    Shifted(u8),
    WithCode(u8),
    PowerSwitch,
}

/// Every character key, as a press and as what that strikes on the US wheel.
fn character_keys() -> impl Iterator<Item = (Press, char)> {
    ROWS.iter().flat_map(|(codes, plain, shifted)| {
        let presses = |press: fn(u8) -> Press| codes.iter().map(move |&code| press(code));
        presses(Press::Plain).zip(plain.chars()).chain(presses(Press::Shifted).zip(shifted.chars()))
    })
}

impl Press {
    /// The wheel position that it strikes.
    pub fn petal(self) -> Option<u8> {
        match self {
            Self::Plain(SPACE) | Self::Shifted(SPACE) => Some(0),
            Self::Shifted(0x2e) => Some(0x27),
            Self::Shifted(0x36) => Some(0x25),
            _ => {
                let (_, character) = character_keys().find(|(press, _)| *press == self)?;
                Some(Wheel::default().petal(character)?.position())
            }
        }
    }
}

pub fn for_text(text: &str, wheel: &Wheel) -> Result<Vec<Press>, Error> {
    let press = |character| {
        let petal = wheel.petal(character)?.position();
        let mut presses = character_keys().map(|(press, _)| press).chain([Press::Plain(SPACE)]);
        presses.find(|press| press.petal() == Some(petal))
    };
    let missing =
        |character| Error(format!("No key types {character:?} on the {} wheel.", wheel.name()));
    text.chars().map(|character| press(character).ok_or_else(|| missing(character))).collect()
}

/// From words such as `a Shift+A Code+MarRel`, in any letter case.
pub fn named(names: &str) -> Result<Vec<Press>, Error> {
    let unknown = |name: &str| {
        let others = OTHERS.map(|(name, _)| name).join(", ");
        Error(format!(
            "There is no key \"{name}\". Use an unshifted character or one of {others}, perhaps after Shift+ or Code+."
        ))
    };
    names
        .split_whitespace()
        .map(|name| one_named(&name.to_lowercase()).ok_or_else(|| unknown(name)))
        .collect()
}

fn one_named(name: &str) -> Option<Press> {
    let (held, legend) = name.split_once('+').unwrap_or(("", name));
    let other = OTHERS.iter().find(|(other, _)| other.eq_ignore_ascii_case(legend));
    let code = other.map(|&(_, code)| code).or_else(|| {
        character_keys().find_map(|(press, character)| match press {
            Press::Plain(code) if legend.parse() == Ok(character) => Some(code),
            _ => None,
        })
    })?;
    match held {
        "" => Some(Press::Plain(code)),
        "shift" => Some(Press::Shifted(code)),
        "code" => Some(Press::WithCode(code)),
        _ => None,
    }
}
