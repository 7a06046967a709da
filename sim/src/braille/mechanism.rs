//! The head and its punch: where each bit of a line lands, and how long it takes.

use std::time::Duration;

use super::paper::Dot;

const PUNCH: Duration = Duration::from_millis(190);
/// Either motor's step. The head moves a tenth of a millimetre with each.
const STEP: Duration = Duration::from_micros(781);
const STEPS_WITHIN_A_CELL: i32 = 25;
const STEPS_OF_A_CELL: i32 = 65;
/// The paper's move from one row of dots to the next.
pub const FEED: Duration = STEP.saturating_mul(12);
/// The paper goes back 2,500 steps of 1 ms, however far it had come, and the switch takes a moment.
const WINDING_BACK: Duration = Duration::from_millis(2600);
/// The head creeps to its limit switch.
const HOMING_STEP: Duration = Duration::from_micros(3500);

pub struct Head {
    /// In steps from the limit switch.
    position: i32,
    /// The rows of dots since homing, from 1. Nothing else tells the firmware which way to go.
    row_number: u8,
    /// Whether that number is kept in one byte, as in the published firmware.
    wraps: bool,
}

impl Head {
    pub fn new(wraps: bool) -> Self {
        Self { position: 0, row_number: 1, wraps }
    }

    /// Deals with the `index`th bit of a line: the dot, if it is raised, and the time taken.
    ///
    /// The head sweeps the whole width for each row of dots, there and back by turns.
    pub fn pass(&mut self, rows: &[Vec<bool>; 3], index: usize) -> (Option<Dot>, Duration) {
        let width = rows[0].len();
        let (row, place) = (index / width, index % width);
        // On the way back, the firmware picks the row to read by its own count.
        let (direction, bit) = match self.row_number % 6 {
            4 => (-1, (width - 1).checked_sub(index)),
            2 => (-1, (3 * width - 1).checked_sub(index)),
            0 => (-1, (5 * width - 1).checked_sub(index)),
            _ => (1, Some(index)),
        };
        let is_raised = bit.and_then(|bit| Some(rows.get(bit / width)?[bit % width])) == Some(true);
        let dot = is_raised.then(|| Dot { row, column: self.column() });
        let movement = if place == width - 1 {
            self.row_number = self.row_number.wrapping_add(1);
            FEED
        } else {
            let within = STEPS_WITHIN_A_CELL;
            let steps = if place % 2 == 0 { within } else { STEPS_OF_A_CELL - within };
            self.position += direction * steps;
            STEP * steps.unsigned_abs()
        };
        (dot, if is_raised { PUNCH + movement } else { movement })
    }

    /// `None` where no dot belongs.
    fn column(&self) -> Option<usize> {
        let cell = usize::try_from(self.position.div_euclid(STEPS_OF_A_CELL)).ok()?;
        match self.position.rem_euclid(STEPS_OF_A_CELL) {
            0 => Some(2 * cell),
            STEPS_WITHIN_A_CELL => Some(2 * cell + 1),
            _ => None,
        }
    }

    /// After 85 lines the count is 256, which is 0 in a byte, and the firmware then makes it 1.
    pub fn end_line(&mut self) {
        if self.row_number.is_multiple_of(6) {
            self.row_number = 1;
        } else if !self.wraps {
            self.row_number %= 6;
        }
    }

    /// Returns how long it takes, with the winding back of the paper.
    pub fn home(&mut self) -> Duration {
        self.row_number = 1;
        WINDING_BACK + HOMING_STEP * std::mem::take(&mut self.position).max(0).unsigned_abs()
    }
}
