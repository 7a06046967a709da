//! What to type for a character that can be neither struck nor built.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Characters that look the same when typed, so that one for another needs no warning.
const TWINS: [&str; 6] = ["-‐‑−", "µμ", "°˚", "·∙⋅", "/⁄∕", "|│∣"];

/// Signs that mean the same as the first of their group, and are typed as it is.
const VARIANTS: [&str; 8] =
    ["•●▪■◼◆❖‣⁃⬛", "☐□❏❑❒◻⬜", "✓✔✅🗸", "✗✘✕✖❌", "◉⦿🔘", "○◯⚪", "►▶▸➢➤", "→➔➜➝➞➡⟶"];

/// Characters whose usual stand-in is how any typist writes them, so that no reader minds it.
const UNREMARKABLE: &str = "‘’‚‛“”„«»‹›′″–—―‒…ﬀﬁﬂﬃﬄﬅﬆĳĲ©®™№•◦○►☐☑☒◉✗×→←↔⇒≤≥½¼¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞";

/// Where a typist's habit differs from the transliteration tables, best first.
#[rustfmt::skip]
const HABITS: &[(char, &[&str])] = &[
    ('•', &["o", "-"]), ('◦', &["o", "-"]), ('—', &["--"]), ('«', &["\""]), ('»', &["\""]),
    ('„', &["\""]), ('‚', &["'"]), ('→', &["->"]), ('←', &["<-"]), ('↔', &["<->"]), ('⇒', &["=>"]),
    ('©', &["(c)"]), ('®', &["(R)"]), ('™', &["(TM)"]), ('½', &["1/2"]), ('¼', &["1/4"]),
    ('¾', &["3/4"]), ('§', &["S."]), ('°', &["o"]), ('№', &["No."]), ('¡', &["!"]), ('¿', &["?"]),
    ('[', &["(", "{"]), (']', &[")", "}"]), ('(', &["[", "{"]), (')', &["]", "}"]), ('{', &["[", "("]),
    ('}', &["]", ")"]), ('☐', &["[ ]", "( )"]), ('☑', &["[x]", "(x)"]), ('☒', &["[x]", "(x)"]),
    ('◉', &["(x)"]), ('○', &["o"]), ('✓', &["v"]), ('✗', &["X"]), ('★', &["*"]), ('☆', &["-"]),
    ('►', &[">"]), ('⚠', &["(!)"]), ('♭', &["b"]), ('♯', &["#"]), ('‰', &["o/oo"]), ('∞', &["oo"]),
    ('₹', &["Rs"]), ('≈', &["~"]), ('↑', &["^"]), ('↓', &["v"]), ('ا', &["a"]), ('ة', &["h"]),
    ('*', &["x", "+"]), ('#', &["№", "No."]), ('@', &["(at)"]),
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
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{20e3}' | '\u{1f3fb}'..='\u{1f3ff}' | '\u{e0020}'..='\u{e007f}'
    );
    is_format || (character.is_control() && !character.is_whitespace())
}

pub fn usual_form(character: char) -> char {
    let group = VARIANTS.into_iter().find(|group| group.contains(character));
    group.and_then(|group| group.chars().next()).unwrap_or(character)
}

/// Emoji, dingbats and shapes.
pub fn is_pictograph(character: char) -> bool {
    matches!(character, '\u{2300}'..='\u{23ff}' | '\u{25a0}'..='\u{2775}' | '\u{2794}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}')
}

/// Whether a character is a letter or a digit, whose stand-in is part of a word or a number.
pub fn is_spelled(character: char, stand_in: &str) -> bool {
    let is_digit =
        character.is_numeric() && stand_in.len() == 1 && !('①'..='➓').contains(&character);
    (character.is_alphabetic() && !is_pictograph(character))
        || is_combining_mark(character)
        || is_digit
}

pub fn is_unremarkable(character: char, stand_in: &str) -> bool {
    let character = usual_form(character);
    UNREMARKABLE.contains(character)
        && candidates(character).next().is_some_and(|best| best == stand_in)
}

pub fn twins(character: char) -> impl Iterator<Item = char> {
    TWINS.into_iter().filter(move |twins| twins.contains(character)).flat_map(str::chars)
}

/// Texts that could stand for `character`, best first. The last is a space, so one always fits.
pub fn candidates(character: char) -> impl Iterator<Item = String> {
    let character = usual_form(character);
    let unadorned: String = character.nfkd().filter(|&c| !is_combining_mark(c)).collect();
    // The tables give a sign's name, which would be read as one of the writer's words.
    let is_currency = matches!(character, '¢'..='¥' | '\u{20a0}'..='\u{20cf}');
    let is_name = |text: &str| {
        is_pictograph(character)
            || (!character.is_alphanumeric()
                && !is_combining_mark(character)
                && !is_currency
                && text.matches(char::is_alphabetic).count() > 1)
    };
    let in_ascii = deunicode::deunicode_char(character).map(str::trim).filter(|text| {
        !text.is_empty()
            && !text.contains("[?]")
            && !text.contains(char::is_control)
            && !is_name(text)
    });
    let mut texts: Vec<String> = habits(character).collect();
    texts.extend(is_pictograph(character).then(|| "*".to_owned()));
    if is_combining_mark(character)
        || !(unadorned.trim().is_empty() || unadorned.chars().eq([character]))
    {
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
