//! Tables, as columns with a rule under the headings.

use std::ops::Range;

use platen_documents::prose::{Align, Table};

use super::row::{Face, Look, Piece, Row};
use super::tokens;
use crate::wrap::{self, Token};

const GUTTER_CHARACTERS: i32 = 2;
/// A longer word, such as an address, may be broken to save the table.
const LONGEST_WHOLE_WORD: i32 = 24;

struct Cell {
    lines: Vec<Vec<Token>>,
    align: Align,
    columns: Range<usize>,
}

pub struct Measured {
    rows: Vec<Vec<Cell>>,
    header_rows: usize,
    columns: usize,
    advance: i32,
}

impl Measured {
    pub fn new(table: &Table, face: &mut impl Face) -> Self {
        let mut rows = Vec::new();
        for (index, row) in table.rows.iter().enumerate() {
            let (look, mut end) =
                (if index < table.header_rows { Look::BOLD } else { Look::PLAIN }, 0);
            let cells = row.iter().map(|cell| {
                end += cell.span;
                Cell {
                    lines: tokens::lines(&cell.text, look, face),
                    align: cell.align,
                    columns: end - cell.span..end,
                }
            });
            rows.push(cells.collect());
        }
        Self {
            rows,
            header_rows: table.header_rows,
            columns: table.columns(),
            advance: face.advance(),
        }
    }

    /// `None` if its columns can't stand side by side between `left` and `right`.
    pub fn as_columns(&self, left: i32, right: i32) -> Option<Vec<Row>> {
        let gutter = self.advance * GUTTER_CHARACTERS;
        let room = (right - left).saturating_sub(gutter.saturating_mul(self.columns as i32 - 1));
        let mut edges = vec![left];
        self.widths(room)?
            .iter()
            .for_each(|width| edges.push(edges[edges.len() - 1] + width + gutter));
        let mut rows = vec![Row::Keep { lines: 2 }];
        for (index, cells) in self.rows.iter().enumerate() {
            let mut lines: Vec<Vec<Piece>> = Vec::new();
            for cell in cells {
                let (left, right) = (edges[cell.columns.start], edges[cell.columns.end] - gutter);
                for (depth, line) in
                    cell.lines.iter().flat_map(|line| wrap::lines(line, right - left)).enumerate()
                {
                    lines.resize(lines.len().max(depth + 1), Vec::new());
                    lines[depth].push(Piece::new(line, left, right, cell.align));
                }
            }
            rows.extend(
                (2..=6).contains(&lines.len()).then(|| Row::Keep { lines: lines.len() as i32 - 1 }),
            );
            rows.extend(lines.into_iter().map(|pieces| Row::Line { pieces, scale: 1.0 }));
            if index + 1 == self.header_rows {
                rows.push(Row::Rule { left, right: edges[self.columns] - gutter, is_thin: true });
            }
        }
        Some(rows)
    }

    /// Each column's own width, with the widest narrowed until all fit. No word is broken, since
    /// half a number under a heading reads as a whole one.
    fn widths(&self, room: i32) -> Option<Vec<i32>> {
        let longest = self.advance * LONGEST_WHOLE_WORD;
        let least = self.needs(|line| wrap::widest_word(line).min(longest));
        let natural = self.needs(wrap::width);
        let capped = |cap: i32| {
            natural.iter().zip(&least).map(move |(natural, least)| cap.min(*natural).max(*least))
        };
        let fits = |cap: i32| capped(cap).map(i64::from).sum::<i64>() <= room.into();
        let (mut fitting, mut too_wide) = (Some(0).filter(|&cap| fits(cap))?, room + 1);
        while too_wide - fitting > 1 {
            let cap = fitting.midpoint(too_wide);
            *if fits(cap) { &mut fitting } else { &mut too_wide } = cap;
        }
        Some(capped(fitting).collect())
    }

    /// The most that `measure` gives in each column. A cell of several adds what they lack.
    fn needs(&self, measure: impl Fn(&[Token]) -> i32) -> Vec<i32> {
        let mut needs = vec![0_i32; self.columns];
        let mut cells: Vec<&Cell> = self.rows.iter().flatten().collect();
        cells.sort_by_key(|cell| cell.columns.len());
        for cell in cells {
            let needs = &mut needs[cell.columns.clone()];
            let gutters = self.advance * GUTTER_CHARACTERS * (needs.len() as i32 - 1);
            let has = needs.iter().fold(gutters, |sum, need| sum.saturating_add(*need));
            let lack = cell
                .lines
                .iter()
                .map(|line| measure(line))
                .max()
                .unwrap_or_default()
                .saturating_sub(has)
                .max(0);
            let share = lack.unsigned_abs().div_ceil(needs.len() as u32) as i32;
            needs.iter_mut().for_each(|need| *need = need.saturating_add(share));
        }
        needs
    }

    /// Each row as lines of its own, with a cell's heading before it.
    pub fn as_lists(&self, colon: &[Token]) -> impl Iterator<Item = Vec<Vec<Token>>> {
        let (heads, body) =
            self.rows.split_at(self.header_rows.min(self.rows.len().saturating_sub(1)));
        let line = move |cell: &Cell| {
            let above = heads.iter().filter_map(|row| {
                row.get(row.partition_point(|head| head.columns.end <= cell.columns.start))
            });
            let heads = above
                .map(|head| head.lines.join(&colon[colon.len() - 1]))
                .filter(|head| !head.is_empty());
            let mut lines = cell.lines.clone();
            lines[0].splice(..0, heads.flat_map(|head| [head, colon.to_vec()]).flatten());
            lines
        };
        body.iter().map(move |row| row.iter().flat_map(line).collect())
    }
}
