//! Has a plot that was interrupted go on, on the sheet that is still in the plotter.

use anyhow::{Result, bail, ensure};
use platen_protocol::plotter;

use crate::cups::jobs::{Job, State};
use crate::cups::queues::{Queue, Scheduler};

/// Returns the job's number. Of several on one queue, it is the one that ran last.
pub fn go_on(scheduler: &Scheduler, queue: Option<&str>) -> Result<u32> {
    let mut queues = scheduler.queues()?;
    queues.retain(|it| queue.is_none_or(|name| it.is_named(name)));
    queues.retain(|it| it.device().is_some_and(|uri| uri.family == plotter::FAMILY));
    ensure!(
        !queues.is_empty(),
        "Only a plotter's queue can go on on the same sheet. For another, use \"lp -i JOB -H resume\"."
    );
    let jobs = scheduler.active_jobs()?;
    let found: Vec<&Job> = queues.iter().filter_map(|it| last_interrupted(&jobs, it)).collect();
    let names = found.iter().map(|job| job.queue.as_str()).collect::<Vec<_>>().join(", ");
    match found[..] {
        [job] => scheduler.resume_on_the_same_sheet(job).map(|()| job.id),
        [] => bail!("No plot was interrupted. For one that is paused, leave out --same-sheet."),
        _ => bail!("Plots were interrupted on several queues. Name one of: {names}."),
    }
}

fn last_interrupted<'a>(jobs: &'a [Job], queue: &Queue) -> Option<&'a Job> {
    // A job that its owner held before it began was not interrupted.
    let was_interrupted =
        |job: &&Job| matches!(job.state, State::Held | State::Stopped) && job.began.is_some();
    let own = jobs.iter().filter(|job| queue.is_named(&job.queue));
    own.filter(was_interrupted).max_by_key(|job| (job.began, job.id))
}
