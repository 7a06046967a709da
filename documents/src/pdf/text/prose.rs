//! A page as running text, for devices that set it afresh.

use super::{Align, Block, Line, PageText, Word, hyphens, median};

#[derive(Clone, Debug, PartialEq)]
pub struct Paragraph {
    /// With lines rejoined and divided words mended. A table's row is one paragraph.
    pub words: Vec<Word>,
    pub align: Align,
    /// Whether it is short, and bold or larger than the page's text.
    pub is_heading: bool,
    /// Whether its first word is a bullet or a number.
    pub is_item: bool,
    /// Where each cell after the first begins in `words`.
    pub cells: Vec<usize>,
}

impl Paragraph {
    /// Its words with a space between them, and two spaces between cells.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (index, word) in self.words.iter().enumerate() {
            let spaces =
                usize::from(index > 0) + usize::from(self.cells.binary_search(&index).is_ok());
            text.extend(std::iter::repeat_n(' ', spaces).chain(word.characters()));
        }
        text
    }
}

impl PageText {
    /// The page's paragraphs in reading order. Turned lines come last.
    pub fn paragraphs(&self) -> Vec<Paragraph> {
        let lines = self.blocks().flat_map(|block| &block.lines);
        let body_size = median(lines.flat_map(|line| &line.words).map(|word| word.size));
        // Each paragraph's cells, and each cell's blocks.
        let mut rows: Vec<Vec<Vec<&Block>>> = Vec::new();
        for column in self.columns() {
            for (index, block) in column.blocks.iter().enumerate() {
                let row = rows.last_mut();
                let last = row.as_ref().and_then(|row| row.last()?.last().copied());
                match (row, last) {
                    (Some(row), Some(last)) if index > 0 && is_beside(last, block) => {
                        row.push(vec![block])
                    }
                    (Some(row), Some(last)) if index == 0 && runs_into(last, block) => {
                        row.last_mut().into_iter().for_each(|cell| cell.push(block));
                    }
                    _ => rows.push(vec![vec![block]]),
                }
            }
        }
        let level = rows.iter().map(|row| paragraph(row, body_size.unwrap_or(f64::MAX)));
        level.chain(self.turned_paragraphs()).collect()
    }

    /// A paragraph for each turned line.
    pub fn turned_paragraphs(&self) -> Vec<Paragraph> {
        let blocks = self.turned.iter().cloned().map(Block::of_line);
        blocks.map(|block| paragraph(&[vec![&block]], f64::MAX)).collect()
    }
}

fn is_beside(block: &Block, next: &Block) -> bool {
    let (line, other) = (&block.lines[0], &next.lines[0]);
    other.baseline - line.baseline < 0.4 * line.size && other.bounds.x0 >= line.bounds.x1
}

/// Whether a column's last block stops in the middle of a sentence that `next` goes on with.
fn runs_into(block: &Block, next: &Block) -> bool {
    let stops = block.lines.last().is_some_and(|line| line.last_word().ends_with(".:?!"));
    !stops && next.lines[0].starts_small()
}

fn paragraph(row: &[Vec<&Block>], body_size: f64) -> Paragraph {
    let (mut words, mut cells) = (Vec::new(), Vec::new());
    for cell in row {
        cells.extend(Some(words.len()).filter(|&start| start > 0));
        words.extend(hyphens::rejoin(cell.iter().flat_map(|block| &block.lines)));
    }
    let first = row[0][0];
    let stands_out = |line: &Line| line.is_bold() || line.size > 1.15 * body_size;
    let is_heading = row.len() <= 2
        && words.len() <= 15
        && row.iter().flatten().flat_map(|block| &block.lines).all(stands_out);
    let align = if row.len() == 1 { first.align } else { Align::Left };
    Paragraph { words, align, is_heading, is_item: first.lines[0].has_marker(), cells }
}
