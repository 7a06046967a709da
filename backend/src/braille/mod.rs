//! Embosses braille, a line at a time.

mod driver;
mod exchange;

use platen_protocol::braille::Dialect;
use platen_protocol::braille::frame::BAUD;

use crate::link::Serial;
use crate::{Attendant, DeviceUri, Driver, Fault, Kind, Link};
use driver::Embosser;
use exchange::Exchange;

/// Nothing is discovered: the USB id is that of every ST-LINK, and a probe would disturb those.
pub const KIND: Kind = Kind { parameters: &["dialect"], open, identify, discover: Vec::new };

fn open(uri: &DeviceUri, _: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    Ok(Box::new(Serial::open(&uri.path, BAUD)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let mut exchange = Exchange::new(link, &uri.path, uri.choice("dialect", &Dialect::NAMES)?);
    exchange.greet(attendant)?;
    Ok(Box::new(Embosser::new(exchange)))
}
