//! A user's own wheel, and `platen wheel`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::*;
use crate::support::{Scratch, Simulator, platen, run, stderr};

const GREEK: &str = "PLATEN-WHEEL 1\n1 α\n2 β\n87 .\n";
const PROPORTIONAL: &str = "PLATEN-WHEEL 1\n0 space 8\n4 m 14\n93 i 6\n79 _ 10\n";

fn preview(scratch: &Scratch, text: &str, wheel: &str) -> Command {
    let mut preview = platen();
    preview.current_dir(scratch.path("")).env("PLATEN_WHEELS", scratch.path(""));
    preview.args(["preview", "-p", "wheelwriter", "--out", "out.txt", "-o"]);
    preview.arg(format!("Printwheel={wheel}")).arg(scratch.file("in.txt", text));
    preview
}

#[test]
fn a_preview_shows_a_users_wheel_by_name_or_by_path() {
    let scratch = Scratch::new();
    scratch.file("greek.wheel", GREEK);
    for wheel in ["Greek", "greek.wheel", "./greek.wheel"] {
        run(&mut preview(&scratch, "αβ βα.", wheel));
        assert_eq!(std::fs::read_to_string(scratch.path("out.txt")).unwrap().trim(), "αβ βα.");
    }
}

#[test]
fn a_missing_or_damaged_wheel_is_explained() {
    let scratch = Scratch::new();
    scratch.file("greek.wheel", GREEK);
    scratch.file("slip.wheel", "PLATEN-WHEEL 1\n1 a\n97 b\n");
    for (wheel, words) in [
        ("runic", "Cyrillic, greek, slip, or put NAME.wheel in"),
        ("slip", "slip.wheel: line 3 is not"),
        ("./none", "No such file"),
    ] {
        let output = preview(&scratch, "a", wheel).output().unwrap();
        assert!(!output.status.success() && stderr(&output).contains(words), "{}", stderr(&output));
    }
}

#[test]
fn a_proportional_wheel_advances_by_its_widths_and_justifies() {
    let scratch = Scratch::new();
    let wheel = scratch.file("ps.wheel", PROPORTIONAL);
    let simulator = Simulator::start("wheelwriter", &format!("pitch=PS wheel={}", wheel.display()));
    let options = format!("Printwheel={} Justify=True", wheel.display());
    let text = scratch.file("a.txt", "mim im ".repeat(20));
    run(platen().args(["print", "-d", &simulator.uri.to_string(), "-o", &options]).arg(text));
    let marks = simulator.look(|typewriter: &mut Wheelwriter| typewriter.paper().sheets().concat());
    let row = |y| marks.iter().filter(|mark| mark.y == y).copied().collect::<Vec<_>>();
    assert_eq!(right_edge(&row(FIRST_LINE)), RIGHT);
    let last: Vec<i32> = row(FIRST_LINE + 16).iter().rev().take(5).map(|mark| mark.x).collect();
    assert_eq!(last.windows(2).map(|pair| pair[0] - pair[1]).collect::<Vec<_>>(), [6, 22, 6, 14]);
}

#[test]
fn a_proportional_wheel_of_unknown_widths_is_given_room() {
    let typed = typed("mm", "Pitch=PS");
    assert_eq!(typed.places('m'), [(30, 60), (42, 60)]);
    assert!(typed.warnings[0].contains("platen wheel learn"));
}

#[test]
fn the_chart_shows_every_position_after_its_number() {
    let simulator = Simulator::start("wheelwriter", "wheel=German pitch=10");
    run(platen().args(["wheel", "chart", "--device", &simulator.uri.to_string()]));
    let text = simulator.text();
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut entries: Vec<String> = words.chunks(2).map(|entry| entry.join(" ")).collect();
    entries.sort_by_key(|entry| entry.split(' ').next().unwrap().parse::<u8>().unwrap());
    let file = run(platen().args(["wheel", "show", "german"]));
    assert_eq!(entries, file.lines().skip(2).collect::<Vec<_>>());
    assert_eq!(entries.len(), 96);
}

fn learn(simulator: &Simulator, scratch: &Scratch, wheel: &str) -> Command {
    let mut learn = platen();
    learn.current_dir(scratch.path("")).args(["wheel", "learn", "--wheel", wheel]);
    learn.args(["--out", "learnt.wheel", "--device", &simulator.uri.to_string()]);
    learn
}

#[test]
fn widths_are_learnt_from_the_keyboard_in_two_sittings() {
    let scratch = Scratch::new();
    let fitted = scratch.file("ps.wheel", PROPORTIONAL);
    scratch.file("start.wheel", "PLATEN-WHEEL 1\n4 m\n93 i\n79 _\n");
    let simulator =
        Simulator::start("wheelwriter", &format!("pitch=PS wheel={}", fitted.display()));
    // The first sitting is stopped with Ctrl+C, and the second ends when nothing is missing.
    for (wheel, keys, stop_at) in [
        ("start.wheel", "key Code+b m Code+b Space Return", Some("No width yet: _ i")),
        ("learnt.wheel", "type i_", None),
    ] {
        let mut command = learn(&simulator, &scratch, wheel);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut said = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(said.next().unwrap().contains("type each character"));
        simulator.act(keys);
        if let Some(expected) = stop_at {
            let last = said.find(|line| line.starts_with("No width"));
            kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
            assert_eq!(last.unwrap(), expected);
        }
        assert!(child.wait().unwrap().success());
        assert!(simulator.look(|typewriter: &mut Wheelwriter| typewriter.is_at_prompt()));
    }
    let shown = |path| run(platen().args(["wheel", "show"]).arg(path));
    assert_eq!(shown(scratch.path("learnt.wheel")), shown(fitted));
}

#[test]
fn a_wheel_of_fixed_pitch_has_nothing_to_learn() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let output = learn(&simulator, &scratch, "US").output().unwrap();
    assert!(!output.status.success() && stderr(&output).contains("fixed pitch"));
    simulator.look(assert_left_tidy);
}
