//! What all devices need of the machine.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{Group, User};
use platen_backend::families;

use super::findings::Findings;
use crate::devices::survey::Survey;
use crate::devices::{is_bluetooth, remembered};
use crate::install::files;
use crate::system::{self, BRIDGE_UINPUT, BRIDGE_USER, UINPUT};

pub const SETUP: &str = "sudo platen setup";

/// Converts a sample with the filter of the family that is named.
pub type TryFilter = fn(&str) -> anyhow::Result<()>;

pub fn check(survey: &Survey, try_filter: TryFilter, findings: &mut Findings) {
    check_files(findings);
    match &survey.cups_error {
        None => findings.fine("CUPS is running."),
        Some(_) => findings.trouble("CUPS doesn't answer.", "sudo systemctl restart cups"),
    }
    if let Some(error) = &survey.settings_error {
        findings.trouble(&format!("{error:#}"), &format!("sudoedit {}", remembered::PATH));
    }
    check_filters(try_filter, findings);
    let uris = || survey.devices.iter().filter(|it| !it.is_doubtful).map(|device| &device.uri);
    if uris().any(|uri| uri.family == platen_protocol::wheelwriter::FAMILY) {
        check_uinput(findings);
    }
    if uris().any(is_bluetooth) {
        match system::unit_state("bluetooth.service").as_deref() {
            None | Some("active") => {}
            Some("not-found") => findings.trouble("BlueZ is missing.", "sudo apt install bluez"),
            Some(_) => findings.trouble("Bluetooth is stopped.", "sudo systemctl start bluetooth"),
        }
    }
}

fn check_files(findings: &mut Findings) {
    let needed = [files::backend(), files::filter(), files::MIME_RULES.into()];
    if let Some(missing) = needed.iter().find(|path| !path.exists()) {
        let what = format!("Platen is not installed: {} is missing.", missing.display());
        return findings.trouble(&what, SETUP);
    }
    // cupsd refuses a program that others can change, and runs one that they can't read as root.
    let is_wrong = |file: Metadata| file.mode() & 0o7777 != 0o755 || file.uid() != 0;
    match needed[..2].iter().find(|path| path.metadata().is_ok_and(is_wrong)) {
        Some(path) => findings.trouble(
            &format!("{} has the wrong owner or mode.", path.display()),
            &format!("sudo chown root: {0} && sudo chmod 755 {0}", path.display()),
        ),
        None => findings.fine("Platen is installed."),
    }
}

/// A filter fails on its own sample only if it lacks something, and tables are all that any loads.
fn check_filters(try_filter: TryFilter, findings: &mut Findings) {
    match families::names().into_iter().find_map(|name| Some((name, try_filter(name).err()?))) {
        None => findings.fine("Every filter works, and has its tables."),
        Some((family, error)) => findings.trouble(
            &format!("The {family} filter doesn't work. {error}"),
            "sudo apt install --reinstall liblouis-data",
        ),
    }
}

fn check_uinput(findings: &mut Findings) {
    if !Path::new(UINPUT).exists() {
        let what = format!("There is no {UINPUT}, so a Wheelwriter can't be a keyboard.");
        return findings.trouble(&what, "sudo modprobe uinput");
    }
    let node = Path::new(BRIDGE_UINPUT).metadata();
    if node.is_ok_and(|node| may_use(BRIDGE_USER, BRIDGE_USER, &node)) {
        findings.fine(&format!("The keyboard bridge can use {UINPUT}."));
    } else {
        findings.trouble(&format!("The user {BRIDGE_USER} can't open {BRIDGE_UINPUT}."), SETUP);
    }
}

/// By one group alone, which is all that cupsd gives a backend.
pub fn may_use(user: &str, group: &str, node: &Metadata) -> bool {
    let (Ok(Some(user)), Ok(Some(group))) = (User::from_name(user), Group::from_name(group)) else {
        return false;
    };
    let shift = match () {
        () if node.uid() == user.uid.as_raw() => 6,
        () if node.gid() == group.gid.as_raw() => 3,
        () => 0,
    };
    (node.mode() >> shift) & 0o6 == 0o6
}
