//! Finds label printers on USB and on the air.

use platen_protocol::label::FAMILY;
use platen_protocol::label::model::{Model, is_printer_name, is_printer_usb_id, may_be_a_rebrand};

use super::connection::{BLUETOOTH_PREFIX, connect};
use super::driver::id_from_name;
use crate::attendant::Unattended;
use crate::link::ble::{self, Seen};
use crate::usb::{UsbNode, stable_path};
use crate::{DeviceUri, Driver, Found};

pub fn discover() -> Vec<Found> {
    let nodes = usable_nodes(UsbNode::all("hidraw"), UsbNode::all("usbmisc"));
    nodes.iter().map(ask).chain(on_the_air()).collect()
}

/// A printer's HID interface, or its printer-class interface if it has no other.
fn usable_nodes(mut hid: Vec<UsbNode>, mut others: Vec<UsbNode>) -> Vec<UsbNode> {
    hid.retain(|node| is_printer_usb_id(node.vendor, node.product));
    others.retain(|node| {
        let is_same = |it: &UsbNode| it.socket == node.socket;
        let is_printer = node.node.to_string_lossy().starts_with("/dev/usb/lp");
        is_printer_usb_id(node.vendor, node.product) && is_printer && !hid.iter().any(is_same)
    });
    [hid, others].concat()
}

/// A printer that is busy or silent is still listed, by its USB id.
fn ask(node: &UsbNode) -> Found {
    let uri = DeviceUri::new(FAMILY, &stable_path(&node.node).to_string_lossy());
    let id = match connect(&uri, &mut Unattended) {
        Ok(printer) => printer.device_id(),
        Err(_) => id_from_name(Model::with_usb_product(node.product).map_or("", |it| it.name)),
    };
    Found { uri, id }
}

/// These may be someone else's, so they are listed by their advertised names without connecting.
fn on_the_air() -> impl Iterator<Item = Found> {
    ble::devices_in_range().into_iter().filter(is_a_printer).map(
        |Seen { address, name, .. }| Found {
            uri: DeviceUri::new(
                FAMILY,
                &format!("{BLUETOOTH_PREFIX}{}", address.replace(':', "-")),
            ),
            id: id_from_name(&name),
        },
    )
}

fn is_a_printer(seen: &Seen) -> bool {
    is_printer_name(&seen.name) || may_be_a_rebrand(&seen.name, |service| seen.offers(service))
}

#[cfg(test)]
mod tests {
    use platen_protocol::label::model::USB_VENDOR;

    use super::*;

    #[test]
    fn a_rebrand_is_known_by_its_service() {
        let is_found = |name: &str, service: &str| {
            let services = vec![format!("0000{service}-0000-1000-8000-00805f9b34fb")];
            is_a_printer(&Seen { address: String::new(), name: name.to_owned(), services })
        };
        assert!(is_found("YINLIFUN-A1234567", "ff00") && is_found("DP23-A1234567", "180f"));
        assert!(!is_found("YINLIFUN-A1234567", "180f") && !is_found("HMSoft", "ffe0"));
    }

    #[test]
    fn the_printer_class_is_used_only_where_there_is_no_hid_interface() {
        let node = |path: &str, vendor, product| UsbNode {
            node: path.into(),
            vendor,
            product,
            socket: format!("port-{product}"),
            ..UsbNode::default()
        };
        let hid = vec![node("/dev/hidraw0", 0x46d, 1), node("/dev/hidraw1", USB_VENDOR, 0x5c32)];
        let others = vec![
            node("/dev/usb/hiddev0", USB_VENDOR, 0x5c15),
            node("/dev/usb/lp0", USB_VENDOR, 0x5c32),
            node("/dev/usb/lp1", USB_VENDOR, 0x5a11),
            node("/dev/usb/lp2", 0x3f0, 1),
        ];
        assert_eq!(usable_nodes(hid.clone(), others.clone()), [hid[1].clone(), others[2].clone()]);
    }
}
