//! What there is on this machine, found without opening any device.

use std::path::PathBuf;

use anyhow::{Context, Result};
use nix::unistd::{AccessFlags, access};
use platen_backend::usb::stable_path;
use platen_backend::{DeviceUri, families};
use platen_protocol::device_id::DeviceId;

use super::automatic::Candidate;
use super::links::{self, Links};
use super::remembered::{Entry, Remembered};
use super::{are_one_device, is_bluetooth, node_of, usb_nodes};
use crate::cups::queues::{Queue, Scheduler};
use crate::system;

/// Narrows a survey to one queue's device, or to a device that needs no queue.
#[derive(Default)]
pub struct Choice {
    pub queue: Option<String>,
    pub device: Option<DeviceUri>,
}

pub struct Device {
    pub uri: DeviceUri,
    pub node: Option<PathBuf>,
    /// What its USB id says.
    pub id: DeviceId,
    pub queues: Vec<Queue>,
    /// Whether udev has taken it for ours.
    pub has_link: bool,
    /// Whether a shared USB id is the only sign that it is ours.
    pub is_doubtful: bool,
}

impl Device {
    /// `None` where only connecting would tell.
    pub fn is_connected(&self) -> Option<bool> {
        (!is_bluetooth(&self.uri)).then_some(self.node.is_some())
    }

    /// Whether it has a node that this user may use.
    pub fn may_be_opened(&self) -> bool {
        let wanted = AccessFlags::R_OK | AccessFlags::W_OK;
        self.node.as_ref().is_some_and(|node| access(node, wanted).is_ok())
    }

    pub fn is_printing(&self) -> bool {
        self.queues.iter().any(Queue::is_printing)
    }

    /// The unit that should be running for it, and that unit's state.
    pub fn bridge(&self) -> Option<(String, String)> {
        let has_keys = self.has_link && self.uri.family == platen_protocol::wheelwriter::FAMILY;
        let unit = system::unit("bridge", self.node.as_ref().filter(|_| has_keys)?);
        system::unit_state(&unit).map(|state| (unit, state))
    }
}

pub struct Survey {
    pub devices: Vec<Device>,
    /// Whether the user named the one device.
    pub is_narrowed: bool,
    /// Why the queues are unknown.
    pub cups_error: Option<anyhow::Error>,
    /// Why the added devices are unknown.
    pub settings_error: Option<anyhow::Error>,
}

impl Survey {
    pub fn take(choice: impl Into<Choice>) -> Result<Self> {
        let choice = choice.into();
        let queues = Scheduler::connect().and_then(|scheduler| scheduler.queues());
        let (queues, cups_error) = match queues {
            Err(error) if choice.queue.is_some() => return Err(error),
            other => or_nothing(other),
        };
        let (remembered, settings_error) = or_nothing(Remembered::load());
        let chosen = match choice.queue {
            Some(name) => Some(device_of(&name, &queues)?),
            None => choice.device,
        };
        if let Some(uri) = &chosen {
            uri.check_parameters(families::driver(&uri.family)?.parameters)?;
        }
        let mut survey =
            Self { devices: Vec::new(), is_narrowed: chosen.is_some(), cups_error, settings_error };
        let links = Links::read();
        let added = remembered.entries.iter().filter_map(Entry::device);
        for uri in chosen.into_iter().chain(queues.iter().filter_map(Queue::device)).chain(added) {
            survey.note(uri, &queues, &links);
        }
        survey.note_usb(&queues, &links);
        if survey.is_narrowed {
            survey.devices.truncate(1);
        }
        Ok(survey)
    }

    fn note(&mut self, uri: DeviceUri, queues: &[Queue], links: &Links) -> &mut Device {
        let known = self.devices.iter().position(|device| are_one_device(&device.uri, &uri));
        let index = known.unwrap_or_else(|| {
            let node = node_of(&uri);
            self.devices.push(Device {
                queues: queues_of(&uri, queues).cloned().collect(),
                has_link: node.as_ref().is_some_and(|node| links.name_of(node).is_some()),
                id: DeviceId::default(),
                is_doubtful: false,
                node,
                uri,
            });
            self.devices.len() - 1
        });
        &mut self.devices[index]
    }

    fn note_usb(&mut self, queues: &[Queue], links: &Links) {
        for usb in usb_nodes() {
            let Some(Candidate { kind, id, base_name }) = Candidate::of(&usb) else { continue };
            // A board that was hung when udev asked is plugged in, though its queue's link is missing.
            let link = links::path(&base_name);
            let unlinked = self.devices.iter_mut().find(|device| {
                device.uri.path == link
                    && device.node.is_none()
                    && links.name_of(&usb.node).is_none()
            });
            if let Some(device) = unlinked {
                (device.node, device.id) = (Some(usb.node), id);
                continue;
            }
            let count = self.devices.len();
            let uri = DeviceUri::new(kind.family, &stable_path(&usb.node).to_string_lossy());
            self.note(uri, queues, links).id = id;
            if let Some(new) = self.devices.get_mut(count) {
                new.is_doubtful = kind.shares_its_id && !new.has_link;
            }
        }
    }
}

pub fn queues_of<'a>(uri: &DeviceUri, queues: &'a [Queue]) -> impl Iterator<Item = &'a Queue> {
    queues.iter().filter(|queue| queue.device().is_some_and(|its| are_one_device(&its, uri)))
}

/// The device of one of our queues.
pub fn device_of(name: &str, queues: &[Queue]) -> Result<DeviceUri> {
    let queue = queues.iter().find(|queue| queue.is_named(name));
    let queue = queue
        .with_context(|| format!("There is no queue \"{name}\". \"platen status\" lists them."))?;
    queue.device().with_context(|| format!("The queue {} is not Platen's.", queue.name))
}

fn or_nothing<T: Default>(outcome: Result<T>) -> (T, Option<anyhow::Error>) {
    outcome.map_or_else(|error| (T::default(), Some(error)), |value| (value, None))
}
