//! How each word was drawn and tagged, which tells more than its place alone.

use std::collections::HashMap;

use kurbo::Rect;

use super::glyph::Glyph;
use super::{Line, Word, near};
use crate::pdf::tags::Tag;

/// In ems: a wider gap is plainly between cells, and a narrower one is no space.
const WIDE_GAP: f64 = 0.6;
const NARROWEST_SPACE: f64 = 0.2;
/// How many ems up and down a column is looked for.
const COLUMN_REACH: f64 = 8.0;
const MOST_ROWS_ASKED: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// Its place in the order of drawing.
    pub order: usize,
    pub tag: Option<Tag>,
    pub is_artifact: bool,
    pub starts_run: bool,
    pub starts_cell: bool,
}

#[derive(Default)]
pub struct Origins {
    /// By the exact place where each word starts.
    by_place: HashMap<(u64, u64), Origin>,
    /// The boxes of superscripts and subscripts as they were drawn.
    pub scripts: Vec<Rect>,
}

impl Origins {
    pub fn note(&mut self, word: &Word, origin: Origin) {
        self.by_place.insert(place(word), origin);
    }

    /// `None` for a word that was made from shapes.
    pub fn of(&self, word: &Word) -> Option<Origin> {
        self.by_place.get(&place(word)).copied()
    }

    /// That of its first word after any marker.
    pub fn of_line(&self, line: &Line) -> Option<Origin> {
        line.words[usize::from(line.has_marker())..].iter().find_map(|word| self.of(word))
    }

    pub fn starts_cell(&self, word: &Word) -> bool {
        self.of(word).is_some_and(|origin| origin.starts_cell)
    }
}

fn place(word: &Word) -> (u64, u64) {
    (word.left.to_bits(), word.own_baseline.to_bits())
}

/// Finds cells that nearly touch the one before: strings that start where those of other rows do.
pub fn mark_cell_starts(glyphs: &mut [Glyph]) {
    let gap = |at: usize| {
        let (before, glyph) = (&glyphs[at - 1], &glyphs[at]);
        let is_start = glyph.starts_run
            && before.text != " "
            && glyph.text != " "
            && near(before.origin.y, glyph.origin.y, 0.2 * glyph.size);
        Some((at, before.gap_to(glyph) / glyph.size)).filter(|(_, gap)| is_start && *gap > 0.04)
    };
    let gaps: Vec<(usize, f64)> = (1..glyphs.len()).filter_map(gap).collect();
    let column = |glyph: &Glyph| (glyph.origin.x * 4.0) as i32;
    let mut starts: HashMap<i32, Vec<(f64, bool)>> = HashMap::new();
    for &(at, gap) in &gaps {
        starts.entry(column(&glyphs[at])).or_default().push((glyphs[at].origin.y, gap >= WIDE_GAP));
    }
    for (at, gap) in gaps.into_iter().filter(|(_, gap)| *gap < WIDE_GAP) {
        let glyph = &mut glyphs[at];
        let in_line = (-1..=1).filter_map(|off| starts.get(&(column(glyph) + off))).flatten();
        let (wide, tight): (Vec<_>, Vec<_>) = in_line
            .take(MOST_ROWS_ASKED)
            .filter(|(y, _)| {
                (0.5..COLUMN_REACH).contains(&((y - glyph.origin.y).abs() / glyph.size))
            })
            .partition::<Vec<&(f64, bool)>, _>(|(_, is_wide)| *is_wide);
        glyph.starts_cell |= if gap < NARROWEST_SPACE {
            wide.len() >= 2
        } else {
            !wide.is_empty() && tight.len() >= 2
        };
    }
}
