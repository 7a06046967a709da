//! Connects to a device, and disconnects from it again.

use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use super::bluez::{ADAPTER, Bluez, DEVICE, Object};
use super::faults::{error_name, out_of_reach, refused};
use super::le_request::LeRequest;
use crate::link::GLANCE;
use crate::{Attendant, Fault};

const LINK_TIMEOUT: Duration = Duration::from_secs(20);

/// A connected printer doesn't advertise, so one that we connected is let go when we are done.
pub struct Connection {
    pub bluez: Bluez,
    path: String,
    pub is_ours: bool,
    /// It holds the link until bluetoothd does.
    _request: Option<LeRequest>,
}

impl Connection {
    /// A device that is connected already may be so over BR/EDR alone.
    pub fn establish(
        bluez: &Bluez,
        device: &Object,
        attendant: &dyn Attendant,
    ) -> Result<Self, Fault> {
        let adapters = bluez.objects(ADAPTER).map_err(refused)?;
        let adapter = adapters.iter().find(|adapter| device.is_part_of(adapter));
        // A random address exists only on LE, so BlueZ can't choose wrongly for it.
        let request = adapter
            .filter(|_| device.text("AddressType") == "public")
            .and_then(|adapter| LeRequest::start(adapter, device).ok());
        let is_ours = !device.is("Connected");
        let mut connection =
            Self { bluez: bluez.clone(), path: device.path.clone(), is_ours, _request: None };
        match &request {
            Some(request) if !connection.await_link(request, attendant)? => {
                return Err(out_of_reach(device.text("Address")));
            }
            None if is_ours => connection.ask_bluez(attendant)?,
            _ => {}
        }
        connection._request = request;
        Ok(connection)
    }

    /// A printer may ignore the request for a channel, so BlueZ's word counts too.
    fn await_link(&self, request: &LeRequest, attendant: &dyn Attendant) -> Result<bool, Fault> {
        let started = Instant::now();
        loop {
            attendant.check_cancelled()?;
            if let Some(is_reached) = request.outcome(GLANCE) {
                return Ok(is_reached);
            }
            let devices = self.bluez.objects(DEVICE).map_err(refused)?;
            let is_connected = devices.iter().any(|it| it.path == self.path && it.is("Connected"));
            if (is_connected && self.is_ours) || started.elapsed() > LINK_TIMEOUT {
                return Ok(is_connected);
            }
        }
    }

    /// The call can take many seconds, so it is made aside, where a cancel needn't wait for it.
    fn ask_bluez(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        let (bluez, path) = (self.bluez.clone(), self.path.clone());
        let call = thread::spawn(move || bluez.call(&path, DEVICE, "Connect", &()).map(drop));
        while !call.is_finished() {
            attendant.check_cancelled()?;
            sleep(GLANCE / 10);
        }
        match call.join().unwrap_or(Err(zbus::Error::InvalidReply)) {
            Err(error) if ["InProgress", "AlreadyConnected"].contains(&error_name(&error)) => {
                self.is_ours = false;
                Ok(())
            }
            other => other.map_err(refused),
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if self.is_ours {
            let _ = self.bluez.call(&self.path, DEVICE, "Disconnect", &());
        }
    }
}
