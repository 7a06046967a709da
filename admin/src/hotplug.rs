//! Names a device that was plugged in, and gives it a queue.

use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use nix::unistd::alarm;
use platen_backend::link::GLANCE;
use platen_backend::wheelwriter::startup::is_starting;
use platen_backend::{Cause, DeviceUri, Fault};
use platen_protocol::device_id::DeviceId;

use crate::cups::queues::{self, Scheduler, Settings};
use crate::devices::automatic::{Automatic, Candidate};
use crate::devices::links::{self, Links};
use crate::devices::remembered::Remembered;
use crate::devices::survey::queues_of;
use crate::devices::usb_nodes;
use crate::{Notice, Notify, models, system};

/// Closing an ACM port whose device takes no data blocks for 30 s, and only a signal cuts that
/// short. udev, and whoever wants the port, would be waiting.
const LONGEST_GREETING_S: u32 = 6;
const LONGEST_NAMING: Duration = Duration::from_secs(20);

/// The family, and the name for `/dev/platen`. The fault is that of a device that might be ours.
pub fn identify(node: &Path, remembered: &Remembered) -> Result<Option<(String, String)>, Fault> {
    let (all, links) = (usb_nodes(), Links::read());
    if let Some(entry) = remembered.find(node, &all) {
        let is_free = |name: &String| links.0.get(name).is_none_or(|holder| holder == node);
        return Ok(entry.device().map(|uri| uri.family).zip(entry.link_name().filter(is_free)));
    }
    let candidate = all.iter().find(|usb| usb.node == node).and_then(Candidate::of);
    let Some(Candidate { kind, base_name, .. }) = candidate else { return Ok(None) };
    // udev can repeat an event at any time, and by then a job may have the port.
    if let Some(name) = links.name_of(node).filter(|name| links::has_base(name, &base_name)) {
        return Ok(Some((kind.family.to_owned(), name.to_owned())));
    }
    if kind.shares_its_id {
        let uri = DeviceUri::new(kind.family, &node.to_string_lossy());
        alarm::set(LONGEST_GREETING_S);
        (kind.greet)(&uri)?;
    }
    let twins =
        all.iter().filter(|usb| Candidate::of(usb).is_some_and(|it| it.base_name == base_name));
    let twins: Vec<&Path> = twins.map(|usb| usb.node.as_path()).collect();
    Ok(Some((kind.family.to_owned(), Links::read().choose(&base_name, node, &twins))))
}

/// Makes a queue for a node, unless it has one. systemd calls this again after an error.
pub fn make_queue(node: &Path, remembered: &Remembered, notify: Notify) -> Result<()> {
    name_late_starter(node, notify)?;
    let Some((uri, wanted, id)) = queue_for(node, remembered) else {
        let absence = format!("{} is gone, or is not one of Platen's devices.", node.display());
        notify(Notice::Info(absence));
        return Ok(());
    };
    let scheduler = Scheduler::connect()?;
    let _lock = queues::lock();
    let queues = scheduler.queues()?;
    if let Some(queue) = queues_of(&uri, &queues).next() {
        notify(Notice::Info(format!("{} has the queue {}.", uri.path, queue.name)));
        return Ok(());
    }
    let answer = confirm(&uri)?;
    let id = if id.get("MDL").is_some() { &id } else { &answer };
    let name = queues::free_name(&wanted, &queues);
    let made = format!("Made the queue {name} for {uri}");
    let ppd = models::ppd(&uri.family, id)?.with_last_device(&answer);
    let description = Some(ppd.device_id().make_and_model());
    let settings = Settings { uri: Some(uri), ppd: Some(ppd), description, ..Settings::default() };
    scheduler.create(&name, settings)?;
    notify(Notice::Info(made));
    Ok(())
}

/// udev can't wait for a board that is joining Wi-Fi, and leaves it without a name. Once it answers,
/// udev is asked again, and then starts its keyboard too.
fn name_late_starter(node: &Path, notify: Notify) -> Result<()> {
    let is_named = || Links::read().name_of(node).is_some();
    let candidate = usb_nodes().iter().find(|usb| usb.node == node).and_then(Candidate::of);
    let Some(Candidate { kind, .. }) = candidate.filter(|it| it.kind.shares_its_id && !is_named())
    else {
        return Ok(());
    };
    let path = node.to_string_lossy();
    match (kind.greet)(&DeviceUri::new(kind.family, &path)) {
        Ok(_) => {}
        Err(fault) if is_starting(&fault) || fault.cause == Cause::Busy => return Err(fault.into()),
        Err(fault) => {
            notify(Notice::Info(fault.message));
            return Ok(());
        }
    }
    // The service has a network namespace of its own, where `--settle` would hear nothing.
    system::run("udevadm", &["trigger", "--action=add", &path])?;
    let asked = Instant::now();
    while !is_named() {
        ensure!(asked.elapsed() < LONGEST_NAMING, "udev has given {path} no name.");
        sleep(GLANCE);
    }
    Ok(())
}

/// A device that udev took by its USB id alone must answer before it gets a queue. This is the
/// place to ask, since systemd tries again: a label printer can be silent while its cover is open.
fn confirm(uri: &DeviceUri) -> Result<DeviceId> {
    let kind = Automatic::of_family(&uri.family).filter(|kind| !kind.shares_its_id);
    Ok(kind.map(|kind| (kind.greet)(uri)).transpose()?.unwrap_or_default())
}

/// The URI, the name and the model.
fn queue_for(node: &Path, remembered: &Remembered) -> Option<(DeviceUri, String, DeviceId)> {
    let (all, links) = (usb_nodes(), Links::read());
    let link = links::path(links.name_of(node)?);
    if let Some(entry) = remembered.find(node, &all) {
        return Some((entry.device()?, entry.queue.clone(), DeviceId::new("", &entry.model)));
    }
    let Candidate { kind, id, .. } = Candidate::of(all.iter().find(|usb| usb.node == node)?)?;
    Some((DeviceUri::new(kind.family, &link), kind.family.to_owned(), id))
}
