//! What the end-to-end tests share.

mod pdf;
mod queue;
mod simulator;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub use pdf::HandMadePdf;
use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_sim::Settings;
use proptest::test_runner::{Config, RngSeed};
pub use queue::{Queue, start_cups};
pub use simulator::Simulator;

/// Only a hang takes this long, even on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(90);

/// A path in the reference data, or `None` after saying that the test is skipped.
pub fn corpus(path: &str) -> Option<PathBuf> {
    let Some(root) = std::env::var_os("PLATEN_CORPUS") else {
        skip("PLATEN_CORPUS is not set");
        return None;
    };
    Some(repository().join(root).join(path))
}

pub fn skip(why: &str) {
    assert!(std::env::var_os("CI").is_none(), "no test may be skipped in CI, and {why}");
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    // Straight to the descriptor, since the harness hides what a passing test prints.
    let line = format!("SKIPPED {test}: {why}\n");
    std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn platen() -> Command {
    Command::new(env!("CARGO_BIN_EXE_platen"))
}

/// Runs a command that must succeed, and returns its standard output.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", stderr(&output));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

pub fn wait_for(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// A folder of files for one test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

/// A document's job stream and warnings, made in this process.
pub fn convert(
    family: &str,
    document: &[u8],
    options: &str,
    device: &DeviceId,
) -> Result<(Vec<u8>, Vec<String>), platen_filters::Error> {
    let family = Family::named(family).unwrap();
    let options =
        Options::new(family.ppd(device).unwrap(), platen::cups::ffi::parse_options(options));
    let converted = platen_filters::convert(
        family.filter,
        &mut Document::from_reader(document)?,
        &options,
        device,
    )?;
    let (mut stream, warnings) = (Vec::new(), converted.warnings().to_vec());
    converted.write_to(&mut stream)?;
    Ok((stream, warnings))
}

/// A simulator in this process, on a virtual clock.
pub fn rehearse(family: &str, settings: &str) -> Rehearsal {
    Rehearsal::new(Family::named(family).unwrap(), &Settings::parse(settings).unwrap()).unwrap()
}

/// A simulator behind a queue of its own.
pub fn rig(family: &str, settings: &str) -> (Simulator, Queue, Scratch) {
    let simulator = Simulator::start(family, settings);
    let queue = Queue::new(&simulator.uri);
    (simulator, queue, Scratch::new())
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1984), failure_persistence: None, ..Config::default() }
}
