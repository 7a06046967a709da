//! The planner. `tests/bench/typing.rs` measures it on whole documents.

use super::*;

const STRIKE: u8 = 3;
const MOVE_CARRIAGE: u8 = 6;

fn typed(document: impl AsRef<[u8]>, options: &str) -> Typed {
    super::typed(document, &format!("WideAdvances=True {options}"))
}

fn carriage_moves(typed: &Typed) -> usize {
    typed.commands.iter().filter(|command| command[0] == MOVE_CARRIAGE).count()
}

#[test]
fn spaces_bold_underlines_and_accents_need_no_carriage_move() {
    let typed = typed("an    \x1b[1mold\x1b[0;4m café, naïve\x1b[m {x}\nand so on\n", "");
    // To the first line, to the second, and home.
    assert_eq!(carriage_moves(&typed), 3);
    assert!(typed.commands.iter().all(|command| command[..2] != [STRIKE, 0]));
}

#[test]
fn a_gap_is_crossed_in_the_quickest_way() {
    let crossing = |spaces| {
        let time = |spaces| typed(format!("a{}b", " ".repeat(spaces)), "Roll=True").milliseconds();
        // The way home is longer too.
        (time(spaces) - time(0) - 6.0 * spaces as f64).round()
    };
    assert_eq!(crossing(1), 5.0, "a wider advance");
    assert_eq!(crossing(9), 108.0, "the widest advance and a blank strike");
    assert_eq!(crossing(60), 539.0, "the widest advance and a move");
}

#[test]
fn a_line_that_starts_where_the_last_ended_needs_only_a_feed() {
    assert_eq!(carriage_moves(&typed("ab\n   cd\n      ef\n", "")), 2);
}

#[test]
fn advances_keep_to_the_typewriters_own_by_default() {
    let form = include_str!("../../../samples/form.txt");
    let widest = |typed: &Typed| {
        typed.commands.iter().filter(|command| command[0] == STRIKE).map(|command| command[2]).max()
    };
    let (wide, native) = (typed(form, ""), super::typed(form, ""));
    assert_eq!((widest(&wide), widest(&native)), (Some(63), Some(12)));
    assert_eq!(wide.sheets, native.sheets);
}
