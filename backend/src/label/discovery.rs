//! Finds label printers on USB and on the air.

use platen_protocol::label::FAMILY;
use platen_protocol::label::model::{Model, USB_VENDOR, is_printer_name};

use super::connection::{BLUETOOTH_PREFIX, connect};
use super::driver::id_from_name;
use crate::attendant::Unattended;
use crate::link::ble;
use crate::usb::{UsbNode, stable_path};
use crate::{DeviceUri, Driver, Found};

pub fn discover() -> Vec<Found> {
    let nodes = usable_nodes(UsbNode::all("hidraw"), UsbNode::all("usbmisc"));
    nodes.iter().map(ask).chain(on_the_air()).collect()
}

/// A printer's HID interface, or its printer-class interface if it has no other.
fn usable_nodes(mut hid: Vec<UsbNode>, mut others: Vec<UsbNode>) -> Vec<UsbNode> {
    hid.retain(|node| node.vendor == USB_VENDOR);
    others.retain(|node| {
        let is_same = |it: &UsbNode| it.socket == node.socket;
        let is_printer = node.node.to_string_lossy().starts_with("/dev/usb/lp");
        node.vendor == USB_VENDOR && is_printer && !hid.iter().any(is_same)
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
    ble::scan().into_iter().filter(|(_, name)| is_printer_name(name)).map(|(address, name)| Found {
        uri: DeviceUri::new(FAMILY, &format!("{BLUETOOTH_PREFIX}{}", address.replace(':', "-"))),
        id: id_from_name(&name),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
