//! What the installed programs hold, and that they work under cupsd.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;

use platen::cups::private::{PrivateCups, Programs};

use super::add;
use crate::support::{Queue, Scratch, Simulator, platen, run};

#[test]
fn the_command_and_the_filter_are_one_file_that_does_both_jobs() {
    let scratch = Scratch::new();
    for _first_and_upgrade in 0..2 {
        run(platen().args(["setup", "--prefix", "/opt/p", "--destdir"]).arg(scratch.path("")));
    }
    let [command, filter, backend] =
        ["opt/p/bin/platen", "usr/lib/cups/filter/platen-filter", "usr/lib/cups/backend/platen"]
            .map(|path| scratch.path(path));
    let inode = |path: &Path| path.symlink_metadata().unwrap().ino();
    assert_eq!(inode(&command), inode(&filter));
    assert!(run(Command::new(command).arg("--version")).starts_with("platen "));

    // The queue's name is the filter's argv[0], and must not make it the command.
    let cups = PrivateCups::start(&Programs { filter, backend }, "").unwrap();
    let simulator = Simulator::start("wheelwriter", "");
    add(&cups, &simulator.uri, &["--name", "platen"]);
    Queue { cups, name: "platen".into() }.print(&scratch.file("a.txt", "installed\n"), "");
    assert_eq!(simulator.text().trim(), "installed");
}

#[test]
fn the_small_programs_link_no_reader_and_no_simulator() {
    let has_any = |program: &str| {
        let symbols = run(Command::new("nm").arg(program));
        ["hayro", "usvg", "pulldown_cmark", "platen_sim"].map(|name| symbols.contains(name))
    };
    assert_eq!(has_any(env!("CARGO_BIN_EXE_platen")), [true; 4]);
    assert_eq!(has_any(env!("CARGO_BIN_EXE_platen-backend")), [false; 4]);
    assert_eq!(has_any(env!("CARGO_BIN_EXE_platen-keyboard")), [false; 4]);
}
