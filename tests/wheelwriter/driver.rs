//! The driver against every kind of board, on a virtual clock.

use std::time::Duration;

use platen::rehearsal::Rehearsal;
use platen_backend::job::Source;
use platen_backend::{Cause, Fault};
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
    let leftovers: [&[u8]; 8] = [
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
        assert_eq!(letters(&rehearsal), "ok");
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
        assert!(rehearsal.now() < Duration::from_secs(5), "{settings}: {:?}", rehearsal.now());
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
