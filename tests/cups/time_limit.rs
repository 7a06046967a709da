//! cupsd cancels a job after `MaxJobTime`, which is three hours unless it is set.

use platen::families::Family;
use platen_backend::attendant::Unattended;
use platen_backend::controls::WaitingJob;

use super::{put_script, released_ppd, sheets, use_released_ppd};
use crate::support::{Queue, Scratch, Simulator, platen, rig, run, start_cups, wait_for};

const A_YEAR: &str = "31536000";

fn add(queue: &Queue, simulator: &Simulator) {
    let arguments = ["add", &simulator.uri.to_string(), "--name", &queue.name];
    run(platen().env("CUPS_SERVER", queue.cups.socket()).args(arguments));
}

#[test]
fn a_new_queue_has_no_limit_to_speak_of() {
    let simulator = Simulator::start("wheelwriter", "");
    let queue = Queue { cups: start_cups(""), name: "new".into() };
    add(&queue, &simulator);
    let job = queue.print(&Scratch::new().file("a.txt", "one\n"), "");
    assert_eq!(queue.job(job, "job-cancel-after"), A_YEAR);
}

#[test]
fn an_older_queue_is_upgraded_and_keeps_its_defaults() {
    let (simulator, queue, _) = rig("wheelwriter", "");
    use_released_ppd(&queue, "wheelwriter");
    let choices = || queue.cups.run("lpoptions", &["-p", &queue.name, "-l"]).unwrap();
    assert!(!choices().contains("Auto True *False"));
    add(&queue, &simulator);
    assert_eq!(queue.printer("job-cancel-after-default"), A_YEAR);
    let upgraded = choices();
    assert!(upgraded.contains("Auto True *False") && upgraded.contains("*German"), "{upgraded}");

    queue.cups.run("lpadmin", &["-p", &queue.name, "-o", "job-cancel-after-default=60"]).unwrap();
    add(&queue, &simulator);
    assert_eq!(queue.printer("job-cancel-after-default"), "60");
}

#[test]
fn jobs_outlast_the_limit_on_older_queues_that_were_never_upgraded() {
    let name = format!("overnight-{}", std::process::id());
    let (queue, scratch) = (Queue { cups: start_cups("MaxJobTime 8"), name }, Scratch::new());
    let typewriter = Simulator::start("wheelwriter", "sheets=manual");
    let plotter = Simulator::start("plotter", "");
    let submit = |name: &str, simulator: &Simulator, text: &str| {
        let (uri, ppd) = (simulator.uri.to_string(), released_ppd(&simulator.uri.family));
        run(queue.cups.client("lpadmin").args(["-p", name, "-E", "-v", &uri, "-P"]).arg(ppd));
        run(queue.cups.client("lp").args(["-d", name]).arg(scratch.file("a.txt", text)));
    };
    let rival = Family::named("plotter").unwrap().driver.connect(&plotter.uri, &mut Unattended);
    submit(&queue.name, &typewriter, "one\n\x0ctwo\n");
    submit("busy", &plotter, "x\n");
    queue.wait_for_reason("media-needed");
    wait_for("the busy port", || queue.job(2, "job-printer-state-message").contains("busy"));

    // A later job on another driver's queue shows when the limit has passed.
    put_script(&queue.cups.server_bin().join("backend/stuck"), "exec sleep 90");
    queue.cups.run("lpadmin", &["-p", "other", "-E", "-v", "stuck:/"]).unwrap();
    run(queue.cups.client("lp").args(["-d", "other"]).arg(scratch.path("a.txt")));
    assert_eq!(queue.outcome(3), "canceled");

    drop(rival);
    assert!(WaitingJob::all().unwrap().iter().any(|job| job.is_named(&queue.name)));
    typewriter.act("load");
    queue.go_on();
    assert_eq!([1, 2].map(|job| queue.outcome(job)), ["completed"; 2]);
    assert_eq!(sheets(&typewriter), ["one", "two"]);
}
