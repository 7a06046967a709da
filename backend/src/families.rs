//! Each family's driver, for programs that need neither its filter nor its simulator.

use platen_protocol as protocol;
use protocol::device_id::DeviceId;
use protocol::plotter::Area;

use crate::{Cause, DeviceUri, Fault, Found, Kind, braille, label, plotter, wheelwriter};

pub static DRIVERS: &[(&str, Kind)] = &[
    (protocol::wheelwriter::FAMILY, wheelwriter::KIND),
    (protocol::braille::FAMILY, braille::KIND),
    (protocol::plotter::FAMILY, plotter::KIND),
    (protocol::label::FAMILY, label::KIND),
];

pub fn names() -> Vec<&'static str> {
    DRIVERS.iter().map(|(name, _)| *name).collect()
}

pub fn driver(family: &str) -> Result<&'static Kind, Fault> {
    let found = DRIVERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(family));
    found.map(|(_, kind)| kind).ok_or_else(|| unknown(family))
}

pub fn unknown(family: &str) -> Fault {
    let names = names().join(", ");
    Fault::new(Cause::Setup, format!("There is no device family \"{family}\". Use one of {names}."))
}

/// What an embosser or a plotter is, which its URI says since the device can't. `None` for others.
pub fn id_in(uri: &DeviceUri) -> Result<Option<DeviceId>, Fault> {
    Ok(match uri.family.as_str() {
        protocol::braille::FAMILY => Some(braille::id_in(uri)?),
        protocol::plotter::FAMILY => {
            Some(DeviceId::default().with(Area::DEVICE_ID_KEY, plotter::area(uri)?))
        }
        _ => None,
    })
}

/// The devices of every family that can be seen now.
pub fn discover() -> Vec<Found> {
    DRIVERS.iter().flat_map(|(_, kind)| (kind.discover)()).collect()
}
