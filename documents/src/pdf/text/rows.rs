//! A table's rows with every place filled.

use super::Table;
use super::passage::{Cell, Rows, Text};

fn empty_cells(count: usize) -> impl Iterator<Item = Cell> {
    (0..count).map(|_| Cell { text: None, span: 1 })
}

fn width(row: &[Cell]) -> usize {
    row.iter().map(|cell| cell.span).sum()
}

/// `text` gives that of a block.
pub fn from_grid(table: &Table, is_reversed: bool, text: impl Fn(usize) -> Text) -> Rows {
    let mut cells: Vec<_> = table.cells.iter().collect();
    cells.sort_by_key(|cell| (cell.row, cell.columns.start));
    let row = |cells: &[&super::grid::Cell]| {
        let mut row: Vec<Cell> = Vec::new();
        for cell in cells {
            let filled = width(&row);
            match row.last_mut() {
                Some(Cell { text: Some(last), .. }) if cell.columns.start < filled => {
                    last.append(text(cell.block), false)
                }
                _ => {
                    row.extend(empty_cells(cell.columns.start.saturating_sub(filled)));
                    row.push(Cell {
                        text: Some(text(cell.block)),
                        span: cell.columns.len().max(1),
                    });
                }
            }
        }
        row.extend(empty_cells(table.columns.len().saturating_sub(width(&row))));
        if is_reversed {
            row.reverse();
        }
        row
    };
    let rows: Vec<Vec<Cell>> = cells.chunk_by(|a, b| a.row == b.row).map(row).collect();
    Rows { header_rows: header_rows(&rows), rows }
}

/// The heads are the first rows that are bold, or else words over figures.
fn header_rows(rows: &[Vec<Cell>]) -> usize {
    let all = |row: &[Cell], test: fn(&Text) -> bool| {
        row.iter().filter_map(|cell| cell.text.as_ref()).all(test)
    };
    let bold = rows.iter().take_while(|row| all(row, |text| text.lines[0].is_bold())).count();
    let wordy = rows.iter().take_while(|row| all(row, |text| !text.lines[0].is_values())).count();
    // Heads go on below a row that groups them.
    let groups = rows
        .iter()
        .take_while(|row| row.iter().skip(1).any(|cell| cell.span > 1 || cell.text.is_none()))
        .count();
    let heads = [bold, wordy].into_iter().find(|count| (1..rows.len()).contains(count));
    heads.map_or(0, |count| count.min(groups + 1))
}
