//! Puts a page's paragraphs, tables and pictures in the order they are read: that of its tags, or
//! else column by column.

use kurbo::Rect;

use super::passage::{Cell, Passage, Placed, Rows, Text};
use super::{Block, Column, Line, PageText, Script, Table, bidi, median, rows};

/// In points. A smaller drawing that nobody described is an ornament.
const SMALLEST_PICTURE: f64 = 24.0;

impl PageText {
    /// Turned lines come last.
    pub(in crate::pdf) fn passages(&self) -> Vec<Passage> {
        let is_reversed = bidi::is_mostly_right_to_left(self.words());
        let mut columns: Vec<&Column> = Vec::new();
        for band in &self.bands {
            let start = columns.len();
            columns.extend(&band.columns);
            if is_reversed {
                columns[start..].reverse();
            }
        }
        let (mut placed, is_taken) = self.tagged_tables(&columns, is_reversed);
        for (number, (column, is_placed)) in columns.iter().zip(is_taken).enumerate() {
            self.place_column(column, number, is_reversed, is_placed, &mut placed);
        }
        placed.sort_by(|a, b| a.column.cmp(&b.column).then(a.top.total_cmp(&b.top)));
        // What has no tag stays after what it followed.
        let mut last = 0;
        placed.iter_mut().for_each(|one| last = *one.order.get_or_insert(last));
        placed.sort_by_key(|one| one.order);

        let mut passages = joined(placed, self.body_size());
        passages.extend(self.turned_texts().map(Passage::Text));
        passages
    }

    fn words(&self) -> impl Iterator<Item = &super::Word> {
        self.blocks().flat_map(|block| &block.lines).flat_map(|line| &line.words)
    }

    /// The size of most of its words.
    pub(in crate::pdf) fn body_size(&self) -> f64 {
        median(self.words().map(|word| word.size)).unwrap_or(f64::MAX)
    }

    fn place_column(
        &self,
        column: &Column,
        number: usize,
        is_reversed: bool,
        mut is_placed: Vec<bool>,
        placed: &mut Vec<Placed>,
    ) {
        let blocks = &column.blocks;

        let at = |passage, block: &Block| Placed {
            passage,
            column: number,
            top: block.lines[0].baseline,
            order: self.tag(block).map(|tag| tag.order),
        };
        for mut table in column.tables() {
            table.cells.retain(|cell| !is_placed[cell.block]);
            if table.cells.len() < 2 || !self.is_read_by_rows(&table, blocks) {
                continue;
            }
            table.cells.iter().for_each(|cell| is_placed[cell.block] = true);
            let rows =
                rows::from_grid(&table, is_reversed, |block| self.text(&blocks[block], column));

            placed.extend(
                as_items(rows)
                    .into_iter()
                    .map(|passage| at(passage, &blocks[table.cells[0].block])),
            );
        }
        let rest = blocks.iter().zip(is_placed).filter(|(_, is_placed)| !is_placed);
        placed.extend(rest.map(|(block, _)| at(Passage::Text(self.text(block, column)), block)));
        for figure in &column.figures {
            let description = self.description(figure.bounds);
            if !description.is_empty() || figure.bounds.size().min_side() >= SMALLEST_PICTURE {
                placed.push(Placed {
                    passage: Passage::Picture(description),
                    column: number,
                    top: figure.bounds.y1,
                    order: None,
                });
            }
        }
    }

    /// Blocks that only stand side by side, as a sidebar does, were made one side after the other.
    fn is_read_by_rows(&self, table: &Table, blocks: &[Block]) -> bool {
        let origins = table.cells.iter().filter_map(|cell| {
            Some((self.origins.of_line(&blocks[cell.block].lines[0])?, cell.row))
        });
        let mut rows: Vec<_> = origins
            .map(|(origin, row)| (origin.tag.map(|tag| tag.order), origin.order, row))
            .collect();
        rows.sort_unstable();
        let lines = || table.cells.iter().map(|cell| &blocks[cell.block].lines);
        let values = lines().filter(|lines| lines[0].is_values()).count();
        let is_prose =
            lines().any(|lines| lines.len() > 3) || rows.iter().all(|(tag, ..)| tag.is_some());
        rows.is_sorted_by_key(|(.., row)| *row) || values * 4 >= table.cells.len() || !is_prose
    }

    fn description(&self, figure: Rect) -> String {
        let is_there = |(_, bounds): &&(usize, Rect)| figure.contains(bounds.center());
        let found = self
            .tagged_figures
            .iter()
            .filter(is_there)
            .map(|(element, _)| self.tags.elements[*element].description.trim());
        found.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

/// A table of labels and their texts is a list, or a numbered heading.
fn as_items(table: Rows) -> Vec<Passage> {
    let is_label = |text: &Text| match &text.lines[..] {
        [Line { words, .. }] if words.len() == 1 => words[0].is_marker() || words[0].is_value(),
        _ => false,
    };
    let is_item = |row: &Vec<Cell>| match &row[..] {
        [Cell { text: Some(label), .. }, Cell { text: Some(text), .. }] => {
            is_label(label) && !text.lines[0].is_values()
        }
        _ => false,
    };
    if !table.rows.iter().all(is_item) {
        return vec![Passage::Table(table)];
    }
    let item = |row: Vec<Cell>| {
        let mut texts = row.into_iter().filter_map(|cell| cell.text);
        let (label, mut text) = (texts.next()?, texts.next()?);
        text.lines[0].words.insert(0, label.lines[0].words[0].clone());
        Some(Passage::Text(Text { indent: label.indent, ..text }))
    };
    table.rows.into_iter().filter_map(item).collect()
}

/// Makes one passage of a paragraph's parts. Pictures and footnotes may lie between them.
fn joined(placed: Vec<Placed>, body_size: f64) -> Vec<Passage> {
    let (mut passages, mut open) = (Vec::new(), None::<(usize, usize)>);
    for Placed { passage, column, .. } in placed {
        let Passage::Text(text) = passage else {
            open = open.filter(|_| matches!(passage, Passage::Picture(_)));
            passages.push(passage);
            continue;
        };
        if let Some((at, last_column)) = &mut open
            && let Passage::Text(last) = &mut passages[*at]
            && last.runs_into(&text, *last_column != column)
        {
            last.append(text, *last_column == column);
            *last_column = column;
            continue;
        }
        let is_footnote = text.size() < 0.95 * body_size
            && text.lines[0].words[0].spans[0].style.script == Script::Super;
        if !is_footnote {
            open = Some((passages.len(), column));
        }
        passages.push(Passage::Text(text));
    }
    passages
}
