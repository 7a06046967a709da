//! Runs each conversion in a process of its own, a few at a time.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::thread::available_parallelism;

use anyhow::Context;
use axum::http::StatusCode;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use tokio::process::Command;
use tokio::sync::Semaphore;

use crate::order::Task;
use crate::refusal::{Answer, Refusal};

/// With only one, a long conversion would hold up every keystroke's preview.
const FEWEST_AT_ONCE: usize = 2;
const MOST_AT_ONCE: usize = 4;

pub struct Converter {
    program: PathBuf,
    turns: Semaphore,
}

/// Ends a conversion that nobody waits for any more, with the programs that it has started.
struct Group(Option<u32>);

impl Converter {
    pub fn new(program: PathBuf) -> Self {
        let cores = available_parallelism().map_or(1, usize::from);
        Self { program, turns: Semaphore::new(cores.clamp(FEWEST_AT_ONCE, MOST_AT_ONCE)) }
    }

    pub async fn run(&self, folder: &Path, task: Task) -> Answer<()> {
        let _turn = self.turns.acquire().await?;
        let child = Command::new(&self.program)
            .arg0("platen")
            .args(["render".as_ref(), folder.as_os_str(), serde_json::to_string(&task)?.as_ref()])
            .env("TMPDIR", folder)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .context("Cannot start a conversion")?;
        let mut group = Group(child.id());
        // A task of its own reaps the process even if this request is abandoned.
        let output = tokio::spawn(child.wait_with_output()).await??;
        group.0 = None;
        if output.status.success() {
            return Ok(());
        }
        let message = match String::from_utf8_lossy(&output.stdout).trim() {
            "" => format!(
                "The conversion was cut short ({}). Simplify the document, or print it in parts.",
                output.status
            ),
            reason => reason.to_owned(),
        };
        Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, message))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(leader) = self.0 {
            let _ = killpg(Pid::from_raw(leader as i32), Signal::SIGKILL);
        }
    }
}
