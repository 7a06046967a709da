//! Runs another program on a document, for no longer than it should take.

use std::fs::File;
use std::io::Seek;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Error;

pub const TIMEOUT: Duration = Duration::from_secs(60);
const GLANCE: Duration = Duration::from_millis(5);

pub enum Outcome {
    /// What it wrote.
    Done(File),
    Missing,
    /// With its exit code, unless a signal ended it.
    Failed(Option<i32>),
    TimedOut,
}

pub fn run(command: &mut Command, mut input: File) -> Result<Outcome, Error> {
    let mut output = tempfile::tempfile()?;
    input.rewind()?;
    // Its complaints could quote the document, line breaks and all, to cupsd.
    let started = command.stdin(input).stdout(output.try_clone()?).stderr(Stdio::null()).spawn();
    let Ok(mut child) = started else { return Ok(Outcome::Missing) };
    let deadline = Instant::now() + TIMEOUT;
    while Instant::now() < deadline {
        match child.try_wait()? {
            Some(status) if status.success() => {
                output.rewind()?;
                return Ok(Outcome::Done(output));
            }
            Some(status) => return Ok(Outcome::Failed(status.code())),
            None => std::thread::sleep(GLANCE),
        }
    }
    child.kill()?;
    child.wait()?;
    Ok(Outcome::TimedOut)
}
