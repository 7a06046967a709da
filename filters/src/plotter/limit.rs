//! How many lines a plot may have.

use crate::Error;

/// In one copy of a job. At 0.2 s each they would take eleven days.
pub const MOST_LINES: usize = 5_000_000;

/// On a page, before curves are fitted with fewer lines.
pub const MOST_POINTS: usize = 2 * MOST_LINES;

pub fn too_many_lines() -> Error {
    Error::Limit(format!(
        "The plot has more than {} million lines. Simplify the drawing, raise Tolerance or HatchSpacing, or print it in parts with page-ranges.",
        MOST_LINES / 1_000_000
    ))
}
