//! Prints a test pattern, and turns its owner's answers into a queue's defaults.

mod braille;
mod examination;
mod label;
mod plotter;
mod question;
mod wheelwriter;

use anyhow::{Result, ensure};
use platen_backend::{DeviceUri, families};
use platen_protocol as protocol;

use crate::cups::queues::{Queue, Scheduler};
use crate::devices::target::Target;
use examination::Examination;
pub use examination::{Findings, Owner};
pub use question::Question;

type Check = (fn() -> Vec<Question>, fn(&mut Examination) -> Result<()>);

fn check_of(family: &str) -> Result<Check> {
    Ok(match family {
        protocol::wheelwriter::FAMILY => (wheelwriter::questions, wheelwriter::examine),
        protocol::label::FAMILY => (label::questions, label::examine),
        protocol::braille::FAMILY => (braille::questions, braille::examine),
        protocol::plotter::FAMILY => (plotter::questions, plotter::examine),
        _ => return Err(families::unknown(family).into()),
    })
}

/// All that may be asked about a device of `family`.
pub fn questions(family: &str) -> Result<Vec<Question>> {
    Ok(check_of(family)?.0())
}

/// What was found is worth reporting even if the check then failed.
pub fn examine(target: &Target, owner: &mut dyn Owner) -> Result<(Findings, Result<()>)> {
    if let Some(Queue { name, jobs, .. }) = &target.queue {
        ensure!(*jobs == 0, "The queue {name} has jobs. Let them finish, or cancel them.");
    }
    let (questions, examine) = check_of(&target.uri.family)?;
    let mut examination = Examination::new(target, questions(), owner);
    let outcome = examine(&mut examination);
    Ok((examination.findings, outcome))
}

pub fn apply(findings: &Findings, queue: &Queue) -> Result<()> {
    let parameters = findings.uri.parameters.clone();
    let uri = DeviceUri { parameters, ..queue.device().unwrap_or_else(|| findings.uri.clone()) };
    Scheduler::connect()?.set_defaults(queue, uri, &findings.options)
}
