//! Connects to a device, and disconnects from it again.

use std::thread::{self, sleep};

use super::bluez::{Bluez, DEVICE};
use super::faults::{error_name, refused};
use crate::link::GLANCE;
use crate::{Attendant, Fault};

/// A connected printer doesn't advertise, so one that we connected is let go when we are done.
pub struct Connection {
    pub bluez: Bluez,
    pub path: String,
    pub is_ours: bool,
}

impl Connection {
    /// The call can take many seconds, so it is made aside, where a cancel needn't wait for it.
    pub fn establish(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        let (bluez, path) = (self.bluez.clone(), self.path.clone());
        let call = thread::spawn(move || bluez.call(&path, DEVICE, "Connect", &()).map(drop));
        self.is_ours = true;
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
