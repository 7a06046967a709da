//! Prints on DothanTech label printers, over USB or Bluetooth.

mod connection;
mod delivery;
mod discovery;
mod driver;
mod exchange;
mod watch;
mod window;

use crate::Kind;
pub use connection::connect;
use connection::{PARAMETERS, identify, open};
pub use driver::Printer;

pub const KIND: Kind =
    Kind { parameters: PARAMETERS, open, identify, discover: discovery::discover };
