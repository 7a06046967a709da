//! Pauses, and going on on the same sheet, with the real programs.

use std::process::Stdio;
use std::time::Duration;

use platen_backend::job::{self, Source};
use platen_backend::{Fault, Link, plotter};
use platen_sim::Clock;
use platen_sim::plotter::{Motion, Plotter};

use super::{Plot, assert_left_tidy, svg};
use crate::support::{Queue, Scratch, Simulator, platen, rig, run, stderr, wait_for};

/// Six strokes of two marks each.
fn hooks() -> String {
    svg(
        30,
        30,
        &(0..6).map(|row| format!("<path d='M1 {}h1v1'/>", 1 + 2 * row)).collect::<String>(),
    )
}

fn ink(simulator: &Simulator) -> Vec<Vec<Motion>> {
    simulator.look(Plot::on).sheets
}

fn go_on_on_the_same_sheet(queue: &Queue) {
    run(platen().env("CUPS_SERVER", queue.cups.socket()).args(["continue", "--same-sheet"]));
}

#[test]
fn a_pause_waits_at_home_after_a_whole_stroke() {
    let simulator = Simulator::on_clock("plotter", "boot=0", Clock::Real);
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    let job = queue.submit(&scratch.file("a.svg", hooks()), "-o StartPause=True -o Pens=PerColor");
    queue.wait_for_reason("media-needed");
    queue.go_on();
    queue.wait_for_reason("marker-supply-empty");
    queue.go_on();
    wait_for("the time left", || {
        queue.printer("printer-state-message").contains("Under a minute is left")
    });
    run(platen().args(["pause", &queue.name]));
    queue.wait_for_reason("com.platen.paused");
    let drawn = ink(&simulator).concat().len();
    assert!(drawn < 12 && drawn.is_multiple_of(2), "{drawn}");
    simulator.look(assert_left_tidy);
    simulator.act("push 5 5");
    queue.go_on();
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(ink(&simulator), Plot::of(hooks(), "").sheets);
}

#[test]
fn a_held_plot_goes_on_on_the_same_sheet_only_when_told_to() {
    let (simulator, queue, scratch) = rig("plotter", "");
    let clean = Plot::of(hooks(), "").ink();
    let fail_after = |job, lines: u32, go: &dyn Fn()| {
        simulator.act(&format!("refuse {lines}"));
        let read = simulator.look(|plotter: &mut Plotter| plotter.lines_read);
        go();
        wait_for("the refusal", || {
            simulator.look(|plotter: &mut Plotter| plotter.lines_read) > read + u64::from(lines)
        });
        assert_eq!(queue.outcome(job), "pending-held");
        assert!(queue.job(job, "job-printer-state-message").contains("--same-sheet"));
    };
    let job = queue.submit(&scratch.file("a.svg", hooks()), "-H hold");
    let resume =
        || drop(run(queue.cups.client("lp").args(["-i", &job.to_string(), "-H", "resume"])));
    fail_after(job, 8, &resume);
    fail_after(job, 10, &|| go_on_on_the_same_sheet(&queue));
    let first = ink(&simulator).remove(0);
    assert!(first.len() > 5 && clean.starts_with(&first), "{first:?}");

    // The request is used up, so an ordinary resume starts a fresh sheet from its first line.
    simulator.act("load");
    fail_after(job, 11, &resume);
    simulator.act("push 3 4");
    go_on_on_the_same_sheet(&queue);
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(ink(&simulator), [first, clean]);
}

#[test]
fn a_plot_goes_on_after_cupsd_stopped_it() {
    let simulator = Simulator::on_clock("plotter", "boot=0", Clock::Real);
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    let job = queue.submit(&scratch.file("a.svg", hooks()), "");
    wait_for("ink", || !ink(&simulator).concat().is_empty());
    queue.cups.run("cupsdisable", &[&queue.name]).unwrap();
    wait_for("home", || simulator.look(|plotter: &mut Plotter| plotter.gantry.is_parked()));
    queue.cups.run("cupsenable", &[&queue.name]).unwrap();
    assert_eq!(queue.outcome(job), "pending-held");
    go_on_on_the_same_sheet(&queue);
    assert_eq!(queue.outcome(job), "completed");
    let mut drawn = ink(&simulator).concat();
    assert!(drawn.len() <= 13);
    drawn.dedup();
    assert_eq!(drawn, Plot::of(hooks(), "").ink());
}

#[test]
fn platen_print_names_the_line_to_go_on_from() {
    let (simulator, scratch) = (Simulator::start("plotter", ""), Scratch::new());
    let print = |simulator: &Simulator, arguments: &[&str]| {
        let mut command = platen();
        command.args(["print", "--device", &simulator.uri.to_string()]).args(arguments);
        command.arg(scratch.file("a.svg", hooks())).stdin(Stdio::null()).output().unwrap()
    };
    simulator.act("refuse 8");
    let said = stderr(&print(&simulator, &[]));
    let line = said.split_once("--from-line ").expect(&said).1.split(' ').next().unwrap();
    assert!(stderr(&print(&simulator, &["--from-line", "99"])).contains("has 18 lines"));
    assert!(print(&simulator, &["--from-line", line]).status.success());
    assert_eq!(ink(&simulator), Plot::of(hooks(), "").sheets);
    assert!(
        stderr(&print(&Simulator::start("label", ""), &["--from-line", "2"]))
            .contains("Only a plotter")
    );
}

/// Holds the reply to the first mark back until the next line is sent.
struct LateOnce {
    link: Box<dyn Link>,
    marks: u32,
    held: Vec<u8>,
    is_holding: bool,
}

impl Link for LateOnce {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.marks += u32::from(bytes.starts_with(b"mark"));
        self.is_holding = self.marks == 1 && bytes.starts_with(b"mark");
        self.link.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        if self.held.is_empty() || self.is_holding {
            self.held.extend(self.link.receive(timeout)?);
        }
        Ok(if self.is_holding { Vec::new() } else { std::mem::take(&mut self.held) })
    }

    fn now(&self) -> Duration {
        self.link.now()
    }
}

#[test]
fn a_late_reply_is_not_taken_for_the_reply_to_homing() {
    let rehearsal = super::rehearse("dialect=ruth boot=0");
    let link = LateOnce { link: rehearsal.link(), marks: 0, held: Vec::new(), is_holding: false };
    let mut operator = rehearsal.operator();
    let mut driver =
        (plotter::KIND.identify)(Box::new(link), &rehearsal.uri, &mut operator).unwrap();
    let (stream, _) = super::stream(svg(99, 99, "<path d='M80 80h9v9'/>"), "");
    job::run(driver.as_mut(), "plotter", Source::Pipe(Box::new(&stream[..])), 0, &mut operator)
        .unwrap();
    assert_eq!(operator.warnings.len(), 1);
    assert_eq!(super::look(&rehearsal, |it| (it.sent_ahead, Plot::on(it).ink().len())), (0, 3));
}
