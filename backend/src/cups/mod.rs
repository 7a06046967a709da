//! The backend as `backend(7)` describes it: waiting for the device, reporting, and exit codes.

mod journal;
mod messages;
mod side_channel;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::controls::Cancel;
use crate::job::{self, Source};
use crate::link::GLANCE;
use crate::{Attendant, Cause, DeviceUri, Driver, Event, Fault, Kind};
use journal::Journal;
use messages::Scheduler;
pub use messages::{discovery_line, say};
use side_channel::SideChannel;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// CUPS's own backends wait like this, so that a class doesn't spin through absent members.
const CLASS_DELAY: Duration = Duration::from_secs(2);
const RELEASE: &str =
    "Load a fresh sheet and release the job (lp -i JOB -H resume); it goes on from sheet";

/// The exit codes of `<cups/backend.h>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Ok = 0,
    Failed = 1,
    Hold = 3,
    Stop = 4,
    Cancel = 5,
    Retry = 6,
}

/// What cupsd passed in arguments, variables and descriptors.
pub struct Invocation {
    pub uri: DeviceUri,
    pub queue: String,
    pub user: String,
    /// Tells this job from every other, past and future.
    pub job_uuid: Option<String>,
    /// A folder that outlives a restart of cupsd.
    pub cache: Option<PathBuf>,
    /// The job's file and its copies; `None` when a filter feeds standard input.
    pub file: Option<(PathBuf, u32)>,
    /// Whether the job came through a class, whose other members could take it.
    pub in_class: bool,
    pub side_channel: Option<UnixStream>,
}

pub fn print(kind: &Kind, mut invocation: Invocation, cancel: &Cancel) -> Exit {
    let journal = Journal::open(invocation.cache.as_deref(), invocation.job_uuid.as_deref());
    // Without a side channel there is no scheduler, and so no queue in which to wait.
    let waits = invocation.side_channel.is_some() && !invocation.in_class;
    let side_channel = SideChannel::serve(invocation.side_channel.take());
    let mut scheduler = Scheduler::new(&invocation, journal, cancel.clone());

    let outcome = if scheduler.journal.was_cut_short() {
        let message =
            format!("The job was stopped during sheet {}.", scheduler.journal.sheets_done() + 1);
        Err(Fault::new(Cause::Interrupted, message))
    } else {
        connect(kind, &invocation.uri, waits, &mut scheduler).and_then(|mut driver| {
            side_channel.announce(driver.device_id());
            let Some(source) = source(&invocation, cancel)? else { return driver.close() };
            let already_done = scheduler.journal.sheets_done();
            job::run(driver.as_mut(), &invocation.uri.family, source, already_done, &mut scheduler)
        })
    };
    conclude(outcome, &invocation, &mut scheduler)
}

fn connect(
    kind: &Kind,
    uri: &DeviceUri,
    waits: bool,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let mut shown: Option<(&str, String)> = None;
    loop {
        let attempt = attendant.check_cancelled().and_then(|()| kind.connect(uri, attendant));
        let trouble = attempt
            .as_ref()
            .err()
            .filter(|_| waits)
            .and_then(|fault| Some((fault.passing_reason()?, fault.message.clone())));
        if trouble != shown {
            if let Some((reason, _)) = shown {
                attendant.report(Event::Resumed { reason });
            }
            if let Some((reason, message)) = &trouble {
                attendant.report(Event::Waiting { reason, message, takes_continue: false });
            }
        }
        if trouble.is_none() {
            return attempt;
        }
        shown = trouble;
        sleep(RETRY_INTERVAL, attendant);
    }
}

/// `None` when the filter sent nothing: it has failed and said why.
fn source(invocation: &Invocation, cancel: &Cancel) -> Result<Option<Source<'static>>, Fault> {
    let unreadable = |error| Fault::new(Cause::BadJob, format!("Cannot read the job: {error}."));
    if let Some((path, copies)) = &invocation.file {
        let file = File::open(path).map_err(unreadable)?;
        let is_empty = file.metadata().map_err(unreadable)?.len() == 0;
        return Ok((!is_empty).then_some(Source::File { file, copies: *copies }));
    }
    let input = File::from(io::stdin().as_fd().try_clone_to_owned().map_err(unreadable)?);
    let mut pipe = BufReader::new(UntilCancelled { input, cancel: cancel.clone() });
    let is_empty = pipe.fill_buf().map_err(unreadable)?.is_empty();
    Ok((!is_empty).then(|| Source::Pipe(Box::new(pipe))))
}

fn conclude(
    outcome: Result<(), Fault>,
    invocation: &Invocation,
    scheduler: &mut Scheduler,
) -> Exit {
    let Err(fault) = outcome else {
        scheduler.journal.remove();
        return Exit::Ok;
    };
    match fault.cause {
        // cupsd also sends SIGTERM to a job that it will start again, so the journal stays.
        Cause::Cancelled => {
            say("INFO", &fault.message);
            return Exit::Ok;
        }
        Cause::Interrupted => {
            scheduler.journal.record_held();
            say("ERROR", &format!("{fault} {RELEASE} {}.", scheduler.journal.sheets_done() + 1));
            return Exit::Hold;
        }
        _ => say("ERROR", &fault.message),
    }
    match fault.cause {
        Cause::BadJob => Exit::Cancel,
        _ if invocation.in_class => {
            sleep(CLASS_DELAY, scheduler);
            Exit::Failed
        }
        Cause::Setup => Exit::Stop,
        _ => Exit::Retry,
    }
}

fn sleep(duration: Duration, attendant: &dyn Attendant) {
    let start = Instant::now();
    while start.elapsed() < duration && !attendant.is_cancelled() {
        thread::sleep(GLANCE);
    }
}

/// Standard input that ends on a cancel, even if the filter holds it open.
struct UntilCancelled {
    input: File,
    cancel: Cancel,
}

impl Read for UntilCancelled {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let timeout = PollTimeout::try_from(GLANCE).unwrap_or(PollTimeout::ZERO);
        while !self.cancel.is_set() {
            match poll(&mut [PollFd::new(self.input.as_fd(), PollFlags::POLLIN)], timeout) {
                Ok(0) | Err(Errno::EINTR) => {}
                _ => return self.input.read(buffer),
            }
        }
        Ok(0)
    }
}
