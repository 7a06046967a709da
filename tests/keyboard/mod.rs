mod commands;
mod decoding;
mod sharing;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, ExitStatus};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use platen_sim::wheelwriter::Wheelwriter;

use crate::support::{Scratch, Simulator, platen, wait_for};

/// A `platen` command in the background, which doesn't outlive its test.
struct Running {
    child: Child,
    output: PathBuf,
    log: PathBuf,
    _scratch: Scratch,
}

impl Running {
    fn start(simulator: &Simulator, arguments: &[&str]) -> Self {
        let scratch = Scratch::new();
        let (output, log) = (scratch.path("output"), scratch.path("log"));
        let mut command = platen();
        command.args(arguments).args(["--device", &simulator.uri.to_string()]);
        command.stdout(File::create(&output).unwrap()).stderr(File::create(&log).unwrap());
        Self { child: command.spawn().unwrap(), output, log, _scratch: scratch }
    }

    /// `platen keys`, once it is listening.
    fn keys(simulator: &Simulator) -> Self {
        let keys = Self::start(simulator, &["keys"]);
        keys.wait_until_listening();
        keys
    }

    fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    fn wait_to_say(&self, words: &str) {
        wait_for(words, || self.log().contains(words));
    }

    fn wait_until_listening(&self) {
        wait_for("listening", || {
            self.log().lines().last().is_some_and(|line| line.starts_with("Listening"))
        });
    }

    /// All that it has printed must come to `expected`, which leaves out each `KEY_`.
    fn expect_keys(&self, expected: &str) {
        let printed =
            || fs::read_to_string(&self.output).unwrap().replace("KEY_", "").replace('\n', " ");
        wait_for(expected, || printed().len() > expected.len());
        assert_eq!(printed().trim_end(), expected);
    }

    fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    fn status(&mut self) -> ExitStatus {
        wait_for("the command to end", || self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("the log of process {}:\n{}", self.child.id(), self.log());
        }
    }
}

/// Returns when the last key has been pressed.
pub fn at_the_keyboard(simulator: &Simulator, action: &str) {
    simulator.act(action);
    wait_for(action, || {
        !simulator.look(|typewriter: &mut Wheelwriter| typewriter.is_being_typed_on())
    });
}
