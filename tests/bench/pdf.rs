//! How long a PDF takes to set for the typewriter, and how that grows with a page's characters.

#[path = "../../documents/src/pdf/text/specimen.rs"]
mod specimen;

use std::path::Path;
use std::process::Command;

use crate::report::{Report, measure};

const RUNS: usize = 5;

fn fastest(command: &Command) -> f64 {
    (0..RUNS).map(|_| measure(command).wall.as_secs_f64()).fold(f64::MAX, f64::min)
}

fn filter(document: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    command.env("DEVICE_URI", "platen://wheelwriter/dev/null");
    command.args(["1", "user", "title", "1", ""]).arg(document);
    command
}

/// Tiny words strewn over a page, so that hardly any two share a line or a column.
fn strewn(words: u32) -> Vec<u8> {
    let word = |number: u32| {
        let spread = |step: f64, side: f64| 20.0 + (f64::from(number) * step).fract() * side;
        specimen::show("R", 1.0, spread(0.754_877, 560.0), spread(0.569_84, 750.0), "word")
    };
    specimen::pdf(&(0..words).map(word).collect::<String>(), "")
}

pub fn run(report: &mut Report) {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, contents: Vec<u8>| {
        std::fs::write(folder.path().join(name), contents).unwrap();
        folder.path().join(name)
    };
    let licence = std::fs::read("/usr/share/common-licenses/GPL-3").unwrap();
    let mut groff = Command::new("groff");
    groff.args(["-Tpdf", "-P-pletter"]).arg(file("prose.tr", licence.repeat(10)));
    let prose = file("prose.pdf", groff.output().unwrap().stdout);
    let ours = fastest(&filter(&prose));
    let peer = fastest(Command::new("pdftotext").arg("-layout").arg(&prose).arg("-"));
    report.note("the GPL ten times over, set by groff", ours, "s");
    report.at_most("the same, over pdftotext -layout", ours / peer, 6.0, "times");
    report.note("the same: peak memory", measure(&filter(&prose)).peak_megabytes, "MB");

    let [few, many] =
        [4000, 40_000].map(|words| fastest(&filter(&file("page.pdf", strewn(words)))));
    report.note("160,000 characters strewn on one page", many, "s");
    report.at_most("the same, over 16,000 characters", many / few, 20.0, "times");
}
