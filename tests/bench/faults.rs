//! The long soak.

use platen::families::FAMILIES;

use crate::report::Report;
use crate::soak::{same_sheet, soak};

const JOBS: u64 = 10_000;

pub fn run(report: &mut Report) {
    let failures = same_sheet::failures(JOBS);
    failures.iter().take(10).for_each(|failure| println!("{failure}"));
    report.at_most(
        "plotter, on one sheet: not the clean run's ink",
        failures.len() as f64,
        0.0,
        "jobs",
    );
    for family in FAMILIES {
        let (name, tally) = (family.name, soak(family, JOBS));
        tally.failures.iter().take(10).for_each(|failure| println!("{failure}"));
        report.note(
            &format!("{name}: completed despite their faults"),
            tally.completed.into(),
            "jobs",
        );
        report.note(
            &format!("{name}: stopped, and completed when resumed"),
            tally.stopped.into(),
            "jobs",
        );
        report.at_most(
            &format!("{name}: broke a promise"),
            tally.failures.len() as f64,
            0.0,
            "jobs",
        );
    }
}
