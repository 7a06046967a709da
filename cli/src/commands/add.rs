use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use platen_backend::usb::{UsbNode, stable_path};
use platen_backend::{DeviceUri, Fault};
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;
use platen_protocol::text::one_line;

use crate::cups::queues::{self, Queue, Scheduler, Settings};
use crate::devices::automatic::{Automatic, Candidate};
use crate::devices::links::{self, Links};
use crate::devices::remembered::{Entry, Identities, Remembered};
use crate::devices::survey::queues_of;
use crate::devices::{self, numbered, usb_nodes};
use crate::families::{FAMILIES, Family};
use crate::system::{self, shell_word};
use crate::terminal::{show, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// The device, such as platen://plotter/dev/ttyUSB0; without it, list what could be added
    #[arg(value_name = "URI")]
    device: Option<DeviceUri>,
    /// The queue's name [default: the device's queue if it has one, or else the family's name]
    #[arg(short, long, value_name = "QUEUE", value_parser = queues::parse_name, requires = "device")]
    name: Option<String>,
    /// The model whose PPD the queue gets [default: what the device says]
    #[arg(short, long, requires = "device")]
    model: Option<String>,
    /// What print dialogs call the queue
    #[arg(long, value_name = "TEXT", requires = "device")]
    description: Option<String>,
    /// Where the device stands
    #[arg(long, value_name = "TEXT", requires = "device")]
    location: Option<String>,
    /// Offer the queue to other machines, if CUPS shares printers
    #[arg(long, requires = "device")]
    shared: bool,
    /// Don't ask the device what it is, as when it is switched off
    #[arg(long, requires = "device")]
    no_check: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Some(mut uri) = arguments.device else {
        list_devices();
        return Ok(());
    };
    let family = Family::named(&uri.family)?;
    uri.check_parameters(family.driver.parameters)?;
    let model = arguments.model.map(|model| family.model_id(&model)).transpose()?;
    let node = devices::node_of(&uri).filter(|node| devices::is_under_udev(node));
    ensure!(node.is_none() || system::is_root(), "Only root can add a port. Run this with sudo.");

    let scheduler = Scheduler::connect()?;
    let _lock = queues::lock();
    let queues = scheduler.queues()?;
    let (name, existing) = choose_queue(arguments.name, &uri, &queues)?;
    let id = if arguments.no_check { DeviceId::default() } else { check(family, &uri)? };
    let ppd = family.ppd(model.as_ref().unwrap_or(&id))?;
    let is_a_guess = model.is_none() && id.get("MDL") != ppd.device_id().get("MDL");
    if is_a_guess && existing.is_none() && Ppd::of_family(family.name).count() > 1 {
        let guess = ppd.device_id().make_and_model();
        warn(&format!("The queue gets the PPD of the {guess}. For another, use --model."));
    }
    if let Some(node) = &node {
        uri = remember(node, uri, &name, &ppd.device_id())?;
    }

    let mut settings = Settings {
        description: arguments.description,
        location: arguments.location,
        shared: arguments.shared.then_some(true),
        ..Settings::default()
    };
    let outcome = format!("{} the queue {name} for {uri}", existing.map_or("Made", |_| "Updated"));
    if let Some(queue) = existing {
        // A new PPD would undo the user's option changes.
        let is_other_model = |_: &_| ppd.attribute("NickName") != Some(&queue.driver);
        settings.ppd = model.filter(is_other_model).map(|_| ppd.clone());
        settings.uri = Some(uri).filter(|uri| queue.device().as_ref() != Some(uri));
        scheduler.change(&name, settings)?;
    } else {
        settings.description.get_or_insert_with(|| ppd.device_id().make_and_model());
        scheduler.create(&name, Settings { uri: Some(uri), ppd: Some(ppd), ..settings })?;
    }
    show(&format!("{outcome}\nPrint with: lp -d {} FILE", shell_word(&name)));
    Ok(())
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

fn check(family: &Family, uri: &DeviceUri) -> Result<DeviceId> {
    let answer: Result<_, Fault> = match Automatic::of_family(family.name) {
        Some(kind) => (kind.greet)(uri),
        None => devices::ask(&family.driver, uri),
    };
    answer.map_err(|fault| anyhow!("{fault} To make the queue all the same, add --no-check."))
}

/// Has udev give the node to `lp` under a lasting name, and returns the URI with that name.
fn remember(node: &Path, uri: DeviceUri, queue: &str, model: &DeviceId) -> Result<DeviceUri> {
    let all = usb_nodes();
    let usb = all.iter().find(|usb| usb.node == node);
    let is_automatic = usb.and_then(Candidate::of).is_some_and(|it| it.kind.family == uri.family);
    if !system::has_udev() {
        warn("udev is not running, so see to it yourself that the group lp can open the device.");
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
            ..take_entry(&mut remembered, node, &uri, &all)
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
fn take_entry(remembered: &mut Remembered, node: &Path, uri: &DeviceUri, all: &[UsbNode]) -> Entry {
    let usb = all.iter().find(|usb| usb.node == node);
    let serial = Identities::unique_serial(node, all);
    if usb.is_some() && serial.is_none() {
        warn("The device has no serial number of its own, so keep it in this USB socket.");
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

fn list_devices() {
    let found: Vec<_> = FAMILIES.iter().flat_map(|family| (family.driver.discover)()).collect();
    for device in &found {
        show(&format!("{}\n  {}", device.uri, device.id.make_and_model()));
    }
    let mut ports = UsbNode::all("tty");
    ports
        .retain(|usb| found.iter().all(|it| devices::node_of(&it.uri).as_ref() != Some(&usb.node)));
    for usb in &ports {
        let uri = DeviceUri::new("FAMILY", &stable_path(&usb.node).to_string_lossy());
        let what = format!(
            "Serial port {}, USB {:04x}:{:04x}",
            usb.node.display(),
            usb.vendor,
            usb.product
        );
        show(&format!("{uri}\n  {}", one_line(&what)));
    }
    if found.is_empty() && ports.is_empty() {
        show("No device was found. Plug it in, or switch it on.");
    }
    let families: Vec<&str> = FAMILIES.iter().map(|family| family.name).collect();
    show(&format!(
        "Add one with: sudo platen add platen://FAMILY/PATH\nFAMILY is one of {}.",
        families.join(", ")
    ));
}
