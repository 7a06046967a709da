//! The dots on the sheets, as the reader feels them.

use std::collections::BTreeMap;

use platen_protocol::braille::Cell;
use platen_protocol::braille::job::{self, Caption};
use platen_protocol::stream::Page;

use crate::{Error, Settings};

/// A place in the line under the punch, counted in dots.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    pub row: usize,
    /// `None` if the head is between two columns, or left of the first.
    pub column: Option<usize>,
}

pub struct Paper {
    /// In cells.
    pub width: usize,
    /// In lines.
    pub length: usize,
    pub dots: u64,
    pub doubled_dots: u64,
    pub stray_dots: u64,
    is_punched_from_behind: bool,
    is_automatic: bool,
    /// Each sheet's lines of Unicode dot patterns, down to its last dot.
    sheets: Vec<Vec<Vec<u8>>>,
    /// The index of the sheet that is in the machine. It joins `sheets` with its first dot.
    sheet: usize,
    line: usize,
    captions: BTreeMap<usize, Vec<Vec<Caption>>>,
}

impl Paper {
    pub(super) fn new(settings: &Settings, cells_per_line: usize) -> Result<Self, Error> {
        Ok(Self {
            width: settings.number("width", cells_per_line, 1..=cells_per_line)?,
            length: settings.number("length", 28, 1..=255)?,
            dots: 0,
            doubled_dots: 0,
            stray_dots: 0,
            is_punched_from_behind: settings.choice("side", &[("front", false), ("back", true)])?,
            is_automatic: settings.choice("sheets", &[("automatic", true), ("manual", false)])?,
            sheets: Vec::new(),
            sheet: 0,
            line: 0,
            captions: BTreeMap::new(),
        })
    }

    pub(super) fn punch(&mut self, Dot { row, column }: Dot) {
        self.dots += 1;
        let Some(column) =
            column.filter(|&column| self.line < self.length && column < self.width * 2)
        else {
            self.stray_dots += 1;
            return;
        };
        let column = if self.is_punched_from_behind { self.width * 2 - 1 - column } else { column };
        let line = grown_to(grown_to(&mut self.sheets, self.sheet), self.line);
        let (pattern, dot) = (grown_to(line, column / 2), 1 << (row + column % 2 * 3));
        self.doubled_dots += u64::from(*pattern & dot != 0);
        *pattern |= dot;
    }

    pub(super) fn feed(&mut self) {
        self.line += 1;
        if self.is_automatic && self.line == self.length {
            self.load();
        }
    }

    pub(super) fn wind_back(&mut self) {
        self.line = 0;
        if self.is_automatic {
            self.load();
        }
    }

    pub(super) fn load(&mut self) {
        (self.sheet, self.line) = (self.sheets.len(), 0);
    }

    /// Takes the print from a page of the job, and none of its cells.
    pub(super) fn caption(&mut self, sheet: usize, page: &Page) {
        let settings = job::Settings {
            machine_cells: self.width,
            sheet_cells: self.width,
            sheet_lines: self.length,
            is_mirrored: false,
        };
        let lines = job::decode_page(&page.data, &settings).unwrap_or_default();
        self.captions.insert(sheet, lines.into_iter().map(|line| line.captions).collect());
    }

    /// The print for each line, if a preview has supplied it.
    pub(super) fn captions(&self, sheet: usize) -> Option<&[Vec<Caption>]> {
        self.captions.get(&sheet).map(Vec::as_slice)
    }

    pub fn sheet_count(&self) -> usize {
        self.sheets.len()
    }

    pub(super) fn lines(&self, sheet: usize) -> &[Vec<u8>] {
        &self.sheets[sheet]
    }

    pub fn unicode(&self, sheet: usize) -> String {
        self.text(sheet, |pattern| char::from_u32(0x2800 + u32::from(pattern)).unwrap_or('?'), "\n")
    }

    /// As BRF files have it: CR LF after each line, and a form feed after the sheet.
    pub fn brf(&self, sheet: usize) -> String {
        self.text(sheet, ascii, "\r\n") + "\x0c"
    }

    fn text(&self, sheet: usize, spell: fn(u8) -> char, line_end: &str) -> String {
        let line = |patterns: &Vec<u8>| patterns.iter().copied().map(spell).collect::<String>();
        self.lines(sheet).iter().map(|patterns| line(patterns) + line_end).collect()
    }
}

pub(super) fn ascii(pattern: u8) -> char {
    Cell::from_pattern(pattern).0.ascii()
}

fn grown_to<T: Clone + Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    items.resize(items.len().max(index + 1), T::default());
    &mut items[index]
}
