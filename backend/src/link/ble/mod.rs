//! A label printer over Bluetooth Low Energy, through BlueZ.

mod bluez;
mod connection;
mod faults;
mod le_request;
mod paced;
mod service;
mod sockets;

use std::cmp::Reverse;
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::{GLANCE, Link};
use crate::{Attendant, Cause, Fault};
use bluez::{ADAPTER, Bluez, CHARACTERISTIC, DEVICE, Object, SERVICE};
use connection::Connection;
use faults::{no_services, out_of_reach, refused};
use paced::Paced;
use sockets::Sockets;

const DISCOVERY_SCAN: Duration = Duration::from_secs(3);
const SEARCH_TIMEOUT: Duration = Duration::from_secs(10);
const SERVICES_TIMEOUT: Duration = Duration::from_secs(20);

/// What a device advertises.
pub struct Seen {
    pub address: String,
    pub name: String,
    /// Their UUIDs, in full.
    pub services: Vec<String>,
}

impl Seen {
    /// `service` may be in Bluetooth's short form.
    pub fn offers(&self, service: &str) -> bool {
        self.services.iter().any(|own| service::is_uuid(own, service))
    }
}

/// Each device that is in range or already known. None without BlueZ.
pub fn devices_in_range() -> Vec<Seen> {
    let Some(bluez) = Bluez::open() else { return Vec::new() };
    let Ok(_scan) = Scan::start(&bluez) else { return Vec::new() };
    sleep(DISCOVERY_SCAN);
    let entry = |it: &Object| Seen {
        address: it.text("Address").to_owned(),
        name: it.text("Name").to_owned(),
        services: it.texts("UUIDs"),
    };
    let mut seen: Vec<_> = bluez.objects(DEVICE).unwrap_or_default().iter().map(entry).collect();
    // Of two adapters that saw one device, the one that knows more is kept.
    seen.sort_by_key(|it| (it.address.clone(), Reverse((it.services.len(), it.name.len()))));
    seen.dedup_by(|a, b| a.address == b.address);
    seen
}

/// The address and name of each of those.
pub fn scan() -> Vec<(String, String)> {
    devices_in_range().into_iter().map(|seen| (seen.address, seen.name)).collect()
}

/// `address` is six bytes in hexadecimal, joined by hyphens or colons.
pub fn connect(address: &str, attendant: &dyn Attendant) -> Result<Box<dyn Link>, Fault> {
    let address = parse_address(address)?;
    let bluez = Bluez::open().ok_or_else(|| {
        let message = "The Bluetooth service isn't running. Install bluez, and run \"sudo systemctl start bluetooth\".";
        Fault::new(Cause::Absent, message)
    })?;
    let device = find(&bluez, &address, attendant)?;
    let connection = Connection::establish(&bluez, &device, attendant)?;
    let services_of = |device: &Object| {
        let mut services = bluez.objects(SERVICE).unwrap_or_default();
        services.retain(|service| service.is_part_of(device));
        services
    };
    // A BR/EDR link has services resolved too, but none of these.
    let is_resolved = |it: &Object| {
        it.path == device.path && it.is("ServicesResolved") && !services_of(it).is_empty()
    };
    let device = await_device(&bluez, SERVICES_TIMEOUT, attendant, is_resolved)?
        .ok_or_else(|| no_services(&address))?;

    let services = services_of(&device);
    let characteristics = bluez.objects(CHARACTERISTIC).map_err(refused)?;
    let choice = service::choose(device.text("Name"), &services, &characteristics);
    let choice = choice.ok_or_else(|| {
        let message = format!("{address} has no printing service. Check the device URI.");
        Fault::new(Cause::Setup, message)
    })?;
    Ok(Box::new(Paced::new(Sockets::acquire(connection, &choice, &address)?, choice.pacing)))
}

fn parse_address(text: &str) -> Result<String, Fault> {
    let bytes: Vec<&str> = text.split(['-', ':']).collect();
    let is_byte = |byte: &&str| byte.len() == 2 && byte.bytes().all(|it| it.is_ascii_hexdigit());
    if bytes.len() == 6 && bytes.iter().all(is_byte) {
        return Ok(bytes.join(":").to_ascii_uppercase());
    }
    let message = format!(
        "\"{text}\" is not a Bluetooth address. Write it as in platen://label/ble/AA-BB-CC-DD-EE-FF."
    );
    Err(Fault::new(Cause::Setup, message))
}

/// BlueZ forgets a device that isn't paired soon after it was last seen, so this may have to scan.
fn find(bluez: &Bluez, address: &str, attendant: &dyn Attendant) -> Result<Object, Fault> {
    let is_it = |device: &Object| device.text("Address") == address;
    if let Some(known) = await_device(bluez, Duration::ZERO, attendant, is_it)? {
        return Ok(known);
    }
    let _scan = Scan::start(bluez)?;
    await_device(bluez, SEARCH_TIMEOUT, attendant, is_it)?.ok_or_else(|| out_of_reach(address))
}

fn await_device(
    bluez: &Bluez,
    timeout: Duration,
    attendant: &dyn Attendant,
    is_wanted: impl Fn(&Object) -> bool,
) -> Result<Option<Object>, Fault> {
    let started = Instant::now();
    loop {
        attendant.check_cancelled()?;
        let found = bluez.objects(DEVICE).map_err(refused)?.into_iter().find(&is_wanted);
        if found.is_some() || started.elapsed() >= timeout {
            return Ok(found);
        }
        sleep(GLANCE);
    }
}

struct Scan<'a> {
    bluez: &'a Bluez,
    adapters: Vec<Object>,
}

impl<'a> Scan<'a> {
    fn start(bluez: &'a Bluez) -> Result<Self, Fault> {
        let mut adapters = bluez.objects(ADAPTER).map_err(refused)?;
        adapters.retain(|adapter| adapter.is("Powered") && bluez.start_scan(adapter).is_ok());
        if adapters.is_empty() {
            let message = "No Bluetooth adapter is switched on. Run \"bluetoothctl power on\".";
            return Err(Fault::new(Cause::Absent, message));
        }
        Ok(Self { bluez, adapters })
    }
}

impl Drop for Scan<'_> {
    fn drop(&mut self) {
        for adapter in &self.adapters {
            let _ = self.bluez.call(&adapter.path, ADAPTER, "StopDiscovery", &());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_in_either_spelling() {
        for text in ["aa-bb-cc-00-11-22", "AA:BB:CC:00:11:22"] {
            assert_eq!(parse_address(text).unwrap(), "AA:BB:CC:00:11:22");
        }
        for wrong in ["", "AA-BB-CC-00-11", "AA-BB-CC-00-11-2G", "DP27P-Y1234"] {
            assert_eq!(parse_address(wrong).unwrap_err().cause, Cause::Setup);
        }
    }
}
