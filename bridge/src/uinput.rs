//! The keyboard that Linux sees.

use std::io::{self, ErrorKind};
use std::thread::sleep;
use std::time::{Duration, Instant};

use evdev::uinput::VirtualDevice;
use evdev::{
    AttributeSet, BusType, InputEvent, InputId, KeyCode, KeyEvent, SynchronizationCode,
    SynchronizationEvent,
};
use platen_backend::{Cause, Fault};

use crate::Chord;

const NAME: &str = "IBM Wheelwriter (Platen)";
/// Keys are lost until the desktop has opened a new device.
const SETTLING: Duration = Duration::from_millis(500);
/// A backlog sent all at once would overflow its readers. No typist comes near this rate.
const SHORTEST_GAP: Duration = Duration::from_millis(8);

pub struct VirtualKeyboard {
    device: VirtualDevice,
    ready_at: Instant,
}

impl VirtualKeyboard {
    pub fn create(keys: impl Iterator<Item = KeyCode>) -> Result<Self, Fault> {
        // udev calls a device a keyboard only if it has all the keys from Escape to D.
        let usual = (KeyCode::KEY_ESC.0..=KeyCode::KEY_D.0).map(KeyCode);
        let keys: AttributeSet<KeyCode> = usual.chain(keys).collect();
        let id = InputId::new(BusType::BUS_VIRTUAL, 0, 0, 1);
        let device = VirtualDevice::builder()
            .and_then(|builder| builder.name(NAME).input_id(id).with_keys(&keys)?.build())
            .map_err(|error| cannot_create(&error))?;
        Ok(Self { device, ready_at: Instant::now() + SETTLING })
    }

    /// Presses and releases in one write, so that not even SIGKILL can come between the two.
    pub fn tap(&mut self, chord: &Chord) -> Result<(), Fault> {
        sleep(self.ready_at.saturating_duration_since(Instant::now()));
        self.ready_at = Instant::now() + SHORTEST_GAP;
        self.device.emit(&events(chord)).map_err(|error| {
            Fault::new(
                Cause::Setup,
                format!("The virtual keyboard failed: {error}. Start the bridge again."),
            )
        })
    }
}

fn events(chord: &Chord) -> Vec<InputEvent> {
    let presses = chord.keys().iter().map(|&key| KeyEvent::new(key, 1));
    let releases = chord.keys().iter().rev().map(|&key| KeyEvent::new(key, 0));
    let report = *SynchronizationEvent::new(SynchronizationCode::SYN_REPORT, 0);
    presses.chain(releases).flat_map(|event| [*event, report]).collect()
}

fn cannot_create(error: &io::Error) -> Fault {
    let remedy = match error.kind() {
        ErrorKind::PermissionDenied => "Run the bridge as its service or with sudo",
        _ => "Run \"sudo modprobe uinput\"",
    };
    let message = format!(
        "Cannot make a keyboard with /dev/uinput: {error}. {remedy}; \"platen keys\" works without it."
    );
    Fault::new(Cause::Setup, message)
}

#[cfg(test)]
mod tests {
    use evdev::EventType;

    use super::*;

    #[test]
    fn keys_come_up_in_the_reverse_of_the_order_they_went_down() {
        let events = events(&"A".parse().unwrap());
        let keys = events.iter().filter(|event| event.event_type() == EventType::KEY);
        let keys: Vec<_> = keys.map(|event| (KeyCode(event.code()), event.value())).collect();
        let (shift, a) = (KeyCode::KEY_LEFTSHIFT, KeyCode::KEY_A);
        assert_eq!(keys, [(shift, 1), (a, 1), (a, 0), (shift, 0)]);
        assert_eq!(events.last().unwrap().event_type(), EventType::SYNCHRONIZATION);
    }
}
