//! What a block's place in a table asks of the layout.

use platen_documents::pdf::text::{Block, Column};

const MOST_HEAD_ROWS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub table: usize,
    pub first_column: usize,
    pub is_spanning: bool,
    /// Where the gutters on its two sides are on the page. No cell of any row may cross them.
    pub gutters: [Option<f64>; 2],
    pub table_bottom: f64,
    pub has_other_rows: bool,
    /// Whether it is among the heads of a table of figures, and so is repeated if they go on to another sheet.
    pub is_head: bool,
    /// Whether its table has figures or marks, or else empty cells. Those need their heads over them.
    pub is_among_values: bool,
    pub is_among_gaps: bool,
}

/// One for each of the column's blocks.
pub fn of(column: &Column) -> Vec<Option<Cell>> {
    let mut cells = vec![None; column.blocks.len()];
    for (number, table) in column.tables().iter().enumerate() {
        let blocks = || table.cells.iter().map(|cell| &column.blocks[cell.block]);
        let is_label = |block: &&Block| {
            column
                .figures
                .iter()
                .any(|figure| !figure.labels.is_empty() && figure.bounds.overlaps(block.bounds))
        };
        // The labels of a chart stay by their lines.
        if blocks().filter(is_label).count() * 3 > table.cells.len() {
            continue;
        }
        let table_bottom = blocks().map(|block| block.bounds.y1).fold(f64::MIN, f64::max);
        let rows = table.cells.last().map_or(0, |cell| cell.row + 1);
        let is_value = |block: usize| column.blocks[block].lines[0].is_values();
        let first_values =
            table.cells.iter().find(|cell| is_value(cell.block)).map(|cell| cell.row);
        let mut by_row = table.cells.chunk_by(|a, b| a.row == b.row);
        let first_full =
            by_row.find(|row| row.len() * 4 >= table.columns.len() * 3).map(|row| row[0].row);
        let head_rows =
            first_values.map(|values| first_full.map_or(values, |full| values.min(full + 1)));
        let gutter = |after: usize| {
            Some(
                (table.columns.get(after.checked_sub(1)?)?.end + table.columns.get(after)?.start)
                    / 2.0,
            )
        };
        for cell in &table.cells {
            cells[cell.block] = Some(Cell {
                table: number,
                first_column: cell.columns.start,
                is_spanning: cell.columns.len() > 1,
                gutters: [cell.columns.start, cell.columns.end].map(gutter),
                table_bottom,
                has_other_rows: rows > 1,
                is_among_values: first_values.is_some(),
                is_head: head_rows.is_some_and(|row| cell.row < row && row <= MOST_HEAD_ROWS),
                is_among_gaps: table.cells.len() < rows * table.columns.len(),
            });
        }
    }
    cells
}
