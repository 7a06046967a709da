//! Prints on DothanTech label printers, over USB or Bluetooth.

mod channel;
mod delivery;
mod discovery;
mod printer;
mod watch;
mod window;

use platen_protocol::device_id::DeviceId;
use platen_protocol::label::model::{MAKER, USB_VENDOR, split_name};

use crate::link::{self, Node, NodeClass, Serial};
use crate::usb::UsbNode;
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Kind, Link};
use channel::{Channel, Framing};
pub use printer::Printer;

pub const KIND: Kind =
    Kind { parameters: &["counters", "framing"], open, identify, discover: discovery::discover };

const BLUETOOTH_PREFIX: &str = "/ble/";
/// A pseudo-terminal takes any speed.
const ANY_BAUD: u32 = 115_200;

/// For what only a label printer can do, such as changing its settings.
pub fn connect(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Printer, Fault> {
    uri.check_parameters(KIND.parameters)?;
    greet(link::traced_if_asked(open(uri, attendant)?, uri)?, uri, attendant)
}

fn open(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    if let Some(address) = uri.path.strip_prefix(BLUETOOTH_PREFIX) {
        return link::ble::connect(address, attendant);
    }
    let Some(class) = NodeClass::of(&uri.path) else {
        return Ok(Box::new(Serial::open(&uri.path, ANY_BAUD)?));
    };
    // Node numbers change with replugging, and another device might act on what we send.
    if UsbNode::at(&uri.path).is_none_or(|node| node.vendor != USB_VENDOR) {
        let message = format!(
            "{} is not a DothanTech printer. \"lpinfo -v\" lists those that are plugged in.",
            uri.path
        );
        return Err(Fault::new(Cause::Setup, message));
    }
    Ok(Box::new(Node::open(&uri.path, class)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    Ok(Box::new(greet(link, uri, attendant)?))
}

fn greet(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &dyn Attendant,
) -> Result<Printer, Fault> {
    let is_bare = uri.path.starts_with(BLUETOOTH_PREFIX)
        || NodeClass::of(&uri.path) == Some(NodeClass::Printer);
    let usual = if is_bare { Framing::Bare } else { Framing::Reports };
    let framings = [("auto", usual), ("reports", Framing::Reports), ("bare", Framing::Bare)];
    let uses_counters = uri.choice("counters", &[("check", true), ("ignore", false)])?;
    Printer::greet(Channel::new(link, uri.choice("framing", &framings)?), uses_counters, attendant)
}

/// From `MODEL-SERIAL`, or from a model alone.
fn id_from_name(name: &str) -> DeviceId {
    let (model, serial) = split_name(name);
    let model = if model.is_empty() { "Label Printer" } else { model };
    let id = DeviceId::new(MAKER, model).with("CLS", "PRINTER");
    if serial.is_empty() { id } else { id.with("SN", serial).with("NAME", name) }
}
