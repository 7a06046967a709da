//! BlueZ's errors, in words that say what to do.

use crate::{Cause, Fault};

pub fn out_of_reach(address: &str) -> Fault {
    let message = format!(
        "The Bluetooth printer {address} is out of reach. Switch it on, bring it closer, and disconnect any phone from it."
    );
    Fault::new(Cause::Absent, message)
}

pub fn no_services(address: &str) -> Fault {
    let message = format!(
        "BlueZ finds no services on the Bluetooth printer {address}. Bring it closer, and see that ReverseServiceDiscovery is not off in /etc/bluetooth/main.conf."
    );
    Fault::new(Cause::Absent, message)
}

/// The last word of a D-Bus error's name.
pub fn error_name(error: &zbus::Error) -> &str {
    match error {
        zbus::Error::MethodError(name, ..) => name.rsplit('.').next().unwrap_or_default(),
        _ => "",
    }
}

pub fn refused(error: zbus::Error) -> Fault {
    if error_name(&error) == "AccessDenied" {
        let message = "The system bus doesn't let this user talk to BlueZ. Add the user (lp, for CUPS) to the group bluetooth.";
        return Fault::new(Cause::Setup, message);
    }
    let message = format!(
        "Cannot reach the printer over Bluetooth ({error}). Switch it on, bring it closer, and disconnect any phone from it."
    );
    Fault::new(Cause::Absent, message)
}
