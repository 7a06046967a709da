//! How long the published machine takes, modelled from its firmware's delays.

use std::f64::consts::SQRT_2;
use std::time::Duration;

use super::Position;
use super::line::RUTH_STEPS_PER_MM;

/// The firmware looks at its port this often, so each line waits about this long.
const WAIT: Duration = Duration::from_millis(200);
const STEP: Duration = Duration::from_millis(5);

/// Its motors drive the diagonals and step one at a time, so the longer side of a move counts.
pub fn line_time(from: Position, to: Position) -> Duration {
    let longer_side = (to.x - from.x).0.abs().max((to.y - from.y).0.abs());
    WAIT + STEP.mul_f64(longer_side * SQRT_2 * RUTH_STEPS_PER_MM)
}
