//! A rectangle on the sheet.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

/// A rectangle on the sheet, measured from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: CarriageSteps,
    pub right: CarriageSteps,
    pub top: PlatenSteps,
    pub bottom: PlatenSteps,
}

impl Area {
    pub fn width(&self) -> CarriageSteps {
        self.right - self.left
    }

    pub fn height(&self) -> PlatenSteps {
        self.bottom - self.top
    }
}
