//! The backend, run by hand on ports that are wrong in each way.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use platen_backend::attendant::Unattended;
use platen_backend::link::Serial;

use crate::support::{Queue, Scratch, Simulator, platen, run, stderr, wait_for};

const BACKEND: &str = env!("CARGO_BIN_EXE_platen-backend");
const STOP: i32 = 4;
const RETRY: i32 = 6;

fn assert_refused(backend: &mut Command, port: &Path, exit: i32, words: &str) {
    backend
        .env("DEVICE_URI", format!("platen://wheelwriter{}", port.display()))
        .args(["1", "user", "title", "1", ""]);
    let output = backend.output().unwrap();
    let said = stderr(&output);
    assert!(said.lines().any(|line| line.starts_with("ERROR: ") && line.contains(words)), "{said}");
    assert_eq!(output.status.code(), Some(exit), "{said}");
}

#[test]
fn a_missing_port_is_retried() {
    assert_refused(
        &mut Command::new(BACKEND),
        &Scratch::new().path("gone"),
        RETRY,
        "is missing. Plug the device in",
    );
}

#[test]
fn a_port_in_use_is_retried() {
    let simulator = Simulator::start("wheelwriter", "");
    let _ours = Serial::open(&simulator.uri.path, 115_200).unwrap();
    assert_refused(&mut Command::new(BACKEND), simulator.host.path(), RETRY, "is busy");
}

#[test]
fn a_program_that_holds_the_port_is_named() {
    let simulator = Simulator::start("wheelwriter", "");
    let mut holder = Command::new("sleep")
        .arg("100")
        .stdin(File::open(simulator.host.path()).unwrap())
        .spawn()
        .unwrap();
    assert_refused(
        &mut Command::new(BACKEND),
        simulator.host.path(),
        RETRY,
        &format!("sleep (process {})", holder.id()),
    );
    holder.kill().unwrap();
    holder.wait().unwrap();
}

#[test]
fn a_forbidden_port_stops_the_queue() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    fs::set_permissions(simulator.host.path(), Permissions::from_mode(0o000)).unwrap();
    fs::set_permissions(scratch.path(""), Permissions::from_mode(0o755)).unwrap();
    run(Command::new("install").arg(BACKEND).arg(scratch.path("backend")));
    let mut backend = Command::new(scratch.path("backend"));
    if nix::unistd::geteuid().is_root() {
        backend.uid(65534).gid(65534);
    }
    assert_refused(&mut backend, simulator.host.path(), STOP, "Permission to open");
}

#[test]
fn a_file_that_is_no_port_stops_the_queue() {
    let scratch = Scratch::new();
    assert_refused(
        &mut Command::new(BACKEND),
        &scratch.file("plain", ""),
        STOP,
        "not a serial port",
    );
}

#[test]
fn some_other_device_stops_the_queue() {
    let port = platen_sim::Port::pseudo_terminal().unwrap();
    let mut other_sketch = Command::new("sh");
    other_sketch.args(["-c", "while sleep 0.2; do echo 'humidity 41'; done"]);
    let mut other_sketch = other_sketch.stdout(port.device_end().unwrap()).spawn().unwrap();
    assert_refused(
        &mut Command::new(BACKEND),
        port.path(),
        STOP,
        "is not a Wheelwriter interface board",
    );
    other_sketch.kill().unwrap();
    other_sketch.wait().unwrap();
}

#[test]
fn discovery_offers_the_scheme() {
    assert!(run(&mut Command::new(BACKEND)).starts_with("direct platen \"Unknown\" \""));
}

#[test]
fn the_doctor_waits_for_a_board_that_is_joining_wifi() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", "wifi=3600"), Scratch::new());
    let queue = Queue::new(&simulator.uri);
    let said = || fs::read_to_string(scratch.path("said")).unwrap();
    let mut doctor = queue.cups.client(env!("CARGO_BIN_EXE_platen"));
    doctor.args(["doctor", &queue.name]).stdout(File::create(scratch.path("said")).unwrap());
    let mut doctor = doctor.spawn().unwrap();
    wait_for("the reason for the wait", || said().contains("Wi-Fi"));
    assert!(doctor.try_wait().unwrap().is_none());
    simulator.act("join");
    doctor.wait().unwrap();
    assert!(!said().contains("unplug") && !said().contains("Nothing answers"), "{}", said());
}

#[test]
fn a_port_that_was_left_alone_is_greeted_in_haste_and_from_any_mode() {
    for mode in ["", "type\n", "loopback\n", "read\n", "relay\n", "rel"] {
        let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
        simulator.host.with(|device, now| device.receive(mode.as_bytes(), now));
        run(Command::new("touch").args(["-m", "-d", "1 minute ago"]).arg(simulator.host.path()));
        let link = platen_backend::wheelwriter::open(&simulator.uri, &mut Unattended).unwrap();
        assert!(link.began_clean());
        drop(link);
        let file = scratch.file("a.txt", "ok");
        run(platen().args(["print", "-d", &simulator.uri.to_string()]).arg(file));
        assert_eq!(simulator.text(), "\n\n\n   ok\n", "{mode}");
        let link = platen_backend::wheelwriter::open(&simulator.uri, &mut Unattended).unwrap();
        assert!(!link.began_clean());
    }
}
