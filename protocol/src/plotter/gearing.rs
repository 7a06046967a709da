//! How a machine's own coordinates differ from millimetres on the paper.

use super::Position;
use crate::units::Mm;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gearing {
    /// How long a line comes out, across and down, over how long it was asked to be.
    pub scale: [f64; 2],
    /// Whether the machine draws a mirror image, which exchanging its axes undoes.
    pub is_swapped: bool,
}

impl Gearing {
    /// What to tell the machine, for the pen to go to `place`.
    pub fn command_for(self, place: Position) -> Position {
        let (x, y) = (Mm(place.x.0 / self.scale[0]), Mm(place.y.0 / self.scale[1]));
        if self.is_swapped { Position { x: y, y: x } } else { Position { x, y } }
    }
}
