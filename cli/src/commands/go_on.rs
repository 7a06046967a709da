//! `platen continue` and `platen pause`.

use anyhow::{Context, Result, bail, ensure};
use platen_admin::cups::jobs::ANOTHER_USERS;
use platen_admin::cups::queues::Scheduler;
use platen_admin::same_sheet;
use platen_backend::DeviceUri;
use platen_backend::controls::WaitingJob;

use crate::terminal::show;

#[derive(clap::Args)]
pub struct Which {
    /// The queue; needed only when there are several jobs
    queue: Option<String>,
    /// The device of a job started with "platen print"
    #[arg(short, long, value_name = "URI", conflicts_with = "queue")]
    device: Option<DeviceUri>,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    which: Which,
    /// Finish a plot that was held in mid-page, on the sheet that is still in the plotter
    #[arg(long, conflicts_with = "device")]
    same_sheet: bool,
}

pub fn run(Arguments { which, same_sheet }: Arguments) -> Result<()> {
    if same_sheet {
        let job = same_sheet::go_on(&Scheduler::connect()?, which.queue.as_deref())?;
        show(&format!("Job {job} goes on, on the same sheet."));
        return Ok(());
    }
    ring(which, &WaitingJob::all().context("Cannot list waiting jobs:")?, "waiting")
}

pub fn pause(which: Which) -> Result<()> {
    ring(which, &WaitingJob::all_running().context("Cannot list running jobs:")?, "printing")?;
    show("A plot pauses at the end of its stroke, and any other job before its next sheet.");
    Ok(())
}

/// `state` is what all of `jobs` are doing.
fn ring(Which { queue, device }: Which, jobs: &[WaitingJob], state: &str) -> Result<()> {
    let name = queue.or(device.map(|uri| uri.path));
    let names = jobs.iter().map(WaitingJob::name).collect::<Vec<_>>().join(", ");
    let meant: Vec<&WaitingJob> =
        jobs.iter().filter(|job| name.as_ref().is_none_or(|name| job.is_named(name))).collect();
    let job = match meant[..] {
        [job] => job,
        [] if jobs.is_empty() => bail!("No job is {state}."),
        [] => bail!("No job is {state} there. Jobs are {state} on: {names}."),
        _ => bail!("Several jobs are {state}. Name one of: {names}."),
    };
    let accepted = job.ring().with_context(|| format!("The job has stopped {state}:"))?;
    ensure!(accepted, ANOTHER_USERS);
    Ok(())
}
