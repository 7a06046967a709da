use platen::families::FAMILIES;

use crate::soak::{same_sheet, soak};

#[test]
fn a_short_soak_breaks_no_promise() {
    for family in FAMILIES {
        let tally = soak(family, 100);
        assert!(tally.failures.is_empty(), "{}:\n{}", family.name, tally.failures.join("\n"));
        assert!(
            tally.completed > 10 && tally.stopped > 10,
            "{}: the faults are too mild or too harsh",
            family.name
        );
    }
}

#[test]
fn an_interrupted_plot_always_ends_with_the_clean_runs_ink_on_one_sheet() {
    assert_eq!(same_sheet::failures(400), [""; 0]);
}
