//! The embosser's part of a job stream: its header settings and its page items.
//!
//! A page is UTF-8 text, so it can be read on a braille display. Each line holds six-dot Unicode
//! braille as the reader will feel it, then any number of captions, each a tab, the index of a
//! cell, a space and the print that begins there. Only previews use the captions.

use std::fmt::Write;

use super::Cell;
use super::cell::from_unicode;
use crate::stream::{self, Header};
use crate::text::one_line;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The cells a line of the embosser that the job was made for.
    pub machine_cells: usize,
    /// The cells a line that lie on the sheet. A mirrored line is turned about their middle.
    pub sheet_cells: usize,
    /// From the first line of one sheet to that of the next, on continuous paper.
    pub sheet_lines: usize,
    /// Whether the machine punches from the back of the sheet.
    pub is_mirrored: bool,
}

impl Settings {
    pub fn write(&self, header: &mut Header) {
        header.set("machine-cells", self.machine_cells);
        header.set("sheet-cells", self.sheet_cells);
        header.set("sheet-lines", self.sheet_lines);
        header.set("mirror", self.is_mirrored);
    }

    pub fn read(header: &Header) -> Result<Self, stream::Error> {
        let count = |name| header.required::<u8>(name).map(usize::from);
        Ok(Self {
            machine_cells: count("machine-cells")?,
            sheet_cells: count("sheet-cells")?,
            sheet_lines: count("sheet-lines")?,
            is_mirrored: header.required("mirror")?,
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub cells: Vec<Cell>,
    pub captions: Vec<Caption>,
}

/// The print that some cells stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caption {
    /// The index of the first of them.
    pub cell: usize,
    pub print: String,
}

impl Line {
    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_blank())
    }

    /// Adds `cells` from index `at`, which is at or past the line's end.
    pub fn put(&mut self, at: usize, cells: &[Cell], print: &str) {
        self.cells.resize(at.max(self.cells.len()), Cell::BLANK);
        if !print.is_empty() {
            self.captions.push(Caption { cell: self.cells.len(), print: print.to_owned() });
        }
        self.cells.extend(cells);
    }

    /// Moves all of it to the right.
    pub fn shift(&mut self, cells: usize) {
        self.cells.splice(..0, std::iter::repeat_n(Cell::BLANK, cells));
        self.captions.iter_mut().for_each(|caption| caption.cell += cells);
    }

    /// The cells in the order and the shape that the machine punches them.
    pub fn punched(&self, settings: &Settings) -> Vec<Cell> {
        if !settings.is_mirrored {
            return self.cells.clone();
        }
        let cell = |index| self.cells.get(index).map_or(Cell::BLANK, |cell: &Cell| cell.mirrored());
        (0..settings.sheet_cells).rev().map(cell).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("it is not lines of UTF-8 text")]
    NotText,
    #[error("it has more lines than its sheet")]
    TooLong,
    #[error("line {0} is not six-dot Unicode braille")]
    NotBraille(usize),
    #[error("line {0} is wider than its sheet")]
    TooWide(usize),
    #[error("line {0} has a damaged caption")]
    Caption(usize),
}

pub fn encode_page(lines: &[Line]) -> Vec<u8> {
    let mut text = String::new();
    for line in lines {
        text.extend(line.cells.iter().map(|cell| cell.unicode()));
        for Caption { cell, print } in &line.captions {
            let _ = write!(text, "\t{cell} {}", one_line(print));
        }
        text.push('\n');
    }
    text.into_bytes()
}

/// The lines of a page, provided that all fit its sheet.
pub fn decode_page(data: &[u8], settings: &Settings) -> Result<Vec<Line>, Error> {
    let text = str::from_utf8(data).map_err(|_| Error::NotText)?;
    if !text.is_empty() && !text.ends_with('\n') {
        return Err(Error::NotText);
    }
    if text.lines().nth(settings.sheet_lines).is_some() {
        return Err(Error::TooLong);
    }
    (1..).zip(text.lines()).map(|(number, line)| decode_line(line, number, settings)).collect()
}

fn decode_line(text: &str, number: usize, settings: &Settings) -> Result<Line, Error> {
    let mut fields = text.split('\t');
    let cells = fields.next().and_then(from_unicode).ok_or(Error::NotBraille(number))?;
    if cells.len() > settings.sheet_cells {
        return Err(Error::TooWide(number));
    }
    let caption = |(index, field): (usize, &str)| {
        let (cell, print) = field.split_once(' ')?;
        let cell = cell.parse().ok().filter(|cell| (index..cells.len()).contains(cell))?;
        Some(Caption { cell, print: one_line(print) })
    };
    let captions: Option<_> = fields.enumerate().map(caption).collect();
    Ok(Line { captions: captions.ok_or(Error::Caption(number))?, cells })
}

#[cfg(test)]
mod tests {
    use super::*;

    const CARD: Settings =
        Settings { machine_cells: 16, sheet_cells: 4, sheet_lines: 2, is_mirrored: true };

    #[test]
    fn settings_survive_the_header() {
        let mut header = Header::new("braille");
        CARD.write(&mut header);
        assert_eq!(Settings::read(&header).unwrap(), CARD);
    }

    #[test]
    fn a_page_reads_and_writes_back_unchanged() {
        let page = "\n⠁⠀⠗\t0 a\t2 rather\n".as_bytes();
        let lines = decode_page(page, &CARD).unwrap();
        assert_eq!(lines[1].captions[1], Caption { cell: 2, print: "rather".to_owned() });
        assert_eq!(encode_page(&lines), page);
        assert_eq!(lines[1].punched(&CARD), from_unicode("⠀⠺⠀⠈").unwrap());
    }

    #[test]
    fn pages_that_do_not_fit_are_refused() {
        let refusal = |text: &str| decode_page(text.as_bytes(), &CARD).unwrap_err();
        assert_eq!(refusal("⠁"), Error::NotText);
        assert_eq!(refusal("\n\n\n"), Error::TooLong);
        assert_eq!(refusal("\n⣿\n"), Error::NotBraille(2));
        assert_eq!(refusal("⠁⠁⠁⠁⠁\n"), Error::TooWide(1));
        assert_eq!(refusal("⠁\t1 a\n"), Error::Caption(1));
    }
}
