//! The last line of defence around a conversion, behind each reader's own limits.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

use nix::libc::{c_long, time_t};
use nix::sys::resource::{UsageWho, getrusage};
use platen_filters::Error;

const MOST_MEMORY_MIB: c_long = 2048;
const MOST_CPU_MINUTES: time_t = 10;
const CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `convert`. A panic in a library becomes an error, and a runaway ends the process with a
/// word to `report`. Neither has made a mark, since nothing is sent until a conversion is over.
pub fn guarded<T>(
    report: impl Fn(&str) + Sync,
    convert: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let (running, finished) = mpsc::channel::<()>();
    let report = &report;
    let watch = move || {
        while finished.recv_timeout(CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if let Some(excess) = excess() {
                report(&format!(
                    "The document needs more than {excess} to convert. Simplify it, or print it in parts."
                ));
                process::exit(1);
            }
        }
    };
    // The usual report could quote the document, line breaks and all, to cupsd.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = thread::scope(|scope| {
        let _running = running;
        scope.spawn(watch);
        panic::catch_unwind(AssertUnwindSafe(convert))
    });
    panic::set_hook(usual_hook);
    outcome.unwrap_or_else(|payload| {
        let detail = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied());
        Err(Error::Document(format!("The document could not be converted ({}). Save it again, and report this if it persists.", detail.unwrap_or("an internal error"))))
    })
}

fn excess() -> Option<String> {
    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    if usage.max_rss() > MOST_MEMORY_MIB * 1024 {
        return Some(format!("{MOST_MEMORY_MIB} MiB of memory"));
    }
    (usage.user_time().tv_sec() > MOST_CPU_MINUTES * 60)
        .then(|| format!("{MOST_CPU_MINUTES} minutes"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message() {
        let outcome: Result<(), Error> = guarded(|_| {}, || panic!("index {} is out of range", 7));
        assert!(
            outcome
                .unwrap_err()
                .to_string()
                .contains("could not be converted (index 7 is out of range)")
        );
    }
}
