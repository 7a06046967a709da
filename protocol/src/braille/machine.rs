//! The embosser's sizes and speed, from its published firmware.

use std::time::Duration;

use super::{Cell, Dialect};
use crate::device_id::DeviceId;
use crate::units::Mm;

/// Between the dots of a cell, across and down.
pub const DOT_PITCH: Mm = Mm(2.5);
pub const CELL_PITCH: Mm = Mm(6.5);
/// Inferred: the firmware feeds four times a line, by one row of dots each time.
pub const LINE_PITCH: Mm = Mm(10.0);

/// The device id's field that says how many cells a line holds.
pub const CELLS_KEY: &str = "CELLS";

/// The 1.6 firmware counts rows of dots in a byte, and loses the head's direction when that wraps.
const MOST_LINES_OF_1_6: usize = 85;

const DOT: Duration = Duration::from_millis(190);
/// The head passes every cell of every row, raised or not: 65 steps of 0.78 ms.
const PASSING_A_CELL: Duration = Duration::from_millis(51);

pub fn device_id(dialect: Dialect) -> DeviceId {
    let cells = dialect.cells_per_line();
    DeviceId::new("pybraille", &format!("Dot{cells}")).with("CLS", "PRINTER").with(CELLS_KEY, cells)
}

/// How many lines can be embossed before the machine has to home, if there is a limit.
pub fn most_lines_between_homings(dialect: Dialect) -> Option<usize> {
    (dialect == Dialect::V1_6).then_some(MOST_LINES_OF_1_6)
}

/// The modelled time from a line's ACK to its EM.
pub fn line_time(dialect: Dialect, cells: &[Cell]) -> Duration {
    let dots: u32 = cells.iter().map(|cell| cell.dot_count()).sum();
    DOT * dots + PASSING_A_CELL * (Cell::ROWS * dialect.cells_per_line()) as u32
}
