//! The IBM Wheelwriter's bus, and the interface board that relays to it.

pub mod bus;
pub mod console;
pub mod framer;
pub mod job;
pub mod key;
pub mod machine;
pub mod message;
pub mod monitor;
pub mod relay;
pub mod timing;
pub mod wheel;
pub mod wheel_file;

pub const FAMILY: &str = "wheelwriter";
