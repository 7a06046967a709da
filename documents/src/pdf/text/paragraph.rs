//! A page's reading order as plain paragraphs. [`crate::pdf::prose`] gives more of its structure.

use super::passage::{Passage, Text};
use super::{Align, PageText, Word};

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
        let (mut paragraphs, body_size) = (Vec::new(), self.body_size());
        for passage in self.passages() {
            match passage {
                Passage::Text(text) => paragraphs.extend(of_text(&text, body_size)),
                Passage::Table(table) => paragraphs.extend(
                    table
                        .rows
                        .iter()
                        .map(|row| of_row(row.iter().filter_map(|cell| cell.text.as_ref()))),
                ),
                Passage::Picture(_) => {}
            }
        }
        paragraphs
    }

    /// A paragraph for each turned line.
    pub fn turned_paragraphs(&self) -> Vec<Paragraph> {
        self.turned_texts().flat_map(|text| of_text(&text, f64::MAX)).collect()
    }
}

fn of_text(text: &Text, body_size: f64) -> Vec<Paragraph> {
    let (align, is_heading) = (text.align, text.stands_out(body_size));
    let paragraph = |words: Vec<Word>| {
        let is_item = words.len() > 1 && words[0].is_marker();
        Paragraph { words, align, is_heading, is_item, cells: Vec::new() }
    };
    text.stretches().map(paragraph).collect()
}

fn of_row<'a>(texts: impl Iterator<Item = &'a Text>) -> Paragraph {
    let (mut words, mut cells) = (Vec::new(), Vec::new());
    for text in texts {
        cells.extend(Some(words.len()).filter(|&start| start > 0));
        words.extend(text.stretches().flatten());
    }
    Paragraph { words, align: Align::Left, is_heading: false, is_item: false, cells }
}
