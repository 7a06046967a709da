//! Other ways to write a character that a table lacks.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Characters that decompose, by their first part, each with its other parts. Normalisation never
/// makes some of them, such as Bengali ড় and the Greek question mark, yet tables have only those.
static COMPOSITES: LazyLock<HashMap<char, Vec<Composite>>> = LazyLock::new(|| {
    let mut composites: HashMap<char, Vec<Composite>> = HashMap::new();
    for whole in ('\u{c0}'..='\u{30ff}').chain('\u{fb1d}'..='\u{fb4f}') {
        let mut parts = std::iter::once(whole).nfd();
        if let Some(base) = parts.next().filter(|&base| base != whole) {
            composites.entry(base).or_default().push(Composite { whole, marks: parts.collect() });
        }
    }
    composites.values_mut().for_each(|list| list.sort_by_key(|one| Reverse(one.marks.len())));
    composites
});

struct Composite {
    whole: char,
    marks: Vec<char>,
}

/// Whether it belongs to the character before it, as accents and the parts of a Korean syllable do.
pub fn is_attached(character: char) -> bool {
    character >= '\u{300}'
        && (is_combining_mark(character) || ('\u{1160}'..='\u{11ff}').contains(&character))
}

/// Joiners, variation selectors and their kin, which leave no mark in print.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{34f}' | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200d}' | '\u{2061}'..='\u{2064}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e01ef}'
    )
}

/// The spellings that Unicode holds to be the same as `cluster`, a character with its marks.
pub fn equivalents(cluster: &str) -> Vec<String> {
    let parts: Vec<char> = cluster.nfd().collect();
    let mut spellings = vec![cluster.nfc().collect()];
    let composites = parts.first().and_then(|base| COMPOSITES.get(base));
    for Composite { whole, marks } in composites.into_iter().flatten() {
        let mut rest = parts[1..].to_vec();
        let mut take = |mark| rest.iter().position(|own| own == mark).map(|at| rest.remove(at));
        if marks.iter().all(|mark| take(mark).is_some()) {
            spellings.push(std::iter::once(*whole).chain(rest).collect());
        }
    }
    spellings.push(parts.into_iter().collect());
    spellings
}

/// What braille writes with the same sign as `character`, so that a reader loses nothing.
pub fn same_sign(character: char) -> Option<&'static str> {
    Some(match character {
        _ if character.is_whitespace() => " ",
        '‐' | '‑' => "-",
        '‘' | '’' | 'ʼ' => "'",
        '“' | '”' | '„' => "\"",
        '…' => "...",
        '।' => ".",
        '॥' => "..",
        _ => return None,
    })
}

/// What may stand in for `character`, the nearest first.
pub fn stand_ins(character: char) -> Vec<String> {
    let alone = || std::iter::once(character);
    let mut stand_ins = vec![alone().nfkc().collect()];
    // Without its stroke, a sign such as ≠ would say the opposite.
    if character.is_alphabetic() && !is_combining_mark(character) {
        stand_ins.push(alone().nfkd().filter(|&part| !is_combining_mark(part)).collect());
    }
    let is_an_accent = is_combining_mark(character) && !character.is_alphabetic();
    match deunicode::deunicode_char(character).map(str::trim_start) {
        _ if is_an_accent && character != '\u{338}' => stand_ins.push(String::new()),
        _ if alone().nfd().any(|part| part == '\u{338}') => {
            stand_ins.push(format!("(not){}", alone().nfd().next().unwrap_or_default()));
        }
        None | Some("" | "[?]") => {}
        // A symbol's name must not pass for one of the writer's words.
        Some(name) if name.ends_with(' ') && !character.is_alphanumeric() => {
            stand_ins.push(format!("({})", name.trim()));
        }
        Some(nearest) => stand_ins.push(nearest.to_owned()),
    }
    stand_ins.retain(|stand_in: &String| stand_in != " ");
    stand_ins.push("?".to_owned());
    stand_ins
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_composite_is_found_across_another_mark() {
        // Shin, qamats and the dot that makes it sin.
        let spellings = equivalents("\u{5e9}\u{5b8}\u{5c2}");
        assert!(spellings.contains(&"\u{fb2b}\u{5b8}".to_owned()), "{spellings:?}");
        assert_eq!(equivalents(";"), [";", "\u{37e}", ";"]);
    }

    #[test]
    fn a_negated_sign_stays_negated() {
        assert_eq!(stand_ins('≠'), ["≠", "(not)=", "?"]);
    }
}
