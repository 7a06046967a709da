//! Cells between blanks, with the print that they stand for.

use std::ops::Range;

use platen_protocol::braille::Cell;
use platen_protocol::braille::job::{Caption, Line};

/// Dots 3 and 6, in every code.
pub const HYPHEN: Cell = Cell::from_pattern(0x24).0;
/// Guide dots, and the line continuation indicator of Unified English Braille.
pub const DOT_5: Cell = Cell::from_pattern(0x10).0;
/// Dots 2 and 5, which make a line across.
pub const RULE: Cell = Cell::from_pattern(0x12).0;
/// Dots 3, 4, 5 and 6, which is the number sign in most codes.
pub const NUMBER_SIGN: Cell = Cell::from_pattern(0x3c).0;
/// All six dots, for a character that has no braille.
pub const FULL: Cell = Cell::from_pattern(0x3f).0;

/// What a cell is, as far as a line break cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// liblouis made it from the print.
    Translated,
    /// A blank at which a line should not end.
    NoBreak,
    /// It must stay with the next cell.
    Indicator,
    /// Part of a formula in Unified English Braille.
    Unified,
    /// Part of braille in some other code, or one that isn't known.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sign {
    pub cell: Cell,
    pub role: Role,
    /// The index in the print of what it stands for.
    pub source: u32,
}

impl Sign {
    fn parts_words(self) -> bool {
        self.cell.is_blank() && self.role != Role::NoBreak
    }
}

/// A stretch of braille that is not yet in lines.
#[derive(Clone, Debug, Default)]
pub struct Braille {
    pub signs: Vec<Sign>,
    pub print: Vec<char>,
}

impl Braille {
    /// Braille that came without its print is captioned with its ASCII spelling.
    pub fn ready_made(cells: &[Cell]) -> Self {
        let sign = |(&cell, source)| Sign { cell, role: Role::Foreign, source };
        Self {
            signs: cells.iter().zip(0..).map(sign).collect(),
            print: cells.iter().map(|cell| cell.ascii()).collect(),
        }
    }

    /// A rule or guide dots, which stand for no print.
    pub fn drawn(cells: &[Cell]) -> Self {
        let sign = |&cell| Sign { cell, role: Role::Foreign, source: 0 };
        Self { signs: cells.iter().map(sign).collect(), print: Vec::new() }
    }

    pub fn is_blank(&self) -> bool {
        self.signs.iter().all(|sign| sign.cell.is_blank())
    }

    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let mut rest = &self.signs[..];
        std::iter::from_fn(move || {
            let gap = rest.iter().position(|sign| !sign.cell.is_blank())?;
            let length = rest[gap..].iter().take_while(|sign| !sign.parts_words()).count();
            let signs = &rest[gap..gap + length];
            let signs = &signs[..=signs.iter().rposition(|sign| !sign.cell.is_blank())?];
            rest = &rest[gap + signs.len()..];
            let start = signs[0].source as usize;
            let next = rest.iter().find(|sign| !sign.cell.is_blank());
            let end = next.map_or(self.print.len(), |sign| start.max(sign.source as usize));
            let mut print = &self.print[start..end];
            while let [before @ .., ' '] = print {
                print = before;
            }
            Some(Word { gap, signs, print })
        })
    }

    /// All of it on one line, with no blank at either end.
    pub fn to_line(&self) -> Line {
        let mut line = Line::default();
        for word in self.words() {
            let gap = if line.cells.is_empty() { 0 } else { word.gap };
            word.put(0..word.len(), line.cells.len() + gap, &mut line);
        }
        line
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    /// The blank cells before it.
    pub gap: usize,
    pub signs: &'a [Sign],
    pub print: &'a [char],
}

impl Word<'_> {
    pub fn len(&self) -> usize {
        self.signs.len()
    }

    pub fn cells(&self, range: Range<usize>) -> impl Iterator<Item = Cell> {
        self.signs[range].iter().map(|sign| sign.cell)
    }

    /// The index in the word's print of what `cell` stands for.
    fn source(&self, cell: usize) -> usize {
        let offset = |sign: &Sign| sign.source.saturating_sub(self.signs[0].source) as usize;
        self.signs.get(cell).map_or(usize::MAX, offset).min(self.print.len())
    }

    /// The index in the print at which `cell` begins something new: not within a contraction, nor
    /// after an indicator.
    pub fn print_at(&self, cell: usize) -> Option<usize> {
        let (previous, own) = (self.source(cell.checked_sub(1)?), self.source(cell));
        (previous < own && own < self.print.len()).then_some(own)
    }

    /// Adds a range of its cells to `line` from index `at`, with their print.
    pub fn put(&self, range: Range<usize>, at: usize, line: &mut Line) {
        line.cells.resize(at, Cell::BLANK);
        let mut start = range.start;
        for run in self.signs[range].chunk_by(|a, b| a.cell.is_blank() == b.cell.is_blank()) {
            let print = self.print.get(self.source(start)..self.source(start + run.len()));
            if let Some(print @ [_, ..]) = print.filter(|_| !run[0].cell.is_blank()) {
                line.captions
                    .push(Caption { cell: line.cells.len(), print: print.iter().collect() });
            }
            line.cells.extend(run.iter().map(|sign| sign.cell));
            start += run.len();
        }
    }
}
