//! Keeps cupsd from cancelling a long job as stuck.
//!
//! cupsd cancels a job when `MaxJobTime` has passed since the last change in its queue's state
//! reasons. Queues that Platen makes lift the limit, but classes and queues made by other tools don't.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};

use super::messages::{blink, say};

const DEFAULT_MAX_JOB_TIME: Duration = Duration::from_secs(3 * 60 * 60);
const SIGNS_WITHIN_THE_LIMIT: u32 = 4;
const SIGN_OF_LIFE: &str = "com.platen.working-report";
/// While this reason is set, cupsd doesn't count a change in another.
const CONNECTING: &str = "connecting-to-device";

/// The queue's state reasons.
#[derive(Clone, Default)]
pub struct Reasons {
    is_connecting: Arc<Mutex<bool>>,
}

impl Reasons {
    pub fn set(&self, reason: &str, is_set: bool) {
        let mut is_connecting = self.is_connecting();
        if reason == CONNECTING {
            *is_connecting = is_set;
        }
        say("STATE", &format!("{}{reason}", if is_set { '+' } else { '-' }));
    }

    /// Changes a reason and changes it back, from time to time, until the process ends.
    pub fn keep_job_alive(&self) {
        let configuration = env::var_os("CUPS_SERVERROOT")
            .and_then(|root| fs::read_to_string(Path::new(&root).join("cupsd.conf")).ok());
        let limit = configuration.as_deref().and_then(max_job_time).unwrap_or(DEFAULT_MAX_JOB_TIME);
        let reasons = self.clone();
        thread::spawn(move || {
            while !limit.is_zero() {
                thread::sleep(limit / SIGNS_WITHIN_THE_LIMIT);
                let is_connecting = reasons.is_connecting();
                blink(if *is_connecting { CONNECTING } else { SIGN_OF_LIFE }, *is_connecting);
            }
        });
    }

    fn is_connecting(&self) -> MutexGuard<'_, bool> {
        self.is_connecting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The last `MaxJobTime` of a `cupsd.conf`. Zero means no limit.
fn max_job_time(configuration: &str) -> Option<Duration> {
    let value = configuration.lines().rev().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|name| name.eq_ignore_ascii_case("MaxJobTime")).and(words.next())
    })?;
    let number = value.trim_end_matches(char::is_alphabetic);
    let seconds_each = match value[number.len()..].to_ascii_lowercase().chars().next() {
        Some('w') => 7.0 * 24.0 * 3600.0,
        Some('d') => 24.0 * 3600.0,
        Some('h') => 3600.0,
        Some('m') => 60.0,
        _ => 1.0,
    };
    Duration::try_from_secs_f64((number.parse::<f64>().ok()? * seconds_each).floor()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_read_as_cupsd_reads_it() {
        let seconds = |text| max_job_time(text).map(|limit| limit.as_secs());
        assert_eq!(seconds("MaxJobTime 5\n  maxjobtime 1.5h # long plots\n"), Some(5400));
        assert_eq!(seconds("MaxJobTime 0"), Some(0));
        assert_eq!(seconds("#MaxJobTime 9\nMaxJobs 9\nMaxJobTime\n"), None);
    }
}
