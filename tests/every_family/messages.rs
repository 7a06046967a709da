//! Users' text stays text.

use std::process::Command;

use platen::families::FAMILIES;

use crate::support::{Scratch, stderr};

const FORGERY: &str = "x\nSTATE: +forged\rPPD: DefaultPageSize=forged";

#[test]
fn nothing_that_a_user_writes_becomes_a_status_line() {
    let scratch = Scratch::new();
    let document = scratch.file("a.txt", format!("\u{1f600}{FORGERY}"));
    for family in FAMILIES {
        let uri = format!("platen://{}/missing%0ASTATE:%20+forged", family.name);
        for program in [env!("CARGO_BIN_EXE_platen-filter"), env!("CARGO_BIN_EXE_platen-backend")] {
            let options = format!("page-ranges='{FORGERY}'");
            let mut command = Command::new(program);
            let output = command
                .env("DEVICE_URI", &uri)
                .args(["1", FORGERY, FORGERY, "1", &options])
                .arg(&document)
                .output()
                .unwrap();
            let said = stderr(&output);
            let quoting: Vec<&str> =
                said.split(['\n', '\r']).filter(|line| line.contains("forged")).collect();
            assert!(
                matches!(quoting[..], [line] if line.starts_with("ERROR: ")),
                "{}: {said}",
                family.name
            );
        }
    }
}

#[test]
fn every_ppd_passes_cupstestppd() {
    let scratch = Scratch::new();
    for (name, text) in platen_filters::ppd::BUILT_IN {
        // The filter isn't installed where cupstestppd would look for it.
        let output = Command::new("cupstestppd")
            .args(["-I", "filters"])
            .arg(scratch.file(name, text))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
}
