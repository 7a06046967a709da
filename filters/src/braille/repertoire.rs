//! Which characters a table can take, and what is given to it for the others.
//!
//! Print is left as it was written wherever the table has a translation for it.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;

use super::changes::Changes;
use super::louis::{Output, PLACEHOLDER, Table, UNDEFINED};
use super::print::{Character, Inset, Print};
use super::spellings::{equivalents, is_attached, is_invisible, same_sign, stand_ins};
use super::word::{FULL, HYPHEN, Role};
use crate::Error;

/// How many characters on each side a rule is taken to look at.
const CONTEXT: usize = 16;
/// No script has as many marks on one letter.
const LONGEST_CLUSTER: usize = 12;
/// The accents of Latin, Greek and Cyrillic letters.
const ACCENTS: Range<char> = '\u{300}'..'\u{370}';
const ZERO_WIDTH_SPACE: char = '\u{200b}';
/// These are embossed as they are, whatever the table.
const HYPHEN_CELL: char = '⠤';
const FULL_CELL: char = '⠿';

pub struct Repertoire {
    table: Rc<Table>,
    /// By code point, whether a character has a translation when it stands alone.
    defined: Vec<Option<bool>>,
    replacements: HashMap<String, String>,
}

impl Repertoire {
    pub fn new(table: Rc<Table>) -> Self {
        Self { table, defined: Vec::new(), replacements: HashMap::new() }
    }

    pub fn has(&mut self, character: char) -> Result<bool, Error> {
        let code = character as usize;
        if let Some(&Some(is_defined)) = self.defined.get(code) {
            return Ok(is_defined);
        }
        let is_defined = character == ' '
            || (!character.is_control() && self.undefined_in(&[character])?.is_empty());
        self.defined.resize(self.defined.len().max(code + 1), None);
        self.defined[code] = Some(is_defined);
        Ok(is_defined)
    }

    /// `piece` with only what the table can take. `insets` gives those of its placeholders.
    pub fn adapt(
        &mut self,
        piece: &[Character],
        insets: &mut impl Iterator<Item = Inset>,
        changes: &mut Changes,
    ) -> Result<Print, Error> {
        let mut print = Print { characters: Vec::with_capacity(piece.len()), insets: Vec::new() };
        let text: Vec<char> = piece.iter().map(|character| character.value).collect();
        let (mut start, mut undefined) = (0, None);
        while let Some(&first) = piece.get(start) {
            let marks = text[start + 1..].iter().take(LONGEST_CLUSTER);
            let cluster = start..start + 1 + marks.take_while(|&&mark| is_attached(mark)).count();
            start = cluster.end;
            if first.value == PLACEHOLDER {
                print.push_inset(insets.next().unwrap_or_default(), first.typeform);
                start = cluster.start + 1;
            } else if self.takes(&text, cluster.clone(), &mut undefined)? {
                print.characters.extend(&piece[cluster]);
            } else {
                let replacement = self.replacement(text[cluster].iter().collect(), changes)?;
                put(replacement, first, &mut print);
            }
        }
        Ok(print)
    }

    /// Whether `cluster` may stay as it is. `undefined` keeps what the table fails on in `text`.
    fn takes(
        &mut self,
        text: &[char],
        cluster: Range<usize>,
        undefined: &mut Option<Vec<usize>>,
    ) -> Result<bool, Error> {
        let own = &text[cluster.clone()];
        // In French, for one, é has a cell of its own, but e and a separate accent would not get it.
        if own.iter().any(|mark| ACCENTS.contains(mark)) {
            let composed: Vec<char> = own.iter().copied().nfc().collect();
            if composed.len() < own.len() && self.has_all(&composed)? {
                return Ok(false);
            }
        }
        // Web pages put these into addresses, and most tables make a blank of one.
        if own == [ZERO_WIDTH_SPACE] && text[..cluster.start].last().is_some_and(char::is_ascii) {
            return Ok(false);
        }
        if self.has_all(own)? {
            return Ok(true);
        }
        let undefined = match undefined {
            Some(undefined) => undefined,
            None => undefined.insert(self.undefined_in(text)?),
        };
        if own[0].is_control() || cluster.clone().any(|at| undefined.binary_search(&at).is_ok()) {
            return Ok(false);
        }
        // Either a rule takes it with its neighbours, or one swallows whatever is undefined there.
        let start = cluster.start.saturating_sub(CONTEXT);
        let mut window = text[start..text.len().min(cluster.end + CONTEXT)].to_vec();
        let as_written = self.undefined_in(&window)?.len();
        window.splice(cluster.start - start..cluster.end - start, [UNDEFINED]);
        Ok(as_written < self.undefined_in(&window)?.len())
    }

    fn replacement(&mut self, cluster: String, changes: &mut Changes) -> Result<&str, Error> {
        if !self.replacements.contains_key(&cluster) {
            let visible: String = cluster.chars().filter(|&part| !is_invisible(part)).collect();
            // A rule that takes a letter with its mark may not apply within a word, so a spelling
            // whose every character is defined comes first.
            let (mut sure, mut others) = (Vec::new(), Vec::new());
            for spelling in equivalents(&visible) {
                let is_sure = self.has_all(&spelling.chars().collect::<Vec<_>>())?;
                if is_sure { &mut sure } else { &mut others }.push(spelling);
            }
            let replacement = match self.first_known([sure, others].concat())? {
                Some(same) => same,
                None => self.part_by_part(&visible, changes)?,
            };
            self.replacements.insert(cluster.clone(), replacement);
        }
        Ok(&self.replacements[&cluster])
    }

    fn part_by_part(&mut self, cluster: &str, changes: &mut Changes) -> Result<String, Error> {
        let (mut replacement, mut is_changed) = (String::new(), false);
        for part in cluster.nfc() {
            let mut same = vec![part.to_string()];
            same.extend(same_sign(part).map(str::to_owned));
            let found = match self.first_known(same)? {
                Some(same) => Some(same),
                None => {
                    is_changed = true;
                    self.first_known(stand_ins(part))?
                }
            };
            replacement.push_str(&found.unwrap_or_else(|| FULL_CELL.to_string()));
        }
        if is_changed {
            changes.stand_ins.insert(cluster.nfc().collect(), replacement.clone());
        }
        Ok(replacement)
    }

    fn first_known(&mut self, spellings: Vec<String>) -> Result<Option<String>, Error> {
        for spelling in spellings {
            // Some tables lack even the hyphen, but its cell is the same in every code.
            let spelling = if self.has('-')? {
                spelling
            } else {
                spelling.replace('-', &HYPHEN_CELL.to_string())
            };
            let text: Vec<char> = spelling.chars().filter(|&part| part != HYPHEN_CELL).collect();
            let is_one_cluster = text.len() > 1 && text[1..].iter().all(|&mark| is_attached(mark));
            if self.has_all(&text)? || (is_one_cluster && self.undefined_in(&text)?.is_empty()) {
                return Ok(Some(spelling));
            }
        }
        Ok(None)
    }

    pub fn has_all(&mut self, text: &[char]) -> Result<bool, Error> {
        text.iter().try_fold(true, |all, &character| Ok(all && self.has(character)?))
    }

    /// The indexes of the characters that liblouis finds undefined, in order.
    fn undefined_in(&self, text: &[char]) -> Result<Vec<usize>, Error> {
        let patterns = self.table.translate(text, &[])?;
        let undefined = patterns.iter().filter(|pattern| pattern.output == Output::Undefined);
        let mut indexes: Vec<usize> = undefined.map(|pattern| pattern.source).collect();
        indexes.sort_unstable();
        Ok(indexes)
    }
}

/// Adds `replacement` in the place and the emphasis of `original`.
fn put(replacement: &str, original: Character, print: &mut Print) {
    // Otherwise 1½ would become 11/2.
    let is_digit = |character: char| character.is_ascii_digit();
    if print.last().is_some_and(is_digit)
        && replacement.starts_with(is_digit)
        && replacement.len() > 2
    {
        print.push_inset(Inset::default(), original.typeform);
        print.push(' ', original.typeform);
    }
    for value in replacement.chars() {
        let inset = |cell, caption| Inset::new([cell], Role::Translated, caption);
        match value {
            HYPHEN_CELL => print.push_inset(inset(HYPHEN, "-"), original.typeform),
            FULL_CELL => print.push_inset(inset(FULL, "?"), original.typeform),
            ' ' if print.last() == Some(' ') => {}
            _ => print.characters.push(Character { value, ..original }),
        }
    }
}
