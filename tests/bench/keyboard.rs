//! How quickly the bridge passes a key on, and what it costs while idle.
//!
//! It measures `platen keys`, which is the bridge with a line on a pipe in place of the write to
//! uinput, so that it runs anywhere. The times include the simulator's own write.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use platen_sim::wheelwriter::Wheelwriter;
use platen_sim::{Clock, Host, Port, Settings};

use crate::report::Report;

const KEYS: usize = 1000;
/// Long enough for the bridge to be asleep when each line ends.
const BETWEEN_KEYS: Duration = Duration::from_millis(10);
const IDLE: Duration = Duration::from_secs(10);

fn status(process: u32, field: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

pub fn run(report: &mut Report) {
    let device = Box::new(Wheelwriter::new(&Settings::default()).unwrap());
    let host = Host::start(device, Port::pseudo_terminal().unwrap(), Clock::Real).unwrap();
    let bus =
        |words: &str| host.with(|device, now| device.act(&format!("bus {words}"), now)).unwrap();
    let mut bridge = Command::new(env!("CARGO_BIN_EXE_platen"))
        .args(["keys", "--device", &format!("platen://wheelwriter{}", host.path().display())])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(bridge.stderr.take().unwrap()).lines();
    assert!(log.next().unwrap().unwrap().starts_with("Listening"));
    let mut keys = BufReader::new(bridge.stdout.take().unwrap()).lines();

    let port = Port::pseudo_terminal().unwrap();
    let mut cat = Command::new("cat");
    let mut cat =
        cat.stdin(File::open(port.path()).unwrap()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut wire, mut echoes) =
        (port.device_end().unwrap(), BufReader::new(cat.stdout.take().unwrap()).lines());
    // What the machine itself takes to wake a reader: the floor for any bridge.
    let mut one_echo = || {
        sleep(BETWEEN_KEYS);
        let written = Instant::now();
        wire.write_all(b"a\n").unwrap();
        assert_eq!(echoes.next().unwrap().unwrap(), "a");
        written.elapsed().as_secs_f64() * 1000.0
    };
    let mut one_key = || {
        bus("121 0 b 0 121 0 3 0 1 0 a");
        sleep(BETWEEN_KEYS);
        let line_ended = Instant::now();
        bus("0");
        assert_eq!(keys.next().unwrap().unwrap(), "KEY_A");
        line_ended.elapsed().as_secs_f64() * 1000.0
    };
    let (mut delays, mut floors): (Vec<f64>, Vec<f64>) =
        (0..KEYS).map(|_| (one_key(), one_echo())).unzip();
    delays.sort_by(f64::total_cmp);
    floors.sort_by(f64::total_cmp);
    report.note("cat on a pseudo-terminal, median", floors[KEYS / 2], "ms");
    report.note("cat on a pseudo-terminal, 99th percentile", floors[KEYS * 99 / 100], "ms");
    report.note("end of line to key, median", delays[KEYS / 2], "ms");
    report.at_most("end of line to key, 99th percentile", delays[KEYS * 99 / 100], 2.0, "ms");

    // The board prints one empty line a second after the last key.
    sleep(Duration::from_secs(2));
    let sleeps = || status(bridge.id(), "voluntary_ctxt_switches:");
    let before = sleeps();
    sleep(IDLE);
    report.at_most("wake-ups in 10 idle seconds", sleeps() - before, 0.0, "times");
    report.at_most("peak resident memory", status(bridge.id(), "VmHWM:") / 1024.0, 10.0, "MB");
    for child in [&mut bridge, &mut cat] {
        child.kill().unwrap();
        child.wait().unwrap();
    }
}
