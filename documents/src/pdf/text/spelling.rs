//! Which characters a glyph stands for.

use hayro::hayro_interpret::font::Glyph;
use hayro::hayro_interpret::hayro_cmap::BfString;
use unicode_normalization::UnicodeNormalization;

use super::UNKNOWN;
use super::character_maps::CharacterMaps;
use super::faces::Face;
use super::symbols;

const HYPHENS: &str = "-\u{ad}\u{2010}\u{2011}";

pub fn of_glyph(glyph: &Glyph, face: Face, ems_wide: f64, maps: &mut CharacterMaps) -> String {
    let character = match glyph.as_unicode() {
        _ if face.is_scrambled => UNKNOWN,
        Some(BfString::String(text)) => return of_text(&text, face, ems_wide),
        // Names such as a1 are also those of the dingbats.
        Some(BfString::Char('\u{2190}'..)) | None if face.is_numbered => {
            tex_character(glyph.char_code())
        }
        Some(BfString::Char(character)) => character,
        None => maps.character(glyph).unwrap_or(UNKNOWN),
    };
    let character =
        face.symbols.and_then(|symbols| symbols.character(character)).unwrap_or(character);
    let text = plain(character.encode_utf8(&mut [0; 4]));
    let is_blank = || matches!(glyph, Glyph::Outline(glyph) if glyph.outline().is_empty());
    if text.starts_with(UNKNOWN) && is_blank() { " ".to_owned() } else { text }
}

/// What a single glyph says, when the PDF gives it several characters.
pub fn of_text(text: &str, face: Face, ems_wide: f64) -> String {
    if let Some(icon) = symbols::named_icon(text, ems_wide, face.symbols) {
        return icon.into();
    }
    // macOS lists every character that shares the glyph.
    let kind = |character: char| match character {
        _ if HYPHENS.contains(character) => Some('-'),
        _ if character.is_whitespace() => Some(' '),
        _ => character.nfkc().next(),
    };
    let mut rest = text.chars();
    match rest.next() {
        Some(first) if rest.all(|other| other != first && kind(other) == kind(first)) => {
            plain(&first.to_string())
        }
        _ => plain(text),
    }
}

/// What TeX's T1 encoding, or its companion for symbols, has at a code.
fn tex_character(code: u32) -> char {
    match code {
        16 => '“',
        17 => '”',
        21 => '–',
        22 => '—',
        27..=31 => ['ﬀ', 'ﬁ', 'ﬂ', 'ﬃ', 'ﬄ'][code as usize - 27],
        136 => '•',
        255 => 'ß',
        33..=126 | 192..=254 => char::from(code as u8),
        _ => UNKNOWN,
    }
}

/// Spells out ligatures and joined forms, and replaces codes that mean nothing outside their font.
pub fn plain(text: &str) -> String {
    let mut letters = String::new();
    for character in text.chars() {
        match character {
            '!'..='~' => letters.push(character),
            '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {}
            'ﬀ'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' | '\u{2f00}'..='\u{2fd5}' => {
                letters.extend(character.nfkc())
            }
            // The bullets of the Symbol and Wingdings fonts, under any name.
            '\u{f0b7}' | '\u{f0a7}' | '\u{f0d8}' | '\u{f076}' | '\u{f06c}' => letters.push('•'),
            _ if character.is_whitespace() => letters.push(' '),
            '\u{e000}'..='\u{f8ff}' => letters.push(UNKNOWN),
            _ if character.is_control() => letters.push(UNKNOWN),
            _ => letters.push(character),
        }
    }
    letters
}
