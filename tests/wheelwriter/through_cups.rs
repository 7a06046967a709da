//! The backend's manners under a real cupsd.

use std::process::Command;

use platen_sim::Clock;
use platen_sim::wheelwriter::Wheelwriter;

use super::{assert_left_tidy, sheets};
use crate::support::{Queue, Scratch, Simulator, rig, run, wait_for};

const THREE_PAGES: &str = "one\n\x0ctwo\n\x0cthree\n";

fn strikes(simulator: &Simulator) -> u64 {
    simulator.look(|typewriter: &mut Wheelwriter| typewriter.motors.inked_strikes)
}

#[test]
fn text_is_typed_at_the_pitch_of_the_fitted_wheel() {
    for (pitch, advance) in [(10, 12), (15, 8)] {
        let (simulator, queue, scratch) = rig("wheelwriter", &format!("pitch={pitch}"));
        let job = queue.print(&scratch.file("a.txt", "fifty off\n"), "");
        assert_eq!(sheets(&simulator), ["fifty off"]);
        assert_eq!(queue.job(job, "job-media-sheets-completed"), "1");
        let marks =
            simulator.look(|typewriter: &mut Wheelwriter| typewriter.paper().sheets()[0].clone());
        assert_eq!(marks[1].x - marks[0].x, advance);
        simulator.look(assert_left_tidy);
    }
}

#[test]
fn copies_and_page_ranges_are_applied_once() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    queue.print(&scratch.file("a.txt", THREE_PAGES), "-n 2 -P 2-3 -o PagePause=False");
    assert_eq!(sheets(&simulator), ["two", "three", "two", "three"]);
}

#[test]
fn a_job_of_two_files_prints_both() {
    let (simulator, queue, scratch) = rig("wheelwriter", "operator=prompt sheets=manual");
    let first = scratch.file("a.txt", "first\n");
    queue.print(&scratch.file("b.txt", "second\n"), first.to_str().unwrap());
    assert_eq!(sheets(&simulator), ["first", "second"]);
}

#[test]
fn a_sheet_change_waits_for_code_or_for_platen_continue() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let job = queue.submit(&scratch.file("a.txt", THREE_PAGES), "");
    queue.wait_for_reason("media-needed");
    assert_eq!(sheets(&simulator), ["one"]);
    simulator.act("load");
    simulator.act("code");
    wait_for("the third sheet", || queue.printer("printer-state-message").contains("Load sheet 3"));
    assert_eq!(sheets(&simulator), ["one", "two"]);
    simulator.act("load");
    queue.go_on();
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["one", "two", "three"]);
    assert_eq!(queue.printer("printer-state-reasons"), "none");
    simulator.look(assert_left_tidy);
}

#[test]
fn a_cancel_stops_the_typing_and_puts_the_carriage_back() {
    let simulator = Simulator::on_clock("wheelwriter", "", Clock::Real);
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    let text = "abcdefghij".repeat(6) + "\n";
    let job = queue.submit(&scratch.file("a.txt", text.repeat(40)), "");
    wait_for("typing", || strikes(&simulator) > 5);
    run(queue.cups.client("cancel").arg(job.to_string()));
    let at_cancel = strikes(&simulator);
    wait_for("the prompt", || {
        simulator.look(|typewriter: &mut Wheelwriter| typewriter.is_at_prompt())
    });
    assert!(strikes(&simulator) <= at_cancel + 16, "more than a second's strikes followed");
    assert_eq!(queue.outcome(job), "canceled");
    simulator.look(assert_left_tidy);
}

#[test]
fn a_job_waits_for_a_wheel_and_is_then_set_for_it() {
    let (simulator, queue, scratch) = rig("wheelwriter", "pitch=none");
    let job = queue.submit(&scratch.file("a.txt", "ab\n"), "");
    queue.wait_for_reason("marker-supply-empty");
    assert!(queue.printer("printer-state-message").contains("no printwheel"));
    simulator.act("pitch 10");
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["ab"]);
}

#[test]
fn a_job_with_a_lost_reply_is_held_and_goes_on_from_the_unfinished_page() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let job = queue.submit(&scratch.file("a.txt", "one\n\x0cabcdefghijklmnopqrstuvwxyz\n"), "");
    queue.wait_for_reason("media-needed");
    for action in ["lose 12", "load", "code"] {
        simulator.act(action);
    }
    assert_eq!(queue.outcome(job), "pending-held");
    let message = queue.job(job, "job-printer-state-message");
    assert!(message.starts_with("Stopped on page 2, line 1"), "{message}");
    assert!(message.contains(&format!("lp -i {job} -H resume")), "{message}");
    simulator.look(assert_left_tidy);
    let spoiled = sheets(&simulator)[1].clone();
    assert!(spoiled.len() < 12 && "abcdefghijkl".starts_with(&spoiled), "{spoiled}");

    simulator.act("load");
    run(queue.cups.client("lp").args(["-i", &job.to_string(), "-H", "resume"]));
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["one", &spoiled, "abcdefghijklmnopqrstuvwxyz"]);
}

#[test]
fn a_job_whose_backend_was_killed_is_kept_and_not_started_over() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let job = queue.submit(&scratch.file("a.txt", "one\n\x0ctwo\n"), "");
    queue.wait_for_reason("media-needed");
    let log = queue.cups.log();
    let started = log.lines().find(|line| line.contains("Started backend")).unwrap();
    run(Command::new("kill")
        .args(["-KILL", started.rsplit("PID ").next().unwrap().trim_end_matches(')')]));
    assert_eq!(queue.outcome(job), "processing-stopped");
    let log = queue.cups.log();
    assert!(log.contains("killed during sheet 2"));
    assert!(log.contains(&format!("lp -i {job} -H restart")));
    assert_eq!(sheets(&simulator), ["one"]);

    simulator.act("load");
    run(queue.cups.client("lp").args(["-i", &job.to_string(), "-H", "restart"]));
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["one", "two"]);
    assert_eq!(queue.printer("printer-state-reasons"), "none");
}

#[test]
fn a_raw_job_that_is_not_a_stream_moves_nothing() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let job = queue.submit(&scratch.file("a.txt", b"\x11\x03\x01\x0a\x0a"), "-o raw");
    assert_eq!(queue.outcome(job), "canceled");
    assert!(queue.job(job, "job-printer-state-message").contains("not a Platen job stream"));
    assert_eq!(strikes(&simulator), 0);
}
