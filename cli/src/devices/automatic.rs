//! The devices that are known by their USB id, and what each may be asked without the user's word.

use platen_backend::attendant::Unattended;
use platen_backend::usb::UsbNode;
use platen_backend::wheelwriter::board::Board;
use platen_backend::{DeviceUri, Fault, wheelwriter};
use platen_protocol::device_id::DeviceId;
use platen_protocol::wheelwriter::{FAMILY as WHEELWRITER, console};

use super::links;

pub struct Automatic {
    pub family: &'static str,
    /// The maker and model that a node's USB id stands for.
    by_usb_id: fn(&UsbNode) -> Option<DeviceId>,
    /// Whether other things have that id too, so that only `greet` can tell.
    pub shares_its_id: bool,
    /// An exchange that is harmless in any state.
    pub greet: fn(&DeviceUri) -> Result<DeviceId, Fault>,
}

/// `udev/70-platen.rules` has a line for each. Embossers and plotters have no id of their own.
static AUTOMATIC: &[Automatic] = &[Automatic {
    family: WHEELWRITER,
    by_usb_id: board_by_usb_id,
    shares_its_id: true,
    greet: greet_board,
}];

impl Automatic {
    pub fn of_family(family: &str) -> Option<&'static Self> {
        AUTOMATIC.iter().find(|kind| kind.family == family)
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
        let (model, serial) = (id.get("MDL"), usb.serial.as_deref());
        let base_name =
            links::base_name(&[kind.family, model.unwrap_or_default(), serial.unwrap_or_default()]);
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
    let link = (wheelwriter::KIND.open)(uri, &mut Unattended)?;
    Board::at_prompt(link, &uri.path, dialect, &mut Unattended).map(|_| typewriter_id())
}
