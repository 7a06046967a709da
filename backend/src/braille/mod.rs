//! Embosses braille, a line at a time.

mod driver;
mod exchange;
mod line_count;
mod replies;

use platen_protocol::braille::Dialect;
use platen_protocol::braille::frame::BAUD;
use platen_protocol::braille::machine::{device_id, most_lines_between_homings};
use platen_protocol::device_id::DeviceId;

use crate::link::Serial;
use crate::{Attendant, Cause, DeviceUri, Driver, Fault, Kind, Link};
use driver::Embosser;
use exchange::Exchange;
use line_count::LineCount;

/// Nothing is discovered: the USB id is that of every ST-LINK, and a probe would disturb those.
pub const KIND: Kind =
    Kind { parameters: &["dialect", "speed"], open, identify, discover: Vec::new };

fn open(uri: &DeviceUri, _: &mut dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    Ok(Box::new(Serial::open(&uri.path, BAUD)?))
}

fn identify(
    link: Box<dyn Link>,
    uri: &DeviceUri,
    attendant: &mut dyn Attendant,
) -> Result<Box<dyn Driver>, Fault> {
    let dialect = uri.choice("dialect", &Dialect::NAMES)?;
    let mut exchange = Exchange::new(link, &uri.path, dialect, speed(uri)?);
    exchange.greet(attendant)?;
    let line_count = most_lines_between_homings(dialect)
        .map(|_| LineCount::carried_over(&uri.path, exchange.now()));
    Ok(Box::new(Embosser::new(exchange, line_count.unwrap_or_default())))
}

pub(crate) fn id_in(uri: &DeviceUri) -> Result<DeviceId, Fault> {
    uri.choice("dialect", &Dialect::NAMES).map(device_id)
}

fn speed(uri: &DeviceUri) -> Result<u32, Fault> {
    let text = uri.parameter("speed").unwrap_or("100");
    text.parse().ok().filter(|percent| (10..=100).contains(percent)).ok_or_else(|| {
        let message = format!(
            "speed={text} in the device URI is not valid. Use a percentage from 10 to 100."
        );
        Fault::new(Cause::Setup, message)
    })
}
