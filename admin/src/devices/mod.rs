//! Which devices are ours, and what they are called from one plugging to the next.

pub mod automatic;
pub mod links;
pub mod remembered;
pub mod survey;
pub mod target;

use std::path::{Path, PathBuf};

use platen_backend::usb::UsbNode;
use platen_backend::{Attendant, Cause, DeviceUri, Event, Fault, Kind};
use platen_protocol::device_id::DeviceId;

pub use crate::numbering::numbered;

pub fn usb_nodes() -> Vec<UsbNode> {
    ["tty", "hidraw", "usbmisc"].into_iter().flat_map(UsbNode::all).collect()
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

/// Whether our udev rules can set a node's owner, as they can't a pseudo-terminal's.
pub fn is_under_udev(node: &Path) -> bool {
    let is_in = |class: &&str| {
        let name = node.strip_prefix("/dev").ok().filter(|name| name.iter().count() == 1);
        name.is_some_and(|name| Path::new(class).join(name).exists())
    };
    ["/sys/class/tty", "/sys/class/hidraw"].iter().any(is_in)
        || links::Links::read().name_of(node).is_some()
}

/// Opens a device for long enough to hear what it is and how it is set.
pub fn ask(kind: &Kind, uri: &DeviceUri) -> Result<DeviceId, Fault> {
    let mut driver = without_waiting(|attendant| kind.connect(uri, attendant))?;
    let id = driver.device_id();
    driver.close().map(|()| id)
}

/// Where a job would wait for someone to act, this fails with what they would have been told.
fn without_waiting<T>(
    exchange: impl FnOnce(&mut dyn Attendant) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let mut attendant = Impatient(None);
    exchange(&mut attendant).map_err(|fault| match attendant.0 {
        Some(request) if fault.cause == Cause::Cancelled => Fault::unresponsive(request),
        _ => fault,
    })
}

struct Impatient(Option<String>);

impl Attendant for Impatient {
    fn report(&mut self, event: Event) {
        if let Event::Waiting { message, .. } = event {
            self.0 = Some(message.to_owned());
        }
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_some()
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_for_a_person_becomes_a_fault_that_says_what_to_do() {
        let outcome =
            without_waiting(|it| it.wait_for_device("timed-out", "Press Shift.", || Ok(false)));
        assert_eq!(outcome, Err(Fault::unresponsive("Press Shift.")));
    }
}
