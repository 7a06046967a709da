//! How long the typewriter takes, as a model fitted to bus captures of a Wheelwriter 6.

use super::bus::{Command, NATIVE_ADVANCE};
use crate::units::{CarriageSteps, PlatenSteps};

pub const STRIKE_MS: f64 = 62.4;
const CARRIAGE_START_MS: f64 = 180.0;
/// Measured for moves; assumed for the part of an advance past what the typewriter itself uses.
const CARRIAGE_STEP_MS: f64 = 0.6;
const PLATEN_STEP_MS: f64 = 5.1;

pub fn strike_ms(advance: CarriageSteps) -> f64 {
    STRIKE_MS + CARRIAGE_STEP_MS * f64::from((advance - NATIVE_ADVANCE).0.max(0))
}

pub fn carriage_ms(distance: CarriageSteps) -> f64 {
    CARRIAGE_START_MS + CARRIAGE_STEP_MS * f64::from(distance.0.abs())
}

pub fn platen_ms(distance: PlatenSteps) -> f64 {
    PLATEN_STEP_MS * f64::from(distance.0.abs())
}

/// The modelled time of a run of commands. A platen move overlaps one carriage move next to it.
pub fn modelled_ms(commands: impl IntoIterator<Item = Command>) -> f64 {
    let mut commands = commands.into_iter().peekable();
    let mut total = 0.0;
    while let Some(command) = commands.next() {
        let alongside = commands.next_if(|&next| overlap(command, next));
        total += alone_ms(command).max(alongside.map_or(0.0, alone_ms));
    }
    total
}

fn overlap(first: Command, second: Command) -> bool {
    use Command::{MoveCarriage, MovePlaten};
    matches!((first, second), (MoveCarriage(_), MovePlaten(_)) | (MovePlaten(_), MoveCarriage(_)))
}

fn alone_ms(command: Command) -> f64 {
    match command {
        Command::Strike { advance, .. } => strike_ms(advance),
        Command::StrikeInPlace(_) | Command::Erase { .. } => STRIKE_MS,
        Command::MoveCarriage(distance) => carriage_ms(distance),
        Command::MovePlaten(distance) => platen_ms(distance),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_feed_hides_behind_one_return_only() {
        let back = Command::MoveCarriage(CarriageSteps(-100));
        let feed = Command::MovePlaten(PlatenSteps(10));
        assert_eq!(modelled_ms([back, feed]), 240.0);
        assert_eq!(modelled_ms([feed, back, feed]), 291.0);
    }
}
