use anyhow::Result;
use platen_admin::add::{Added, Request, add};
use platen_admin::cups::queues;
use platen_admin::devices;
use platen_admin::system::shell_word;
use platen_backend::usb::{UsbNode, stable_path};
use platen_backend::{DeviceUri, families};
use platen_protocol::text::one_line;

use crate::terminal::{pass_on, show};

#[derive(clap::Args)]
pub struct Arguments {
    /// The device, such as platen://plotter/dev/ttyUSB0; without it, list what could be added
    #[arg(value_name = "URI")]
    device: Option<DeviceUri>,
    /// The queue's name [default: the device's queue if it has one, or else the family's name]
    #[arg(short, long, value_name = "QUEUE", value_parser = queues::parse_name, requires = "device")]
    name: Option<String>,
    /// The model whose PPD the queue gets [default: what the device says]
    #[arg(short, long, requires = "device")]
    model: Option<String>,
    /// What print dialogs call the queue
    #[arg(long, value_name = "TEXT", requires = "device")]
    description: Option<String>,
    /// Where the device stands
    #[arg(long, value_name = "TEXT", requires = "device")]
    location: Option<String>,
    /// Offer the queue to other machines, if CUPS shares printers
    #[arg(long, requires = "device")]
    shared: bool,
    /// Don't ask the device what it is, as when it is switched off
    #[arg(long, requires = "device")]
    no_check: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Some(uri) = arguments.device else {
        list_devices();
        return Ok(());
    };
    let request = Request {
        name: arguments.name,
        model: arguments.model,
        description: arguments.description,
        location: arguments.location,
        shared: arguments.shared,
        no_check: arguments.no_check,
    };
    let Added { name, uri, is_new } = add(uri, request, &pass_on)?;
    show(&format!("{} the queue {name} for {uri}", if is_new { "Made" } else { "Updated" }));
    show(&format!("Print with: lp -d {} FILE", shell_word(&name)));
    Ok(())
}

fn list_devices() {
    let found = families::discover();
    for device in &found {
        show(&format!("{}\n  {}", device.uri, device.id.make_and_model()));
    }
    let mut ports = UsbNode::all("tty");
    ports
        .retain(|usb| found.iter().all(|it| devices::node_of(&it.uri).as_ref() != Some(&usb.node)));
    for usb in &ports {
        let uri = DeviceUri::new("FAMILY", &stable_path(&usb.node).to_string_lossy());
        let what = format!(
            "Serial port {}, USB {:04x}:{:04x}",
            usb.node.display(),
            usb.vendor,
            usb.product
        );
        show(&format!("{uri}\n  {}", one_line(&what)));
    }
    if found.is_empty() && ports.is_empty() {
        show("No device was found. Plug it in, or switch it on.");
    }
    show(&format!(
        "Add one with: sudo platen add platen://FAMILY/PATH\nFAMILY is one of {}.",
        families::names().join(", ")
    ));
}
