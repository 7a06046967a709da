//! Braille that is already transcribed: BRF, Unicode braille and PEF. It passes cell for cell.

use platen_documents::Document;
use platen_documents::text::{self, Item};
use platen_protocol::braille::Cell;
use platen_protocol::braille::cell::unicode_pattern;
use platen_protocol::braille::job::Line;

use super::changes::Changes;
use super::setup::Setup;
use super::sheets::{Counting, Sheets};
use super::word::words_of_braille;
use super::wrap::{Filler, Shape};
use crate::{Error, Job};

/// What is left of the indent of a line that is rewrapped, such as a centred heading's.
const DEEPEST_INDENT: usize = 4;
const FULL_CELL: Cell = Cell::from_pattern(0x3f).0;
const LATIN_1_NO_BREAK_SPACE: u8 = 0xa0;
/// Some programs that write BRF in lower case shift `_` along with the rest.
const LOWER_CASE_UNDERSCORE: u8 = 0x7f;

/// Whether a text has Unicode braille and no print. Of most texts, only a line is read.
pub fn is_unicode_braille(document: &mut Document, job: &mut Job) -> Result<bool, Error> {
    let mut has_braille = false;
    for item in text::lines(document, job)? {
        let Item::Line(cells) = item? else { continue };
        if cells
            .iter()
            .any(|cell| cell.character != ' ' && unicode_pattern(cell.character).is_none())
        {
            return Ok(false);
        }
        has_braille |= !cells.is_empty();
    }
    Ok(has_braille)
}

/// BRF or Unicode braille.
pub fn from_text(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let mut plain = as_plain_ascii(document)?;
    let mut copyist = Copyist::new(job)?;
    for item in text::lines(plain.as_mut().unwrap_or(document), job)? {
        match item? {
            Item::Line(cells) => copyist.line(&text::plain(&cells), job)?,
            Item::PageBreak => copyist.end_page(job)?,
        }
    }
    copyist.finish(job)
}

/// Settles two bytes that the text reader would guess an encoding from, or drop.
fn as_plain_ascii(document: &mut Document) -> Result<Option<Document>, Error> {
    let settled = |byte| match byte {
        LATIN_1_NO_BREAK_SPACE => Some(b' '),
        LOWER_CASE_UNDERSCORE => Some(b'_'),
        _ => byte.is_ascii().then_some(byte),
    };
    let bytes: Option<Vec<u8>> = document.bytes()?.into_iter().map(settled).collect();
    bytes.map(|bytes| Document::from_reader(&bytes[..])).transpose()
}

pub struct Copyist {
    sheets: Sheets,
    changes: Changes,
    page: u32,
    lines_on_page: usize,
    longest_page: usize,
    widest_line: usize,
}

impl Copyist {
    pub fn new(job: &mut Job) -> Result<Self, Error> {
        Ok(Self {
            sheets: Sheets::new(Setup::new(job)?, Counting::Sheets, job.options)?,
            changes: Changes::default(),
            page: 1,
            lines_on_page: 0,
            longest_page: 0,
            widest_line: 0,
        })
    }

    pub fn line(&mut self, text: &str, job: &mut Job) -> Result<(), Error> {
        let mut cells: Vec<Cell> = text.chars().map(|character| self.cell(character)).collect();
        while cells.pop_if(|cell| cell.is_blank()).is_some() {}
        self.lines_on_page += 1;
        let words = words_of_braille(&cells);
        let Some(first) = words.first() else { return self.sheets.add_line(Line::default(), job) };
        self.longest_page = self.longest_page.max(self.lines_on_page);
        self.widest_line = self.widest_line.max(cells.len());
        let fits = cells.len() <= self.sheets.width();
        let indent = if fits { first.gap } else { first.gap.min(DEEPEST_INDENT) };
        let mut filler = Filler::new(Shape::Indented(indent), false);
        for word in &words {
            filler.add(word, |_| Ok(None), &mut self.sheets, job)?;
        }
        filler.finish(&mut self.sheets, job)
    }

    pub fn end_page(&mut self, job: &mut Job) -> Result<(), Error> {
        (self.page, self.lines_on_page) = (self.page + 1, 0);
        self.sheets.turn_print_page(self.page, job)
    }

    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        let (width, height) = (self.sheets.width(), self.sheets.height());
        if self.widest_line > width {
            job.warn(format!(
                "The braille has lines of up to {} cells and there is room for {width}, so longer lines are rewrapped at spaces. For tables and drawings, transcribe it for {width} cells.",
                self.widest_line
            ));
        } else if self.longest_page > height && self.page > 1 {
            job.warn(format!(
                "The braille has pages of up to {} lines and there is room for {height}, so they run on to further sheets. LinesPerPage sets the length.",
                self.longest_page
            ));
        }
        self.changes.report("Braille ASCII", job);
        self.sheets.end_sheet(job)
    }

    fn cell(&mut self, character: char) -> Cell {
        if let Some(pattern) = unicode_pattern(character) {
            return self.changes.cell(pattern);
        }
        Cell::from_ascii(character).unwrap_or_else(|| {
            self.changes.stand_ins.insert(character, FULL_CELL.unicode().to_string());
            FULL_CELL
        })
    }
}
