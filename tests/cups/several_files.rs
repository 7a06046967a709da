//! Jobs of several files, and jobs whose processes are killed.

use std::path::PathBuf;
use std::process::Command;

use platen_protocol::device_id::DeviceId;

use super::{message, put_script, sheets, use_released_ppd};
use crate::support::{Queue, Scratch, Simulator, convert, rig, run, wait_for};

const ALPHABET: &str = "abcdefghijklmnopqrstuvwxyz";

fn submit_all(queue: &Queue, files: &[PathBuf], options: &str) -> u32 {
    let (last, others) = files.split_last().unwrap();
    let others: Vec<&str> = others.iter().map(|file| file.to_str().unwrap()).collect();
    queue.submit(last, &format!("{options} {}", others.join(" ")))
}

fn text_files<const N: usize>(scratch: &Scratch, texts: [&str; N]) -> [PathBuf; N] {
    texts.map(|text| scratch.file(&format!("{text}.txt"), format!("{text}\n")))
}

fn handle(queue: &Queue, job: u32, handling: &str) {
    assert!(message(queue, job).contains(&format!("lp -i {job} -H {handling}")));
    run(queue.cups.client("lp").args(["-i", &job.to_string(), "-H", handling]));
}

/// Kills the first process that cupsd started as a `role`.
fn kill(queue: &Queue, role: &str) {
    let log = queue.cups.log();
    let started = log.lines().find(|line| line.contains(&format!("Started {role}"))).unwrap();
    let process = started.rsplit("PID ").next().unwrap().trim_end_matches(')');
    run(Command::new("kill").args(["-KILL", process]));
}

fn load_when_asked(queue: &Queue, simulator: &Simulator, sheet: u32) {
    let request = format!("Load sheet {sheet}");
    wait_for(&request, || queue.printer("printer-state-message").contains(&request));
    simulator.act("load");
    queue.go_on();
}

/// Spoils the second of three sheets, and returns all four that the job then takes.
fn sheets_with_a_fault(texts: &[&str], options: &str) -> Vec<String> {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let files: Vec<PathBuf> = texts.iter().flat_map(|text| text_files(&scratch, [text])).collect();
    let job = submit_all(&queue, &files, options);
    queue.wait_for_reason("media-needed");
    ["lose 12", "load", "code"].into_iter().for_each(|action| simulator.act(action));
    assert_eq!(queue.outcome(job), "pending-held");
    assert!(message(&queue, job).contains("goes on from sheet 2"), "{}", message(&queue, job));

    simulator.act("load");
    handle(&queue, job, "resume");
    load_when_asked(&queue, &simulator, 3);
    assert_eq!(queue.outcome(job), "completed");
    let sheets = sheets(&simulator);
    assert_eq!((sheets.len(), &sheets[2][..]), (4, ALPHABET), "{sheets:?}");
    assert!(sheets[1].len() < 12 && ALPHABET.starts_with(&sheets[1]));
    sheets
}

#[test]
fn a_fault_before_the_last_file_holds_the_job() {
    let sheets = sheets_with_a_fault(&["one", ALPHABET, "three"], "");
    assert_eq!([&sheets[0], &sheets[3]], ["one", "three"]);
}

#[test]
fn a_fault_between_banners_holds_the_job() {
    let sheets = sheets_with_a_fault(&[ALPHABET], "-o job-sheets=standard,standard");
    assert!(sheets[0].contains("Cover Page") && sheets[3].contains("Cover Page"), "{sheets:?}");
}

#[test]
fn stored_streams_and_documents_mix_on_new_and_older_queues() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let options = "PagePause=False";
    let (stream, _) = convert("wheelwriter", b"stored\n", options, &DeviceId::default()).unwrap();
    let (stored, [text]) = (scratch.file("a.job", stream), text_files(&scratch, ["text"]));
    let print = |files: &[PathBuf], copies: u32| {
        let job = submit_all(&queue, files, &format!("-n {copies} -o {options}"));
        assert_eq!(queue.outcome(job), "completed");
    };
    print(&[stored.clone(), text.clone()], 1);
    use_released_ppd(&queue, "wheelwriter");
    print(&[text, stored], 2);
    assert_eq!(sheets(&simulator), ["stored", "text", "text", "text", "stored", "stored"]);
}

#[test]
fn a_stored_stream_with_a_bad_last_page_makes_no_mark() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let (stream, _) = convert("wheelwriter", b"good\n", "", &DeviceId::default()).unwrap();
    let count = stream.windows(7).position(|bytes| bytes == b"pages 1").unwrap();
    let body = &stream[count + 7..stream.len() - b"end\n".len()];
    let bad = [&stream[..count], b"pages 2", body, b"page 2 1\n\xffend\n"].concat();
    let job = queue.submit(&scratch.file("a.job", bad), "");
    assert_eq!(queue.outcome(job), "canceled");
    assert!(message(&queue, job).starts_with("The job can't be printed. Page 2 of the job stream"));
    assert!(sheets(&simulator).is_empty());
}

#[test]
fn each_file_is_read_by_its_own_name() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let files = ["a.txt", "b.md", "c.txt"].map(|name| scratch.file(name, "a `b` c\n"));
    let job = submit_all(&queue, &files, "-o PagePause=False -o job-sheets=standard");
    assert_eq!(queue.outcome(job), "completed");
    let is_markdown: Vec<bool> = sheets(&simulator).iter().map(|it| it == "a b c").collect();
    assert_eq!(is_markdown, [false, false, true, false]);
}

#[test]
fn a_refused_file_stops_the_job_and_a_restart_repeats_nothing() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let [one, three] = text_files(&scratch, ["one", "three"]);
    let files = [one, scratch.file("two.pdf", "%PDF-1.4\n"), three];
    let job = submit_all(&queue, &files, "-o PagePause=False");
    for _first_run_and_restart in 0..2 {
        assert_eq!(queue.outcome(job), "processing-stopped");
        assert!(message(&queue, job).contains("PDF"), "{}", message(&queue, job));
        assert_eq!(sheets(&simulator), ["one"]);
        run(queue.cups.client("lp").args(["-i", &job.to_string(), "-H", "restart"]));
    }
}

#[test]
fn a_job_whose_filter_was_killed_is_held_with_all_its_files() {
    for texts in [&["one"][..], &["one", "two"]] {
        let (simulator, queue, scratch) = rig("wheelwriter", "pitch=none");
        let files: Vec<PathBuf> = texts.iter().flat_map(|it| text_files(&scratch, [it])).collect();
        let job = submit_all(&queue, &files, "-o PagePause=False");
        queue.wait_for_reason("marker-supply-empty");
        kill(&queue, "filter");
        simulator.act("pitch 12");
        assert_eq!(queue.outcome(job), "pending-held");
        assert!(message(&queue, job).contains("filter was killed"), "{}", message(&queue, job));
        handle(&queue, job, "resume");
        assert_eq!(queue.outcome(job), "completed");
        assert_eq!(sheets(&simulator), texts);
    }
}

#[test]
fn a_filter_that_is_killed_as_it_starts_does_not_complete_the_job() {
    let (_simulator, queue, scratch) = rig("label", "");
    put_script(&queue.cups.server_bin().join("filter/platen-filter"), "kill -KILL $$");
    assert_eq!(queue.outcome(queue.submit(&scratch.file("a.txt", "one\n"), "")), "pending-held");
}

#[test]
fn a_backend_that_is_killed_before_the_last_file_stops_the_job() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let job = submit_all(&queue, &text_files(&scratch, ["one", "two", "three"]), "");
    queue.wait_for_reason("media-needed");
    kill(&queue, "backend");
    assert_eq!(queue.outcome(job), "processing-stopped");
    simulator.act("load");
    handle(&queue, job, "restart");
    load_when_asked(&queue, &simulator, 3);
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["one", "two", "three"]);
}

#[test]
fn a_cancel_before_the_last_file_leaves_the_queue_free() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let files = text_files(&scratch, ["one", "two", "three"]);
    let job = submit_all(&queue, &files, "");
    queue.wait_for_reason("media-needed");
    run(queue.cups.client("cancel").arg(job.to_string()));
    wait_for("an idle queue", || queue.printer("printer-state") == "idle");
    simulator.act("load");
    queue.print(&files[2], "");
    assert_eq!(sheets(&simulator), ["one", "three"]);
}

#[test]
fn a_job_that_is_paused_before_its_last_file_goes_on_later() {
    let (simulator, queue, scratch) = rig("wheelwriter", "sheets=manual");
    let job = submit_all(&queue, &text_files(&scratch, ["one", "two", "three"]), "");
    queue.wait_for_reason("media-needed");
    queue.cups.run("cupsdisable", &[&queue.name]).unwrap();
    queue.cups.run("cupsenable", &[&queue.name]).unwrap();
    assert_eq!(queue.outcome(job), "pending-held");
    simulator.act("load");
    handle(&queue, job, "resume");
    load_when_asked(&queue, &simulator, 3);
    assert_eq!(queue.outcome(job), "completed");
    assert_eq!(sheets(&simulator), ["one", "two", "three"]);
}
