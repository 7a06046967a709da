//! How jobs end, and what reaches the filter, under a real cupsd.

pub mod examples;
mod file_types;
mod manual;
mod messages;
mod options;
mod recipes;
mod several_files;
mod start_pause;
mod time_limit;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Queue, Scratch, Simulator, repository, run};

/// The PPD of a queue that version 0.1.0 made.
fn released_ppd(family: &str) -> PathBuf {
    repository().join("tests/release/0.1.0").join(family).join("queue.ppd")
}

fn use_released_ppd(queue: &Queue, family: &str) {
    run(queue.cups.client("lpadmin").args(["-p", &queue.name, "-P"]).arg(released_ppd(family)));
}

/// Puts a shell script in the place of one of cupsd's programs.
fn put_script(path: &Path, script: &str) {
    let scratch = Scratch::new();
    let draft = scratch.file("script", format!("#!/bin/sh\n{script}\n"));
    // The program there may be a hard link to the build's own.
    let _ = fs::remove_file(path);
    run(Command::new("install").args(["-m", "755"]).arg(draft).arg(path));
}

/// The words on each sheet that has any.
fn sheets(simulator: &Simulator) -> Vec<String> {
    let words = |sheet: &str| sheet.split_whitespace().collect::<Vec<_>>().join(" ");
    simulator.text().split('\x0c').map(words).filter(|sheet| !sheet.is_empty()).collect()
}

fn message(queue: &Queue, job: u32) -> String {
    queue.job(job, "job-printer-state-message")
}
