//! Continue, Pause, Resume and Cancel.

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use platen_admin::cups::jobs::{self, ANOTHER_USERS, Job};
use platen_admin::cups::queues::Scheduler;
use platen_backend::controls::WaitingJob;
use serde::Deserialize;

use crate::app::Shared;
use crate::cupsd::our_queues;
use crate::overview::{Action, JobView, bell_of};
use crate::refusal::{Answer, Refusal};
use crate::simulator::Simulators;

#[derive(Deserialize)]
pub struct Seen {
    /// The request that a person is answering. With two phones, or a double tap, the job may have
    /// gone on to its next, which nobody has seen to.
    message: Option<String>,
}

pub async fn act(
    State(app): Shared,
    Path((id, action)): Path<(u32, Action)>,
    Query(seen): Query<Seen>,
) -> Answer<StatusCode> {
    let task = move |it: &_, simulators: &_| steer(it, simulators, id, action, seen);
    let outcome = app.cupsd.ask(task).await;
    app.live.stir();
    outcome.map(|()| StatusCode::NO_CONTENT)
}

fn steer(
    scheduler: &Scheduler,
    simulators: &Simulators,
    id: u32,
    action: Action,
    seen: Seen,
) -> Answer<()> {
    let gone = || Refusal::not_found(format!("Job {id} has ended, or is not one of Platen's."));
    let job = scheduler.active_jobs()?.into_iter().find(|job| job.id == id).ok_or_else(gone)?;
    let queue =
        our_queues(scheduler)?.into_iter().find(|it| it.is_named(&job.queue)).ok_or_else(gone)?;
    let view = JobView::new(&job, &queue);
    if !view.actions.contains(&action) || seen.message.is_some_and(|seen| seen != view.message) {
        return Err(moved_on());
    }
    let simulator = simulators.get(&queue.name);
    match action {
        Action::Continue => {
            simulator.inspect(|it| it.oblige(&queue.message));
            ring(&job, WaitingJob::all())
        }
        Action::Pause if job.state == jobs::State::Processing => {
            ring(&job, WaitingJob::all_running())
        }
        Action::Pause => scheduler.hold(&job).map_err(Refusal::conflict),
        Action::Resume => {
            simulator.filter(|_| !queue.is_printing()).inspect(|it| it.load());
            scheduler.resume(&job).map_err(Refusal::conflict)
        }
        Action::SameSheet => scheduler.resume_on_the_same_sheet(&job).map_err(Refusal::conflict),
        Action::Cancel => scheduler.cancel(&job).map_err(Refusal::conflict),
    }
}

fn ring(job: &Job, bells: std::io::Result<Vec<WaitingJob>>) -> Answer<()> {
    match bell_of(job, bells).and_then(|bell| bell.ring().ok()) {
        Some(true) => Ok(()),
        Some(false) => Err(Refusal::new(StatusCode::FORBIDDEN, ANOTHER_USERS)),
        None => Err(moved_on()),
    }
}

fn moved_on() -> Refusal {
    Refusal::conflict("The job can't do that just now. See what it says, and try again.")
}
