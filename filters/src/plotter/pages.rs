//! Shares a text's lines among sheets. Widths are counted in the grid's columns.

use platen_documents::prose::{self, Align, Style};
use platen_documents::text::{self, Letter, Spelling, Typed};
use platen_documents::{Document, Format};
use unicode_normalization::char::is_combining_mark;

use crate::prose::{Face, Layout, Look, Piece, Row};
use crate::wrap::{self, Token};
use crate::{Error, Job};

/// A full sheet takes the machine some hours.
const MOST_SHEETS: usize = 100;

pub enum Line {
    Text(Vec<Piece>),
    Rule { left: i32, right: i32 },
}

/// The number and the lines of each sheet that the job wants.
pub fn read(
    document: &mut Document,
    columns: i32,
    rows: usize,
    job: &mut Job,
) -> Result<Vec<(u32, Vec<Line>)>, Error> {
    let mut pages = Pages { rows, number: 0, open: Vec::new(), done: Vec::new() };
    if Format::of(document, job)? == Format::Plain {
        for typed in text::typescript(document, job, Spelling::Simple)? {
            let Typed::Line(line) = typed? else {
                pages.end_sheet(job)?;
                continue;
            };
            let tokens: Vec<Token> = line
                .letters
                .iter()
                .map(|&letter| Token::new(letter, StrokeFace.width(letter)))
                .collect();
            for line in wrap::lines(&tokens, columns) {
                pages.add(Line::Text(vec![Piece::new(line, 0, columns, Align::Left)]), job)?;
            }
        }
    } else {
        let mut layout = Layout::new(columns);
        prose::read(document, job, |block, job| {
            layout
                .set(&block, &mut StrokeFace)
                .into_iter()
                .try_for_each(|row| pages.place(row, job))
        })?;
        layout.report(job);
    }
    pages.place(Row::PageBreak, job)?;
    Ok(pages.done)
}

struct Pages {
    rows: usize,
    number: u32,
    open: Vec<Line>,
    done: Vec<(u32, Vec<Line>)>,
}

impl Pages {
    fn place(&mut self, row: Row, job: &mut Job) -> Result<(), Error> {
        let room = self.rows - self.open.len();
        match row {
            Row::Line { pieces, .. } => self.add(Line::Text(pieces), job),
            Row::Rule { left, right, .. } => self.add(Line::Rule { left, right }, job),
            _ if self.open.is_empty() => Ok(()),
            Row::Gap if room > 0 => self.add(Line::Text(Vec::new()), job),
            Row::Keep { lines } if room <= lines as usize => self.end_sheet(job),
            Row::PageBreak => self.end_sheet(job),
            Row::Gap | Row::Keep { .. } | Row::Picture(_) => Ok(()),
        }
    }

    fn add(&mut self, line: Line, job: &mut Job) -> Result<(), Error> {
        if self.open.len() == self.rows {
            self.end_sheet(job)?;
        }
        self.open.push(line);
        Ok(())
    }

    fn end_sheet(&mut self, job: &mut Job) -> Result<(), Error> {
        self.number += 1;
        let sheet = (self.number, std::mem::take(&mut self.open));
        self.done.extend(job.wants(self.number).then_some(sheet));
        if self.done.len() > MOST_SHEETS {
            return Err(Error::Limit(format!(
                "The text fills more than {MOST_SHEETS} sheets. Print it in parts with page-ranges."
            )));
        }
        Ok(())
    }
}

struct StrokeFace;

impl Face for StrokeFace {
    fn width(&mut self, letter: Letter) -> i32 {
        (!is_combining_mark(letter.character)).into()
    }

    fn advance(&self) -> i32 {
        1
    }

    fn heading(&self, level: u8) -> Look {
        let bold = Look::BOLD.style;
        match level {
            1 => Look { is_in_capitals: true, align: Align::Centre, ..Look::BOLD },
            2 => Look { style: Style { is_underlined: true, ..bold }, ..Look::BOLD },
            3 => Look::BOLD,
            _ => Look { style: Style { is_italic: true, ..Style::default() }, ..Look::PLAIN },
        }
    }
}
