//! What to type for a character that can be neither struck nor built.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Characters that look the same when typed, so that one for another needs no warning.
const TWINS: [&str; 6] = ["-‐‑−", "µμ", "°˚", "·∙⋅", "/⁄∕", "|│∣"];

/// Where a typist's habit differs from the transliteration tables, best first.
#[rustfmt::skip]
const HABITS: &[(char, &[&str])] = &[
    ('•', &["o", "-"]), ('◦', &["o", "-"]), ('—', &["--"]), ('«', &["\""]), ('»', &["\""]),
    ('„', &["\""]), ('‚', &["'"]), ('→', &["->"]), ('←', &["<-"]), ('↔', &["<->"]), ('⇒', &["=>"]),
    ('©', &["(c)"]), ('®', &["(R)"]), ('™', &["(TM)"]), ('½', &["1/2"]), ('¼', &["1/4"]),
    ('¾', &["3/4"]), ('§', &["S."]), ('°', &["o"]), ('№', &["No."]), ('¡', &["!"]), ('¿', &["?"]),
    ('[', &["("]), (']', &[")"]), ('*', &["x", "+"]), ('#', &["№", "No."]), ('@', &["(at)"]),
    ('$', &["¤", "USD"]), ('\'', &["\""]), ('|', &["!"]), ('≤', &["<="]), ('≥', &[">="]),
    ('\u{fffd}', &["?"]),
];

/// Latin letters on the Cyrillic wheel, from a to z.
const IN_CYRILLIC: &str = "а б к д е ф г х и й к л м н о п к р с т у в в кс ы з";

/// Format and control characters, which take no room.
pub fn is_invisible(character: char) -> bool {
    let is_format = matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
    );
    is_format || (character.is_control() && !character.is_whitespace())
}

pub fn twins(character: char) -> impl Iterator<Item = char> {
    TWINS.into_iter().filter(move |twins| twins.contains(character)).flat_map(str::chars)
}

/// Texts that could stand for `character`, best first. The last is a space, so one always fits.
pub fn candidates(character: char) -> impl Iterator<Item = String> {
    let unadorned: String = character.nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let in_ascii = deunicode::deunicode_char(character).map(str::trim).filter(|text| {
        !text.is_empty() && !text.contains("[?]") && !text.contains(char::is_control)
    });
    let mut texts: Vec<String> = habits(character).collect();
    if !unadorned.trim().is_empty() || is_combining_mark(character) {
        texts.push(unadorned);
    }
    texts.extend(in_ascii.map(str::to_owned));
    texts.extend(in_ascii.and_then(|text| text.parse().ok()).into_iter().flat_map(habits));
    let in_cyrillic: Vec<String> =
        texts.iter().map(|text| text.chars().map(to_cyrillic).collect()).collect();
    texts.into_iter().chain(in_cyrillic).chain(["?", " "].map(str::to_owned))
}

/// The character as a message shows it.
pub fn name(character: char) -> String {
    if is_combining_mark(character) {
        format!("U+{:04X}", u32::from(character))
    } else {
        character.to_string()
    }
}

fn habits(character: char) -> impl Iterator<Item = String> {
    let found = HABITS.iter().filter(move |(known, _)| *known == character);
    found.flat_map(|(_, texts)| texts.iter().map(|&text| text.to_owned()))
}

fn to_cyrillic(character: char) -> String {
    let found = ('a'..='z')
        .zip(IN_CYRILLIC.split(' '))
        .find(|(latin, _)| latin.eq_ignore_ascii_case(&character));
    match found {
        Some((_, text)) if character.is_uppercase() => text.to_uppercase(),
        Some((_, text)) => text.to_owned(),
        None => character.to_string(),
    }
}
