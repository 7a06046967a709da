//! `platen-filter`, the one filter of every Platen PPD: its dealings with cupsd and the backend.

use std::io::{self, ErrorKind};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::sync::Once;
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::Result;
use platen_admin::cups::ffi;
use platen_backend::DeviceUri;
use platen_backend::cups::{Warnings, acknowledge_kill, how_to_go_on, is_held, say};
use platen_protocol::device_id::DeviceId;

use super::arguments::Arguments;
use super::backend_line::{BackendLine, Unanswered};
use super::conversion::convert;
use crate::terminal::tell;

const LONGEST_WAIT_FOR_CUPSD: Duration = Duration::from_secs(5);

/// Whether `platen` was started by its other name. The readers are installed once, as one file with
/// both names. cupsd puts the queue's name in `argv[0]`, so only the file's own name can tell.
pub fn is_this_program() -> bool {
    env::current_exe().is_ok_and(|path| path.ends_with("platen-filter"))
}

pub fn main() -> ExitCode {
    let side_channel = ffi::take_side_channel();
    let Some(arguments) = Arguments::from_command_line() else {
        tell(&format!("Usage: platen-filter {}", Arguments::USAGE));
        return ExitCode::FAILURE;
    };
    let job = Job {
        id: arguments.job_id.clone(),
        uuid: arguments.option("job-uuid").map(str::to_owned),
        cache: env::var_os("CUPS_CACHEDIR").map(PathBuf::from),
    };
    let is_our_backend = env::var("DEVICE_URI").is_ok_and(|uri| uri.parse::<DeviceUri>().is_ok());
    let outcome = match side_channel.filter(|_| is_our_backend) {
        Some(socket) => run_beside_backend(&arguments, socket, &job),
        None => Err(Unanswered::NoBackend),
    };
    match outcome {
        Ok(exit) => exit,
        Err(Unanswered::NoBackend) => run_alone(&arguments),
        Err(Unanswered::Failed) => ExitCode::SUCCESS,
        Err(Unanswered::Killed) => job.stop_for_killed_backend(),
    }
}

fn run_beside_backend(
    arguments: &Arguments,
    socket: UnixStream,
    job: &Job,
) -> Result<ExitCode, Unanswered> {
    let backend = match BackendLine::open(socket, &env::var("CUPS_FILETYPE").unwrap_or_default()) {
        // The filter of an earlier file has found the backend killed, and has said so.
        Err(Unanswered::NoBackend) if is_held(job.cache.as_deref(), job.uuid.as_deref()) => {
            return Ok(ExitCode::FAILURE);
        }
        other => other?,
    };
    let watched = job.clone();
    backend.on_kill(move || watched.stop_for_killed_backend());
    let device = backend.device_id()?;
    // cupsd ignores a message that is the same as the queue's last, as a second refusal may be.
    say("INFO", "Preparing the document.");
    let refuse = |why: &str| {
        say_why_failing(why);
        backend.refuse();
    };
    let sent = match convert(arguments, &device, Some(backend.greeting), refuse) {
        Ok(output) => {
            backend.warn(&output.warnings)?;
            output.write_to(io::stdout().lock())
        }
        Err(error) => Err(error),
    };
    match unless_pipe_broke(sent) {
        Ok(()) => backend.drain().map(|()| ExitCode::SUCCESS),
        Err(error) => {
            refuse(&error.to_string());
            Ok(ExitCode::FAILURE)
        }
    }
}

/// As under `cupsfilter`, with the PPD's word for what the device is.
fn run_alone(arguments: &Arguments) -> ExitCode {
    let sent = convert(arguments, &DeviceId::default(), None, say_why_failing).and_then(|output| {
        Warnings::default().add(output.warnings.iter().map(String::as_str));
        output.write_to(io::stdout().lock())
    });
    match unless_pipe_broke(sent) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say_why_failing(&error.to_string());
            ExitCode::FAILURE
        }
    }
}

/// The backend has then ended, and a message about the pipe would hide the reason.
fn unless_pipe_broke(sent: Result<()>) -> Result<()> {
    let is_broken_pipe = |error: &anyhow::Error| {
        let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
        causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe)
    };
    sent.or_else(|error| if is_broken_pipe(&error) { Ok(()) } else { Err(error) })
}

/// If cupsd hears of the exit before it has read the reason, the job says only "Filter failed".
fn say_why_failing(why: &str) {
    say("ERROR", why);
    let started = Instant::now();
    while ffi::has_unread_messages() && started.elapsed() < LONGEST_WAIT_FOR_CUPSD {
        thread::sleep(Duration::from_millis(2));
    }
}

/// What the backend's journal knows the job by.
#[derive(Clone)]
struct Job {
    id: String,
    uuid: Option<String>,
    cache: Option<PathBuf>,
}

impl Job {
    /// cupsd takes a killed backend for a finished one, so only a failing filter keeps the job.
    fn stop_for_killed_backend(&self) -> ! {
        static REPORT: Once = Once::new();
        REPORT.call_once(|| {
            let sheet = acknowledge_kill(self.cache.as_deref(), self.uuid.as_deref());
            let remedy = how_to_go_on(&self.id, "restart", sheet);
            say_why_failing(&format!("The backend was killed during sheet {sheet}. {remedy}"));
        });
        process::exit(1)
    }
}
