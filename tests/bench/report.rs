//! Prints figures beside their targets, and measures programs.

use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Report {
    figures: usize,
    misses: Vec<String>,
}

impl Report {
    /// A figure that has no target.
    pub fn note(&mut self, what: &str, value: f64, unit: &str) {
        self.figures += 1;
        println!("{what}: {value:.3} {unit}");
    }

    pub fn at_most(&mut self, what: &str, value: f64, target: f64, unit: &str) {
        self.figures += 1;
        let is_met = value <= target;
        println!(
            "{what}: {value:.3} {unit} (target {target}: {})",
            if is_met { "met" } else { "MISSED" }
        );
        if !is_met {
            self.misses.push(what.to_owned());
        }
    }

    pub fn conclude(self) -> ExitCode {
        println!("\n{} figures, {} missed their target.", self.figures, self.misses.len());
        self.misses.iter().for_each(|what| println!("Missed: {what}"));
        if self.figures > 0 && self.misses.is_empty() {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}

pub struct Cost {
    pub wall: Duration,
    pub peak_megabytes: f64,
}

/// Runs a command that must succeed under GNU time, with its output thrown away.
pub fn measure(command: &Command) -> Cost {
    let figures = tempfile::NamedTempFile::new().unwrap();
    let mut timed = Command::new("/usr/bin/time");
    timed
        .args(["-f", "%M", "-o"])
        .arg(figures.path())
        .arg(command.get_program())
        .args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let started = Instant::now();
    let output = timed.stdout(Stdio::null()).output().unwrap();
    let wall = started.elapsed();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    let kilobytes: f64 = std::fs::read_to_string(figures.path()).unwrap().trim().parse().unwrap();
    Cost { wall, peak_megabytes: kilobytes / 1024.0 }
}
