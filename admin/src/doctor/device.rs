//! One device: its node, its queues, whether it answers, and its keyboard.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::Group;
use platen_backend::link::port;
use platen_backend::{Cause, DeviceUri};

use super::findings::Findings;
use super::machine::{SETUP, may_use};
use crate::cups::account::Account;
use crate::cups::queues::Queue;
use crate::devices::automatic::Automatic;
use crate::devices::survey::Device;
use crate::devices::{is_under_udev, node_of};
use crate::system::{self, shell_word};

pub fn check(device: &Device, knows_queues: bool, findings: &mut Findings) {
    let before = findings.troubles;
    match &device.node {
        Some(node) => {
            let mut was_starting = false;
            if check_holder(device, node, findings)
                && check_answer(device, node, &mut was_starting, findings)
            {
                // What was found out about it before the wait is out of date.
                if was_starting && is_under_udev(node) && !device.has_link {
                    let path = node.display();
                    return findings.note(&format!(
                        "{path} answers now, and is being set up. Check again in half a minute."
                    ));
                }
                check_bridge(device, findings);
            } else if device.is_doubtful {
                return;
            }
            check_access(device, node, findings);
        }
        None if device.is_connected() == Some(false) => {
            findings.note(&format!("{} is unplugged. Its jobs wait for it.", device.uri));
        }
        None => {}
    }
    if device.queues.is_empty() && knows_queues {
        findings.trouble(&format!("{} has no queue.", device.uri), &add(&device.uri));
    }
    device.queues.iter().for_each(|queue| check_queue(queue, findings));
    if findings.troubles == before && device.node.is_some() {
        findings.fine(&format!("{} is plugged in and set up.", device.uri));
    }
}

fn add(uri: &DeviceUri) -> String {
    format!("sudo platen add {}", shell_word(&uri.to_string()))
}

fn replay(node: &Path) -> String {
    format!("sudo udevadm trigger --action=add {}", node.display())
}

/// False if the port is in other hands than the bridge's or a job's.
fn check_holder(device: &Device, node: &Path, findings: &mut Findings) -> bool {
    let holders = port::holders(&node.to_string_lossy());
    let Some(holder) = holders.into_iter().find(|holder| !holder.name.starts_with("platen")) else {
        return true;
    };
    if device.is_doubtful {
        findings.note(&format!("{} may be a board, but {holder} has it.", node.display()));
        return false;
    }
    let command = match &holder.name[..] {
        "ModemManager" => "sudo systemctl restart ModemManager".to_owned(),
        _ => format!("sudo kill {}", holder.process),
    };
    findings.trouble(&format!("{} is held by {holder}.", node.display()), &command);
    false
}

/// False if the device doesn't answer as it should.
fn check_answer(
    device: &Device,
    node: &Path,
    was_starting: &mut bool,
    findings: &mut Findings,
) -> bool {
    let Some(kind) = Automatic::of_family(&device.uri.family) else { return true };
    if !device.may_be_opened() {
        findings.note(&format!(
            "You can't open {}, so it was not asked anything. Run this with sudo, or join the group {}.",
            node.display(),
            Account::of_cupsd().group
        ));
        return !device.is_doubtful;
    }
    // A job that waits for its link doesn't have the port.
    if device.is_printing() && node_of(&device.uri).is_some() {
        return true;
    }
    let uri = DeviceUri { path: node.display().to_string(), ..device.uri.clone() };
    let answer = kind.greet_patiently(&uri, |why| {
        *was_starting = true;
        findings.note(why);
    });
    let fault = match answer {
        Err(fault) => fault,
        Ok(id) => {
            if let Some(state) = id.get("STATE").filter(|state| *state != "ready") {
                findings.note(&format!("{} reports: {state}.", id.make_and_model()));
            }
            return true;
        }
    };
    if device.is_doubtful {
        findings
            .note(&format!("{} may be some other device, and is left alone. {fault}", uri.path));
    } else if fault.cause == Cause::Busy {
        findings.note(&fault.message);
    } else {
        let again = format!("sudo platen doctor --device {}", shell_word(&device.uri.to_string()));
        findings.trouble(&format!("{fault} Then check again."), &again);
    }
    false
}

fn check_access(device: &Device, node: &Path, findings: &mut Findings) {
    let Ok(file) = node.metadata() else { return };
    let path = shell_word(&node.to_string_lossy());
    let Account { user, group } = Account::of_cupsd();
    let lacks_its_link = node_of(&device.uri).is_none();
    let what = match () {
        () if lacks_its_link => format!("{path} didn't answer when it was plugged in."),
        () if !may_use(&user, &group, &file) => {
            format!("CUPS's user {user} has no permission to open {path}.")
        }
        () if file.mode() & 0o002 != 0 => format!("Anyone can write to {path}."),
        () => return,
    };
    let its_group = Group::from_gid(file.gid().into()).ok().flatten();
    let command = match () {
        // The rules name the group that cupsd had at the last setup.
        () if device.has_link && its_group.is_some_and(|its| its.name != group) => SETUP.to_owned(),
        () if device.has_link || lacks_its_link => replay(node),
        () if is_under_udev(node) => add(&device.uri),
        () => format!("sudo chgrp {} {path} && sudo chmod 660 {path}", shell_word(&group)),
    };
    findings.trouble(&what, &command);
}

fn check_bridge(device: &Device, findings: &mut Findings) {
    let Some((unit, state)) = device.bridge() else { return };
    match &state[..] {
        "active" => findings.fine(&format!("The keyboard bridge {unit} is running.")),
        "masked" => findings.note(&format!("The keyboard is switched off: {unit} is masked.")),
        _ => {
            let log =
                ["--unit", &unit, "--identifier=platen", "--lines=1", "--output=cat", "--quiet"];
            let last_words = system::run("journalctl", &log).unwrap_or_default();
            findings.trouble(
                format!("The keyboard bridge is not running. {last_words}").trim_end(),
                &format!("sudo systemctl restart {unit}"),
            );
        }
    }
}

fn check_queue(queue: &Queue, findings: &mut Findings) {
    let (name, word) = (&queue.name, shell_word(&queue.name));
    let with_message = |what: &str| format!("The queue {name} {what}. {}", queue.message);
    for (what, command) in queue.troubles() {
        findings.trouble(with_message(what).trim_end(), &command);
    }
    if queue.is_printing() && !queue.reasons.is_empty() {
        findings.note(with_message("is waiting").trim_end());
    } else if queue.jobs > 0 && queue.state == "idle" {
        findings.note(&format!(
            "The queue {name} has held jobs. \"lpstat -l -o {word}\" says why, and \"lp -i JOB -H resume\" releases one."
        ));
    }
}
