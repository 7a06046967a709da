//! Carries Platen job streams to devices. Knows no document format.

pub mod attendant;
pub mod controls;
pub mod cups;
pub mod driver;
pub mod families;
pub mod fault;
pub mod forecast;
pub mod job;
pub mod link;
pub mod uri;
pub mod usb;

pub mod braille;
pub mod label;
pub mod plotter;
pub mod wheelwriter;

pub use attendant::{Attendant, Event};
pub use driver::{Driver, Found, Kind};
pub use fault::{Cause, Fault};
pub use link::Link;
pub use uri::DeviceUri;
