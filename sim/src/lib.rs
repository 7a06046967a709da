//! Simulated devices that draw their paper.
//!
//! They decode the wire with their own code, so a slip in `platen-protocol` can't cancel out.

mod device;
mod host;
pub mod lettering;
mod outbox;
mod port;
mod settings;

pub mod braille;
pub mod label;
pub mod plotter;
pub mod wheelwriter;

pub use device::{Device, Model, TextLine, Wake};
pub use host::{Clock, Host};
pub use outbox::Outbox;
pub use port::Port;
pub use settings::{Error, Settings};
