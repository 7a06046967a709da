//! The files of `/etc/platen`.

use std::fs;
use std::path::Path;

use platen::devices::remembered::Remembered;
use platen_backend::usb::UsbNode;

use super::fixture;
use crate::support::{platen, run};

#[test]
fn a_wheel_file_keeps_every_character_and_width() {
    let entries = |text: &str| -> Vec<String> {
        let lines = text.lines().skip(1).filter(|line| !line.starts_with('#'));
        lines.map(str::to_owned).collect()
    };
    let shown = run(platen().args(["wheel", "show"]).arg(fixture("title.wheel")));
    assert_eq!(entries(&shown), entries(&fs::read_to_string(fixture("title.wheel")).unwrap()));
}

#[test]
fn each_added_device_is_known_again() {
    let text = fs::read_to_string(fixture("devices.toml")).unwrap();
    let remembered: Remembered = toml::from_str(&text).unwrap();
    let usb = |node: &str, vendor, product, serial: Option<&str>, socket: &str| UsbNode {
        node: node.into(),
        vendor,
        product,
        serial: serial.map(str::to_owned),
        interface: 0,
        socket: socket.to_owned(),
    };
    let plugged_in = [
        usb("/dev/ttyACM3", 0x0483, 0x374b, Some("066DFF"), "0000:00:14.0-4"),
        usb("/dev/ttyUSB3", 0x1a86, 0x7523, None, "0000:00:14.0-2.3"),
    ];
    for (node, expected) in [
        ("/dev/ttyACM3", "braille Dot28 platen://braille/dev/platen/braille-066DFF?dialect=1.6"),
        ("/dev/ttyUSB3", "drawings Plotter platen://plotter/dev/platen/plotter?dialect=ruth"),
        ("/dev/ttyS0", "wheelwriter Wheelwriter platen://wheelwriter/dev/platen/wheelwriter-ttyS0"),
    ] {
        let entry = remembered.find(Path::new(node), &plugged_in).unwrap();
        assert_eq!(
            format!("{} {} {}", entry.queue, entry.model, entry.device().unwrap()),
            expected
        );
    }
}

#[test]
fn a_key_map_gives_the_same_keys() {
    let keys = run(platen()
        .args(["keys", "--config"])
        .args([fixture("keyboard.toml"), fixture("keyboard-bus.txt")]));
    assert_eq!(keys, fs::read_to_string(fixture("keyboard-keys.txt")).unwrap());
}
