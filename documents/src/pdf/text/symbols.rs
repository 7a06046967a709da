//! Fonts whose glyphs are signs, though their codes are those of letters.

/// Stands for a picture in an icon font until the page has been read.
pub const ICON: char = '\u{fffc}';
/// The Symbol font from code 0x41 to 0x7a.
const GREEK: &str = "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbols {
    Symbol,
    Wingdings,
    Wingdings2,
    Icons,
    /// A font from before the rupee's sign had a code. The sign is at the grave accent's.
    Rupee,
}

impl Symbols {
    /// `name` is in small letters.
    pub fn of_font(name: &str) -> Option<Self> {
        let name = name.replace([' ', '-'], "");
        let icons = ["awesome", "icons", "icomoon", "marvosym", "webdings", "wingdings3"];
        Some(match name {
            _ if icons.iter().any(|part| name.contains(part)) => Self::Icons,
            _ if name.starts_with("wingdings2") => Self::Wingdings2,
            _ if name.starts_with("wingdings") => Self::Wingdings,
            _ if name == "symbol" || name.starts_with("symbolmt") => Self::Symbol,
            _ if name.contains("rupee") => Self::Rupee,
            _ => return None,
        })
    }

    /// What a glyph is that the PDF calls `named`, if it is something else.
    pub fn character(self, named: char) -> Option<char> {
        let is_private = ('\u{f020}'..='\u{f0ff}').contains(&named);
        let code = u8::try_from(u32::from(named) - if is_private { 0xf000 } else { 0 });
        Some(match (self, code) {
            (Self::Icons, _) => return awesome(named),
            (_, Err(_)) => return None,
            (_, Ok(b' ')) => ' ',
            (Self::Rupee, Ok(code)) => return (code == b'`').then_some('₹'),
            (Self::Symbol, Ok(code)) => return symbol(code).filter(|_| is_private),
            (Self::Wingdings, Ok(0x6f..=0x72 | 0xa8))
            | (Self::Wingdings2, Ok(0x2a | 0x30 | 0xa3)) => '☐',
            (Self::Wingdings, Ok(0xfe)) | (Self::Wingdings2, Ok(0x52)) => '☑',
            (Self::Wingdings, Ok(0x78 | 0xfd)) | (Self::Wingdings2, Ok(0x51 | 0x53 | 0x54)) => '☒',
            (Self::Wingdings, Ok(0xfc)) | (Self::Wingdings2, Ok(0x50)) => '✓',
            (Self::Wingdings, Ok(0xfb)) | (Self::Wingdings2, Ok(0x4f)) => '✗',
            (Self::Wingdings, Ok(0x6d | 0xa1..=0xa3)) | (Self::Wingdings2, Ok(0x99 | 0x9a)) => '○',
            (Self::Wingdings, Ok(0xa4 | 0xa5)) | (Self::Wingdings2, Ok(0x9c..=0x9e)) => '◉',
            (Self::Wingdings, Ok(0xe0 | 0xe8 | 0xf0)) => '→',
            (Self::Wingdings, Ok(0xdf | 0xe7 | 0xef)) => '←',
            (Self::Wingdings, Ok(0x6c | 0x6e | 0x73..=0x77 | 0x9e..=0xa0 | 0xa7 | 0xd8)) => '•',
            _ => ICON,
        })
    }
}

fn symbol(code: u8) -> Option<char> {
    let signs = b"\x2d\xa3\xa5\xac\xae\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb\xd6"
        .iter()
        .zip("−≤∞←→°±≥×•÷≠≈√".chars());
    match code {
        0x41..=0x7a => GREEK.chars().nth(usize::from(code - 0x41)),
        b'!' | b'#' | b'%' | b'&' | b'('..=b',' | b'.'..=b'?' => Some(code.into()),
        _ => signs.into_iter().find(|(known, _)| **known == code).map(|(_, sign)| sign),
    }
}

/// The icons of Font Awesome that are answers, and not ornaments.
fn awesome(named: char) -> Option<char> {
    match named {
        '\u{f00c}' | '\u{f058}' => Some('✓'),
        '\u{f00d}' | '\u{f057}' => Some('✗'),
        '\u{f046}' | '\u{f14a}' => Some('☑'),
        '\u{f096}' | '\u{f0c8}' => Some('☐'),
        _ => (named.is_ascii_alphanumeric() || ('\u{e000}'..='\u{f8ff}').contains(&named))
            .then_some(ICON),
    }
}

/// What one glyph is if `text` is its name, as TeX's icon packages and ligature fonts give it.
pub fn named_icon(text: &str, ems_wide: f64, symbols: Option<Symbols>) -> Option<char> {
    let is_name = text.len() > 1
        && text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_ ".contains(letter));
    // A ligature is about as wide as its letters.
    let is_too_narrow =
        || text.len() > 3 && ems_wide < 0.33 * text.len() as f64 && !text.starts_with("ff");
    if !is_name || !(symbols == Some(Symbols::Icons) || is_too_narrow()) {
        return None;
    }
    let name = text.to_ascii_lowercase();
    let has = |parts: &[&str]| name.split(['-', '_', ' ']).any(|part| parts.contains(&part));
    let is_box = has(&["square", "box"]);
    Some(match name {
        _ if has(&["blank"]) || name == "square" => '☐',
        _ if has(&["check", "done"]) => {
            if is_box {
                '☑'
            } else {
                '✓'
            }
        }
        _ if has(&["times", "xmark", "close"]) => '✗',
        _ => ICON,
    })
}
