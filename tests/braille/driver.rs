//! The driver against both dialects and their faults, on a virtual clock.

use std::cell::Cell;
use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::{Attendant, Cause, Event, Fault};
use platen_protocol::braille::Dialect;
use platen_sim::braille::Embosser;
use proptest::prelude::*;

use super::{ascii, export, print, rehearse, stream};
use crate::support::seeded;

const LINES: &str = "one\ntwo\nsix\n";
/// The whoamis before a job's first line: two when the port is opened, and two for the sheet.
pub const GREETINGS: usize = 4;

/// `brf` goes to the paper as it stands.
pub fn job(brf: &str, options: &str) -> Vec<u8> {
    stream(brf.as_bytes(), &format!("LibLouis=None {options}"), Dialect::V1_2).0
}

pub fn emboss(rehearsal: &Rehearsal, brf: &str) -> Result<(), Fault> {
    print(rehearsal, &job(brf, ""), &mut rehearsal.operator())
}

pub fn look<T>(rehearsal: &Rehearsal, visit: impl FnOnce(&Embosser) -> T) -> T {
    visit(rehearsal.device().downcast::<Embosser>().unwrap())
}

pub fn assert_no_dot_twice(rehearsal: &Rehearsal) {
    assert_eq!(look(rehearsal, |it| (it.paper().doubled_dots, it.lines_cut_short())), (0, 0));
}

fn assert_the_next_job_prints(rehearsal: &Rehearsal) {
    rehearsal.act("load").unwrap();
    emboss(rehearsal, "next\njob\n").unwrap();
    assert!(ascii(rehearsal).ends_with("next\njob\n"), "{}", ascii(rehearsal));
    assert_no_dot_twice(rehearsal);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn refusals_leave_the_paper_of_a_clean_run(
        brf in "([a-z=]{1,16}\n\x0c?){0,5}[a-z]\n",
        dialect in prop::sample::select(&["1.2", "1.6"][..]),
        refused in prop::collection::vec(1..12u32, 0..3),
    ) {
        let rehearsal = rehearse(&format!("dialect={dialect} sheets=manual"));
        refused.iter().for_each(|nth| rehearsal.act(&format!("refuse {nth}")).unwrap());
        emboss(&rehearsal, &brf).unwrap();
        prop_assert_eq!(ascii(&rehearsal), brf);
        assert_no_dot_twice(&rehearsal);
    }
}

#[test]
fn the_authors_word_reaches_the_paper_in_both_dialects() {
    for dialect in ["1.2", "1.6"] {
        let rehearsal = rehearse(&format!("dialect={dialect}"));
        emboss(&rehearsal, "⠠⠎⠯⠈⠧⠚⠣").unwrap();
        assert_eq!(export(&rehearsal, "txt"), "⠠⠎⠯⠈⠧⠚⠣\n");
    }
}

#[test]
fn a_line_of_every_dot_is_waited_for() {
    let (rehearsal, full) = (rehearse("dialect=1.6"), "=".repeat(28) + "\n");
    let (stream, _) = stream(full.repeat(2).as_bytes(), "LibLouis=None", Dialect::V1_6);
    print(&rehearsal, &stream, &mut rehearsal.operator()).unwrap();
    assert_eq!(ascii(&rehearsal), full.repeat(2));
    assert_eq!(rehearsal.now().as_secs(), 72);
}

#[test]
fn a_mirrored_job_reads_rightly_from_the_other_side() {
    for (side, expected) in [("back", "⠗⠁\n"), ("front", "⠀⠀⠀⠀⠀⠀⠀⠀⠀⠀⠀⠀⠀⠀⠈⠺\n")]
    {
        let rehearsal = rehearse(&format!("side={side}"));
        print(&rehearsal, &job("ra", "mirror=True"), &mut rehearsal.operator()).unwrap();
        assert_eq!(export(&rehearsal, "txt"), expected);
    }
}

#[test]
fn continuous_paper_is_fed_to_each_next_sheet() {
    let rehearsal = rehearse("length=5");
    let stream = job("a\nb\n\x0cc\n", "PagePause=False media=Custom.130x50mm");
    print(&rehearsal, &stream, &mut rehearsal.operator()).unwrap();
    assert_eq!(ascii(&rehearsal), "a\nb\n\x0cc\n");
}

#[test]
fn a_line_that_is_always_refused_ends_the_job() {
    let rehearsal = rehearse("");
    (2..7).for_each(|nth| rehearsal.act(&format!("refuse {}", GREETINGS + nth)).unwrap());
    let fault = emboss(&rehearsal, LINES).unwrap_err();
    assert!(
        fault.message.contains("line 2 (sheet 1 of 1). The embosser refused a line 5 times"),
        "{fault}"
    );
    assert_eq!(ascii(&rehearsal), "one\n");
    assert_the_next_job_prints(&rehearsal);
}

#[test]
fn a_lost_reply_to_a_line_stops_the_job_there() {
    for (dialect, _) in Dialect::NAMES {
        for nth in 1..=GREETINGS + 6 {
            let rehearsal = rehearse(&format!("dialect={dialect} sheets=manual"));
            rehearsal.act(&format!("lose {nth}")).unwrap();
            let outcome = emboss(&rehearsal, LINES);
            if nth <= GREETINGS {
                assert_eq!((outcome, &ascii(&rehearsal)[..]), (Ok(()), LINES));
            } else {
                // Each line has its ACK and its EM.
                let (fault, line) = (outcome.unwrap_err(), (nth - GREETINGS).div_ceil(2));
                assert_eq!(
                    (fault.cause, fault.place),
                    (Cause::Interrupted, Some(format!("line {line}")))
                );
                assert!(ascii(&rehearsal).starts_with(&LINES[..4 * (line - 1)]));
            }
            assert_the_next_job_prints(&rehearsal);
        }
    }
}

/// Cancels at a time, and notes how many dots there were by then.
pub struct Impatient {
    rehearsal: Rehearsal,
    at: Duration,
    dots: Cell<Option<u64>>,
}

impl Impatient {
    pub fn new(rehearsal: &Rehearsal, at: Duration) -> Self {
        Self { rehearsal: rehearsal.clone(), at, dots: Cell::new(None) }
    }
}

impl Attendant for Impatient {
    fn report(&mut self, _: Event) {}

    fn is_cancelled(&self) -> bool {
        if self.rehearsal.now() >= self.at && self.dots.get().is_none() {
            self.dots.set(Some(look(&self.rehearsal, |it| it.paper().dots)));
        }
        self.dots.get().is_some()
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}

#[test]
fn a_cancel_aborts_the_line_but_leaves_a_finished_sheet_alone() {
    for (dialect, seconds, aborts) in [("1.2", 1, true), ("1.6", 7, true), ("1.2", 60, false)] {
        let rehearsal = rehearse(&format!("dialect={dialect} sheets=manual"));
        let at = Duration::from_secs(seconds);
        let mut user = Impatient::new(&rehearsal, at);
        let fault = print(&rehearsal, &job("====\n====\n\x0c=", ""), &mut user).unwrap_err();
        assert_eq!(fault.cause, Cause::Cancelled);
        assert!(rehearsal.now() < at + Duration::from_secs(2));
        assert_eq!(
            look(&rehearsal, |it| (Some(it.paper().dots), it.aborts() > 0)),
            (user.dots.get(), aborts)
        );
        assert_the_next_job_prints(&rehearsal);
    }
}

#[test]
fn a_machine_left_in_the_middle_of_a_frame_is_brought_into_step() {
    for (name, dialect) in Dialect::NAMES {
        let frame = dialect.print(&[]).unwrap();
        for length in 1..frame.len() - 2 {
            let rehearsal = rehearse(&format!("dialect={name}"));
            rehearsal.link().send(&frame[..length]).unwrap();
            assert_the_next_job_prints(&rehearsal);
        }
    }
}

#[test]
fn each_trouble_is_named() {
    for (settings, dialect, words, seconds) in [
        ("dialect=1.6", "1.2", "add ?dialect=1.6", 5),
        ("dialect=1.2", "1.6", "take ?dialect=1.6 off", 5),
        ("power=off", "1.2", "doesn't answer. Check its power", 21),
        ("", "1.4", "Use one of 1.2, 1.6", 1),
    ] {
        let mut rehearsal = rehearse(settings);
        rehearsal.uri.parameters = vec![("dialect".to_owned(), dialect.to_owned())];
        let fault = emboss(&rehearsal, LINES).unwrap_err();
        assert!(fault.message.contains(words), "{settings}: {fault}");
        assert!(rehearsal.now() < Duration::from_secs(seconds), "{settings}");
        assert_eq!(ascii(&rehearsal), "");
    }
}

#[test]
fn a_job_for_the_wider_machine_moves_nothing() {
    let (rehearsal, (stream, _)) = (rehearse(""), stream(b"a", "", Dialect::V1_6));
    let fault = print(&rehearsal, &stream, &mut rehearsal.operator()).unwrap_err();
    assert!(fault.message.contains("lines of 28 cells, and this embosser has 16"), "{fault}");
    assert_eq!(look(&rehearsal, |it| (it.paper().dots, it.aborts())), (0, 0));
}
