use platen::families::FAMILIES;

use crate::soak::soak;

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
