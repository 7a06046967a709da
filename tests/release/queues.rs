//! Stored job streams, queues' PPDs, traces and journals.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::fixture;
use crate::support::{Scratch, Simulator, platen, rig, run};

/// Fails unless the simulator's paper is the same as in `expected`, whose extension names its form.
fn assert_paper(simulator: &Simulator, expected: &Path) {
    let form = expected.extension().unwrap().to_str().unwrap();
    let (sheets, picture, exported) =
        simulator.host.with(|it, _| (it.sheet_count(), it.picture(0), it.export(form)));
    match exported {
        Some(bytes) => assert!(
            bytes == fs::read(expected).unwrap(),
            "the paper differs from {}:\n{}",
            expected.display(),
            String::from_utf8_lossy(&bytes)
        ),
        None => {
            assert_eq!(sheets, 1);
            let is_same = picture.to_luma8() == image::open(expected).unwrap().to_luma8();
            assert!(is_same, "the paper differs from {}", expected.display());
        }
    }
}

/// Prints a file of the family's folder on a queue that has the released PPD, as cupsd stored it
/// after `lpadmin` had changed one default.
fn assert_prints(family: &str, settings: &str, file: &str, paper: &str) {
    let (simulator, queue, _) = rig(family, settings);
    let folder = fixture(family);
    run(queue.cups.client("lpadmin").args(["-p", &queue.name, "-P"]).arg(folder.join("queue.ppd")));
    queue.print(&folder.join(file), "");
    assert_paper(&simulator, &folder.join(paper));
}

#[test]
fn a_typewriters_queue_prints_a_stored_stream_and_keeps_its_wheel() {
    assert_prints("wheelwriter", "", "stream.job", "stream-paper.txt");
    assert_prints("wheelwriter", "wheel=German", "document.txt", "document-paper.txt");
}

#[test]
fn an_embossers_queue_prints_a_stored_stream_and_keeps_its_margin() {
    assert_prints("braille", "", "stream.job", "stream-paper.txt");
    assert_prints("braille", "", "document.txt", "document-paper.txt");
}

#[test]
fn a_plotters_queue_prints_a_stored_stream_and_keeps_its_position() {
    assert_prints("plotter", "", "stream.job", "stream-paper.oplot");
    assert_prints("plotter", "", "document.svg", "document-paper.oplot");
}

#[test]
fn a_label_queue_prints_a_stored_stream_and_keeps_its_offset() {
    assert_prints("label", "", "stream.job", "stream-paper.png");
    assert_prints("label", "", "document.svg", "document-paper.png");
}

#[test]
fn a_stream_that_carries_its_own_wheel_is_previewed_with_it() {
    let preview = ["preview", "--printer", "wheelwriter", "--out", "-"];
    assert_eq!(run(platen().args(preview).arg(fixture("title-wheel.job"))).trim(), "an é");
}

#[test]
fn a_trace_is_replayed_to_its_end() {
    let scratch = Scratch::new();
    let (trace, paper) = (fixture("wheelwriter.trace"), scratch.path("paper.txt"));
    let report = run(platen().arg("replay").arg(&trace).arg("--out").arg(&paper));
    let text = fs::read_to_string(trace).unwrap();
    let exchanges = text.lines().filter(|line| !line.contains(" < ")).count();
    assert!(report.starts_with(&format!("Replayed {exchanges} exchanges")), "{report}");
    assert_eq!(fs::read_to_string(paper).unwrap().trim(), "Traced twice");
}

#[test]
fn a_job_that_was_cut_short_is_held_and_goes_on_from_its_second_sheet() {
    const HOLD: i32 = 3;
    let (simulator, cache) = (Simulator::start("wheelwriter", ""), Scratch::new());
    run(Command::new("cp").arg("-r").arg(fixture("journal")).arg(cache.path("platen")));
    let mut backend = Command::new(env!("CARGO_BIN_EXE_platen-backend"));
    backend
        .env("DEVICE_URI", simulator.uri.to_string())
        .env("CUPS_CACHEDIR", cache.path(""))
        .args(["1", "user", "title", "1", "job-uuid=urn:uuid:5d1c7c2e-8a51-3f0b-6c44-0e9b7a2d1984"])
        .arg(fixture("journal.job"));
    assert_eq!(backend.output().unwrap().status.code(), Some(HOLD));
    run(&mut backend);
    assert_eq!(simulator.text().trim(), "Second sheet");
}
