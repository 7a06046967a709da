//! Finds where a word may be divided as print would divide it: at a syllable, or at its own hyphen.

use std::cell::{LazyCell, OnceCell};
use std::collections::HashMap;
use std::ops::Range;

use platen_protocol::braille::Cell;

use super::louis::Table;
use super::translate::Translator;
use super::word::{HYPHEN, Role, Word};
use crate::{Error, Job};

const LONGEST_DIVIDED: usize = 96;
const FEWEST_LETTERS_BEFORE: usize = 2;
const FEWEST_LETTERS_AFTER: usize = 3;
const MOST_HALVES_KEPT: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Division {
    /// The index of the first cell that is not on this line.
    pub end: usize,
    /// A hyphen or a continuation sign, if one is added to end the line.
    pub ending: Vec<Cell>,
    /// Whether the cell at `end` is a space, which the line's end takes the place of.
    pub drops_a_space: bool,
    /// The indicators that the next line needs again, such as the number sign.
    pub restated: Vec<Cell>,
}

impl Division {
    pub fn at(end: usize, ending: &[Cell]) -> Self {
        Self { end, ending: ending.to_vec(), ..Self::default() }
    }
}

#[derive(Default)]
pub struct Divider {
    /// Apart from the table that translates, because some tables steer their contractions with
    /// patterns of their own, which these would replace. Most jobs never need it.
    with_patterns: OnceCell<Option<Result<Table, String>>>,
    /// Translated halves of words, since the same few recur.
    halves: HashMap<Vec<char>, Option<Vec<Cell>>>,
}

impl Divider {
    /// The last division of `word` whose first half, hyphen included, ends within `room`, which
    /// counts the word's cells.
    pub fn divide(
        &mut self,
        word: &Word,
        room: Range<usize>,
        translator: &Translator,
    ) -> Result<Option<Division>, Error> {
        let print = word.print;
        let is_short = print.len() <= LONGEST_DIVIDED;
        let is_in_halves = is_short
            && !is_an_address(print)
            && word.signs.iter().all(|sign| matches!(sign.role, Role::Translated | Role::NoBreak));
        let patterns = &self.with_patterns;
        let syllables = LazyCell::new(|| syllables(patterns, print, translator));
        for cell in (room.start + 1..=room.end).rev() {
            let Some(index) = word.print_at(cell) else { continue };
            let (before, after) = print.split_at(index);
            if is_between_ideographs(before, after) && !word.signs[cell - 1].cell.is_blank() {
                return Ok(Some(Division::at(cell, &[])));
            }
            let adds_a_hyphen =
                !matches!(before, [.., last, '-' | '/' | '–' | '—'] if last.is_alphanumeric());
            let hyphen: &[Cell] = if adds_a_hyphen { &[HYPHEN] } else { &[] };
            let is_a_place = is_in_halves
                && !word.signs[cell].cell.is_blank()
                && cell + hyphen.len() <= room.end
                && (!adds_a_hyphen
                    || (is_within_letters(before, after) && syllables.contains(&index)));
            if !is_a_place {
                continue;
            }
            // The halves must translate apart as they do together, or a reader would take the
            // rest of a number, say, or of a word in capitals, for something else.
            let mut reads_as = |half: &[char], cells: &mut dyn Iterator<Item = Cell>| {
                if !self.halves.contains_key(half) {
                    if self.halves.len() >= MOST_HALVES_KEPT {
                        self.halves.clear();
                    }
                    self.halves.insert(half.to_vec(), translator.cells(half)?);
                }
                Ok::<_, Error>(self.halves[half].as_ref().map(|own| own.iter().copied().eq(cells)))
            };
            if reads_as(after, &mut word.cells(cell..word.len()))? != Some(true) {
                continue;
            }
            let first = [before, &['-'][..hyphen.len()]].concat();
            let with_hyphen = reads_as(&first, &mut word.cells(0..cell).chain(hyphen.to_vec()))?;
            // A table may lack the hyphen.
            let is_the_same = match with_hyphen {
                None => reads_as(before, &mut word.cells(0..cell))?,
                known => known,
            };
            if is_the_same == Some(true) {
                return Ok(Some(Division::at(cell, hyphen)));
            }
        }
        Ok(None)
    }

    /// The indexes at which syllables begin, if the language has hyphenation patterns.
    pub fn syllables(&self, print: &[char], translator: &Translator) -> Vec<usize> {
        syllables(&self.with_patterns, print, translator)
    }

    /// Patterns that don't compile, as the Swedish ones of liblouis 3.24 don't, are done without.
    pub fn report(&self, job: &mut Job) {
        if let Some(Some(Err(why))) = self.with_patterns.get() {
            job.warn(format!(
                "liblouis can't use the hyphenation patterns, so words are not divided at syllables: {why}. -o LibLouis2=None leaves them out."
            ));
        }
    }
}

fn syllables(
    compiled: &OnceCell<Option<Result<Table, String>>>,
    print: &[char],
    translator: &Translator,
) -> Vec<usize> {
    let choice = &translator.choice;
    let with_tables = |file| Table::compile(&[&choice.tables[..], &[file]].concat());
    match compiled.get_or_init(|| choice.hyphenation.clone().map(with_tables)) {
        Some(Ok(table)) => table.syllables(print),
        _ => Vec::new(),
    }
}

/// An e-mail or web address, a path or the like, in which an added hyphen would be typed.
pub fn is_an_address(print: &[char]) -> bool {
    matches!(print, ['/', ..])
        || print.windows(3).any(|three| match *three {
            [_, '@' | '_' | '\\' | '=', _] | [':', '/', '/'] => true,
            [before, '.', after] => before.is_ascii_alphanumeric() && after.is_ascii_alphabetic(),
            _ => false,
        })
}

/// Whether there are enough letters on both sides, and no digit next to them as in a serial number.
fn is_within_letters(before: &[char], after: &[char]) -> bool {
    let has_letters = |side: &mut dyn Iterator<Item = &char>, fewest| {
        let mut run = side.take_while(|character| character.is_alphanumeric());
        run.try_fold(0, |count, next| next.is_alphabetic().then_some(count + 1)) >= Some(fewest)
    };
    has_letters(&mut before.iter().rev(), FEWEST_LETTERS_BEFORE)
        && has_letters(&mut after.iter(), FEWEST_LETTERS_AFTER)
}

/// Chinese has no spaces, and each character is a syllable. Punctuation stays with its character.
fn is_between_ideographs(before: &[char], after: &[char]) -> bool {
    matches!(after, ['\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{323af}', ..])
        && before.last().is_some_and(|last| !"([“‘（《〈「『【\u{a0}".contains(*last))
}
