//! A PDF's reading order as prose.

use super::Pdf;
use super::text::{PageText, Paragraph, Word};
use crate::prose::model::{self, Block, Cell, Container, Inline, Marker, Picture, Table, Text};
use crate::{Document, Error, Request};

pub fn read<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(Block, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    Pdf::open(document)?.each_page(request, |page, request| {
        let text = PageText::read(page, request)?;
        let mut blocks = vec![Block::PrintPage(page.number)];
        blocks.extend(text.paragraphs().iter().flat_map(blocks_of));
        blocks.extend(
            text.has_pictures()
                .then(|| Block::paragraph(vec![Inline::Picture(Picture::default())])),
        );
        blocks.into_iter().try_for_each(|block| visit(block, request))
    })
}

fn blocks_of(Paragraph { words, align, is_heading, is_item, cells }: &Paragraph) -> Vec<Block> {
    let paragraph = |words| {
        Block::Paragraph(model::Paragraph { text: text(words), align: *align, is_tight: *is_item })
    };
    if *is_heading {
        vec![Block::Heading { level: 1, text: text(words) }]
    } else if *is_item {
        let marker = Marker::Label(words[0].text());
        vec![
            Block::Open(Container::Item { marker, levels: 1 }),
            paragraph(&words[1..]),
            Block::Close,
        ]
    } else if cells.is_empty() {
        vec![paragraph(words)]
    } else {
        let ends = [&[0], &cells[..], &[words.len()]].concat();
        let row = ends.windows(2).map(|ends| Cell::new(text(&words[ends[0]..ends[1]])));
        vec![Block::Table(Table { rows: vec![row.collect()], header_rows: 0 })]
    }
}

fn text(words: &[Word]) -> Text {
    let runs = words.iter().flat_map(|word| {
        let spans = word.spans.iter().map(|span| Inline::styled(&span.text, span.style));
        [Inline::plain(" ")].into_iter().chain(spans)
    });
    runs.skip(1).collect()
}
