//! What the published firmware does when its source is run on a PC.

use super::*;

/// The author's example, which has 20 dots.
const LINE: &[u8] = b"\x02\x01\x0e\x1d\x98\0\0,\x28\xb8\0\0,\x6c\xc4\0\0\xe2\x03";
const WHOAMI: &[u8] = b"\x02\x03\0\x03";
const ABORT: &[u8] = b"\x02\x02\0\x03";
/// Dot 1 in the first of 28 cells. It takes 4.4 s.
const WIDE_LINE: &[u8] = b"\x02\x01\x15\x80\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x7f\x03";
const WIDE: &str = "dialect=1.6 length=99";

/// The machine at `end`, after frames at the given seconds.
fn after(settings: &str, frames: &[(f64, &[u8])], end: f64) -> Firmware {
    let settings = Settings::parse(settings).unwrap().with("sheets", "manual");
    let mut firmware = Firmware::new(&settings).unwrap();
    for (at, frame) in frames {
        frame.iter().for_each(|&byte| firmware.receive(byte, Duration::from_secs_f64(*at)));
    }
    firmware.run(Duration::from_secs_f64(end));
    firmware
}

fn wide_lines(count: u32, interval: f64) -> Vec<(f64, &'static [u8])> {
    (0..count).map(|line| (f64::from(line) * interval, WIDE_LINE)).collect()
}

#[test]
fn a_line_takes_its_dots_and_three_sweeps() {
    assert_eq!(after("", &[(0.0, LINE)], 6.1).sent, [ACK]);
    let done = after("", &[(0.0, LINE)], 6.3);
    assert_eq!(done.sent, [ACK, EM]);
    assert_eq!(done.paper.unicode(0), "⠠⠎⠯⠈⠧⠚⠣\n");
}

#[test]
fn even_whoami_cuts_a_line_short() {
    let cut = after("", &[(0.0, LINE), (0.5, WHOAMI)], 9.0);
    assert_eq!((cut.paper.dots, cut.lines_cut_short), (4, 1));
    assert_eq!(cut.sent, [ACK, EM, ACK]);
}

#[test]
fn a_late_line_lands_on_the_first() {
    let doubled =
        |settings, at| after(settings, &[(0.0, LINE), (at, LINE)], 60.0).paper.doubled_dots;
    assert_eq!([doubled("", 16.0), doubled("", 17.0), doubled("count=9.9", 6.5)], [0, 20, 20]);
}

#[test]
fn pauses_between_lines_add_up() {
    assert_eq!(after(WIDE, &wide_lines(3, 8.4), 99.0).paper.doubled_dots, 0);
    assert_eq!(after(WIDE, &wide_lines(4, 8.4), 99.0).paper.doubled_dots, 1);
}

#[test]
fn a_rewind_is_quick_after_an_even_number_of_lines() {
    for (lines, tenths) in [(1, 88), (2, 26)] {
        let mut firmware = after(WIDE, &wide_lines(lines, 5.0), 9.9);
        let begins = firmware.next_wake().unwrap().at();
        firmware.run(begins);
        assert_eq!((firmware.next_wake().unwrap().at() - begins).as_millis() / 100, tenths);
    }
}

#[test]
fn one_line_can_wait_and_is_acknowledged_after_the_other() {
    assert_eq!(after(WIDE, &wide_lines(2, 0.1), 4.0).sent, [ACK]);
    let done = after(WIDE, &wide_lines(2, 0.1), 9.0);
    assert_eq!((done.sent, &done.paper.unicode(0)[..]), (vec![ACK, EM, ACK, EM], "⠁\n⠁\n"));
}

#[test]
fn the_86th_line_begins_at_the_right_end() {
    let text = after(WIDE, &wide_lines(86, 4.4), 400.0).paper.unicode(0);
    assert_eq!(text, "⠁\n".repeat(85) + &"⠀".repeat(27) + "⠈\n");
}

#[test]
fn abort_is_answered_from_home_with_a_stray_em() {
    assert_eq!(after("", &[(0.0, LINE), (0.4, ABORT)], 3.0).sent, [ACK]);
    let home = after("", &[(0.0, LINE), (0.4, ABORT)], 10.0);
    assert_eq!((home.sent, home.paper.dots), (vec![ACK, ACK, EM], 2));
}

#[test]
fn an_abort_on_the_last_bit_of_a_byte_leaves_the_head_where_it_is() {
    let lost = after("", &[(0.0, LINE), (0.85, ABORT), (2.0, LINE)], 9.0);
    assert_eq!(lost.sent, [ACK, EM, ACK, EM, ACK, EM]);
    assert!(!lost.paper.unicode(0).contains("\n⠠⠎⠯⠈⠧⠚⠣"));
}
