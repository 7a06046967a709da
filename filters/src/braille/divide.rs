//! Finds where a word may be divided at the end of a line.

use std::cell::OnceCell;

use platen_protocol::braille::Cell;

use super::louis::Table;
use super::tables::Choice;
use super::translate::Translator;
use super::word::Word;
use crate::{Error, Job};

const LONGEST_DIVIDED: usize = 96;
const FEWEST_LETTERS_BEFORE: usize = 2;
const FEWEST_LETTERS_AFTER: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Division {
    /// The index of the cell that begins the next line.
    pub cell: usize,
    /// What is added to end this one: nothing after a hyphen or a slash of the word's own.
    pub hyphen: Vec<Cell>,
}

#[derive(Default)]
pub struct Divider {
    /// Apart from the table that translates, because some tables steer their contractions with
    /// patterns of their own, which these would replace. Most jobs never need it.
    with_patterns: OnceCell<Option<Result<Table, String>>>,
}

impl Divider {
    /// In order. A division counts only if its halves, translated apart, give the cells of the
    /// whole. So none splits a contraction, or leaves cells that read otherwise on a new line, as
    /// the rest of a number or of a word in capitals would.
    pub fn divisions(&self, word: &Word, translator: &Translator) -> Result<Vec<Division>, Error> {
        let print = &word.print[..];
        if print.len() > LONGEST_DIVIDED {
            return Ok(Vec::new());
        }
        let syllables = self.patterns(&translator.choice).map(|table| table.syllables(print));
        let (syllables, hyphen) = (syllables.unwrap_or_default(), translator.cells(&['-'])?);
        let mut divisions = Vec::new();
        for (before, after) in (1..print.len()).map(|index| print.split_at(index)) {
            let letters_before = before.iter().rev().take_while(|c| c.is_alphabetic()).count();
            let letters_after = after.iter().take_while(|c| c.is_alphabetic()).count();
            let (ending, hyphen): (&[char], _) = match before {
                [.., last, '-' | '/' | '–' | '—'] if last.is_alphanumeric() => {
                    (&[], Vec::new())
                }
                _ if syllables.contains(&before.len())
                    && letters_before >= FEWEST_LETTERS_BEFORE
                    && letters_after >= FEWEST_LETTERS_AFTER =>
                {
                    (&['-'], hyphen.clone())
                }
                _ => continue,
            };
            let first = translator.cells(&[before, ending].concat())?;
            let second = translator.cells(after)?;
            let kept = word.cells.strip_suffix(&second[..]).filter(|_| !second.is_empty());
            if let Some(kept) = kept.filter(|kept| first.strip_suffix(&hyphen[..]) == Some(kept)) {
                divisions.push(Division { cell: kept.len(), hyphen });
            }
        }
        Ok(divisions)
    }

    /// Patterns that don't compile, as the Swedish ones of liblouis 3.24 don't, are done without.
    pub fn report(&self, job: &mut Job) {
        if let Some(Some(Err(why))) = self.with_patterns.get() {
            job.warn(format!(
                "liblouis can't use the hyphenation patterns, so words are not divided at syllables: {why}. -o LibLouis2=None leaves them out."
            ));
        }
    }

    fn patterns(&self, choice: &Choice) -> Option<&Table> {
        let with_tables = |file| Table::compile(&[&choice.tables[..], &[file]].concat());
        let compiled =
            self.with_patterns.get_or_init(|| choice.hyphenation.clone().map(with_tables));
        compiled.as_ref()?.as_ref().ok()
    }
}
