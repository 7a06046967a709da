//! Types on a Wheelwriter through its interface board.

pub mod board;
mod typist;

use platen_protocol::device_id::DeviceId;
use platen_protocol::wheelwriter::relay::Dialect;
use platen_protocol::wheelwriter::{FAMILY, console};

use crate::attendant::Unattended;
use crate::link::Serial;
use crate::usb::{UsbNode, stable_path};
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Found, Kind, Link};
use board::Board;
use typist::Typist;

pub const KIND: Kind = Kind { parameters: &["dialect"], open, identify, discover };

pub fn dialect(uri: &DeviceUri) -> Result<Dialect, Fault> {
    uri.choice("dialect", &[("shipped", Dialect::Shipped), ("draft", Dialect::Draft)])
}

fn open(uri: &DeviceUri, _: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    Ok(Box::new(Serial::open(&uri.path, console::BAUD)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let board = Board::at_prompt(link, &uri.path, dialect(uri)?, attendant)?;
    Ok(Box::new(Typist::greet(board)?))
}

/// Lists boards without asking the typewriter anything: if it is off, that would hang the board.
fn discover() -> Vec<Found> {
    let has_the_id =
        |port: &UsbNode| (port.vendor, port.product) == (console::USB_VENDOR, console::USB_PRODUCT);
    let paths = UsbNode::all("tty")
        .into_iter()
        .filter(has_the_id)
        .map(|port| stable_path(&port.node).display().to_string());
    let found = |path: String| Found {
        uri: DeviceUri::new(FAMILY, &path),
        id: DeviceId::new("IBM", "Wheelwriter"),
    };
    paths.filter(|path| may_be_the_board(path)).map(found).collect()
}

/// Any sketch on this Arduino has the same USB id. A port in use is given the benefit of the doubt.
fn may_be_the_board(path: &str) -> bool {
    match Serial::open(path, console::BAUD) {
        Ok(link) => {
            Board::at_prompt(Box::new(link), path, Dialect::Shipped, &mut Unattended).is_ok()
        }
        Err(fault) => fault.cause == Cause::Busy,
    }
}
