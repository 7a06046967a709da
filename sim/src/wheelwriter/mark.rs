//! One strike on the paper.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark {
    /// The baseline, in 1/96 inch from the top edge.
    pub y: i32,
    /// The left of the letter's cell, in 1/120 inch from the left edge.
    pub x: i32,
    pub letter: char,
    /// The cell's width.
    pub width: i32,
    pub is_heavy: bool,
}
