//! Puts a table's cells in their columns, or finds that it only arranges a page.

use scraper::ElementRef;

use super::inline::without_uniform_bold;
use crate::Error;
use crate::prose::model::{Block, Cell, Container, Inline, Marker, Table, Text};
use crate::style::Align;

/// HTML's own limit.
const WIDEST_SPAN: usize = 1000;

/// A cell as it was written.
pub struct Source<'a> {
    pub element: ElementRef<'a>,
    pub blocks: Vec<Block>,
    pub align: Align,
}

/// `cells_so_far` counts for the whole document.
pub fn blocks(
    table: ElementRef,
    rows: Vec<Vec<Source>>,
    cells_so_far: &mut usize,
) -> Result<Vec<Block>, Error> {
    let has_structure = |cell: &Source| {
        cell.blocks.iter().any(|block| matches!(block, Block::Heading { .. } | Block::Table(_)))
    };
    let has_heads = rows.first().is_some_and(|row| is_header(row));
    let is_layout = matches!(table.attr("role"), Some("presentation" | "none"))
        || rows.iter().all(|row| row.len() < 2)
        || (!has_heads && rows.iter().flatten().any(has_structure));
    if is_layout {
        return Ok(rows.into_iter().flatten().flat_map(|cell| cell.blocks).collect());
    }
    let header_rows = rows.iter().take_while(|row| is_header(row)).count().min(rows.len() - 1);
    let mut rows = grid(rows, header_rows, *cells_so_far)?;
    let columns = |row: &[Cell]| row.iter().map(|cell| cell.span).sum::<usize>();
    let widest = rows.iter().map(|row| columns(row)).max().unwrap_or_default();
    *cells_so_far += widest * rows.len();
    Table::check_size(*cells_so_far)?;
    rows.iter_mut().for_each(|row| row.extend(vec![Cell::new(Text::new()); widest - columns(row)]));
    let is_empty = rows.iter().flatten().all(|cell| cell.text.is_empty());
    Ok(if is_empty { Vec::new() } else { vec![Block::Table(Table { rows, header_rows })] })
}

fn is_header(row: &[Source]) -> bool {
    let is_head = |cell: &Source| {
        let group = cell.element.ancestors().nth(1).and_then(ElementRef::wrap);
        cell.element.value().name() == "th"
            || group.is_some_and(|group| group.value().name() == "thead")
            || cell
                .element
                .descendent_elements()
                .take(4)
                .any(|part| part.attr("role") == Some("columnheader"))
    };
    row.iter().any(is_head) && row.iter().all(|cell| is_head(cell) || cell.blocks.is_empty())
}

/// Leaves an empty cell wherever one from a row above reaches down.
fn grid(
    rows: Vec<Vec<Source>>,
    header_rows: usize,
    mut cells: usize,
) -> Result<Vec<Vec<Cell>>, Error> {
    // For each column, the first row in which it is free.
    let (mut free_from, mut grid) = (Vec::<usize>::new(), Vec::new());
    for (index, sources) in rows.into_iter().enumerate() {
        let (mut row, mut column) = (Vec::new(), 0);
        for Source { element, blocks, align } in sources {
            while free_from.get(column).is_some_and(|free| *free > index) {
                row.push(Cell::new(Text::new()));
                column += 1;
            }
            let span_of = |name| {
                element.attr(name).and_then(|count| count.trim().parse().ok()).unwrap_or(1_usize)
            };
            let span = span_of("colspan").clamp(1, WIDEST_SPAN);
            free_from.resize(free_from.len().max(column + span), 0);
            free_from[column..column + span].fill(index.saturating_add(span_of("rowspan")));
            column += span;
            Table::check_size(cells + column)?;
            let text = flatten(blocks);
            row.push(Cell {
                text: if index < header_rows { without_uniform_bold(text) } else { text },
                align,
                span,
            });
        }
        cells += column;
        grid.push(row);
    }
    Ok(grid)
}

/// Each block on a line of its own.
fn flatten(blocks: Vec<Block>) -> Text {
    let (mut text, mut marker) = (Text::new(), None);
    for block in blocks {
        let lines = match block {
            Block::Heading { text, .. } => vec![text],
            Block::Paragraph(paragraph) => vec![paragraph.text],
            Block::Code(lines) => lines.into_iter().map(|line| vec![Inline::plain(line)]).collect(),
            Block::Table(table) => {
                let cells = |row: Vec<Cell>| {
                    row.into_iter()
                        .flat_map(|cell| [Inline::plain("; ")].into_iter().chain(cell.text))
                        .skip(1)
                        .collect()
                };
                table.rows.into_iter().map(cells).collect()
            }
            Block::Open(Container::Item { marker: Marker::Bullet, .. }) => {
                marker = Some("-".to_owned());
                continue;
            }
            Block::Open(
                Container::Item { marker: Marker::Label(label), .. } | Container::Note(label),
            ) => {
                marker = Some(label).filter(|label| !label.is_empty());
                continue;
            }
            _ => continue,
        };
        for line in lines {
            text.extend((!text.is_empty()).then_some(Inline::Break));
            text.extend(marker.take().map(|marker| Inline::plain(marker + " ")));
            text.extend(line);
        }
    }
    text
}
