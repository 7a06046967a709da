//! Turns paragraphs of print into braille.

use std::ffi::CStr;
use std::rc::Rc;

use platen_protocol::braille::Cell;
use platen_protocol::braille::cell::from_unicode;

use super::changes::Changes;
use super::louis::{Output, PLACEHOLDER, Pattern, Table, Typeform};
use super::print::{Character, Print, Spacing};
use super::repertoire::Repertoire;
use super::spellings::is_attached;
use super::tables::Choice;
use super::word::{Braille, FULL, Role, Sign};
use crate::{Error, Job};

/// A paragraph goes to liblouis in pieces, so that its buffers and its time for each stay bounded.
const LONGEST_PIECE: usize = 4000;

pub struct Translator {
    pub choice: Choice,
    pub repertoire: Repertoire,
    pub changes: Changes,
    /// Whether the code is Unified English Braille, or one that takes its signs from it.
    pub is_unified: bool,
    table: Rc<Table>,
}

impl Translator {
    pub fn new(choice: Choice) -> Result<Self, Error> {
        let table = Rc::new(Table::compile(&choice.tables).map_err(|why| {
            Error::Document(format!("liblouis can't use the braille table: {why}. Choose another with -o LibLouis=TABLE."))
        })?);
        let (repertoire, changes) = (Repertoire::new(table.clone()), Changes::default());
        let mut translator = Self { choice, repertoire, changes, is_unified: false, table };
        // A table's metadata doesn't always say, but its signs do.
        translator.is_unified = translator.cells(&['(', '+', ')'])? == from_unicode("⠐⠣⠐⠖⠐⠜");
        Ok(translator)
    }

    /// The cells of a few characters, if the table has them all. Nothing is replaced or counted.
    pub fn cells(&self, print: &[char]) -> Result<Option<Vec<Cell>>, Error> {
        Ok(self.table.translate(print, &[])?.iter().map(six_dots).collect())
    }

    /// The same, but only the cells from the character at `index` on.
    pub fn cells_from(&self, print: &[char], index: usize) -> Result<Option<Vec<Cell>>, Error> {
        let patterns = self.table.translate(print, &[])?;
        Ok(patterns.iter().skip_while(|pattern| pattern.source < index).map(six_dots).collect())
    }

    /// The bit for a class of emphasis, or 0 unless the table has indicators for it.
    pub fn typeform(&self, class: &CStr) -> Result<Typeform, Error> {
        let (typeform, word) = (self.table.typeform(class), ['1', '2']);
        let is_shown = |word: &[char]| {
            let marked = self.table.translate(word, &vec![typeform; word.len()])?;
            Ok::<_, Error>(marked.len() > self.table.translate(word, &[])?.len())
        };
        Ok(if is_shown(&word)? || is_shown(&['o', 'n', 'e'])? { typeform } else { 0 })
    }

    pub fn translate(&mut self, mut print: Print) -> Result<Braille, Error> {
        print.trim_end();
        let (mut braille, mut insets) = (Braille::default(), print.insets.into_iter());
        for piece in pieces(&print.characters) {
            let piece = self.repertoire.adapt(piece, &mut insets, &mut self.changes)?;
            self.append(&piece, &mut braille)?;
        }
        Ok(braille)
    }

    pub fn report(&self, job: &mut Job) {
        self.changes.report(&format!("The table {}", self.choice.name()), job);
    }

    fn append(&mut self, piece: &Print, braille: &mut Braille) -> Result<(), Error> {
        let (text, typeforms): (Vec<char>, Vec<Typeform>) =
            piece.characters.iter().map(|character| (character.value, character.typeform)).unzip();
        // Where each character, and each inset's caption, is in the print that is kept.
        let (mut places, mut insets) = (Vec::with_capacity(text.len()), Vec::new());
        for &character in &text {
            let place = braille.print.len() as u32;
            places.push(place);
            if character == PLACEHOLDER {
                let inset = &piece.insets[insets.len()];
                insets.push((inset, place));
                braille.print.extend(inset.caption.chars());
            } else {
                braille.print.push(character);
            }
        }
        let mut insets = insets.into_iter();
        for Pattern { output, source: index } in self.table.translate(&text, &typeforms)? {
            let cell = match output {
                Output::Dots(dots) => self.changes.cell(dots),
                Output::Placeholder => {
                    let (inset, source) = insets.next().ok_or_else(|| self.misplaced())?;
                    let signs = inset.cells.iter().map(|&(cell, role)| Sign { cell, role, source });
                    braille.signs.extend(signs);
                    continue;
                }
                // The table has the character, but not in this place.
                Output::Undefined => {
                    self.changes.stand_ins.insert(text[index].into(), FULL.unicode().into());
                    FULL
                }
            };
            let sign = Sign { cell, role: Role::Translated, source: places[index] };
            match piece.characters[index].spacing {
                Spacing::NoBreak if cell.is_blank() => {
                    braille.signs.push(Sign { role: Role::NoBreak, ..sign });
                }
                Spacing::Wide if cell.is_blank() => braille.signs.extend([sign; 2]),
                _ => braille.signs.push(sign),
            }
        }
        if insets.any(|(inset, _)| !inset.cells.is_empty()) {
            Err(self.misplaced())
        } else {
            Ok(())
        }
    }

    fn misplaced(&self) -> Error {
        Error::Document(format!(
            "The table {} can't hold a formula, a raised character or ready-made braille within the text. Choose another with -o LibLouis=TABLE.",
            self.choice.name()
        ))
    }
}

fn six_dots(pattern: &Pattern) -> Option<Cell> {
    match pattern.output {
        Output::Dots(dots) => Some(Cell::from_pattern(dots).0),
        Output::Placeholder | Output::Undefined => None,
    }
}

/// Cuts after a sentence if it can, and else after a word, since rules look at their neighbours.
fn pieces(mut text: &[Character]) -> impl Iterator<Item = &[Character]> {
    std::iter::from_fn(move || {
        let length = text.get(..=LONGEST_PIECE).map_or(text.len(), |window| {
            let last = |is_end: fn([char; 2]) -> bool| {
                window.windows(2).rposition(|pair| is_end([pair[0].value, pair[1].value]))
            };
            let after = last(|pair| matches!(pair, ['.' | '!' | '?', ' '] | [_, '。']))
                .or_else(|| last(|pair| pair[1] == ' '));
            let before = || last(|pair| !is_attached(pair[1])).map_or(LONGEST_PIECE, |at| at + 1);
            after.map_or_else(before, |at| at + 2)
        });
        text.split_off(..length).filter(|piece| !piece.is_empty())
    })
}
