//! Open Plot 0.1.0, and the published firmware's departures from it.

mod area;
mod gearing;
pub mod job;
mod line;
mod reply;
pub mod timing;

pub use area::{Area, Position};
pub use gearing::Gearing;
pub use line::{Dialect, LINE_BYTES, Line, LineError, Version};
pub use reply::Reply;

pub const FAMILY: &str = "plotter";
pub const BAUD: u32 = 9600;
