//! What is known of each model. A printer's own answers come before this table.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::head::{Alignment, Dots, Encodings, Head};

pub const MAKER: &str = "DothanTech";
pub const USB_VENDOR: u16 = 0x3533;
/// Some models use STMicroelectronics' vendor id, under which most products are no printers.
const SHARED_USB_VENDOR: u16 = 0x0483;
const SHARED_USB_PRODUCTS: RangeInclusive<u16> = 0x5a00..=0x5afe;

pub fn is_printer_usb_id(vendor: u16, product: u16) -> bool {
    vendor == USB_VENDOR || (vendor == SHARED_USB_VENDOR && SHARED_USB_PRODUCTS.contains(&product))
}

/// How a page is opened and closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paging {
    /// Control frames, as the vendor sends them.
    Frames,
    /// `1b 40` and a form feed, which dz-print has shown to work on a DP27P.
    FormFeed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    pub usb_product: Option<u16>,
    /// With plain rows only, since nobody has asked the printer.
    pub head: Head,
    pub paging: Paging,
    /// Whether run-length rows have been seen to leave blanks.
    pub distrusts_runs: bool,
}

const fn model(name: &'static str, dpi: u32, dots: u32, alignment: Alignment) -> Model {
    let head = Head { dpi, width: Dots(dots), alignment, encodings: Encodings::PLAIN };
    Model { name, usb_product: None, head, paging: Paging::Frames, distrusts_runs: false }
}

pub const MODELS: [Model; 6] = [
    Model {
        usb_product: Some(0x5c15),
        paging: Paging::FormFeed,
        distrusts_runs: true,
        ..model("DP27P", 300, 576, Alignment::Right)
    },
    Model { usb_product: Some(0x5c32), ..model("DP305P", 300, 960, Alignment::Centre) },
    Model { usb_product: Some(0x5a11), ..model("P1", 203, 384, Alignment::Right) },
    model("P2", 203, 384, Alignment::Right),
    model("DT20", 203, 384, Alignment::Right),
    model("DP20", 203, 384, Alignment::Right),
];

/// The head's 72 mm are published. Its resolution and alignment are assumed until it is asked.
const DP30S: Model = model("DP30S", 203, 576, Alignment::Centre);

impl Model {
    /// Every model that has a PPD.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        MODELS.iter().chain([&DP30S])
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|model| model.name.eq_ignore_ascii_case(name))
    }

    pub fn with_usb_product(product: u16) -> Option<&'static Self> {
        MODELS.iter().find(|model| model.usb_product == Some(product))
    }
}

/// The two halves of a printer's name, `MODEL-SERIAL`.
pub fn split_name(name: &str) -> (&str, &str) {
    name.rsplit_once('-').unwrap_or((name, ""))
}

/// Whether a Bluetooth name looks like one of these printers'.
pub fn is_printer_name(name: &str) -> bool {
    let model = split_name(name).0;
    let is_of_a_series = ["DP", "DT"].iter().any(|series| {
        model
            .strip_prefix(series)
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    (is_of_a_series || Model::named(model).is_some()) && has_a_serial(name)
}

/// Whether a Bluetooth device may be one of these printers under another brand. Other things use
/// the same services, so its name must end in a serial number too.
pub fn may_be_a_rebrand(name: &str, offers_service: impl Fn(&str) -> bool) -> bool {
    has_a_serial(name) && RADIOS.iter().any(|radio| offers_service(radio.service))
}

fn has_a_serial(name: &str) -> bool {
    let serial = split_name(name).1;
    serial.len() >= 4 && serial.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// How fast a printer's radio may be written to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pacing {
    /// Each write takes a credit, which a notification gives back.
    Credits {
        bytes: usize,
        window: usize,
    },
    /// A write holds one command.
    Commands {
        interval: Duration,
    },
    Timed {
        bytes: usize,
        interval: Duration,
    },
}

/// A GATT service that carries commands. Identifiers of four digits are Bluetooth's short form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Radio {
    pub model: &'static str,
    pub service: &'static str,
    pub write: &'static str,
    pub notify: &'static str,
    pub credits: Option<&'static str>,
    pub pacing: Pacing,
}

/// For models that aren't in [`RADIOS`].
pub const CAUTIOUS_PACING: Pacing =
    Pacing::Timed { bytes: 90, interval: Duration::from_millis(33) };

pub const RADIOS: [Radio; 3] = [
    Radio {
        model: "DP305P",
        service: "ff00",
        write: "ff02",
        notify: "ff01",
        credits: Some("ff03"),
        pacing: Pacing::Credits { bytes: 512, window: 8 },
    },
    Radio {
        model: "P2",
        service: "49535343-fe7d-4ae5-8fa9-9fafd205e455",
        write: "49535343-8841-43f4-a8d4-ecbe34729bb3",
        notify: "49535343-1e4d-4bd9-ba61-23c647249616",
        credits: None,
        pacing: Pacing::Commands { interval: Duration::from_millis(5) },
    },
    Radio {
        model: "DP30S",
        service: "ffe0",
        write: "ffe2",
        notify: "ffe1",
        credits: None,
        pacing: Pacing::Timed { bytes: 512, interval: Duration::from_millis(10) },
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_range_of_the_shared_usb_vendors_products_are_printers() {
        let ids = [
            (0x3533, 1),
            (0x483, 0x5a00),
            (0x483, 0x5afe),
            (0x483, 0x5aff),
            (0x483, 0x5740),
            (1, 0x5a11),
        ];
        let found = ids.map(|(vendor, product)| is_printer_usb_id(vendor, product));
        assert_eq!(found, [true, true, true, false, false, false]);
    }

    #[test]
    fn printers_are_told_from_other_bluetooth_devices() {
        for name in ["DP305P-Y60870279", "P2-40812345", "DP30S-A1234567", "DT60PLUS-B1234567"] {
            assert!(is_printer_name(name), "{name}");
        }
        for name in ["P2", "DPX-12345678", "WH-1000XM4", "DP27P-my phone", "AA-BB-CC-DD-EE-FF"] {
            assert!(!is_printer_name(name), "{name}");
        }
    }
}
