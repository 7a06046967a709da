//! Builds characters that the wheel lacks from several strikes.

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use unicode_normalization::UnicodeNormalization;

use super::glyph::{Glyph, Part};

/// Strikes: a character, then carriage steps to the right and platen steps up on an elite wheel.
type Recipe = &'static [(char, i32, i32)];

/// How much higher an accent sits on a capital or a tall letter.
const TALL_LETTER_LIFT: i32 = 2;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱªº";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎";

/// Of several recipes for a character, the first that the wheel has the parts for is used.
#[rustfmt::skip]
const CHARACTERS: &[(char, Recipe)] = &[
    ('<', &[('.', 3, 7), ('.', 0, 5), ('.', -3, 3), ('.', 0, 1), ('.', 3, -1)]),
    ('>', &[('.', -3, 7), ('.', 0, 5), ('.', 3, 3), ('.', 0, 1), ('.', -3, -1)]),
    ('\\', &[('.', -3, 8), ('.', -2, 6), ('.', -1, 4), ('.', 1, 2), ('.', 2, 0), ('.', 3, -2)]),
    ('^', &[('.', -3, 5), ('.', -2, 7), ('.', 0, 8), ('.', 2, 7), ('.', 3, 5)]),
    ('`', &[('.', -1, 9), ('.', 0, 8)]),
    ('{', &[('(', 1, 0), ('-', -2, 1)]),
    ('}', &[(')', -1, 0), ('-', 2, 1)]),
    ('|', &[('\'', 0, 0), ('\'', 0, -3), ('\'', 0, -6), ('\'', 0, -8)]),
    ('~', &[('.', -4, 3), ('.', -2, 4), ('.', 0, 3), ('.', 2, 2), ('.', 4, 3)]),
    ('€', &[('C', 1, 0), ('=', -1, 0)]),
    ('£', &[('f', 0, 0), ('-', -2, -3), ('-', 2, -3)]),
    ('¥', &[('Y', 0, 0), ('=', 0, -1)]),
    ('¢', &[('c', 0, 0), ('/', 0, 0)]),
    ('$', &[('S', 0, 0), ('/', 0, 0)]),
    ('≠', &[('=', 0, 0), ('/', 0, 0)]),
    ('±', &[('+', 0, 1), ('_', 0, 3)]),
    ('÷', &[(':', 0, 1), ('-', -2, 1), ('-', 2, 1)]),
    ('≤', &[('<', 0, 1), ('_', 0, 3)]),
    ('≥', &[('>', 0, 1), ('_', 0, 3)]),
    ('·', &[('.', 0, 3)]),
    ('•', &[('.', -1, 3), ('.', 1, 3), ('.', 0, 4), ('.', 0, 2)]),
    ('–', &[('-', -2, 0), ('-', 2, 0)]),
    ('†', &[('\'', 0, 0), ('\'', 0, -3), ('\'', 0, -6), ('-', 0, 3)]),
    ('ø', &[('o', 0, 0), ('/', 0, 0)]),
    ('Ø', &[('O', 0, 0), ('/', 0, 0)]),
    ('ł', &[('l', 0, 0), ('-', 0, 2)]),
    ('Ł', &[('L', 0, 0), ('-', -2, 1)]),
    ('đ', &[('d', 0, 0), ('-', 2, 5)]),
    ('Đ', &[('D', 0, 0), ('-', -3, 1)]),
    ('Ð', &[('D', 0, 0), ('-', -3, 1)]),
    ('þ', &[('b', 0, 0), ('p', 0, 0)]),
    ('µ', &[('u', 0, 0), ('\'', -3, -8)]),
    ('!', &[('\'', 0, 0), ('\'', 0, -2), ('.', 0, 0)]),
    ('✓', &[('/', 1, 0), ('.', -3, 2), ('.', -2, 1)]),
    (';', &[(':', 0, 0), (',', 0, 0)]),
];

/// Combining marks, placed for a small letter.
#[rustfmt::skip]
const ACCENTS: &[(char, Recipe)] = &[
    ('\u{300}', &[('`', 0, 0)]),
    ('\u{300}', &[('.', -1, 10), ('.', 0, 9), ('.', 1, 8)]),
    ('\u{301}', &[('´', 0, 0)]),
    ('\u{301}', &[(',', 1, 10)]),
    ('\u{302}', &[('.', -2, 8), ('.', 0, 10), ('.', 2, 8)]),
    ('\u{303}', &[('~', 0, 5)]),
    ('\u{303}', &[('.', -3, 9), ('.', -1, 10), ('.', 1, 9), ('.', 3, 10)]),
    ('\u{304}', &[('-', 0, 5)]),
    ('\u{306}', &[('.', -2, 9), ('-', 0, 5), ('.', 2, 9)]),
    ('\u{307}', &[('.', 0, 8)]),
    ('\u{308}', &[('¨', 0, 0)]),
    ('\u{308}', &[('.', -2, 8), ('.', 2, 8)]),
    ('\u{30a}', &[('°', 0, 2)]),
    ('\u{30b}', &[(',', -1, 10), (',', 2, 10)]),
    ('\u{30c}', &[('.', -2, 10), ('.', 0, 8), ('.', 2, 10)]),
];

#[rustfmt::skip]
const MARKS_BELOW: &[(char, Recipe)] = &[
    ('\u{323}', &[('.', 0, -3)]),
    ('\u{326}', &[(',', 0, -3)]),
    ('\u{327}', &[(',', 1, -2)]),
    ('\u{328}', &[(',', 3, -2)]),
];

/// What a character can be built from.
pub struct Petals<'a> {
    /// A character that is on the wheel.
    pub plain: &'a dyn Fn(char) -> Option<Glyph>,
    /// A distance on an elite wheel's letters, in this wheel's size.
    pub scaled: &'a dyn Fn(i32) -> i32,
    pub advance: CarriageSteps,
    pub script_shift: PlatenSteps,
}

pub fn compose(wheel: &Petals, character: char) -> Option<Glyph> {
    let mut glyph = Glyph { width: wheel.advance, ..Glyph::default() };
    if add(wheel, &mut glyph, CHARACTERS, character, 0).is_some() {
        return Some(glyph);
    }
    shifted(wheel, character).or_else(|| accented(wheel, character))
}

fn shifted(wheel: &Petals, character: char) -> Option<Glyph> {
    let (_, down) = [(SUPERSCRIPTS, -wheel.script_shift), (SUBSCRIPTS, wheel.script_shift)]
        .into_iter()
        .find(|(characters, _)| characters.contains(character))?;
    let base = character.nfkd().next()?;
    let mut glyph = (wheel.plain)(if base == '−' { '-' } else { base })?;
    glyph.parts.iter_mut().for_each(|part| part.down = down);
    Some(glyph)
}

fn accented(wheel: &Petals, character: char) -> Option<Glyph> {
    let mut decomposed = character.nfd();
    let base = decomposed.next()?;
    let mut glyph = (wheel.plain)(base)?;
    let is_tall = base.is_uppercase() || "bdfhklt".contains(base);
    let mut lift = if is_tall { TALL_LETTER_LIFT } else { 0 };
    for mark in decomposed {
        if add(wheel, &mut glyph, MARKS_BELOW, mark, 0).is_none() {
            add(wheel, &mut glyph, ACCENTS, mark, lift)?;
            lift += TALL_LETTER_LIFT + 1;
        }
    }
    Some(glyph)
}

/// Adds the first recipe for `character` that the wheel has every part of.
fn add(
    wheel: &Petals,
    glyph: &mut Glyph,
    recipes: &[(char, Recipe)],
    character: char,
    lift: i32,
) -> Option<()> {
    let part = |&(struck, right, up): &(char, i32, i32)| {
        let piece = (wheel.plain)(struck)?;
        let centring = (glyph.width - piece.width).0 / 2;
        Some(Part {
            petal: piece.parts.first()?.petal,
            right: CarriageSteps((wheel.scaled)(right) + centring),
            down: PlatenSteps(-(wheel.scaled)(up + lift)),
        })
    };
    let mut fitting = recipes.iter().filter(|(made, _)| *made == character);
    let parts: Vec<Part> = fitting.find_map(|(_, recipe)| recipe.iter().map(part).collect())?;
    glyph.parts.extend(parts);
    Some(())
}
