//! The devices that `platen add` was told about, so that udev knows them from then on.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use platen_backend::DeviceUri;
use platen_backend::usb::UsbNode;
use serde::{Deserialize, Serialize};

use crate::atomic_write::replace_file;

pub const PATH: &str = "/etc/platen/devices.toml";
const HEADING: &str = "# Written by \"platen add\" and \"platen remove\".\n\n";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// One of the device's [`Identities`].
    pub identity: String,
    /// Its path is the device's link in `/dev/platen`.
    pub uri: String,
    /// The name and the model for a new queue, should the device have none.
    pub queue: String,
    pub model: String,
}

impl Entry {
    pub fn device(&self) -> Option<DeviceUri> {
        self.uri.parse().ok()
    }

    pub fn link_name(&self) -> Option<String> {
        Some(Path::new(&self.device()?.path).file_name()?.to_str()?.to_owned())
    }
}

/// The ways to know a node again.
pub struct Identities {
    /// By where it is plugged in.
    pub by_place: String,
    /// By its serial number, wherever it is plugged in.
    pub by_serial: Option<String>,
}

impl Identities {
    pub fn of(node: &Path, all: &[UsbNode]) -> Self {
        let Some(usb) = all.iter().find(|usb| usb.node == node) else {
            return Self { by_place: node.display().to_string(), by_serial: None };
        };
        let kind =
            format!("usb {:04x}:{:04x} interface {}", usb.vendor, usb.product, usb.interface);
        Self {
            by_place: format!("{kind} socket {}", usb.socket),
            by_serial: usb.serial.as_ref().map(|serial| format!("{kind} serial {serial}")),
        }
    }

    /// Cheap serial adapters have no serial number, or all have the same one. Knowing those by their
    /// id alone would send a job to whichever gadget was plugged in first.
    pub fn unique_serial(node: &Path, all: &[UsbNode]) -> Option<String> {
        let own = Self::of(node, all).by_serial?;
        let is_alike = |usb: &&UsbNode| Self::of(&usb.node, all).by_serial.as_ref() == Some(&own);
        (all.iter().filter(is_alike).count() == 1).then_some(own)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Remembered {
    #[serde(default, rename = "device")]
    pub entries: Vec<Entry>,
}

impl Remembered {
    pub fn load() -> Result<Self> {
        let text = match fs::read_to_string(PATH) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text.with_context(|| format!("Cannot read {PATH}:"))?,
        };
        toml::from_str(&text).with_context(|| format!("{PATH} is damaged. Correct or delete it."))
    }

    /// With no entries there is no file, and udev doesn't ask about other devices.
    pub fn save(&self) -> Result<()> {
        let path = PathBuf::from(PATH);
        let saved = if self.entries.is_empty() {
            fs::remove_file(&path).map(|()| drop(path.parent().map(fs::remove_dir)))
        } else {
            let text = format!("{HEADING}{}", toml::to_string(self)?);
            replace_file(&path, text.as_bytes(), 0o644)
        };
        saved.with_context(|| format!("Cannot write {PATH}:"))
    }

    pub fn find(&self, node: &Path, all: &[UsbNode]) -> Option<&Entry> {
        let Identities { by_place, by_serial } = Identities::of(node, all);
        let with = |identity: String| self.entries.iter().find(|entry| entry.identity == identity);
        with(by_place).or_else(|| with(by_serial?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(node: &str, serial: Option<&str>, socket: &str) -> UsbNode {
        let (serial, socket) = (serial.map(str::to_owned), socket.to_owned());
        UsbNode { node: node.into(), vendor: 0x0403, product: 0x6001, serial, interface: 0, socket }
    }

    fn remember(usb: &UsbNode, all: &[UsbNode]) -> Remembered {
        let identity = Identities::unique_serial(&usb.node, all)
            .unwrap_or_else(|| Identities::of(&usb.node, all).by_place);
        let entry = Entry { identity, uri: "u".into(), queue: "q".into(), model: "m".into() };
        toml::from_str(&toml::to_string(&Remembered { entries: vec![entry] }).unwrap()).unwrap()
    }

    fn knows(remembered: &Remembered, usb: UsbNode) -> bool {
        remembered.find(&usb.node.clone(), &[usb]).is_some()
    }

    #[test]
    fn a_device_with_a_serial_number_is_known_in_any_socket() {
        let all = [adapter("/dev/ttyUSB0", Some("A\"\n1"), "pci-1")];
        let remembered = remember(&all[0], &all);
        assert!(knows(&remembered, adapter("/dev/ttyUSB4", Some("A\"\n1"), "pci-2")));
        assert!(!knows(&remembered, adapter("/dev/ttyUSB0", Some("B"), "pci-1")));
    }

    #[test]
    fn a_device_that_looks_like_others_is_known_by_its_socket() {
        for serial in [None, Some("A50285BI")] {
            let all = [
                adapter("/dev/ttyUSB0", serial, "pci-1"),
                adapter("/dev/ttyUSB1", serial, "pci-2"),
            ];
            let remembered = remember(&all[0], &all);
            assert!(knows(&remembered, adapter("/dev/ttyUSB4", serial, "pci-1")));
            assert!(!knows(&remembered, all[1].clone()));
        }
    }

    #[test]
    fn the_file_of_the_first_release_is_read() {
        let text = "[[device]]\nidentity = \"usb 0403:6001 interface 0 serial A1\"\nuri = \"platen://plotter/dev/platen/plotter-A1?dialect=ruth\"\nqueue = \"plotter\"\nmodel = \"Open Plot\"\n";
        let remembered: Remembered = toml::from_str(text).unwrap();
        assert!(knows(&remembered, adapter("/dev/ttyUSB0", Some("A1"), "pci-1")));
        assert_eq!(remembered.entries[0].link_name().unwrap(), "plotter-A1");
    }
}
