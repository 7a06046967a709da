//! Makes a queue for a device, and remembers the device.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use platen_backend::usb::UsbNode;
use platen_backend::{DeviceUri, Fault, Kind, families};
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;

use crate::cups::queues::{self, Queue, Scheduler, Settings};
use crate::devices::automatic::{Automatic, Candidate};
use crate::devices::links::{self, Links};
use crate::devices::remembered::{Entry, Identities, Remembered};
use crate::devices::survey::queues_of;
use crate::devices::{self, numbered, usb_nodes};
use crate::system::{self, shell_word};
use crate::{Notice, Notify, models};

#[derive(Default)]
pub struct Request {
    /// Without one, the device's queue if it has one, or else the family's name.
    pub name: Option<String>,
    /// The model whose PPD the queue gets, in place of what the device says.
    pub model: Option<String>,
    pub description: Option<String>,
    pub location: Option<String>,
    pub shared: bool,
    /// Whether to leave the device unasked, as when it is switched off.
    pub no_check: bool,
}

pub struct Added {
    pub name: String,
    /// With the device's lasting name, where udev gave it one.
    pub uri: DeviceUri,
    pub is_new: bool,
}

pub fn add(mut uri: DeviceUri, request: Request, notify: Notify) -> Result<Added> {
    let driver = families::driver(&uri.family)?;
    uri.check_parameters(driver.parameters)?;
    let model = request.model.map(|model| models::id(&uri.family, &model)).transpose()?;
    let node = devices::node_of(&uri).filter(|node| devices::is_under_udev(node));
    ensure!(node.is_none() || system::is_root(), "Only root can add a port. Run this with sudo.");

    let scheduler = Scheduler::connect()?;
    let _lock = queues::lock();
    let queues = scheduler.queues()?;
    let (name, existing) = choose_queue(request.name, &uri, &queues)?;
    let id = if request.no_check { DeviceId::default() } else { check(driver, &uri, notify)? };
    let ppd = models::ppd(&uri.family, model.as_ref().unwrap_or(&id))?;
    let is_a_guess = model.is_none() && id.get("MDL") != ppd.device_id().get("MDL");
    if is_a_guess && existing.is_none() && Ppd::of_family(&uri.family).count() > 1 {
        let guess = ppd.device_id().make_and_model();
        notify(Notice::Warning(format!(
            "The queue gets the PPD of the {guess}. For another, use --model."
        )));
    }
    if let Some(node) = &node {
        uri = remember(node, uri, &name, &ppd.device_id(), notify)?;
    }

    let mut settings = Settings {
        description: request.description,
        location: request.location,
        shared: request.shared.then_some(true),
        ..Settings::default()
    };
    let added = Added { name: name.clone(), uri: uri.clone(), is_new: existing.is_none() };
    if let Some(queue) = existing {
        // A new PPD would undo the user's option changes.
        let is_other_model = |_: &_| ppd.attribute("NickName") != Some(&queue.driver);
        settings.ppd = model.filter(is_other_model).map(|_| ppd.clone());
        settings.uri = Some(uri).filter(|uri| queue.device().as_ref() != Some(uri));
        scheduler.change(&name, settings)?;
        scheduler.upgrade(queue)?;
    } else {
        settings.description.get_or_insert_with(|| ppd.device_id().make_and_model());
        scheduler.create(
            &name,
            Settings { uri: Some(uri), ppd: Some(ppd.with_last_device(&id)), ..settings },
        )?;
    }
    Ok(added)
}

/// The queue's name, and the queue if it is there already.
fn choose_queue<'a>(
    name: Option<String>,
    uri: &DeviceUri,
    queues: &'a [Queue],
) -> Result<(String, Option<&'a Queue>)> {
    let family_of = |queue: &Queue| queue.device().map(|its| its.family);
    if let Some(other) =
        queues_of(uri, queues).find(|its| family_of(its) != Some(uri.family.clone()))
    {
        let (name, word) = (&other.name, shell_word(&other.name));
        bail!(
            "The queue {name} has this device in another family. Run \"sudo platen remove {word}\" first."
        );
    }
    let existing = match &name {
        Some(name) => queues.iter().find(|queue| queue.is_named(name)),
        None => queues_of(uri, queues).next(),
    };
    let Some(queue) = existing else {
        return Ok((name.unwrap_or_else(|| queues::free_name(&uri.family, queues)), None));
    };
    ensure!(
        family_of(queue).as_ref() == Some(&uri.family),
        "There is a queue {} for some other printer. Choose another --name.",
        queue.name
    );
    Ok((queue.name.clone(), Some(queue)))
}

fn check(driver: &Kind, uri: &DeviceUri, notify: Notify) -> Result<DeviceId> {
    let answer: Result<_, Fault> = match Automatic::of_family(&uri.family) {
        Some(kind) => kind.greet_patiently(uri, |why| notify(Notice::Info(why.to_owned()))),
        None => devices::ask(driver, uri),
    };
    answer.map_err(|fault| anyhow!("{fault} To make the queue all the same, add --no-check."))
}

/// Has udev give the node to cupsd's group under a lasting name, and returns the URI with that name.
fn remember(
    node: &Path,
    uri: DeviceUri,
    queue: &str,
    model: &DeviceId,
    notify: Notify,
) -> Result<DeviceUri> {
    let all = usb_nodes();
    let usb = all.iter().find(|usb| usb.node == node);
    let is_automatic = usb.and_then(Candidate::of).is_some_and(|it| it.kind.family == uri.family);
    if !system::has_udev() {
        notify(Notice::Warning(
            "udev is not running, so see to it yourself that cupsd's group can open the device."
                .into(),
        ));
        return Ok(uri);
    }
    if is_automatic {
        system::replay(node)?;
    }
    if !is_automatic || Links::read().name_of(node).is_none() {
        let mut remembered = Remembered::load()?;
        let entry = Entry {
            queue: queue.to_owned(),
            model: model.get("MDL").unwrap_or_default().to_owned(),
            ..take_entry(&mut remembered, node, &uri, &all, notify)
        };
        remembered.entries.push(entry);
        remembered.save()?;
        system::replay(node)?;
    }
    let link = Links::read().name_of(node).map(links::path);
    let path = link.context("udev doesn't have Platen's rules. Run \"sudo platen setup\".")?;
    Ok(DeviceUri { path, ..uri })
}

/// An entry for the node, in place of any that it had, and under the same link.
fn take_entry(
    remembered: &mut Remembered,
    node: &Path,
    uri: &DeviceUri,
    all: &[UsbNode],
    notify: Notify,
) -> Entry {
    let usb = all.iter().find(|usb| usb.node == node);
    let serial = Identities::unique_serial(node, all);
    if usb.is_some() && serial.is_none() {
        notify(Notice::Warning(
            "The device has no serial number of its own, so keep it in this USB socket.".into(),
        ));
    }
    let identity = serial.unwrap_or_else(|| Identities::of(node, all).by_place);
    let links = Links::read();
    let current = links.name_of(node).map(str::to_owned);
    remembered.entries.retain(|entry| entry.identity != identity && entry.link_name() != current);

    let port = node.file_name().unwrap_or_default().to_string_lossy();
    let mark = usb.map_or(&*port, |usb| usb.serial.as_deref().unwrap_or_default());
    let base = links::base_name(&[&uri.family, mark]);
    let is_free = |name: &String| {
        !links.0.contains_key(name)
            && remembered.entries.iter().all(|entry| entry.link_name().as_ref() != Some(name))
    };
    let name = current.or_else(|| numbered(&base, links::TWIN_MARK).find(is_free));
    let uri = DeviceUri { path: links::path(&name.unwrap_or_default()), ..uri.clone() }.to_string();
    Entry { identity, uri, queue: String::new(), model: String::new() }
}
