//! Fills lines with words. No cell is ever left off.
//!
//! The line breaker that the other families share can't do this. A page number narrows single
//! lines, and a divided word gains cells at both sides of the break.

use std::ops::Range;

use platen_protocol::braille::Cell;
use platen_protocol::braille::job::Line;

use super::cut;
use super::divide::{Divider, Division};
use super::sheets::{NUMBER_GAP, Sheets};
use super::translate::Translator;
use super::word::{Braille, HYPHEN, Word};
use crate::Error;

/// The blank cells on each side of a centred line, where its words leave room for them.
pub const CENTRED_MARGIN: usize = 3;

/// Where a paragraph's lines begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The blank cells before the first line, and before the others.
    Indented {
        first: usize,
        runover: usize,
    },
    Centred,
}

impl Shape {
    pub fn indented(first: usize, runover: usize) -> Self {
        Self::Indented { first, runover }
    }
}

/// How words may be divided.
pub enum Dividing<'a> {
    /// There is no print to go by, so only a word longer than a line is cut.
    ReadyMade,
    Print {
        divider: &'a mut Divider,
        translator: &'a Translator,
        when: When,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum When {
    LongerThanALine,
    /// Also when the word would fit only by losing its indent.
    LongerThanItsMeasure,
    ToFillLines,
}

/// One paragraph on its way to the sheets.
pub struct Filler<'a> {
    line: Line,
    shape: Shape,
    dividing: Dividing<'a>,
    is_first_line: bool,
}

impl<'a> Filler<'a> {
    pub fn new(shape: Shape, dividing: Dividing<'a>) -> Self {
        Self { line: Line::default(), shape, dividing, is_first_line: true }
    }

    /// Sets a whole paragraph.
    pub fn fill(mut self, braille: &Braille, sheets: &mut Sheets) -> Result<(), Error> {
        self.add(braille, sheets)?;
        self.end_line(sheets)
    }

    pub fn add(&mut self, braille: &Braille, sheets: &mut Sheets) -> Result<(), Error> {
        let mut words = braille.words();
        // A space parts it from whatever was added before.
        let first = words.next().map(|word| Word { gap: 1, ..word });
        first.into_iter().chain(words).try_for_each(|word| self.add_word(&word, sheets))
    }

    /// Ends the line with `number` at the right, where a page number goes.
    pub fn add_at_right(&mut self, number: &Word, sheets: &mut Sheets) -> Result<(), Error> {
        let has_room = self.line.cells.len() + NUMBER_GAP + number.len() <= sheets.room();
        if self.shape == Shape::Centred || !has_room || sheets.room() < sheets.width() {
            self.end_line(sheets)?;
            sheets.find_full_line()?;
        }
        match sheets.width().checked_sub(number.len()) {
            Some(at) => number.put(0..number.len(), at, &mut self.line),
            None => return self.add_word(number, sheets),
        }
        self.is_first_line = false;
        sheets.add_line(std::mem::take(&mut self.line))
    }

    fn add_word(&mut self, word: &Word, sheets: &mut Sheets) -> Result<(), Error> {
        let (mut done, mut restated, width) = (0, Vec::new(), sheets.width());
        // Once a word has been divided, its rest has no claim on the indent.
        let mut is_divided = false;
        loop {
            let (room, is_empty) = (sheets.room(), self.line.cells.is_empty());
            let indent = self.indent(is_empty && self.is_first_line, width);
            let mut at = if is_empty { indent } else { self.line.cells.len() + word.gap };
            restated.truncate(width.saturating_sub(indent + 1));
            let length = restated.len() + word.len() - done;
            let is_past_measure = indent + length > width;
            let is_overlong = length > width || (is_divided && is_past_measure);
            let margins =
                if self.shape == Shape::Centred && !is_empty { 2 * CENTRED_MARGIN } else { 0 };
            let cells = done..done + room.saturating_sub(at + restated.len() + margins);
            let mut division = None;
            if at + length + margins > room {
                let need = match (is_overlong, is_past_measure) {
                    (true, _) => When::LongerThanALine,
                    (false, true) => When::LongerThanItsMeasure,
                    (false, false) => When::ToFillLines,
                };
                division = self.divide(word, cells, need)?;
                // An indent gives way to a word that fits without it.
                let gives_way = is_empty && is_past_measure && length <= room;
                match division {
                    Some(_) => {}
                    None if gives_way => at = room - length,
                    None if is_empty => {
                        // A page number has left too little of this line.
                        sheets.skip_line()?;
                        continue;
                    }
                    None => {
                        self.end_line(sheets)?;
                        continue;
                    }
                }
            }
            self.line.put(at, &restated, "");
            let Some(division) = division else {
                word.put(done..word.len(), self.line.cells.len(), &mut self.line);
                return Ok(());
            };
            word.put(done..division.end, self.line.cells.len(), &mut self.line);
            self.add_ending(&division.ending);
            is_divided = !division.ending.is_empty();
            self.end_line(sheets)?;
            (done, restated) =
                (division.end + usize::from(division.drops_a_space), division.restated);
        }
    }

    /// A division within a range of the word's cells. A cut waits for an empty line.
    fn divide(
        &mut self,
        word: &Word,
        room: Range<usize>,
        need: When,
    ) -> Result<Option<Division>, Error> {
        let is_overlong = need == When::LongerThanALine;
        let must_cut = is_overlong && self.line.cells.is_empty() && !room.is_empty();
        let Dividing::Print { divider, translator, when } = &mut self.dividing else {
            return Ok(must_cut.then(|| cut::ready_made(word, room)));
        };
        if need > *when || room.is_empty() {
            return Ok(None);
        }
        if let Some(at_space) =
            is_overlong.then(|| cut::at_no_break_space(word, room.clone())).flatten()
        {
            return Ok(Some(at_space));
        }
        match divider.divide(word, room.clone(), translator)? {
            None if must_cut => cut::translated(word, room, divider, translator).map(Some),
            found => Ok(found),
        }
    }

    fn add_ending(&mut self, ending: &[Cell]) {
        self.line.cells.extend(ending);
        if let Some(caption) = self.line.captions.last_mut().filter(|_| ending == [HYPHEN]) {
            caption.print.push('-');
        }
    }

    /// At least half of every line is kept for the text.
    fn indent(&self, is_first_line: bool, width: usize) -> usize {
        match self.shape {
            Shape::Indented { first, .. } if is_first_line => first.min(width / 2),
            Shape::Indented { runover, .. } => runover.min(width / 2),
            Shape::Centred => 0,
        }
    }

    pub fn end_line(&mut self, sheets: &mut Sheets) -> Result<(), Error> {
        if self.line.cells.is_empty() {
            return Ok(());
        }
        self.is_first_line = false;
        let mut line = std::mem::take(&mut self.line);
        if self.shape == Shape::Centred {
            line.shift((sheets.room() - line.cells.len()) / 2);
        }
        sheets.add_line(line)
    }
}
