//! Braille that is already transcribed: BRF, Unicode braille and PEF. Its cells pass unchanged.

use platen_documents::Document;
use platen_documents::text::{self, Item};
use platen_protocol::braille::Cell;
use platen_protocol::braille::job::Line;

use super::brf::{self, Spelling};
use super::changes::Changes;
use super::reflow::{self, Page};
use super::setup::{Setup, is_on};
use super::sheets::{Counting, Sheets};
use super::word::Braille;
use super::wrap::{Dividing, Filler, Shape};
use crate::{Error, Job};

/// What is left of the indent of a line that is rewrapped, such as a centred heading's.
const DEEPEST_INDENT: usize = 4;

/// BRF or Unicode braille.
pub fn from_text(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let mut plain = brf::as_plain_ascii(document)?;
    let mut copyist = Copyist::new(Spelling::from_options(job.options)?);
    for item in text::lines(plain.as_mut().unwrap_or(document), job)? {
        match item? {
            Item::Line(cells) => copyist.line(&text::plain(&cells)),
            Item::PageBreak => copyist.end_page(),
        }
    }
    copyist.finish(job)
}

/// Holds the whole text, since how it is set depends on its widest line.
pub struct Copyist {
    spelling: Spelling,
    changes: Changes,
    pages: Vec<Page>,
    page: Page,
}

impl Copyist {
    pub fn new(spelling: Spelling) -> Self {
        Self { spelling, changes: Changes::default(), pages: Vec::new(), page: Page::new() }
    }

    pub fn line(&mut self, text: &str) {
        let cell = |character| self.spelling.cell(character, &mut self.changes);
        let mut cells: Vec<Cell> = text.chars().map(cell).collect();
        while cells.pop_if(|cell| cell.is_blank()).is_some() {}
        self.page.push(cells);
    }

    pub fn end_page(&mut self) {
        while self.page.pop_if(|line| line.is_empty()).is_some() {}
        self.pages.push(std::mem::take(&mut self.page));
    }

    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        self.end_page();
        let mut sheets = Sheets::new(Setup::new(job)?, Counting::Sheets, job.options)?;
        let (width, height) = (sheets.width(), sheets.height());
        let lines = || self.pages.iter().flatten();
        let widest = lines().map(Vec::len).max().unwrap_or(0);
        let longest = self.pages.iter().map(Vec::len).max().unwrap_or(0);
        let too_wide =
            format!("The braille has lines of up to {widest} cells and there is room for {width}");
        let has_cut_words = if is_on(job.options, "Reflow")? && widest > width {
            job.warn(format!(
                "{too_wide}, so its paragraphs are refilled. For music and tables, -o Reflow=False keeps each line apart."
            ));
            reflow::set(&self.pages, &mut sheets, job)?
        } else {
            if widest > width {
                job.warn(format!(
                    "{too_wide}, so longer lines are rewrapped at spaces. For tables and drawings, transcribe it for {width} cells."
                ));
            } else if longest > height && self.pages.len() > 1 {
                job.warn(format!(
                    "The braille has pages of up to {longest} lines and there is room for {height}, so they run on to further sheets. LinesPerPage sets the length."
                ));
            }
            copy(&self.pages, &mut sheets, job)?;
            lines().any(|line| reflow::has_longer_word(line, width))
        };
        if has_cut_words {
            job.warn(format!(
                "Words of more than {width} cells go on in the next line with no sign to say so, so the rest of a number may read as letters."
            ));
        }
        self.changes.report(self.spelling.name(), job);
        sheets.finish(job)
    }
}

/// Keeps every line and page. A line that is too wide is wrapped on its own.
fn copy(pages: &[Page], sheets: &mut Sheets, job: &mut Job) -> Result<(), Error> {
    for (page, number) in pages.iter().zip(1..) {
        sheets.turn_print_page(number)?;
        for cells in page {
            let Some(indent) = cells.iter().position(|cell| !cell.is_blank()) else {
                sheets.add_line(Line::default())?;
                continue;
            };
            let braille = Braille::ready_made(cells);
            if cells.len() <= sheets.room() {
                let mut line = braille.to_line();
                line.shift(indent);
                sheets.add_line(line)?;
            } else {
                let shape = Shape::indented(indent.min(DEEPEST_INDENT), 0);
                Filler::new(shape, Dividing::ReadyMade).fill(&braille, sheets)?;
            }
            sheets.deliver(job)?;
        }
    }
    Ok(())
}
