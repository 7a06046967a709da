//! Removes a queue, and forgets its device.

use anyhow::{Result, ensure};

use crate::cups::queues::{self, Scheduler};
use crate::devices::links::Links;
use crate::devices::remembered::Remembered;
use crate::devices::survey::{device_of, queues_of};
use crate::devices::{are_one_device, node_of};
use crate::install::activation;
use crate::{Notice, Notify, system};

/// A queue with unfinished jobs is removed only with `force`, which cancels them.
pub fn remove(name: &str, force: bool, notify: Notify) -> Result<()> {
    let scheduler = Scheduler::connect()?;
    let _lock = queues::lock();
    let queues = scheduler.queues()?;
    let mut remembered = Remembered::load()?;
    // A device is still remembered after its queue was deleted with CUPS's own tools.
    let orphan = remembered.entries.iter().find(|entry| entry.queue.eq_ignore_ascii_case(name));
    let queue = queues.iter().find(|queue| queue.is_named(name));
    let uri = match orphan.and_then(|entry| entry.device()).filter(|_| queue.is_none()) {
        Some(uri) => uri,
        None => device_of(name, &queues)?,
    };
    let jobs = queue.map_or(0, |queue| queue.jobs);
    ensure!(
        force || jobs == 0,
        "The queue {name} has unfinished jobs. To cancel them, add --force."
    );

    let is_last = queues_of(&uri, &queues).all(|queue| queue.is_named(name));
    let count = remembered.entries.len();
    remembered
        .entries
        .retain(|entry| !(is_last && entry.device().is_some_and(|its| are_one_device(&its, &uri))));
    let forgets = remembered.entries.len() < count;
    ensure!(!forgets || system::is_root(), "Only root can remove a port. Run this with sudo.");
    if queue.is_some() {
        scheduler.delete(name)?;
        notify(Notice::Info(format!("Removed the queue {name}.")));
    } else {
        ensure!(forgets, "There is no queue \"{name}\". \"platen status\" lists them.");
    }

    let node = node_of(&uri).filter(|node| Links::read().name_of(node).is_some());
    if forgets {
        remembered.save()?;
        node.as_deref().map_or(Ok(()), activation::release)?;
        notify(Notice::Info("Forgot its device.".into()));
    } else if is_last && uri.path.starts_with(platen_backend::usb::LINKS) {
        notify(Notice::Info("Its device gets a new queue when it is next plugged in.".into()));
    }
    Ok(())
}
