//! Draws on an Open Plot machine.

mod driver;
mod exchange;

use platen_protocol::plotter::{Area, BAUD, Dialect};

use crate::link::Serial;
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Kind, Link};
use driver::Plotter;
use exchange::Exchange;

/// Nothing is discovered: the machine has a plain Arduino's USB id, and opening a port to ask
/// would reset every other Arduino too.
pub const KIND: Kind =
    Kind { parameters: &["dialect", "area"], open, identify, discover: Vec::new };

fn open(uri: &DeviceUri, _: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    Ok(Box::new(Serial::open(&uri.path, BAUD)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let dialect = uri.choice("dialect", &[("spec", Dialect::Spec), ("ruth", Dialect::Ruth)])?;
    let mut exchange = Exchange::new(link, dialect, area(uri)?);
    exchange.start(&uri.path, attendant)?;
    Ok(Box::new(Plotter::new(exchange)))
}

fn area(uri: &DeviceUri) -> Result<Area, Fault> {
    let Some(text) = uri.parameter("area") else { return Ok(Area::PUBLISHED) };
    text.parse().map_err(|()| {
        let message =
            format!("area={text} in the device URI is not valid. Use {}.", Area::EXPECTED);
        Fault::new(Cause::Setup, message)
    })
}
