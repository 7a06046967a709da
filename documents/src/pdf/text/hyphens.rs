//! Decides whether a hyphen at the end of a line belongs to its word.
//!
//! There is no dictionary to ask, so the evidence is how the rest of the page spells.

use std::collections::HashSet;

use super::{Block, Ending, Line, Word, lines};
use crate::pdf::Page;

const SOFT_HYPHEN: char = '\u{ad}';
const HYPHENS: &str = "-\u{2010}\u{ad}";
const COMPOUND_STARTS: [&str; 18] = [
    "high", "low", "long", "full", "well", "self", "half", "non", "ill", "so", "twenty", "thirty",
    "forty", "fifty", "sixty", "seventy", "eighty", "ninety",
];
/// No compound ends in one of these, so a hyphen before it only divides a word.
const SUFFIXES: [&str; 14] = [
    "ing", "ings", "tion", "tions", "sion", "ment", "ments", "er", "ers", "est", "ed", "ly",
    "ness", "ance",
];

pub fn judge(lines: &mut [Line], page: &Page) {
    let all = || lines.iter().flat_map(|line| &line.words);
    let spellings: HashSet<String> = all().map(spelling).collect();
    // TeX and groff divide words freely. Word processors mostly break at hyphens that were there.
    let ends_in_hyphen = lines.iter().filter(|line| stem(line.last_word()).is_some()).count();
    page.divides_words().update(|before| before || ends_in_hyphen > 3);
    let divides = page.divides_words().get()
        || ["roff", "TeX", "FrameMaker"].iter().any(|program| page.is_made_by(program))
        || !lines::writes_spaces(all());
    for line in lines {
        let word = line.last_word();
        line.ending = match stem(word) {
            _ if word.ends_with("\u{ad}") => Ending::Divided,
            Some(stem) => {
                let is_compound = stem.contains('-') || COMPOUND_STARTS.contains(&stem.as_str());
                let is_word = stem.len() > 4 && spellings.contains(&stem);
                let was_added = divides || word.ends_with("\u{2010}");
                if was_added && !is_compound && !is_word { Ending::Divided } else { Ending::Joined }
            }
            None if word.ends_with("-–—/") && word.characters().count() > 1 => Ending::Joined,
            // Chinese and Japanese have no spaces, at a line's end or elsewhere.
            None if matches!(
                word.characters().next_back(),
                Some('\u{3000}'..='\u{9fff}' | '\u{ff00}'..='\u{ffef}')
            ) =>
            {
                Ending::Joined
            }
            None => Ending::Space,
        };
        // A soft hyphen that was drawn is a hyphen.
        for span in line.words.iter_mut().flat_map(|word| &mut word.spans) {
            if span.text.contains(SOFT_HYPHEN) {
                span.text = span.text.replace(SOFT_HYPHEN, "-");
            }
        }
    }
}

fn spelling(word: &Word) -> String {
    word.text()
        .trim_start_matches(|first: char| !first.is_alphabetic())
        .trim_end_matches(['.', ',', ';', ':', ')'])
        .to_lowercase()
}

/// The letters before a final hyphen.
fn stem(word: &Word) -> Option<String> {
    let spelling = word.ends_with(HYPHENS).then(|| spelling(word))?;
    let stem = spelling.strip_suffix(|last| HYPHENS.contains(last))?;
    (stem.chars().count() > 1 && stem.ends_with(char::is_alphabetic)).then(|| stem.to_owned())
}

impl Block {
    /// Its words as if it were one long line.
    pub fn words(&self) -> Vec<Word> {
        rejoin(&self.lines)
    }
}

pub(in crate::pdf) fn rejoin<'a>(lines: impl IntoIterator<Item = &'a Line>) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut ending = Ending::Space;
    for line in lines {
        let mut rest = line.words.iter().cloned();
        if let Some(start) = words.last_mut().filter(|_| ending != Ending::Space) {
            // "Anglo-" and "Saxon" keep their hyphen; "SHOUT-" and "ING" don't.
            let is_one_word = line.starts_small()
                || !line.words[0]
                    .characters()
                    .chain(start.characters().rev().take(2))
                    .any(char::is_lowercase);
            let is_suffix =
                stem(start).is_some() && SUFFIXES.contains(&spelling(&line.words[0]).as_str());
            if (ending == Ending::Divided || is_suffix)
                && is_one_word
                && let Some(span) = start.spans.last_mut()
            {
                span.text.pop();
            }
            start.append(rest.next().into_iter().flat_map(|word| word.spans));
        }
        words.extend(rest);
        ending = line.ending;
    }
    words
}
