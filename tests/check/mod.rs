//! `platen check` on simulators that differ from what Platen assumes, answered from their paper.

mod label;
mod plotter;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use platen_backend::DeviceUri;
use platen_sim::Clock;
use platen_sim::wheelwriter::{Mark, Wheelwriter};

use crate::keyboard::at_the_keyboard;
use crate::support::{Queue, Scratch, Simulator, platen, run, stderr};
use crate::wheelwriter::assert_left_tidy;

/// A simulator, behind a queue that knows nothing of its settings.
fn unchecked(family: &str, settings: &str) -> (Simulator, Queue, Scratch) {
    let simulator = Simulator::start(family, settings);
    let queue = Queue::new(&DeviceUri::new(family, &simulator.uri.path));
    (simulator, queue, Scratch::new())
}

/// Runs the check as an owner would, and returns its report.
fn check(queue: &Queue, scratch: &Scratch, answer: impl Fn(&str) -> String) -> String {
    let mut command: Command = queue.cups.client(env!("CARGO_BIN_EXE_platen"));
    command.args(["check", &queue.name, "--report"]).arg(scratch.path("report"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    for line in BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap) {
        assert!(!line.contains(['\x1b', '\r']), "{line}");
        if let Some(rest) = line.strip_prefix("Question \"") {
            writeln!(child.stdin.as_ref().unwrap(), "{}", answer(rest.split('"').next().unwrap()))
                .unwrap();
        }
    }
    assert!(child.wait().unwrap().success());
    fs::read_to_string(scratch.path("report")).unwrap()
}

fn sheet(simulator: &Simulator, index: usize) -> Vec<Mark> {
    let mut marks = simulator.look(|it: &mut Wheelwriter| it.paper().sheets()[index].clone());
    marks.sort();
    marks
}

fn read_typewriter(simulator: &Simulator, question: &str) -> String {
    let marks = sheet(simulator, 0);
    let of = |letter| marks.iter().filter(move |mark| mark.letter == letter);
    match question {
        "wheel" if simulator.text().contains("§Ööä") => "german".to_owned(),
        "wheel" => "us".to_owned(),
        "level" => {
            if of('-').all(|it| it.y == of('-').next().unwrap().y) { "y" } else { "n" }.to_owned()
        }
        _ => {
            let last = marks.last().unwrap().y;
            let mut places: Vec<i32> = of('8').filter(|it| it.y == last).map(|it| it.x).collect();
            places.dedup();
            places.len().to_string()
        }
    }
}

#[test]
fn a_typewriter_with_another_wheel_short_advances_and_a_slipping_platen_then_types_true() {
    let text = "Größe   café  und\nnaïve      \x1b[4mZeile\x1b[m\nEnde\n";
    let (odd, queue, scratch) = unchecked("wheelwriter", "wheel=German advances=12 slip=1");
    run(queue.cups.client("lpadmin").args(["-p", &queue.name, "-o", "WideAdvances-default=True"]));
    let report = check(&queue, &scratch, |question| read_typewriter(&odd, question));
    for line in ["answer eights=3", "option ReverseFeed=False", "A strike took", "off and on"] {
        assert!(report.contains(line), "{report}");
    }
    at_the_keyboard(&odd, "restart");
    odd.act("load");
    queue.print(&scratch.file("a.txt", text), "");
    odd.look(assert_left_tidy);

    let sound = Simulator::start("wheelwriter", "wheel=German");
    run(platen()
        .args(["print", "-o", "Printwheel=German", "-d", &sound.uri.to_string()])
        .arg(scratch.path("a.txt")));
    assert_eq!(sheet(&odd, 1), sheet(&sound, 0));
}

#[test]
fn a_sound_typewriter_gets_wide_advances_and_its_report_replays() {
    let (simulator, queue, scratch) = unchecked("wheelwriter", "");
    let report = check(&queue, &scratch, |question| read_typewriter(&simulator, question));
    simulator.look(assert_left_tidy);
    let listed = run(queue.cups.client("lpoptions").args(["-p", &queue.name, "-l"]));
    assert!(listed.contains("Fold Spaces into Strikes: *True False"), "{listed}");
    assert!(
        report.lines().find(|line| line.contains(" > ")).unwrap().ends_with("> 72 65 6c 61 79 0a")
    );
    run(platen().arg("replay").arg(scratch.path("report")).arg("--out").arg(scratch.path("a.txt")));
    assert_eq!(
        fs::read_to_string(scratch.path("a.txt")).unwrap().trim_end(),
        simulator.text().trim_end()
    );
}

#[test]
fn a_slow_machines_measured_pace_corrects_the_estimates() {
    let (simulator, scratch) =
        (Simulator::on_clock("wheelwriter", "speed=50", Clock::Real), Scratch::new());
    let mut command = platen();
    command.args([
        "check",
        "-o",
        "Roll=True",
        "-a",
        "eights=2",
        "-d",
        &simulator.uri.to_string(),
        "--report",
    ]);
    let said = run(command.arg(scratch.path("report")));
    let pace = said.split("-o Pace=").nth(1).unwrap().split(' ').next().unwrap();
    // A busy computer can only add to it.
    assert!(pace.parse::<u32>().unwrap() >= 195, "{said}");
    let text = scratch.file("a.txt", "word ".repeat(40));
    let preview =
        |pace| run(platen().args(["preview", "-p", "wheelwriter", "-o", pace]).arg(&text));
    let seconds = |pace| preview(pace).split(' ').nth(4).unwrap().parse::<u32>().unwrap();
    assert!(seconds("Pace=200").abs_diff(2 * seconds("Pace=100")) <= 1);
}

#[test]
fn an_embosser_of_either_dialect_that_punches_from_the_back_then_embosses_true() {
    for dialect in ["1.2", "1.6"] {
        let (simulator, queue, scratch) =
            unchecked("braille", &format!("dialect={dialect} side=back"));
        let report = check(&queue, &scratch, |_| {
            if simulator.text().trim_start_matches('⠀').starts_with('⠿') {
                "left"
            } else {
                "right"
            }
            .to_owned()
        });
        assert!(report.contains(&format!("speaks protocol {dialect}")), "{report}");
        // This whoami is the one that puts the 1.6 firmware out of step.
        assert_eq!(report.contains("> 02 03 00 03"), dialect == "1.2");
        simulator.act("load");
        queue.print(&scratch.file("a.brf", "ABC\n"), "");
        assert!(simulator.text().ends_with("\x0c⠁⠃⠉\n"), "{}", simulator.text());
    }
}

#[test]
fn a_wrong_answer_is_refused_before_anything_is_printed() {
    for (answer, message) in
        [("eights=7", "Answer one of: 2, 3"), ("colour=red", "It has: wheel, level, eights")]
    {
        let output = platen()
            .args(["check", "-d", "platen://wheelwriter/none", "-a", answer])
            .output()
            .unwrap();
        assert!(stderr(&output).contains(message), "{}", stderr(&output));
    }
}
