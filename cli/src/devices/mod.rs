//! Which devices are ours, and what they are called from one plugging to the next.

pub mod automatic;
pub mod links;
pub mod remembered;
pub mod survey;

use std::path::{Path, PathBuf};

use platen_backend::attendant::Unattended;
use platen_backend::usb::UsbNode;
use platen_backend::{DeviceUri, Fault, Kind};
use platen_protocol::device_id::DeviceId;

pub fn usb_nodes() -> Vec<UsbNode> {
    ["tty", "hidraw"].into_iter().flat_map(UsbNode::all).collect()
}

/// What a URI's path leads to now: nothing for a device that is unplugged, or on Bluetooth.
pub fn node_of(uri: &DeviceUri) -> Option<PathBuf> {
    Path::new(&uri.path).canonicalize().ok()
}

pub fn is_bluetooth(uri: &DeviceUri) -> bool {
    uri.path.starts_with("/ble/")
}

pub fn are_one_device(a: &DeviceUri, b: &DeviceUri) -> bool {
    a.path == b.path
        || (is_bluetooth(a) && a.path.eq_ignore_ascii_case(&b.path))
        || node_of(a).is_some_and(|node| Some(node) == node_of(b))
}

/// Whether udev sets a node's owner, as it doesn't a pseudo-terminal's.
pub fn is_under_udev(node: &Path) -> bool {
    let is_in = |class: &&str| {
        let name = node.strip_prefix("/dev").ok().filter(|name| name.iter().count() == 1);
        name.is_some_and(|name| Path::new(class).join(name).exists())
    };
    ["/sys/class/tty", "/sys/class/hidraw"].iter().any(is_in)
}

/// `base`, and then `base` with 2, 3 and so on after `separator`.
pub fn numbered(base: &str, separator: char) -> impl Iterator<Item = String> {
    let later = (2..).map(move |number: u32| format!("{base}{separator}{number}"));
    std::iter::once(base.to_owned()).chain(later)
}

/// Opens a device for long enough to hear what it is and how it is set.
pub fn ask(kind: &Kind, uri: &DeviceUri) -> Result<DeviceId, Fault> {
    let mut driver = kind.connect(uri, &mut Unattended)?;
    let id = driver.device_id();
    driver.close().map(|()| id)
}
