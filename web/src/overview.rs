//! Each queue and its jobs, in plain words.

use platen_admin::cups::jobs::{Job, State};
use platen_admin::cups::queues::{Queue, Scheduler};
use platen_admin::devices;
use platen_backend::attendant::REASONS;
use platen_backend::controls::WaitingJob;
use platen_backend::cups::REFUSED;
use serde::{Deserialize, Serialize};

use crate::cupsd::our_queues;
use crate::refusal::Answer;
use crate::simulator::Simulators;

const MOST_ENDED_JOBS: i32 = 12;
const CONTINUE_COMMAND: &str = "run \"platen continue\"";
const SAME_SHEET_COMMAND: &str = "\"platen continue --same-sheet\"";

#[derive(Serialize)]
pub struct QueueView {
    pub name: String,
    family: String,
    model: String,
    /// `ready`, `printing`, `waiting`, `held` or `trouble`.
    state: &'static str,
    status: &'static str,
    /// What to do about a trouble.
    remedy: String,
    /// How many sheets a simulated device has marked.
    simulated_sheets: Option<usize>,
    pub jobs: Vec<JobView>,
}

#[derive(Serialize)]
pub struct JobView {
    id: u32,
    title: String,
    user: String,
    /// `queued`, `printing`, `waiting`, `held`, `done`, `cancelled` or `failed`.
    state: &'static str,
    pub message: String,
    /// Those of a job that is running. One that has ended has them as its message.
    warnings: String,
    percent: Option<u32>,
    pub actions: Vec<Action>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    Continue,
    Pause,
    Resume,
    SameSheet,
    Cancel,
}

pub fn all(scheduler: &Scheduler, simulators: &Simulators) -> Answer<Vec<QueueView>> {
    // In this order, a job that ends meanwhile is listed twice, and never not at all.
    let (mut jobs, ended) = (scheduler.active_jobs()?, scheduler.ended_jobs(MOST_ENDED_JOBS)?);
    jobs.retain(|job| ended.iter().all(|it| it.id != job.id));
    jobs.extend(ended);
    let view = |queue: &Queue| {
        let own = jobs.iter().filter(|job| queue.is_named(&job.queue));
        QueueView::new(queue, own.map(|job| JobView::new(job, queue)).collect(), simulators)
    };
    Ok(our_queues(scheduler)?.iter().map(view).collect())
}

impl QueueView {
    fn new(queue: &Queue, jobs: Vec<JobView>, simulators: &Simulators) -> Self {
        let has = |state| jobs.iter().any(|job| job.state == state);
        let (state, status, remedy) = match trouble(queue) {
            _ if has("waiting") => ("waiting", "Waiting for you", String::new()),
            Some((status, remedy)) => ("trouble", status, remedy),
            None if queue.is_printing() => ("printing", "Printing", String::new()),
            None if has("held") => ("held", "A job is held", String::new()),
            None => ("ready", "Ready", String::new()),
        };
        Self {
            name: queue.name.clone(),
            family: queue.device().map(|uri| uri.family).unwrap_or_default(),
            model: queue.driver.split([',', '(']).next().unwrap_or_default().trim().to_owned(),
            state,
            status,
            remedy,
            simulated_sheets: simulators.get(&queue.name).map(|it| it.sheet_count()),
            jobs,
        }
    }

    pub fn is_printing(&self) -> bool {
        self.jobs.iter().any(|job| matches!(job.state, "printing" | "waiting"))
    }
}

fn trouble(queue: &Queue) -> Option<(&'static str, String)> {
    if let Some((what, command)) = queue.troubles().first() {
        let why = if queue.is_printing() { "" } else { &queue.message };
        let remedy = format!("{why} The queue {what} until someone runs \"{command}\".");
        return Some(("Stopped", remedy.trim_start().to_owned()));
    }
    let uri = queue.device()?;
    let is_absent = !devices::is_bluetooth(&uri) && devices::node_of(&uri).is_none();
    if is_absent {
        return Some((
            "Unplugged",
            "Plug it in and switch it on. Its jobs wait for it.".to_owned(),
        ));
    }
    // A wait for a person has a reason too, a moment before its message says so.
    let is_hindrance = |reason: &String| REASONS.contains(&reason.as_str());
    let is_hindered = queue.is_printing()
        && queue.reasons.iter().any(is_hindrance)
        && !queue.message.contains(CONTINUE_COMMAND)
        && share_done(&queue.message, 0).is_none();
    is_hindered.then(|| ("Needs attention", queue.message.clone()))
}

impl JobView {
    pub fn new(job: &Job, queue: &Queue) -> Self {
        use Action::*;
        let is_running = job.state == State::Processing;
        let is_waiting = is_running
            && queue.message.contains(CONTINUE_COMMAND)
            && bell_of(job, WaitingJob::all()).is_some();
        let (state, actions) = match job.state {
            State::Pending => ("queued", vec![Pause, Cancel]),
            State::Processing if is_waiting => ("waiting", vec![Continue, Cancel]),
            State::Processing => ("printing", vec![Pause, Cancel]),
            State::Held | State::Stopped if job.message.contains(SAME_SHEET_COMMAND) => {
                ("held", vec![Resume, SameSheet, Cancel])
            }
            State::Held | State::Stopped => ("held", vec![Resume, Cancel]),
            State::Completed => ("done", Vec::new()),
            State::Cancelled if !job.message.starts_with(REFUSED) => ("cancelled", Vec::new()),
            State::Cancelled | State::Aborted => ("failed", Vec::new()),
        };
        // The queue has the job's latest message, and the job its gravest.
        let message = if is_running { &queue.message } else { &job.message };
        let has_warnings = is_running
            && !message.contains(&job.message)
            && !job.message.contains(CONTINUE_COMMAND)
            && share_done(&job.message, 0).is_none();
        Self {
            id: job.id,
            title: job.title.clone(),
            user: job.user.clone(),
            state,
            message: with_buttons_for_commands(message, job.id),
            warnings: if has_warnings { job.message.clone() } else { String::new() },
            percent: share_done(message, job.percent_of_sheet).filter(|_| is_running),
            actions,
        }
    }
}

pub fn bell_of(job: &Job, bells: std::io::Result<Vec<WaitingJob>>) -> Option<WaitingJob> {
    bells.ok()?.into_iter().find(|bell| bell.has_uuid(&job.uuid))
}

fn with_buttons_for_commands(message: &str, id: u32) -> String {
    message
        .replace(SAME_SHEET_COMMAND, "\"Resume on the same sheet\"")
        .replace(CONTINUE_COMMAND, "press Continue")
        .replace(&format!("run \"lp -i {id} -H resume\""), "press Resume")
        .replace(&format!("run \"lp -i {id} -H restart\""), "press Resume")
}

/// In percent of the job. IPP has no attribute for a job's length that a backend could set, so it
/// comes from a message such as "Printing sheet 2 of 3."
fn share_done(message: &str, percent_of_sheet: u32) -> Option<u32> {
    let (verb, rest) = message.split_once(" sheet ")?;
    let (index, rest) = rest.split_once(" of ")?;
    let total = rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok()?;
    let of_this_sheet = match verb {
        "Load" => 0,
        "Printing" => percent_of_sheet.min(100),
        "Printed" => 100,
        _ => return None,
    };
    let before = u64::from(index.parse::<u32>().ok()?.checked_sub(1)?);
    (before * 100 + u64::from(of_this_sheet)).checked_div(total).map(|share| share.min(100) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_is_of_the_whole_job() {
        assert_eq!(share_done("Printing sheet 2 of 4. About 3 min left.", 50), Some(37));
        assert_eq!(share_done("Load sheet 2 of 4, then run it.", 100), Some(25));
        assert_eq!(share_done("Printed sheet 4 of 4.", 98), Some(100));
        assert_eq!(share_done("Printing sheet 0 of 0.", 0), None);
        assert_eq!(share_done("The last sheet 1 of 2 is torn.", 0), None);
    }
}
