//! The driver against every kind of board, on a virtual clock.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::job::Source;
use platen_backend::{Attendant, Cause, Event, Fault};
use platen_protocol::device_id::DeviceId;
use platen_sim::wheelwriter::{Mark, Wheelwriter};
use proptest::prelude::*;

use super::assert_left_tidy;
use crate::support::{convert, seeded};

const BOARDS: [&str; 3] = ["firmware=september", "firmware=december", "dialect=draft"];

fn rehearse(settings: &str) -> Rehearsal {
    crate::support::rehearse("wheelwriter", settings)
}

fn print(rehearsal: &Rehearsal, text: &str) -> Result<(), Fault> {
    let (stream, _) = convert("wheelwriter", text.as_bytes(), "", &DeviceId::default()).unwrap();
    rehearsal.print(Source::Pipe(Box::new(&stream[..])), &mut rehearsal.operator())
}

fn marks(rehearsal: &Rehearsal) -> Vec<Vec<Mark>> {
    rehearsal.device().downcast::<Wheelwriter>().unwrap().paper().sheets().to_vec()
}

fn letters(rehearsal: &Rehearsal) -> String {
    marks(rehearsal).concat().iter().map(|mark| mark.letter).collect()
}

fn clean_marks(text: &str) -> Vec<Vec<Mark>> {
    let rehearsal = rehearse("");
    print(&rehearsal, text).unwrap();
    marks(&rehearsal)
}

fn assert_tidy(rehearsal: &Rehearsal) {
    assert_left_tidy(rehearsal.device().downcast().unwrap());
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn refusals_anywhere_leave_the_page_of_a_clean_run(
        text in "[a-zA-Z0-9 f,.\n\x0c]{0,60}",
        board in prop::sample::select(&BOARDS[..]),
        refused in prop::collection::vec(1..120u64, 0..30),
    ) {
        let (clean, troubled) = (rehearse(board), rehearse(board));
        print(&clean, &text).unwrap();
        refused.iter().for_each(|nth| troubled.act(&format!("refuse {nth}")).unwrap());
        print(&troubled, &text).unwrap();
        prop_assert_eq!(marks(&troubled), marks(&clean));
        assert_tidy(&troubled);
    }
}

#[test]
fn the_prompt_is_found_from_any_mode() {
    let leftovers: [&[u8]; 10] = [
        b"type\n",
        b"loopback\n",
        b"",
        b"rel",
        b"relay",
        b"read\n",
        b"relay\n",
        b"relay\n\x11",
        b"relay\n\x11\x03",
        b"relay\n\x13\x05\x0b\0\0",
    ];
    for (board, leftover) in
        BOARDS.into_iter().flat_map(|board| leftovers.map(|leftover| (board, leftover)))
    {
        let rehearsal = rehearse(board);
        rehearsal.link().send(leftover).unwrap();
        print(&rehearsal, "ok")
            .unwrap_or_else(|fault| panic!("{board} after {}: {fault}", leftover.escape_ascii()));
        assert_eq!(marks(&rehearsal), clean_marks("ok"), "{}", leftover.escape_ascii());
        assert_tidy(&rehearsal);
    }
}

#[test]
fn each_trouble_is_named_within_seconds() {
    for (settings, words) in [
        ("pitch=none", "has no printwheel. Put one in"),
        ("power=off", "doesn't answer. Switch it on"),
        ("power=off firmware=september", "doesn't answer. Switch it on"),
        ("power=off dialect=draft", "Switch it on"),
        ("pitch=10", "the fitted wheel has pitch 10"),
    ] {
        let rehearsal = rehearse(settings);
        let fault = print(&rehearsal, "ok").unwrap_err();
        assert!(fault.message.contains(words), "{settings}: {fault}");
        assert!(rehearsal.now() < Duration::from_secs(6), "{settings}: {:?}", rehearsal.now());
        assert_eq!(letters(&rehearsal), "");
    }
}

#[test]
fn the_wrong_dialect_is_named() {
    let mut rehearsal = rehearse("dialect=draft");
    rehearsal.uri.parameters.clear();
    assert!(print(&rehearsal, "ok").unwrap_err().message.contains("?dialect=draft"));
    assert_tidy(&rehearsal);
}

#[test]
fn a_board_stuck_in_a_misframed_line_says_which_key_to_press() {
    let rehearsal = rehearse("");
    rehearsal.link().send(b"read\n").unwrap();
    rehearsal.act("bus 121 0 c 0 90 0").unwrap();
    assert!(print(&rehearsal, "ok").unwrap_err().message.contains("press Shift"));
    rehearsal.act("bus 121 0 b 0").unwrap();
    print(&rehearsal, "ok").unwrap();
    assert_eq!(letters(&rehearsal), "ok");
}

#[test]
fn a_lost_reply_stops_the_job_without_doubling_a_letter() {
    for (board, nth) in BOARDS.into_iter().flat_map(|board| (3..12).map(move |nth| (board, nth))) {
        let rehearsal = rehearse(board);
        rehearsal.act(&format!("lose {nth}")).unwrap();
        let fault = print(&rehearsal, "abc\ndef\n").unwrap_err();
        assert_eq!(fault.cause, Cause::Interrupted);
        assert!(fault.message.starts_with("Stopped on page 1, "), "{fault}");
        assert!("abcdef".starts_with(&letters(&rehearsal)));
        assert_tidy(&rehearsal);
    }
}

#[test]
fn a_command_that_is_always_refused_ends_the_job() {
    let rehearsal = rehearse("");
    (7..17).for_each(|nth| rehearsal.act(&format!("refuse {nth}")).unwrap());
    let fault = print(&rehearsal, "abcdefgh\n").unwrap_err();
    assert!(fault.message.contains("refused a command 10 times"), "{fault}");
    assert_tidy(&rehearsal);
}

#[test]
fn a_strike_whose_last_word_is_not_acknowledged_stops_the_job() {
    for (board, nth) in BOARDS.into_iter().flat_map(|board| (6..9).map(move |nth| (board, nth))) {
        let rehearsal = rehearse(board);
        rehearsal.act(&format!("drop {nth}")).unwrap();
        let fault = print(&rehearsal, "abcdefgh\n").unwrap_err();
        assert_eq!((fault.cause, fault.place.as_deref()), (Cause::Interrupted, Some("line 1")));
        assert!(fault.message.contains("may or may not"), "{fault}");
        assert!("abcdefgh".starts_with(&letters(&rehearsal)));
    }
}

/// Notes what it is asked to wait for, and acts on the simulator when a sheet is wanted.
struct Person {
    rehearsal: Rehearsal,
    at_a_sheet_change: &'static [&'static str],
    told: Vec<String>,
}

impl Person {
    /// Nobody runs `platen continue`, and the job is cancelled after ten minutes.
    fn print(
        rehearsal: &Rehearsal,
        text: &str,
        at_a_sheet_change: &'static [&str],
    ) -> (Result<(), Fault>, Vec<String>) {
        let (stream, _) =
            convert("wheelwriter", text.as_bytes(), "", &DeviceId::default()).unwrap();
        let mut person = Self { rehearsal: rehearsal.clone(), at_a_sheet_change, told: Vec::new() };
        (rehearsal.print(Source::Pipe(Box::new(&stream[..])), &mut person), person.told)
    }
}

impl Attendant for Person {
    fn report(&mut self, event: Event) {
        let Event::Waiting { reason, message, .. } = event else { return };
        self.told.push(message.to_owned());
        if reason == "media-needed" {
            self.at_a_sheet_change.iter().for_each(|action| self.rehearsal.act(action).unwrap());
        }
    }

    fn is_cancelled(&self) -> bool {
        self.rehearsal.now() > Duration::from_secs(600)
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}

#[test]
fn a_board_that_is_joining_wifi_is_waited_for() {
    for (board, seconds) in BOARDS.into_iter().flat_map(|it| [1, 2, 5, 30, 160].map(|s| (it, s))) {
        let rehearsal = rehearse(&format!("{board} wifi={seconds}"));
        let (outcome, told) = Person::print(&rehearsal, "ok", &[]);
        assert_eq!((outcome, marks(&rehearsal)), (Ok(()), clean_marks("ok")), "{seconds} s");
        assert_eq!(told.len(), usize::from(seconds > 2));
        assert!(told.iter().all(|it| it.contains("Wi-Fi") && !it.contains("plug")), "{told:?}");
        assert!(rehearsal.now() < Duration::from_secs(seconds + 10));
    }
}

#[test]
fn only_a_board_that_stays_silent_for_three_minutes_is_called_hung() {
    let rehearsal = rehearse("wifi=3600");
    assert!(print(&rehearsal, "ok").unwrap_err().message.contains("unplug the board"));
    assert!((180..185).contains(&rehearsal.now().as_secs()), "{:?}", rehearsal.now());
}

#[test]
fn code_ends_a_sheet_change_even_if_the_board_swallows_it_and_no_other_key_does() {
    for (keys, ends_the_wait) in [
        (&["key a Erase Code", "load"][..], true),
        (&["key a Erase Shift"], false),
        (&["key a Erase Shift+A Erase Space Erase MarRel"], false),
    ] {
        let rehearsal = rehearse("");
        let (outcome, _) = Person::print(&rehearsal, "one\x0ctwo", keys);
        assert_eq!(outcome.is_ok(), ends_the_wait, "{keys:?}");
        assert_eq!(letters(&rehearsal).contains("two"), ends_the_wait);
    }
}
