//! Types on a Wheelwriter through its interface board.

mod code_key;
mod driver;
pub mod exchange;
pub mod live;
pub mod port_sharing;
pub mod startup;

use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use platen_protocol::device_id::DeviceId;
use platen_protocol::wheelwriter::relay::Dialect;
use platen_protocol::wheelwriter::{FAMILY, console};

use crate::attendant::Unattended;
use crate::link::{GLANCE, Serial};
use crate::usb::{LINKS, UsbNode, stable_path};
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Found, Kind, Link};
use driver::Typewriter;
use exchange::Board;
use port_sharing::Turn;

// These two modules were released under other names.
pub use {exchange as board, port_sharing as turns};

pub const KIND: Kind = Kind { parameters: &["dialect"], open, identify, discover };

/// How long the hot-plug service has the port each time that it greets a silent board.
const HOTPLUG_GREETING: Duration = Duration::from_secs(4);
/// The board drops a half-sent frame after a second, and Linux notes a write to a port within eight.
const LEFT_ALONE: Duration = Duration::from_secs(10);

pub fn dialect(uri: &DeviceUri) -> Result<Dialect, Fault> {
    uri.choice("dialect", &[("shipped", Dialect::Shipped), ("draft", Dialect::Draft)])
}

/// Takes the port. A keyboard bridge on it gives way until the link is dropped.
pub fn open(uri: &DeviceUri, attendant: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    let turn = Turn::take(&uri.path, attendant)?;
    let mut port = Serial::open(&uri.path, console::BAUD);
    let asked = Instant::now();
    while port.as_ref().is_err_and(|fault| fault.cause == Cause::Busy)
        && asked.elapsed() < HOTPLUG_GREETING
        && unnamed_new_ports()
            .any(|node| stable_path(Path::new(&node)) == Path::new(&uri.path) || node == uri.path)
    {
        attendant.check_cancelled()?;
        sleep(GLANCE);
        port = Serial::open(&uri.path, console::BAUD);
    }
    let port = port.map_err(|fault| {
        let awaits_its_name = fault.cause == Cause::Absent && uri.path.starts_with(LINKS);
        let starting = unnamed_new_ports().find(|_| awaits_its_name);
        starting.map_or(fault, |node| startup::starting(&node))
    })?;
    let began_clean = turn.is_some() || was_left_alone(&uri.path);
    Ok(Box::new(Borrowed { port, _turn: turn, began_clean }))
}

fn was_left_alone(path: &str) -> bool {
    let written = std::fs::metadata(path).and_then(|node| node.modified());
    written.is_ok_and(|at| at.elapsed().is_ok_and(|since| since > LEFT_ALONE))
}

/// Boards that may still be starting. udev gives one its lasting name only once it has answered.
fn unnamed_new_ports() -> impl Iterator<Item = String> {
    let unnamed = ports().filter(|node| !stable_path(node).starts_with(LINKS));
    unnamed
        .map(|node| node.display().to_string())
        .filter(|node| !startup::time_left(node).is_zero())
}

/// The serial ports that have the board's USB id.
fn ports() -> impl Iterator<Item = PathBuf> {
    let has_the_id =
        |port: &UsbNode| (port.vendor, port.product) == (console::USB_VENDOR, console::USB_PRODUCT);
    UsbNode::all("tty").into_iter().filter(has_the_id).map(|port| port.node)
}

/// The port comes first, so that it is closed before the turn ends.
struct Borrowed {
    port: Serial,
    _turn: Option<Turn>,
    began_clean: bool,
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

    fn began_clean(&self) -> bool {
        self.began_clean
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
    let paths = ports().map(|node| stable_path(&node).display().to_string());
    let found = |path: String| Found {
        uri: DeviceUri::new(FAMILY, &path),
        id: DeviceId::new("IBM", "Wheelwriter"),
    };
    paths.filter(|path| may_be_the_board(path)).map(found).collect()
}

/// Any sketch on this Arduino has the same USB id. A port that is in use, or was plugged in a moment
/// ago, is given the benefit of the doubt.
fn may_be_the_board(path: &str) -> bool {
    match Serial::open(path, console::BAUD) {
        Ok(link) => {
            let board = Board::at_prompt_now(Box::new(link), path, Dialect::Shipped, &Unattended);
            board.err().is_none_or(|fault| startup::is_starting(&fault))
        }
        Err(fault) => fault.cause == Cause::Busy,
    }
}
