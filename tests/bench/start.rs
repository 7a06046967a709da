//! How long the backend keeps a ready typewriter waiting.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use platen_sim::wheelwriter::Wheelwriter;
use platen_sim::{Clock, Host, Port, Settings};

use crate::report::{Cost, Report, measure};

const FILTER: &str = env!("CARGO_BIN_EXE_platen-filter");
const BACKEND: &str = env!("CARGO_BIN_EXE_platen-backend");
const LINE: &str = "The quick brown fox jumps over the lazy dog, and then it jumps back.\n";

fn typewriter(clock: Clock) -> (Host, String) {
    let device = Box::new(Wheelwriter::new(&Settings::default()).unwrap());
    let host = Host::start(device, Port::pseudo_terminal().unwrap(), clock).unwrap();
    let uri = format!("platen://wheelwriter{}", host.path().display());
    // A port that was written to a moment ago gets a second more, in case a frame was left half sent.
    measure(Command::new("touch").args(["-m", "-d", "1 minute ago"]).arg(host.path()));
    (host, uri)
}

fn cups_program(program: &str, uri: &str) -> Command {
    let mut command = Command::new(program);
    command.env("DEVICE_URI", uri).args(["1", "user", "title", "1", "PagePause=False"]);
    command
}

/// From starting both programs, as cupsd does, until the motor board takes a strike.
fn first_strike(document: &std::path::Path) -> Duration {
    let (host, uri) = typewriter(Clock::Real);
    let started = Instant::now();
    let mut filter =
        cups_program(FILTER, &uri).arg(document).stdout(Stdio::piped()).spawn().unwrap();
    let mut backend = cups_program(BACKEND, &uri)
        .stdin(filter.stdout.take().unwrap())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let has_begun = || {
        host.with(|device, _| {
            !device.downcast::<Wheelwriter>().unwrap().motors.working_time.is_zero()
        })
    };
    while !has_begun() {
        assert!(backend.try_wait().unwrap().is_none(), "the backend ended without typing");
        std::thread::sleep(Duration::from_millis(1));
    }
    let waited = started.elapsed();
    for child in [&mut backend, &mut filter] {
        child.kill().unwrap();
        child.wait().unwrap();
    }
    waited
}

pub fn run(report: &mut Report) {
    let folder = tempfile::tempdir().unwrap();
    let document = |pages: usize, lines: usize| {
        let path = folder.path().join(format!("{pages}.txt"));
        std::fs::write(&path, vec![LINE.repeat(lines); pages].join("\x0c")).unwrap();
        path
    };
    let milliseconds = |pages| first_strike(&document(pages, 50)).as_secs_f64() * 1000.0;
    report.at_most("first command, 1 page", milliseconds(1), 200.0, "ms");
    report.at_most("first command, 100 pages", milliseconds(100), 200.0, "ms");
    report.note("first command, 1,000 pages", milliseconds(1000), "ms");

    compare(report, "the filter, on full pages", |pages| {
        measure(cups_program(FILTER, "platen://wheelwriter/none").arg(document(pages, 50)))
    });
    // Each strike is a round trip on a pseudo-terminal, so full pages would take many minutes.
    compare(report, "platen print, on pages of one line", |pages| {
        let (_host, uri) = typewriter(Clock::Virtual);
        let mut print = Command::new(env!("CARGO_BIN_EXE_platen"));
        measure(
            print
                .args(["print", "--device", &uri, "-o", "PagePause=False"])
                .arg(document(pages, 1)),
        )
    });
}

fn compare(report: &mut Report, what: &str, cost_of_pages: impl Fn(usize) -> Cost) {
    let [few, many] = [100, 1000].map(|pages| cost_of_pages(pages).peak_megabytes);
    report.note(&format!("{what}: peak memory for 100"), few, "MB");
    report.at_most(&format!("{what}: memory for 1,000 over 100"), many / few, 1.1, "times");
}
