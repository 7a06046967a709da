//! Tells headings, lists and quotations from paragraphs, by their tags or else by their looks.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::inlines;
use super::notes::Note;
use crate::pdf::tags::{Role, Tags};
use crate::pdf::text::passage::{self, Passage, Rows, Text};
use crate::pdf::text::{Align, PageText};
use crate::prose::model::{
    self, Block, Cell, Container, Inline, Marker, Paragraph, Picture, Table,
};

const DEEPEST_HEADING: usize = 6;
const DEEPEST_LIST: usize = 12;

struct OpenItem {
    indent: f64,
    element: Option<usize>,
}

#[derive(Default)]
pub struct Structure {
    tags: Arc<Tags>,
    /// How many words have each size, in half points.
    sizes: BTreeMap<i64, usize>,
    /// The sizes of what may be headings, with how many parts their numbers have.
    heading_looks: BTreeSet<(i64, usize)>,
    /// The labels of the notes that the text may refer to.
    labels: Vec<String>,
    blocks: Vec<Block>,
    items: Vec<OpenItem>,
    /// Where in `blocks` the open list began. Its depth is known only at its end.
    list_start: Option<usize>,
    /// The baseline of the last paragraph's last line.
    last_baseline: Option<f64>,
}

fn half_points(size: f64) -> i64 {
    (size * 2.0).round() as i64
}

/// Larger headings come first, and 2.1 before 2.1.1.
fn look(text: &Text) -> (i64, usize) {
    let first = text.lines[0].words[0].text();
    let parts = first.split('.').filter(|part| part.parse::<u8>().is_ok()).count();
    (-half_points(text.size()), parts.max(1))
}

impl Structure {
    /// Learns the sizes of a page that will be added later.
    pub fn survey(&mut self, page: &PageText, passages: &[Passage]) {
        self.tags = Arc::clone(&page.tags);
        for line in page.blocks().flat_map(|block| &block.lines) {
            *self.sizes.entry(half_points(line.size)).or_default() += line.words.len();
        }
        for passage in passages {
            if let Passage::Text(text) = passage
                && self.looks_like_heading(text)
            {
                self.heading_looks.insert(look(text));
            }
        }
    }

    fn looks_like_heading(&self, text: &Text) -> bool {
        let usual = self.sizes.iter().rev().max_by_key(|(_, count)| **count);
        let body_size = usual.map_or(f64::MAX, |(size, _)| *size as f64 / 2.0);
        let (first, last) = (&text.lines[0].words[0], &text.lines[text.lines.len() - 1]);
        let is_sentence = text.size() <= 1.15 * body_size && last.text().ends_with(['.', ',', ';']);
        text.stands_out(body_size)
            && !is_sentence
            && !first.is_bullet()
            && text.size() > 0.9 * body_size
    }

    /// A paragraph that runs on to the next page may refer to these notes of it.
    pub fn expect_marks(&mut self, notes: &[Note]) {
        self.labels.extend(notes.iter().map(|note| note.label.clone()));
    }

    pub fn add_page(&mut self, number: u32, passages: Vec<Passage>, notes: Vec<Note>) {
        self.expect_marks(&notes);
        self.blocks.push(Block::PrintPage(number));
        for passage in passages {
            match passage {
                Passage::Text(text) => self.add_text(&text),
                Passage::Table(table) => self.add_table(table),
                Passage::Picture(description) => {
                    let picture = Picture { description, ..Picture::default() };
                    self.blocks.push(Block::paragraph(vec![Inline::Picture(picture)]));
                }
            }
        }
        for Note { label, text } in notes {
            self.end_lists();
            self.blocks.extend([
                Block::Open(Container::Note(label)),
                Block::paragraph(inlines::of(&text, 0, &[])),
                Block::Close,
            ]);
        }
        self.labels.clear();
        self.last_baseline = None;
    }

    /// Takes the blocks that nothing later can change.
    pub fn finished(&mut self) -> impl Iterator<Item = Block> + use<> {
        let rest = self.blocks.split_off(self.list_start.unwrap_or(self.blocks.len()));
        self.list_start = self.list_start.map(|_| 0);
        std::mem::replace(&mut self.blocks, rest).into_iter()
    }

    fn add_text(&mut self, text: &Text) {
        let lineage: Vec<(usize, Role)> =
            text.elements.iter().flat_map(|(paragraph, _)| self.tags.lineage(*paragraph)).collect();
        let tagged_items: Vec<usize> =
            lineage.iter().filter(|(_, role)| *role == Role::Item).map(|(item, _)| *item).collect();
        let tagged_level = lineage.iter().find_map(|(_, role)| {
            if let Role::Heading(level) = role { Some(*level) } else { None }
        });
        let rank =
            || self.heading_looks.range(..look(text)).count().min(DEEPEST_HEADING - 1) as u8 + 1;
        let level = tagged_level
            .or_else(|| (tagged_items.is_empty() && self.looks_like_heading(text)).then(rank));
        let drop = self.last_baseline.map(|last| (text.lines[0].baseline - last) / text.size());
        self.last_baseline =
            text.lines.last().map(|line| line.baseline).filter(|_| level.is_none());
        if let Some(level) = level {
            self.end_lists();
            let text = inlines::without_common_bold(inlines::of(text, 0, &self.labels));
            return self.blocks.push(Block::Heading { level, text });
        }
        let (was_in_list, marker) = (!self.items.is_empty(), self.enter_item(text, &tagged_items));
        let is_tight = drop.is_some_and(|drop| (0.5..1.45).contains(&drop))
            || (was_in_list && marker.is_some());
        let align = if self.items.is_empty() { text.align } else { Align::Left };
        let text = inlines::of(text, marker.unwrap_or(0), &self.labels);
        let paragraph = Block::Paragraph(Paragraph { text, align, is_tight });
        if lineage.iter().any(|(_, role)| *role == Role::Quotation) {
            self.blocks.extend([Block::Open(Container::Quotation), paragraph, Block::Close]);
        } else {
            self.blocks.push(paragraph);
        }
    }

    /// Closes the items that `text` isn't in. If it opens one, returns how many words its marker has.
    fn enter_item(&mut self, text: &Text, tagged: &[usize]) -> Option<usize> {
        let words = &text.lines[0].words;
        let is_label = |(_, first): (usize, usize)| self.tags.nearest(first, Role::Label).is_some();
        let has_marker = words.len() > 1
            && (words[0].is_marker()
                || (!tagged.is_empty() && text.elements.is_some_and(is_label)));
        let further_out = self
            .items
            .iter()
            .take_while(|item| item.indent + 0.8 * text.size() < text.indent)
            .count();
        let (outer, is_new) = match tagged.first() {
            Some(&item) if self.items.iter().any(|open| open.element == Some(item)) => {
                (self.items.iter().take_while(|open| open.element != Some(item)).count() + 1, false)
            }
            // LibreOffice tags an inner list as one that follows the outer.
            Some(_) => {
                let around = self
                    .items
                    .iter()
                    .take_while(|open| open.element.is_some_and(|it| tagged.contains(&it)));
                (around.count().max(further_out), true)
            }
            None if has_marker => (further_out, true),
            None if text.align == Align::Left && text.elements.is_none() => (further_out, false),
            None => (0, false),
        };
        if outer == 0 && !is_new {
            self.end_lists();
        }
        self.close_items(outer.min(DEEPEST_LIST));
        if !is_new {
            return None;
        }
        let marker = match &words[0] {
            _ if !has_marker => Marker::Label(String::new()),
            word if (word.is_bullet() && !word.is_value())
                || ["-", "–", "*"].contains(&&*word.text()) =>
            {
                Marker::Bullet
            }
            word => Marker::Label(word.text()),
        };
        self.list_start.get_or_insert(self.blocks.len());
        self.items.push(OpenItem { indent: text.indent, element: tagged.first().copied() });
        self.blocks.push(Block::Open(Container::Item { marker, levels: self.items.len() as u8 }));
        Some(usize::from(has_marker))
    }

    fn close_items(&mut self, kept: usize) {
        self.blocks.extend(self.items.drain(kept.min(self.items.len())..).map(|_| Block::Close));
    }

    pub fn end_lists(&mut self) {
        self.close_items(0);
        let Some(start) = self.list_start.take() else { return };
        let levels = self.blocks[start..].iter_mut().filter_map(|block| match block {
            Block::Open(Container::Item { levels, .. }) => Some(levels),
            _ => None,
        });
        let levels: Vec<&mut u8> = levels.collect();
        let deepest = levels.iter().map(|level| **level).max().unwrap_or(1);
        levels.into_iter().for_each(|level| *level = deepest);
    }

    fn add_table(&mut self, Rows { rows, header_rows }: Rows) {
        self.end_lists();
        self.last_baseline = None;
        let is_side_by_side = rows
            .iter()
            .flatten()
            .filter_map(|cell| cell.text.as_ref())
            .any(|text| text.lines.len() > 1);
        let cell = |cell: passage::Cell| Cell {
            text: cell
                .text
                .as_ref()
                .map_or_else(Vec::new, |text| inlines::of(text, 0, &self.labels)),
            align: cell.text.map_or(Align::Left, |text| text.align),
            span: cell.span,
        };
        let mut rows: Vec<Vec<Cell>> =
            rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
        if rows.len() > 1 {
            return self.blocks.push(Block::Table(Table { rows, header_rows }));
        }
        if is_side_by_side {
            let texts = rows.into_iter().flatten().filter(|cell| !cell.text.is_empty());
            return self.blocks.extend(texts.map(|cell| Block::paragraph(cell.text)));
        }
        // Words that share one line, such as a label and its value, have no heads to stay under.
        let texts: Vec<model::Text> = rows
            .pop()
            .into_iter()
            .flatten()
            .map(|cell| cell.text)
            .filter(|text| !text.is_empty())
            .collect();
        self.blocks.push(Block::paragraph(texts.join(&Inline::plain(" "))));
    }
}
