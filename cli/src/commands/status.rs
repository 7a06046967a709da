use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, bail};
use platen_admin::cups::queues::Queue;
use platen_admin::devices;
use platen_admin::devices::automatic::Automatic;
use platen_admin::devices::survey::{Device, Survey};
use platen_backend::Fault;
use platen_protocol::device_id::DeviceId;
use platen_protocol::text::one_line;
use serde::Serialize;

use super::choice::Choice;
use crate::families::Family;
use crate::terminal::{show, warn};

/// The keys of a device id that the heading shows, or that tell a person nothing.
const NOT_SETTINGS: [&str; 4] = ["MFG", "MDL", "CLS", "CMD"];

#[derive(clap::Args)]
#[command(
    after_help = "A device that is named is asked for its settings. Switch a typewriter on first: asking one that is off hangs its board."
)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    cups_running: bool,
    devices: Vec<DeviceReport>,
    queues: Vec<Queue>,
    bridges: Vec<Bridge>,
}

#[derive(Serialize)]
struct DeviceReport {
    uri: String,
    family: String,
    node: Option<PathBuf>,
    connected: Option<bool>,
    name: String,
    id: BTreeMap<String, String>,
    /// Why it didn't answer.
    error: Option<String>,
    queues: Vec<String>,
}

#[derive(Serialize)]
struct Bridge {
    uri: String,
    unit: String,
    state: String,
}

pub fn run(Arguments { choice, json }: Arguments) -> Result<()> {
    let Survey { mut devices, is_narrowed, cups_error, settings_error } = Survey::take(choice)?;
    devices.retain(|device| !device.is_doubtful);
    let bridge = |device: &Device| {
        device.bridge().map(|(unit, state)| Bridge { uri: device.uri.to_string(), unit, state })
    };
    let report = Report {
        cups_running: cups_error.is_none(),
        bridges: devices.iter().filter_map(bridge).collect(),
        queues: devices.iter().flat_map(|device| device.queues.clone()).collect(),
        devices: devices.iter().map(|device| describe(device, is_narrowed)).collect(),
    };
    if json {
        show(&serde_json::to_string_pretty(&report)?);
    } else {
        show_report(&report);
        cups_error.into_iter().chain(settings_error).for_each(|error| warn(&error.to_string()));
    }
    match report.devices.first().and_then(|device| device.error.as_ref()) {
        Some(error) if is_narrowed => bail!("{error}"),
        _ => Ok(()),
    }
}

fn describe(device: &Device, is_named: bool) -> DeviceReport {
    let answer = ask(device, is_named);
    let id = answer.clone().and_then(Result::ok).unwrap_or_else(|| device.id.clone());
    let name = Some(id.make_and_model()).filter(|name| !name.is_empty());
    let driver = || Some(device.queues.first()?.driver.split(',').next()?.to_owned());
    DeviceReport {
        uri: device.uri.to_string(),
        family: device.uri.family.clone(),
        node: device.node.clone(),
        connected: device.is_connected().or(answer.as_ref().map(Result::is_ok)),
        name: name.or_else(driver).unwrap_or_else(|| device.uri.family.clone()),
        id: id.fields().map(|(key, value)| (key.to_owned(), value.to_owned())).collect(),
        error: answer.and_then(Result::err).map(|fault| fault.message),
        queues: device.queues.iter().map(|queue| queue.name.clone()).collect(),
    }
}

/// `None` for a device that is better left alone.
fn ask(device: &Device, is_named: bool) -> Option<Result<DeviceId, Fault>> {
    if device.is_printing() {
        return None;
    }
    if is_named {
        return Some(devices::ask(&Family::named(&device.uri.family).ok()?.driver, &device.uri));
    }
    // A board's greeting tells nothing new, and would interrupt the keyboard.
    let kind = Automatic::of_family(&device.uri.family).filter(|kind| !kind.shares_its_id)?;
    device.may_be_opened().then(|| (kind.greet)(&device.uri))
}

fn show_report(report: &Report) {
    if report.devices.is_empty() {
        show("No device is known. Plug one in, or run \"platen add\".");
    }
    for device in &report.devices {
        let line = |label: &str, text: &str| show(&format!("  {label:15} {}", one_line(text)));
        let presence = match (&device.node, device.connected) {
            (Some(node), _) => format!("on {}", node.display()),
            (None, Some(false)) => "not connected".to_owned(),
            (None, _) => "on Bluetooth".to_owned(),
        };
        show(&one_line(&format!("{}, {presence}", device.name)));
        line("Device:", &device.uri);
        for (key, value) in device.id.iter().filter(|(key, _)| !NOT_SETTINGS.contains(&&key[..])) {
            line(&format!("{key}:"), value);
        }
        device.error.iter().for_each(|error| line("Trouble:", error));
        for queue in report.queues.iter().filter(|queue| device.queues.contains(&queue.name)) {
            line("Queue:", &summary(queue));
        }
        if device.queues.is_empty() && report.cups_running {
            line("Queue:", "none");
        }
        for bridge in report.bridges.iter().filter(|bridge| bridge.uri == device.uri) {
            line("Keyboard:", &format!("{} ({})", bridge.state, bridge.unit));
        }
    }
}

fn summary(queue: &Queue) -> String {
    let jobs = format!("{} job{}", queue.jobs, if queue.jobs == 1 { "" } else { "s" });
    let facts = [
        Some(&*queue.name),
        Some(&*queue.state),
        (queue.jobs > 0).then_some(&*jobs),
        (!queue.accepting).then_some("rejecting jobs"),
        queue.shared.then_some("shared"),
    ];
    let facts = facts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let is_news = !queue.message.is_empty() && (queue.jobs > 0 || queue.state != "idle");
    if is_news { format!("{facts}. {}", queue.message) } else { facts }
}
