//! Draws on an Open Plot machine.

mod driver;
mod exchange;

use platen_protocol::plotter::{Area, BAUD, Dialect, Gearing};

use crate::link::Serial;
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Kind, Link};
use driver::Plotter;
use exchange::Exchange;

/// Nothing is discovered: the machine has a plain Arduino's USB id, and opening a port to ask
/// would reset every other Arduino too.
pub const KIND: Kind =
    Kind { parameters: &["dialect", "area", "scale", "axes"], open, identify, discover: Vec::new };

fn open(uri: &DeviceUri, _: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    Ok(Box::new(Serial::open(&uri.path, BAUD)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let dialect = uri.choice("dialect", &[("spec", Dialect::Spec), ("ruth", Dialect::Ruth)])?;
    let mut exchange = Exchange::new(link, dialect, area(uri)?, gearing(uri)?);
    exchange.start(&uri.path, attendant)?;
    Ok(Box::new(Plotter::new(exchange)))
}

pub fn gearing(uri: &DeviceUri) -> Result<Gearing, Fault> {
    let text = uri.parameter("scale").unwrap_or("100x100");
    let Area { width, height } = text.parse().map_err(|()| {
        let message = format!(
            "scale={text} in the device URI is not valid. Use two percentages, such as 98.5x100."
        );
        Fault::new(Cause::Setup, message)
    })?;
    let is_swapped = uri.choice("axes", &[("straight", false), ("swapped", true)])?;
    Ok(Gearing { scale: [width.0 / 100.0, height.0 / 100.0], is_swapped })
}

pub fn area(uri: &DeviceUri) -> Result<Area, Fault> {
    let Some(text) = uri.parameter("area") else { return Ok(Area::PUBLISHED) };
    text.parse().map_err(|()| {
        let message =
            format!("area={text} in the device URI is not valid. Use {}.", Area::EXPECTED);
        Fault::new(Cause::Setup, message)
    })
}
