//! Each everyday format, judged by what it leaves on simulated paper.

mod office;
mod pictures;
mod refusals;
mod text;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::support::{Scratch, platen, repository, run, stderr};

fn file(name: &str) -> PathBuf {
    repository().join("tests/documents/files").join(name)
}

fn preview(family: &str, document: &Path, options: &str, out: &Path) -> Output {
    let mut command = platen();
    command.args(["preview", "--printer", family, "-o", options, "--out"]).arg(out).arg(document);
    command.output().unwrap()
}

/// The typed lines without their margin or blank ones, and the messages.
fn typed(document: &Path, options: &str) -> (Vec<String>, String) {
    let output = preview("wheelwriter", document, options, Path::new("-"));
    assert!(output.status.success(), "{}: {}", document.display(), stderr(&output));
    let text = String::from_utf8_lossy(&output.stdout).replace('\x0c', "");
    let lines = text.lines().map(|line| line.strip_prefix("   ").unwrap_or(line).to_owned());
    (lines.filter(|line| !line.is_empty()).collect(), stderr(&output))
}

fn stream(family: &str, document: &Path, options: &str) -> Vec<u8> {
    let scratch = Scratch::new();
    let output = preview(family, document, options, &scratch.path("a.job"));
    assert!(output.status.success(), "{family}, {}: {}", document.display(), stderr(&output));
    std::fs::read(scratch.path("a.job")).unwrap()
}

fn refusal(family: &str, document: &Path) -> String {
    let output = preview(family, document, "", &Scratch::new().path("a.job"));
    assert_eq!(output.status.code(), Some(1), "{family}, {}", document.display());
    stderr(&output)
}

/// Has pandoc save Markdown under `name`, whose extension gives the format.
fn saved_by_pandoc(scratch: &Scratch, markdown: &str, name: &str) -> PathBuf {
    let source = scratch.file("source.md", markdown);
    run(Command::new("pandoc")
        .args(["--standalone", "-M", "pagetitle=x", "-o"])
        .args([scratch.path(name), source]));
    scratch.path(name)
}

/// A ZIP archive of these files.
fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
