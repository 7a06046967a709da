use anyhow::{Context, Result, bail, ensure};
use platen_backend::DeviceUri;
use platen_backend::controls::WaitingJob;

#[derive(clap::Args)]
pub struct Arguments {
    /// The queue; needed only when several jobs wait
    queue: Option<String>,
    /// The device of a job started with "platen print"
    #[arg(short, long, value_name = "URI", conflicts_with = "queue")]
    device: Option<DeviceUri>,
}

pub fn run(Arguments { queue, device }: Arguments) -> Result<()> {
    let name = queue.or(device.map(|uri| uri.path));
    let waiting = WaitingJob::all().context("Cannot list waiting jobs:")?;
    let names = waiting.iter().map(WaitingJob::name).collect::<Vec<_>>().join(", ");
    let meant: Vec<&WaitingJob> =
        waiting.iter().filter(|job| name.as_ref().is_none_or(|name| job.is_named(name))).collect();
    let job = match meant[..] {
        [job] => job,
        [] if waiting.is_empty() => bail!("No job is waiting to go on."),
        [] => bail!("No job is waiting there. Jobs are waiting on: {names}."),
        _ => bail!("Several jobs are waiting. Name one of: {names}."),
    };
    let accepted = job.ring().context("The job has stopped waiting:")?;
    ensure!(
        accepted,
        "The job is another user's. Ask them, or run this as a member of the group lpadmin."
    );
    Ok(())
}
