//! The units of a page's reading order.

use kurbo::Rect;

use super::{Align, Block, Column, Line, PageText, Word, hyphens, near};
use crate::pdf::tags::Tag;

/// A longer passage is no heading.
const LONGEST_HEADING: usize = 20;

pub enum Passage {
    Text(Text),
    Table(Rows),
    /// With its description, which may be empty.
    Picture(String),
}

impl Passage {
    pub fn texts(&self) -> Vec<&Text> {
        match self {
            Self::Text(text) => vec![text],
            Self::Table(table) => {
                table.rows.iter().flatten().filter_map(|cell| cell.text.as_ref()).collect()
            }
            Self::Picture(_) => Vec::new(),
        }
    }
}

/// A passage, and what decides its place.
pub struct Placed {
    pub passage: Passage,
    pub column: usize,
    pub top: f64,
    pub order: Option<usize>,
}

pub struct Rows {
    /// Each spans every column.
    pub rows: Vec<Vec<Cell>>,
    pub header_rows: usize,
}

pub struct Cell {
    pub text: Option<Text>,
    pub span: usize,
}

/// A paragraph, a heading or what a cell holds.
#[derive(Clone)]
pub struct Text {
    /// At least one.
    pub lines: Vec<Line>,
    /// The lines that the writer began afresh.
    pub breaks: Vec<usize>,
    pub align: Align,
    /// Of its first block.
    pub bounds: Rect,
    /// From its column's edge.
    pub indent: f64,
    /// Whether its last line reaches the end of its column.
    pub is_full: bool,
    /// The tagged elements of its paragraph and of its first word.
    pub elements: Option<(usize, usize)>,
    pub is_artifact: bool,
    /// Whether it had no place among the rest, as a watermark has none.
    pub is_turned: bool,
}

impl Text {
    fn of_block(block: &Block) -> Self {
        let Block { align, bounds, .. } = *block;
        Self {
            lines: block.lines.clone(),
            breaks: Vec::new(),
            align,
            bounds,
            indent: 0.0,
            is_full: false,
            elements: None,
            is_artifact: false,
            is_turned: false,
        }
    }

    pub fn size(&self) -> f64 {
        self.lines[0].size
    }

    /// Its words, with lines rejoined, between the breaks.
    pub fn stretches(&self) -> impl Iterator<Item = Vec<Word>> {
        let ends = self.breaks.iter().copied().chain([self.lines.len()]);
        let starts = [0].into_iter().chain(self.breaks.iter().copied());
        starts.zip(ends).map(|(start, end)| hyphens::rejoin(&self.lines[start..end]))
    }

    /// Whether it is short, and bold or larger than the text around it.
    pub fn stands_out(&self, body_size: f64) -> bool {
        !self.is_turned
            && self.lines.iter().map(Line::word_count).sum::<usize>() <= LONGEST_HEADING
            && self.lines.iter().all(|line| line.is_bold() || line.size > 1.15 * body_size)
    }

    /// Whether `next` goes on with this paragraph, from past a picture or in another column.
    pub fn runs_into(&self, next: &Self, is_in_next_column: bool) -> bool {
        let (last, first) = (&self.lines[self.lines.len() - 1], &next.lines[0]);
        let is_tagged_alike = self.elements.zip(next.elements).map(|(a, b)| a.0 == b.0);
        let is_open = !last.last_word().ends_sentence()
            && near(last.size, first.size, 0.1 * last.size)
            && !first.has_marker();
        let is_wordy = last.word_count() >= 5;
        let starts_flush = first.bounds.x0 < next.bounds.x0 + 1.0
            && next.indent < self.indent + 3.0 * first.size
            && !first.is_values();
        let is_cut_off = is_in_next_column
            && self.is_full
            && is_wordy
            && starts_flush
            && last.is_bold() == first.is_bold()
            && is_tagged_alike.is_none();
        let is_next_line =
            is_wordy && self.is_full && first.baseline - last.baseline < 2.0 * last.size;
        let is_after = is_in_next_column || first.baseline >= last.baseline;
        (is_tagged_alike == Some(true) && is_after)
            || (is_open
                && (is_cut_off || (first.starts_small() && (is_in_next_column || is_next_line))))
    }

    pub fn append(&mut self, next: Self, may_break: bool) {
        let (last, first) = (&self.lines[self.lines.len() - 1], &next.lines[0]);
        let is_wrapped = last.word_count() >= 5 && (self.is_full || first.starts_small());
        if may_break && !is_wrapped && first.baseline > last.baseline + 1.0 {
            self.breaks.push(self.lines.len());
        }
        self.breaks.extend(next.breaks.iter().map(|line| line + self.lines.len()));
        self.lines.extend(next.lines);
        self.is_full = next.is_full;
    }
}

impl PageText {
    pub(super) fn turned_texts(&self) -> impl Iterator<Item = Text> {
        self.turned
            .iter()
            .map(|line| Text { is_turned: true, ..Text::of_block(&Block::of_line(line.clone())) })
    }

    pub(super) fn tag(&self, block: &Block) -> Option<Tag> {
        self.origins.of_line(&block.lines[0])?.tag
    }

    pub(super) fn text(&self, block: &Block, column: &Column) -> Text {
        let origin = self.origins.of_line(&block.lines[0]);
        let first = self.origins.of(&block.lines[0].words[0]).and_then(|origin| origin.tag);
        let last = &block.lines[block.lines.len() - 1];
        let room = (column.right - last.bounds.x1).min(if last.is_uncased() {
            last.bounds.x0 - column.left
        } else {
            f64::MAX
        });
        let fills_block =
            block.lines.len() > 1 && block.bounds.x1 - last.bounds.x1 < 3.0 * last.size;
        Text {
            indent: block.bounds.x0 - column.left,
            is_full: room < (6.0 * last.size).min((column.right - column.left) / 4.0)
                || fills_block,
            elements: self.tag(block).map(|tag| (tag.paragraph, first.unwrap_or(tag).element)),
            is_artifact: origin.is_some_and(|origin| origin.is_artifact),
            ..Text::of_block(block)
        }
    }
}
