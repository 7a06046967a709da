mod commands;
mod driver;
mod evidence;
mod ports;
mod teletype;
mod through_cups;
mod typing;

use platen_sim::wheelwriter::Wheelwriter;

use crate::support::Simulator;

/// The words on each sheet, with single spaces between them.
pub fn sheets(simulator: &Simulator) -> Vec<String> {
    simulator
        .text()
        .split('\x0c')
        .map(|sheet| sheet.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

/// What every job must leave behind, however it ended.
pub fn assert_left_tidy(typewriter: &mut Wheelwriter) {
    assert_eq!(typewriter.motors.carriage, 0, "the carriage is not where it began");
    assert!(typewriter.is_at_prompt(), "the board is not at its prompt");
    assert_eq!((typewriter.motors.crashes, typewriter.paper().stray_marks), (0, 0));
}
