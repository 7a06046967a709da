//! Fills lines with words. No cell is ever left off.

use std::ops::Range;

use platen_protocol::braille::job::Line;

use super::divide::Division;
use super::sheets::Sheets;
use super::word::Word;
use crate::{Error, Job};

/// Where a paragraph's lines begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The first, by this many cells.
    Indented(usize),
    /// All but the first.
    Hanging(usize),
    Centred,
}

/// One paragraph on its way to the sheets.
pub struct Filler {
    line: Line,
    shape: Shape,
    is_first_line: bool,
    /// Whether words are divided to fill lines, and not only when they are longer than one.
    divides_freely: bool,
}

impl Filler {
    pub fn new(shape: Shape, divides_freely: bool) -> Self {
        Self { line: Line::default(), shape, is_first_line: true, divides_freely }
    }

    /// `divide` finds a division within a range of the word's cells.
    pub fn add(
        &mut self,
        word: &Word,
        mut divide: impl FnMut(Range<usize>) -> Result<Option<Division>, Error>,
        sheets: &mut Sheets,
        job: &mut Job,
    ) -> Result<(), Error> {
        let (mut done, length) = (0, word.cells.len());
        loop {
            let (room, left) = (sheets.room(), length - done);
            let at = self.next_place(word.gap, left, room);
            if at + left <= room {
                self.line.put(at, &word.cells[done..], &word.caption(done..length));
                return Ok(());
            }
            let is_too_long = left > sheets.width();
            let end = done + room.saturating_sub(at);
            let found = if is_too_long || self.divides_freely { divide(done..end)? } else { None };
            let forced = (is_too_long && self.line.cells.is_empty() && end > done)
                .then(|| Division { cell: end, hyphen: Vec::new() });
            if let Some(Division { cell, hyphen }) = &found.or(forced) {
                let caption = word.caption(done..*cell) + if hyphen.is_empty() { "" } else { "-" };
                self.line.put(at, &[&word.cells[done..*cell], hyphen].concat(), &caption);
                done = *cell;
            }
            self.end_line(sheets, job)?;
        }
    }

    pub fn finish(mut self, sheets: &mut Sheets, job: &mut Job) -> Result<(), Error> {
        if self.line.cells.is_empty() { Ok(()) } else { self.end_line(sheets, job) }
    }

    /// An indent gives way to a word that would fit without it.
    fn next_place(&self, gap: usize, length: usize, room: usize) -> usize {
        let indent = match (self.shape, self.is_first_line) {
            (Shape::Indented(cells), true) | (Shape::Hanging(cells), false) => cells,
            _ => 0,
        };
        match self.line.cells.len() {
            0 => indent.min(room.checked_sub(length).unwrap_or(room / 2)),
            used => used + gap,
        }
    }

    fn end_line(&mut self, sheets: &mut Sheets, job: &mut Job) -> Result<(), Error> {
        if self.line.cells.is_empty() {
            // A page number has left too little of this line.
            return sheets.skip_line(job);
        }
        self.is_first_line = false;
        let mut line = std::mem::take(&mut self.line);
        if self.shape == Shape::Centred {
            line.shift((sheets.room() - line.cells.len()) / 2);
        }
        sheets.add_line(line, job)
    }
}
