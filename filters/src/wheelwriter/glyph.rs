//! The strikes that make one character.

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Petal;

/// One strike of a glyph, measured from the left end of its baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub petal: Petal,
    pub right: CarriageSteps,
    pub down: PlatenSteps,
}

#[derive(Clone, Debug, Default)]
pub struct Glyph {
    pub parts: Vec<Part>,
    pub width: CarriageSteps,
    /// What is typed instead, if this isn't the character that was asked for.
    pub stand_in: Option<String>,
}
