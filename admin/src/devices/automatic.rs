//! The devices that are known by their USB id, and what each may be asked without the user's word.

use std::thread::sleep;
use std::time::{Duration, Instant};

use platen_backend::usb::UsbNode;
use platen_backend::wheelwriter::exchange::Board;
use platen_backend::wheelwriter::startup::{LONGEST_START, is_starting};
use platen_backend::{DeviceUri, Fault, label, wheelwriter};
use platen_protocol::device_id::DeviceId;
use platen_protocol::label::FAMILY as LABEL;
use platen_protocol::label::model::{MAKER, Model, is_printer_usb_id};
use platen_protocol::wheelwriter::{FAMILY as WHEELWRITER, console};

use super::links;

const GREETING_PAUSE: Duration = Duration::from_secs(2);

pub struct Automatic {
    pub family: &'static str,
    /// The maker that a node's USB id stands for, and the model if that is known too.
    by_usb_id: fn(&UsbNode) -> Option<DeviceId>,
    /// Whether other things have that id too, so that only `greet` can tell.
    pub shares_its_id: bool,
    /// An exchange that is harmless in any state.
    pub greet: fn(&DeviceUri) -> Result<DeviceId, Fault>,
}

/// `udev/70-platen.rules` has a line for each. Embossers and plotters have no id of their own.
static AUTOMATIC: &[Automatic] = &[
    Automatic {
        family: WHEELWRITER,
        by_usb_id: board_by_usb_id,
        shares_its_id: true,
        greet: greet_board,
    },
    Automatic {
        family: LABEL,
        by_usb_id: label_printer_by_usb_id,
        shares_its_id: false,
        greet: |uri| super::ask(&label::KIND, uri),
    },
];

impl Automatic {
    pub fn of_family(family: &str) -> Option<&'static Self> {
        AUTOMATIC.iter().find(|kind| kind.family == family)
    }

    /// Greets until a device that may still be starting has answered, or has had its time.
    /// `tell` is given the reason for the wait, once.
    pub fn greet_patiently(
        &self,
        uri: &DeviceUri,
        tell: impl FnOnce(&str),
    ) -> Result<DeviceId, Fault> {
        let (began, mut tell) = (Instant::now(), Some(tell));
        loop {
            match (self.greet)(uri) {
                Err(fault) if is_starting(&fault) && began.elapsed() < LONGEST_START => {
                    tell.take().into_iter().for_each(|tell| tell(&fault.message));
                    sleep(GREETING_PAUSE);
                }
                outcome => return outcome,
            }
        }
    }
}

/// A node with one of those ids.
pub struct Candidate {
    pub kind: &'static Automatic,
    pub id: DeviceId,
    /// Its name in `/dev/platen`, unless a twin has that.
    pub base_name: String,
}

impl Candidate {
    pub fn of(usb: &UsbNode) -> Option<Self> {
        let (kind, id) = AUTOMATIC.iter().find_map(|kind| Some((kind, (kind.by_usb_id)(usb)?)))?;
        let model = id.get("MDL").map_or_else(|| format!("{:04x}", usb.product), str::to_owned);
        let serial = usb.serial.as_deref().unwrap_or_default();
        let base_name = links::base_name(&[kind.family, &model, serial]);
        Some(Self { kind, id, base_name })
    }
}

fn typewriter_id() -> DeviceId {
    DeviceId::new("IBM", "Wheelwriter")
}

fn board_by_usb_id(usb: &UsbNode) -> Option<DeviceId> {
    let has_the_id = (usb.vendor, usb.product) == (console::USB_VENDOR, console::USB_PRODUCT);
    (has_the_id && usb.node.to_string_lossy().starts_with("/dev/tty")).then(typewriter_id)
}

/// Goes no further than the board's prompt: asking a switched-off typewriter would hang the board.
fn greet_board(uri: &DeviceUri) -> Result<DeviceId, Fault> {
    let dialect = wheelwriter::dialect(uri)?;
    super::without_waiting(|attendant| {
        let link = wheelwriter::open(uri, attendant)?;
        Board::at_prompt_now(link, &uri.path, dialect, attendant).map(|_| typewriter_id())
    })
}

/// A printer is driven through its HID interface if it has one.
fn label_printer_by_usb_id(usb: &UsbNode) -> Option<DeviceId> {
    let is_a = |kind: &str| usb.node.to_string_lossy().starts_with(kind);
    let has_hid = || UsbNode::all("hidraw").iter().any(|hid| hid.socket == usb.socket);
    if !is_printer_usb_id(usb.vendor, usb.product)
        || !(is_a("/dev/hidraw") || is_a("/dev/usb/lp") && !has_hid())
    {
        return None;
    }
    Some(match Model::with_usb_product(usb.product) {
        Some(model) => DeviceId::new(MAKER, model.name),
        None => DeviceId::default().with("MFG", MAKER),
    })
}
