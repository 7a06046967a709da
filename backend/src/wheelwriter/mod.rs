//! Types on a Wheelwriter through its interface board.

mod driver;
pub mod exchange;
pub mod port_sharing;

use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::wheelwriter::relay::Dialect;
use platen_protocol::wheelwriter::{FAMILY, console};

use crate::attendant::Unattended;
use crate::link::Serial;
use crate::usb::{UsbNode, stable_path};
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Found, Kind, Link};
use driver::Typewriter;
use exchange::Board;
use port_sharing::Turn;

// These two modules were released under other names.
pub use {exchange as board, port_sharing as turns};

pub const KIND: Kind = Kind { parameters: &["dialect"], open, identify, discover };

pub fn dialect(uri: &DeviceUri) -> Result<Dialect, Fault> {
    uri.choice("dialect", &[("shipped", Dialect::Shipped), ("draft", Dialect::Draft)])
}

/// Takes the port. A keyboard bridge on it gives way until the link is dropped.
pub fn open(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    let turn = Turn::take(&uri.path, attendant)?;
    Ok(Box::new(Borrowed { port: Serial::open(&uri.path, console::BAUD)?, _turn: turn }))
}

/// The port comes first, so that it is closed before the turn ends.
struct Borrowed {
    port: Serial,
    _turn: Option<Turn>,
}

impl Link for Borrowed {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.port.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        self.port.receive(timeout)
    }

    fn now(&self) -> Duration {
        self.port.now()
    }
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let board = Board::at_prompt(link, &uri.path, dialect(uri)?, attendant)?;
    Ok(Box::new(Typewriter::greet(board)?))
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
