//! Has a plot that was interrupted go on, on the sheet that is still in the plotter.

use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Result, bail, ensure};
use platen_backend::cups::SAME_SHEET;
use platen_protocol::plotter;

use crate::cups::ffi::ipp::{Attributes, Group, JobOperation, Message, Value};
use crate::cups::queues::{Queue, Scheduler, explain, printer_uri};

struct Interrupted {
    id: u32,
    /// A job whose backend was killed is stopped, and any other is held.
    is_stopped: bool,
    began: u64,
}

/// Returns the job's number. Of several on one queue, it is the one that ran last.
pub fn go_on(scheduler: &Scheduler, queue: Option<&str>) -> Result<u32> {
    let mut queues = scheduler.queues()?;
    queues.retain(|it| queue.is_none_or(|name| it.is_named(name)));
    queues.retain(|it| it.device().is_some_and(|uri| uri.family == plotter::FAMILY));
    ensure!(
        !queues.is_empty(),
        "Only a plotter's queue can go on on the same sheet. For another, use \"lp -i JOB -H resume\"."
    );
    let mut found = Vec::new();
    for queue in &queues {
        found.extend(last_interrupted(scheduler, queue)?.map(|job| (queue.name.as_str(), job)));
    }
    let names = found.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    let Interrupted { id, is_stopped, .. } = match &found[..] {
        [(_, job)] => job,
        [] => bail!("No plot was interrupted. For one that is paused, leave out --same-sheet."),
        _ => bail!("Plots were interrupted on several queues. Name one of: {names}."),
    };
    let about_it = |operation| {
        Message::job_request(operation, "job-uri", &format!("ipp://localhost/jobs/{id}"))
    };
    let mut asking = about_it(JobOperation::SetAttributes);
    asking.add_job_option(
        SAME_SHEET,
        &SystemTime::now().duration_since(UNIX_EPOCH)?.as_millis().to_string(),
    );
    for request in
        [asking, about_it(if *is_stopped { JobOperation::Restart } else { JobOperation::Release })]
    {
        scheduler
            .0
            .send("/jobs/", request, None)
            .map_err(|refusal| explain(refusal, &format!("let job {id} go on")))?;
    }
    Ok(*id)
}

fn last_interrupted(scheduler: &Scheduler, queue: &Queue) -> Result<Option<Interrupted>> {
    let uri = printer_uri(&queue.name);
    let mut request = Message::job_request(JobOperation::List, "printer-uri", &uri);
    let wanted = Value::Keywords(&["job-id", "job-state", "time-at-processing"]);
    request.add(Group::Operation, "requested-attributes", wanted);
    let reply = scheduler
        .0
        .send("/", request, None)
        .map_err(|refusal| explain(refusal, "list its jobs"))?;
    let interrupted = |job: Attributes| {
        let value = |name: &str| job.get(name).map(|values| values.concat());
        let state = value("job-state")
            .filter(|state| ["pending-held", "processing-stopped"].contains(&state.as_str()))?;
        // A job that its owner held before it began has no such time.
        let began = value("time-at-processing")?.parse().ok().filter(|time| *time > 0)?;
        Some(Interrupted {
            id: value("job-id")?.parse().ok()?,
            is_stopped: state == "processing-stopped",
            began,
        })
    };
    Ok(reply.jobs().into_iter().filter_map(interrupted).max_by_key(|job| (job.began, job.id)))
}
