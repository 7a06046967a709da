//! Puts accents on their letters. TeX draws an accent before its letter, and others after it.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::glyph::Glyph;

const SPACING: &str = "`´ˆ^˜~¯ˉ˘˙¨˚˝ˇ¸˛";
const COMBINING: &str = "\u{300}\u{301}\u{302}\u{302}\u{303}\u{303}\u{304}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}\u{328}";

pub fn attach(glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let mut kept: Vec<Glyph> = Vec::with_capacity(glyphs.len());
    for glyph in glyphs {
        match kept.last_mut() {
            Some(last) => match accented(&glyph, last).or_else(|| accented(last, &glyph)) {
                Some(both) => *last = both,
                None => kept.push(glyph),
            },
            None => kept.push(glyph),
        }
    }
    kept
}

fn accented(letter: &Glyph, accent: &Glyph) -> Option<Glyph> {
    let shape = accent.text.chars().next().filter(|first| first.len_utf8() == accent.text.len())?;
    let spacing = SPACING.chars().zip(COMBINING.chars()).find(|(spacing, _)| *spacing == shape);
    let mark = spacing.map(|(_, mark)| mark).or(is_combining_mark(shape).then_some(shape))?;
    // An accent with no width of its own stands at its letter's end.
    let reach = if accent.advance == 0.0 { 0.2 * letter.size } else { 0.0 };
    let across = accent.origin.x + accent.advance / 2.0 - letter.origin.x;
    let is_over = across > 0.0
        && across < letter.advance + reach
        && super::near(accent.origin.y, letter.origin.y, 0.6 * letter.size);
    let is_letter = letter.text.starts_with(|first: char| {
        (first.is_alphabetic() && !SPACING.contains(first)) || (mark == '\u{338}' && first == '=')
    });
    // The cap stops a pile of accents from being normalised again and again.
    (is_over && is_letter && letter.text.len() < 16).then(|| {
        let base = letter.text.replace('ı', "i");
        Glyph { text: base.chars().chain([mark]).nfc().collect(), ..letter.clone() }
    })
}
