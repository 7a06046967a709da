//! Setup, queues and sharing, as far as they go without root's devices. tests/vm has the rest.

mod doctor;
mod packages;
mod programs;
mod queues;
mod setup;
mod sharing;
mod test_page;

use std::process::{Command, Output};

use platen::cups::private::PrivateCups;

use crate::support::{platen, run, stderr};

/// `platen`, with a private cupsd in place of the system's.
fn platen_on(cups: &PrivateCups, arguments: &[&str]) -> Command {
    let mut command = platen();
    command.env("CUPS_SERVER", cups.socket()).args(arguments);
    command
}

fn add(cups: &PrivateCups, uri: impl ToString, arguments: &[&str]) -> String {
    run(platen_on(cups, &["add", &uri.to_string()]).args(arguments))
}

/// What a command that must fail says on standard error.
fn refusal(command: &mut Command) -> String {
    let output: Output = command.output().unwrap();
    assert!(!output.status.success(), "{command:?} succeeded");
    stderr(&output)
}
