use std::fs::{self, File, Permissions};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::process::Command;

use platen::cups::private::PrivateCups;

use super::{add, platen_on};
use crate::support::{Scratch, Simulator, platen, run, start_cups};

/// The command that the doctor gives for the trouble that mentions `symptom`.
fn remedy(doctor: &mut Command, symptom: &str) -> Option<String> {
    let output = doctor.output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.success(), !text.contains("Trouble"), "{text}");
    let is_it = |line: &&str| line.starts_with("Trouble") && line.contains(symptom);
    let command = text.lines().skip_while(|line| !is_it(line)).nth(1)?;
    Some(command.trim().strip_prefix("Run: ").unwrap().to_owned())
}

/// Expects the trouble, does as the doctor says, and expects it gone.
fn cure(cups: &PrivateCups, symptom: &str) {
    let command = remedy(&mut platen_on(cups, &["doctor"]), symptom).expect(symptom);
    let script = format!("PATH=$PATH:/usr/sbin; {}", command.replace("sudo ", ""));
    run(cups.client("sh").args(["-c", &script]));
    assert_eq!(remedy(&mut platen_on(cups, &["doctor"]), symptom), None);
}

#[test]
fn the_doctors_commands_mend_a_queue_and_free_a_port() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", ""));
    add(&cups, &simulator.uri, &["--name", "a;b$c"]);
    cups.run("cupsdisable", &["a;b$c"]).unwrap();
    cure(&cups, "is stopped");
    cups.run("cupsreject", &["a;b$c"]).unwrap();
    cure(&cups, "rejects jobs");

    let port =
        File::options().read(true).custom_flags(nix::libc::O_NOCTTY).open(&simulator.uri.path);
    let mut rival = Command::new("sleep").arg("90").stdin(port.unwrap()).spawn().unwrap();
    cure(&cups, &format!("held by sleep (process {})", rival.id()));
    assert!(!rival.wait().unwrap().success());
}

#[test]
fn wrong_permissions_and_a_hung_board_are_found() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", "power=off"));
    let (uri, path) = (simulator.uri.to_string(), &simulator.uri.path);
    let doctor = |symptom| remedy(&mut platen_on(&cups, &["doctor", "--device", &uri]), symptom);
    assert_eq!(doctor("has no queue"), Some(format!("sudo platen add {uri}")));
    for (mode, symptom) in [(0o600, "no permission"), (0o666, "Anyone can write")] {
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
        assert_eq!(doctor(symptom), Some(format!("sudo chgrp lp {path} && sudo chmod 660 {path}")));
    }
    assert_eq!(doctor("the board has hung"), None);
    platen_on(&cups, &["status", "--device", &uri]).output().unwrap();
    // A board that was plugged in a moment ago would be given time to join Wi-Fi.
    run(Command::new("touch").args(["-a", "-c", "-d", "1 hour ago", path]));
    assert!(doctor("the board has hung").is_some());
}

#[test]
fn a_stopped_cups_is_found() {
    let scratch = Scratch::new();
    let without_cups = |command| {
        let mut platen = platen();
        platen.env("CUPS_SERVER", scratch.path("socket")).args(command);
        platen
    };
    let command = remedy(&mut without_cups(&["doctor"][..]), "CUPS doesn't answer");
    assert_eq!(command.unwrap(), "sudo systemctl restart cups");
    assert!(run(&mut without_cups(&["status", "--json"])).contains("\"cups_running\": false"));
}
