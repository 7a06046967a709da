//! Finds where a word may be divided at the end of a line.

use std::cell::{LazyCell, OnceCell};
use std::collections::HashMap;
use std::ops::Range;

use platen_protocol::braille::Cell;

use super::louis::Table;
use super::tables::Choice;
use super::translate::Translator;
use super::word::Word;
use crate::{Error, Job};

const LONGEST_DIVIDED: usize = 96;
const FEWEST_LETTERS_BEFORE: usize = 2;
const FEWEST_LETTERS_AFTER: usize = 3;
const MOST_HALVES_KEPT: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Division {
    /// The index of the cell that begins the next line.
    pub cell: usize,
    /// What is added to end this one: nothing after a hyphen or a slash of the word's own.
    pub hyphen: Vec<Cell>,
}

type Patterns = OnceCell<Option<Result<Table, String>>>;

#[derive(Default)]
pub struct Divider {
    /// Apart from the table that translates, because some tables steer their contractions with
    /// patterns of their own, which these would replace. Most jobs never need it.
    with_patterns: Patterns,
    halves: Halves,
}

/// Translated halves of words. The same few recur, and each call to liblouis has a large fixed cost.
#[derive(Default)]
struct Halves(HashMap<Vec<char>, Vec<Cell>>);

impl Halves {
    fn cells(&mut self, print: &[char], translator: &Translator) -> Result<&[Cell], Error> {
        if !self.0.contains_key(print) {
            if self.0.len() >= MOST_HALVES_KEPT {
                self.0.clear();
            }
            self.0.insert(print.to_vec(), translator.cells(print)?);
        }
        Ok(&self.0[print])
    }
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
        let print = &word.print[..];
        if print.len() > LONGEST_DIVIDED {
            return Ok(None);
        }
        let syllables = LazyCell::new(|| {
            patterns(&self.with_patterns, &translator.choice)
                .map(|table| table.syllables(print))
                .unwrap_or_default()
        });
        for cell in (room.start + 1..=room.end).rev() {
            let Some(index) = word.print_at(cell) else { continue };
            let (before, after) = print.split_at(index);
            let adds_a_hyphen =
                !matches!(before, [.., last, '-' | '/' | '–' | '—'] if last.is_alphanumeric());
            let hyphen = if adds_a_hyphen { translator.hyphen() } else { &[] };
            let is_a_place = cell + hyphen.len() <= room.end
                && (!adds_a_hyphen
                    || (has_enough_letters(before, after) && syllables.contains(&index)));
            let first =
                || before.iter().copied().chain(adds_a_hyphen.then_some('-')).collect::<Vec<_>>();
            // The halves must translate apart as they do together, or a reader would take the
            // rest of a number, say, or of a word in capitals, for something else.
            if is_a_place
                && self.halves.cells(after, translator)? == &word.cells[cell..]
                && self.halves.cells(&first(), translator)?
                    == [&word.cells[..cell], hyphen].concat()
            {
                return Ok(Some(Division { cell, hyphen: hyphen.to_vec() }));
            }
        }
        Ok(None)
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

fn patterns<'a>(compiled: &'a Patterns, choice: &Choice) -> Option<&'a Table> {
    let with_tables = |file| Table::compile(&[&choice.tables[..], &[file]].concat());
    compiled.get_or_init(|| choice.hyphenation.clone().map(with_tables)).as_ref()?.as_ref().ok()
}

fn has_enough_letters(before: &[char], after: &[char]) -> bool {
    let is_letter = |character: &&char| character.is_alphabetic();
    before.iter().rev().take_while(is_letter).count() >= FEWEST_LETTERS_BEFORE
        && after.iter().take_while(is_letter).count() >= FEWEST_LETTERS_AFTER
}
