//! Traffic that neither the captures nor the simulator has.

use crate::{Chord, Config, Keyboard, recording};

const QUERY: &str = "121 0 b 0";
const A: &str = "121 0 3 0 1 0 a 0";

fn keys(lines: &[&str]) -> String {
    let mut sent = Vec::new();
    let output = |chord: &Chord| {
        sent.push(chord.to_string().replace("KEY_", ""));
        Ok(())
    };
    let mut keyboard = Keyboard::new(Config::default().keymap, output, |_| {});
    recording::play(lines.join("\n").as_bytes(), &mut keyboard).unwrap();
    sent.join(" ")
}

#[test]
fn the_option_boards_keys_count_once_and_its_printing_not_at_all() {
    let printing = "110 0 141 0 3 0 1 0 a 0 140 0 124 0 b 0 124 0 3 0 1 0 a 0 110 0 141 0 83 1";
    let shifted = "140 0 114 0 3 0 5f 0 114 0 3 0 4 0 114 0 3 0 84 0 114 0 3 0 df 0";
    assert_eq!(
        keys(&[shifted, printing, "140 114 0 3 0 56 0 114 0 3 0 d6 0"]),
        "LEFTSHIFT+A ENTER"
    );
    let code_5 = "141 0 82 0 67 1 141 0 82 0 18 1 121 0 e 0 98 0 141 0 82 0 98 1 141 0 82 0 e7 1";
    assert_eq!(keys(&[code_5, QUERY, A]), "F5 A");
    assert_eq!(keys(&["141 0 82 0 51 1", QUERY, "121 0 5 0 88 0 141 0 82 0 d1 1"]), "UP");
}

#[test]
fn a_strike_with_no_query_is_a_key_only_if_it_repeats_or_follows_a_pause() {
    assert_eq!(keys(&[QUERY, A, A]), "A");
    assert_eq!(keys(&[QUERY, A, &format!("500.0 {A}")]), "A A");
    assert_eq!(keys(&[QUERY, A, "121 0 9 0 8 0", A, A, "121 0 9 0 0 0"]), "A A A");
}

#[test]
fn stored_text_gives_no_keys_even_if_its_end_is_lost() {
    let playback = "121 0 9 0 20 0";
    assert_eq!(keys(&[playback, QUERY, A, QUERY, "121 0 d 0 7 0 121 0 9 0 0 0"]), "");
    assert_eq!(keys(&[playback, QUERY, A, &format!("3000.0 {QUERY}"), A]), "A");
}

#[test]
fn a_code_key_with_no_native_action_swallows_nothing() {
    assert_eq!(keys(&["121 0 e 0 c8 0", QUERY, A]), "ESC A");
    assert_eq!(keys(&["121 0 e 0 b8 0", &format!("900.0 {QUERY}"), A]), "LEFTCTRL+MINUS A");
}

#[test]
fn a_move_whose_announcement_is_lost_is_known_by_what_follows() {
    let after_notice = |rest: &[&str]| {
        let lost = "[9] ADR 0x121, CMD: 0x0c, DT1: 0x81, DT2: 0x121, RSP: 0x00 (1 ms)";
        keys(&[&[QUERY, lost], rest].concat())
    };
    assert_eq!(after_notice(&["121 0 6 0 80 0 a 0 121 0 5 0 a0 0", QUERY]), "ENTER");
    assert_eq!(after_notice(&["121 0 6 0 80 0 a 0", QUERY, A]), "TAB A");
    assert_eq!(after_notice(&["121 0 6 0 80 0 0 0 121 0 7 0", QUERY]), "");
}

#[test]
fn the_spin_after_code_tab_is_no_key_however_long_the_carriage_moves() {
    let lost = "[0] ADR 0x121, CMD: 0x0c, DT1: 0x01, DT2: 0x121, RSP: 0x00 (400 ms)";
    let code_tab = ["121 0 e 0 ca 0", QUERY, "121 0 d 0 12 0 121 0 6 0 80 0 78 0", lost];
    assert_eq!(keys(&[&code_tab[..], &["402.0 121 0 7 0", QUERY, A]].concat()), "LEFTSHIFT+TAB A");
}

#[test]
fn digits_at_a_decimal_tab_count_when_typed_and_not_when_played_back() {
    let played = "121 0 d 0 6 0 121 0 3 0 2e 0 a 0";
    assert_eq!(keys(&[QUERY, "121 0 d 0 6e 0", QUERY, played]), "1");
}
