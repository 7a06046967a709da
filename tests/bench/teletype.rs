//! How soon `platen teletype` types a program's output, and how soon it listens again.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use platen_sim::wheelwriter::Wheelwriter;
use platen_sim::{Clock, Host, Port, Settings};

use crate::report::Report;

const PROMPTS: u64 = 25;
/// Long enough for the typewriter to be at rest before each.
const BETWEEN_PROMPTS: Duration = Duration::from_millis(307);

pub fn run(report: &mut Report) {
    let device = Box::new(Wheelwriter::new(&Settings::default()).unwrap());
    let host = Host::start(device, Port::pseudo_terminal().unwrap(), Clock::Real).unwrap();
    let when = |test: &dyn Fn(&Wheelwriter) -> bool| {
        while !host.with(|device, _| test(device.downcast().unwrap())) {
            sleep(Duration::from_micros(200));
        }
        Instant::now()
    };
    let mut teletype = Command::new(env!("CARGO_BIN_EXE_platen"))
        .args([
            "teletype",
            "-",
            "--device",
            &format!("platen://wheelwriter{}", host.path().display()),
        ])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut output = teletype.stdin.take().unwrap();
    when(&Wheelwriter::is_in_read_mode);
    let (mut to_strike, mut to_listen) = (Duration::ZERO, Duration::ZERO);
    for done in 0..PROMPTS {
        sleep(BETWEEN_PROMPTS);
        let written = Instant::now();
        output.write_all(b"ok").unwrap();
        to_strike = to_strike.max(when(&|it| it.motors.inked_strikes > 2 * done) - written);
        // The simulator counts a strike when it is sent, and begins it when the one before is over.
        let sent = when(&|it| it.motors.inked_strikes == 2 * done + 2);
        let strike =
            Duration::from_secs_f64(platen_protocol::wheelwriter::timing::STRIKE_MS / 1000.0);
        to_listen =
            to_listen.max((when(&Wheelwriter::is_in_read_mode) - sent).saturating_sub(strike));
    }
    report.at_most("output to first strike, slowest", to_strike.as_secs_f64() * 1000.0, 50.0, "ms");
    report.at_most(
        "last strike to listening, slowest",
        to_listen.as_secs_f64() * 1000.0,
        50.0,
        "ms",
    );
    drop(output);
    assert!(teletype.wait().unwrap().success());
}
