//! Opens the link that a device URI names, and greets the printer on it.

use platen_protocol::label::model::is_printer_usb_id;

use super::driver::Printer;
use super::exchange::{Exchange, Framing};
use crate::link::{self, Node, NodeClass, Serial};
use crate::usb::UsbNode;
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Link};

pub const PARAMETERS: &[&str] = &["counters", "framing"];
pub const BLUETOOTH_PREFIX: &str = "/ble/";
/// A pseudo-terminal takes any speed.
const ANY_BAUD: u32 = 115_200;

/// For what only a label printer can do, such as changing its settings.
pub fn connect(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Printer, Fault> {
    uri.check_parameters(PARAMETERS)?;
    greet(link::traced_if_asked(open(uri, attendant)?, uri)?, uri, attendant)
}

pub fn open(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    if let Some(address) = uri.path.strip_prefix(BLUETOOTH_PREFIX) {
        return link::ble::connect(address, attendant);
    }
    let Some(class) = NodeClass::of(&uri.path) else {
        return Ok(Box::new(Serial::open(&uri.path, ANY_BAUD)?));
    };
    // Node numbers change with replugging, and another device might act on what we send.
    if UsbNode::at(&uri.path).is_none_or(|node| !is_printer_usb_id(node.vendor, node.product)) {
        let message = format!(
            "{} is not a DothanTech printer. \"lpinfo -v\" lists those that are plugged in.",
            uri.path
        );
        return Err(Fault::new(Cause::Setup, message));
    }
    Ok(Box::new(Node::open(&uri.path, class)?))
}

pub fn identify(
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
    Printer::greet(Exchange::new(link, uri.choice("framing", &framings)?), uses_counters, attendant)
}
