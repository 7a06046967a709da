//! Refusals and warnings, as `lpstat` shows them.

use super::message;
use crate::support::{rig, wait_for};

#[test]
fn lpstat_says_why_a_job_was_refused_every_time() {
    let (_simulator, queue, scratch) = rig("wheelwriter", "");
    let (file, reason) = (scratch.file("a.txt", "one\n"), "Printwheel=Klingon is not valid");
    for count in 1..=3 {
        let job = queue.submit(&file, "-o Printwheel=Klingon");
        assert_eq!(queue.outcome(job), "processing-stopped");
        let jobs = queue.cups.run("lpstat", &["-l", "-o"]).unwrap();
        assert_eq!(jobs.matches(&format!("Status: {reason}")).count(), count, "{jobs}");
        assert!(queue.cups.run("lpstat", &["-p"]).unwrap().contains(reason));
    }
}

#[test]
fn a_job_keeps_all_its_warnings_and_still_asks_for_paper() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let file = scratch.file("a.txt", "one\n\x0ctwo\n");
    let job = queue.submit(&file, "-o number-up=2 -o PageSize=A0");
    let has_both =
        |text: &str| text.contains("number-up is not") && text.contains("no PageSize=A0");
    wait_for("the request", || message(&queue, job).starts_with("Load sheet 2"));
    assert!(has_both(&message(&queue, job)), "{}", message(&queue, job));
    simulator.act("load");
    queue.go_on();
    assert_eq!(queue.outcome(job), "completed");
    let jobs = queue.cups.run("lpstat", &["-l", "-W", "completed", "-o"]).unwrap();
    assert!(has_both(&jobs) && !jobs.contains("Load sheet"), "{jobs}");
}
