//! The backend as `backend(7)` describes it: waiting for the device, reporting, and exit codes.

mod bookmark;
mod input;
mod invocation;
mod journal;
mod keep_alive;
mod last_sheet;
mod messages;
mod scheduler;
mod side_channel;
mod warnings;

use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crate::controls::Cancel;
use crate::job::{self, Place};
use crate::link::GLANCE;
use crate::{Attendant, Cause, DeviceUri, Driver, Event, Fault, Kind};
pub use invocation::Invocation;
use journal::Journal;
pub use messages::{discovery_line, say};
use scheduler::Scheduler;
use side_channel::{Halt, SideChannel};
pub use warnings::Warnings;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// CUPS's own backends wait like this, so that a class doesn't spin through absent members.
const CLASS_DELAY: Duration = Duration::from_secs(2);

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

/// The job attribute by which `platen continue --same-sheet` asks. Each request has a new number.
pub const SAME_SHEET: &str = "platen-same-sheet";

/// Begins the message of a job that the backend cancels, which cupsd lists like one that a user did.
pub const REFUSED: &str = "The job can't be printed.";

pub fn print(kind: &Kind, invocation: Invocation, cancel: &Cancel) -> Exit {
    print_or_go_on(kind, invocation, None, cancel)
}

/// `same_sheet` is the job's [`SAME_SHEET`], if it has one.
pub fn print_or_go_on(
    kind: &Kind,
    mut invocation: Invocation,
    same_sheet: Option<u64>,
    cancel: &Cancel,
) -> Exit {
    let journal = Journal::open(invocation.cache.as_deref(), invocation.job_uuid.as_deref());
    let mut scheduler = Scheduler::new(&invocation, journal, cancel.clone());
    // Without a side channel there is no cupsd, and so no queue in which to wait.
    let is_under_cupsd = invocation.side_channel.is_some();
    if is_under_cupsd {
        scheduler.reasons.keep_job_alive();
    }
    let side_channel = SideChannel::serve(
        invocation.side_channel.take(),
        cancel.clone(),
        Arc::clone(&scheduler.warnings),
        scheduler.last_sheet.came_after_sending(&invocation.job_id),
    );

    let sheets = scheduler.journal.sheets_done();
    let keeps_the_sheet =
        same_sheet.is_some_and(|request| scheduler.bookmark.takes_request(request));
    let lines = scheduler.bookmark.lines_after(sheets).filter(|_| keeps_the_sheet);
    let outcome = if keeps_the_sheet && lines.is_none() && sheets > 0 {
        scheduler.bookmark.save();
        let message = format!("Sheet {sheets} is finished, so there is none to go on with.");
        Err(Fault::new(Cause::Interrupted, message))
    } else if scheduler.journal.was_cut_short() && !keeps_the_sheet {
        Err(Fault::new(
            Cause::Interrupted,
            format!("The job was stopped during sheet {}.", sheets + 1),
        ))
    } else {
        let waits = is_under_cupsd && !invocation.in_class;
        connect(kind, &invocation.uri, waits, &mut scheduler).and_then(|mut driver| {
            side_channel.announce(driver.device_id());
            let family = &invocation.uri.family;
            match input::source(invocation.file.as_ref(), cancel, &side_channel) {
                Ok(Some(source)) => job::resume(
                    driver.as_mut(),
                    family,
                    source,
                    Place { sheets, lines },
                    &mut scheduler,
                ),
                nothing => nothing.and(driver.close()),
            }
        })
    };
    let outcome = match outcome {
        Err(fault) if side_channel.halt() == Some(Halt::FilterKilled) => {
            // A cancel also kills the filter, a moment before the backend hears of it.
            sleep(GLANCE, &scheduler);
            Err(if cancel.is_set() {
                Fault::cancelled()
            } else {
                Fault { cause: Cause::Interrupted, ..fault }
            })
        }
        // The filter's failure stops the job. If it is restarted, what is done stays done.
        Ok(()) if side_channel.halt().is_some() && scheduler.journal.sheets_done() > 0 => {
            scheduler.journal.record_held();
            return Exit::Ok;
        }
        other => other,
    };
    let exit = conclude(outcome, &invocation, &mut scheduler);
    if !is_under_cupsd || invocation.file.is_some() {
        return exit;
    }
    if exit != Exit::Ok {
        side_channel.report_failure();
        input::discard(cancel, &side_channel);
    } else if cancel.is_set() && input::is_abandoned(&side_channel) {
        // cupsd would count the queue as busy for ever, unless the backend fails.
        return Exit::Cancel;
    }
    exit
}

/// Notes that the user is being told of a killed job, and returns the sheet that it will go on from.
pub fn acknowledge_kill(cache: Option<&Path>, job_uuid: Option<&str>) -> u32 {
    let mut journal = Journal::open(cache, job_uuid);
    journal.record_held();
    journal.sheets_done() + 1
}

/// Whether the user has been told that the job was interrupted, and it has not begun a sheet since.
pub fn is_held(cache: Option<&Path>, job_uuid: Option<&str>) -> bool {
    Journal::open(cache, job_uuid).was_held()
}

/// The remedy for an interrupted job. `handling` is the value for the `-H` of `lp`.
pub fn how_to_go_on(job_id: &str, handling: &str, sheet: u32) -> String {
    format!(
        "With fresh paper in place, run \"lp -i {job_id} -H {handling}\"; the job goes on from sheet {sheet}."
    )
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

fn conclude(
    outcome: Result<(), Fault>,
    invocation: &Invocation,
    scheduler: &mut Scheduler,
) -> Exit {
    let Err(fault) = outcome else {
        scheduler.bookmark.remove();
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
            let sheet = scheduler.journal.sheets_done() + 1;
            let mut remedy = how_to_go_on(&invocation.job_id, "resume", sheet);
            if scheduler.bookmark.lines_after(sheet - 1).is_some() {
                remedy +=
                    " If the sheet hasn't moved, \"platen continue --same-sheet\" finishes it.";
            }
            say("ERROR", &format!("{fault} {remedy}"));
            return Exit::Hold;
        }
        Cause::BadJob => say("ERROR", &format!("{REFUSED} {fault}")),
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
