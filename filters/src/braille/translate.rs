//! Turns paragraphs of print into words of braille.

use std::collections::HashMap;

use platen_protocol::braille::Cell;
use platen_protocol::braille::cell::unicode_pattern;

use super::changes::Changes;
use super::louis::{Pattern, Table};
use super::tables::Choice;
use super::word::{Word, words, words_of_braille};
use crate::{Error, Job};

/// A paragraph goes to liblouis in pieces, so that its buffers and its time for each stay bounded.
const LONGEST_PIECE: usize = 2000;
pub const BLANK: char = '\u{2800}';
/// A code point that Unicode leaves unassigned, to see what a table does with the unknown.
const UNKNOWN: char = '\u{2fe0}';

pub struct Translator {
    pub choice: Choice,
    table: Table,
    hyphen: Vec<Cell>,
    changes: Changes,
    is_defined: HashMap<char, bool>,
}

impl Translator {
    pub fn new(choice: Choice) -> Result<Self, Error> {
        let table = Table::compile(&choice.tables).map_err(|why| {
            Error::Document(format!("liblouis can't use the braille table: {why}. Choose another with -o LibLouis=TABLE."))
        })?;
        let is_defined = HashMap::from([(' ', true)]);
        let mut translator =
            Self { choice, table, hyphen: Vec::new(), changes: Changes::default(), is_defined };
        translator.hyphen = translator.cells(&['-'])?;
        Ok(translator)
    }

    pub fn hyphen(&self) -> &[Cell] {
        &self.hyphen
    }

    /// The cells of a few characters, with nothing replaced or counted.
    pub fn cells(&self, print: &[char]) -> Result<Vec<Cell>, Error> {
        let patterns = self.table.translate(print)?;
        Ok(patterns.iter().map(|pattern| Cell::from_pattern(pattern.dots).0).collect())
    }

    /// Hands over a paragraph's words, some at a time. Unicode braille in it passes as it is.
    pub fn translate(
        &mut self,
        paragraph: &str,
        mut take: impl FnMut(&Self, Vec<Word>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let print = self.with_stand_ins(paragraph)?;
        let mut blanks = 0;
        let runs = print.chunk_by(|a, b| is_braille(*a) == is_braille(*b));
        for piece in runs.flat_map(pieces) {
            let mut words = self.words(piece)?;
            let is_space = |character: &&char| [' ', BLANK].contains(character);
            let Some(first) = words.first_mut() else {
                blanks += piece.iter().filter(is_space).count();
                continue;
            };
            first.gap = blanks + piece.iter().take_while(is_space).count();
            blanks = piece.iter().rev().take_while(is_space).count();
            take(self, words)?;
        }
        Ok(())
    }

    pub fn report(&self, job: &mut Job) {
        self.changes.report(&format!("The table {}", self.choice.name()), job);
    }

    fn words(&mut self, piece: &[char]) -> Result<Vec<Word>, Error> {
        if is_braille(piece[0]) {
            let patterns = piece.iter().copied().filter_map(unicode_pattern);
            let cells: Vec<Cell> = patterns.map(|dots| self.changes.cell(dots)).collect();
            return Ok(words_of_braille(&cells));
        }
        let cell = |Pattern { dots, source }| (self.changes.cell(dots), source);
        let cells: Vec<_> = self.table.translate(piece)?.into_iter().map(cell).collect();
        Ok(words(&cells, piece))
    }

    /// The paragraph with single spaces, and with only characters that the table knows.
    fn with_stand_ins(&mut self, paragraph: &str) -> Result<Vec<char>, Error> {
        let mut print = Vec::with_capacity(paragraph.len());
        for character in paragraph.split_whitespace().flat_map(|word| word.chars().chain([' '])) {
            if is_braille(character) || self.is_defined(character)? {
                print.push(character);
                continue;
            }
            if !self.changes.stand_ins.contains_key(&character) {
                let stand_in = self.stand_in(character)?;
                self.changes.stand_ins.insert(character, stand_in);
            }
            print.extend(self.changes.stand_ins[&character].chars());
        }
        print.dedup_by(|a, b| (*a, *b) == (' ', ' '));
        print.pop_if(|last| *last == ' ');
        Ok(print)
    }

    /// The nearest ASCII if the table has that, or else a question mark, or else a full cell.
    fn stand_in(&mut self, character: char) -> Result<String, Error> {
        let nearest = deunicode::deunicode_char(character).filter(|text| !text.trim().is_empty());
        for candidate in nearest.into_iter().chain(["?"]) {
            let known: Result<Vec<bool>, _> =
                candidate.chars().map(|c| self.is_defined(c)).collect();
            if !known?.contains(&false) {
                return Ok(candidate.to_owned());
            }
        }
        Ok("⠿".to_owned())
    }

    /// Most tables spell out an undefined character's code, unless told not to. The rest have one
    /// sign for all, which may be a blank, or the same as some ASCII character's.
    fn is_defined(&mut self, character: char) -> Result<bool, Error> {
        if let Some(&known) = self.is_defined.get(&character) {
            return Ok(known);
        }
        let alone = self.table.translate(&[character])?;
        let sign = self.table.translate(&[UNKNOWN])?;
        let may_share_the_sign = character.is_ascii() && sign.iter().any(|cell| cell.dots != 0);
        let known = !character.is_control()
            && alone == self.table.translate_only_defined(&[character])?
            && (alone != sign || may_share_the_sign);
        self.is_defined.insert(character, known);
        Ok(known)
    }
}

fn is_braille(character: char) -> bool {
    unicode_pattern(character).is_some()
}

/// Cuts after a sentence if it can, and else after a word, since rules look at their neighbours.
fn pieces(mut text: &[char]) -> impl Iterator<Item = &[char]> {
    std::iter::from_fn(move || {
        let length = text.get(..=LONGEST_PIECE).map_or(text.len(), |window| {
            let after =
                |is_end: fn(&[char]) -> bool| Some(window.windows(2).rposition(is_end)? + 2);
            after(|pair| matches!(pair, ['.' | '!' | '?', ' '] | [_, '。']))
                .or_else(|| after(|pair| pair[1] == ' '))
                .unwrap_or(LONGEST_PIECE)
        });
        text.split_off(..length).filter(|piece| !piece.is_empty())
    })
}
