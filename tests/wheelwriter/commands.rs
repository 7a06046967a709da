//! `platen print`, `preview`, `sim`, `replay` and `demo`, run as a user runs them.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use platen_sim::Clock;
use platen_sim::wheelwriter::Wheelwriter;

use super::{assert_left_tidy, sheets};
use crate::support::{Scratch, Simulator, platen, run, stderr, wait_for};

fn print_on(simulator: &Simulator) -> Command {
    let mut command = platen();
    command.args(["print", "--device", &simulator.uri.to_string()]);
    command
}

fn has_ink(picture: &std::path::Path) -> bool {
    image::open(picture).unwrap().into_luma8().iter().any(|&grey| grey < 100)
}

#[test]
fn print_reads_standard_input_and_waits_for_continue() {
    let simulator = Simulator::start("wheelwriter", "dialect=draft");
    let mut print =
        print_on(&simulator).arg("-").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    print.stdin.take().unwrap().write_all(b"one\n\x0ctwo\n").unwrap();
    let mut messages = BufReader::new(print.stderr.take().unwrap()).lines();
    assert!(messages.next().unwrap().unwrap().starts_with("Load sheet 2 of 2"));
    run(platen().args(["continue", "--device", &simulator.uri.to_string()]));
    assert!(print.wait().unwrap().success());
    assert_eq!(sheets(&simulator), ["one", "two"]);
}

#[test]
fn ctrl_c_fails_the_command_and_tidies_up() {
    let (simulator, scratch) =
        (Simulator::on_clock("wheelwriter", "", Clock::Real), Scratch::new());
    let print = print_on(&simulator)
        .arg(scratch.file("a.txt", "a line of words\n".repeat(40)))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_for("typing", || {
        simulator.look(|typewriter: &mut Wheelwriter| typewriter.motors.inked_strikes > 2)
    });
    run(Command::new("kill").args(["-INT", &print.id().to_string()]));
    let output = print.wait_with_output().unwrap();
    assert!(
        !output.status.success() && stderr(&output).contains("Stopped on page 1, line"),
        "{}",
        stderr(&output)
    );
    simulator.look(assert_left_tidy);
}

#[test]
fn an_interrupted_print_goes_on_from_the_sheet_that_it_names() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let file = scratch.file("a.txt", "one\n\x0cabcdefghijklmnopqrstuvwxyz0123456789\n");
    simulator.act("lose 40");
    let output = print_on(&simulator).args(["-o", "PagePause=False"]).arg(&file).output().unwrap();
    assert!(stderr(&output).ends_with("--from-sheet 2.\n"), "{}", stderr(&output));
    simulator.act("load");
    run(print_on(&simulator).args(["--from-sheet", "2"]).arg(&file));
    assert_eq!(sheets(&simulator)[2..], ["abcdefghijklmnopqrstuvwxyz0123456789"]);
}

#[test]
fn preview_gives_pictures_a_time_and_a_stream_that_prints() {
    let scratch = Scratch::new();
    let mut preview = platen();
    preview
        .args(["preview", "--printer", "wheelwriter", "-o", "media=Custom.100x100mm"])
        .arg(scratch.file("a.txt", "one\n\x0ctwo\n"));
    let report = run(preview
        .arg("--out")
        .arg(scratch.path("p.png"))
        .arg("--out")
        .arg(scratch.path("p.job")));
    assert!(report.starts_with("2 sheets, in about ") && report.contains("(modelled)"), "{report}");
    assert!(has_ink(&scratch.path("p.png")) && has_ink(&scratch.path("p-2.png")));

    let simulator = Simulator::start("wheelwriter", "operator=prompt");
    run(print_on(&simulator).arg(scratch.path("p.job")));
    assert_eq!(sheets(&simulator), ["one", "two"]);
}

#[test]
fn a_trace_of_a_job_on_platen_sim_replays_to_the_same_paper() {
    let scratch = Scratch::new();
    let mut sim = platen();
    sim.args(["sim", "wheelwriter", "-o", "firmware=september", "--out"])
        .arg(scratch.path("sim.txt"));
    let mut sim = sim.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let uri = BufReader::new(sim.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    run(platen()
        .env("PLATEN_TRACE", scratch.path("trace"))
        .args(["print", "--device", &uri])
        .arg(scratch.file("a.txt", "traced off\n")));
    sim.stdin.take().unwrap().write_all(b"quit\n").unwrap();
    assert!(sim.wait().unwrap().success());

    let mut replay = platen();
    run(replay
        .args(["replay", "-o", "firmware=september", "--out"])
        .arg(scratch.path("replay.txt"))
        .arg(scratch.path("trace")));
    let paper = fs::read_to_string(scratch.path("replay.txt")).unwrap();
    assert_eq!(paper.trim(), "traced off");
    assert_eq!(paper, fs::read_to_string(scratch.path("sim.txt")).unwrap());
    let on_another_model = run(platen()
        .args(["replay", "-o", "firmware=september model=3"])
        .arg(scratch.path("trace")));
    assert!(
        on_another_model.contains("the device said [11 10 26 0a], the simulator [11 10 06 0a]"),
        "{on_another_model}"
    );
}

#[test]
fn the_demo_leaves_a_picture() {
    let scratch = Scratch::new();
    let report = run(platen().arg("demo").current_dir(scratch.path("")));
    assert!(report.trim_end().ends_with("platen-demo.png"), "{report}");
    assert!(has_ink(&scratch.path("platen-demo.png")));
}
