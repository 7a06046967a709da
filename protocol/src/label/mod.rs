//! DothanTech label printers: control frames, USB reports, and rows of dots.

pub mod encode;
pub mod frame;
pub mod head;
pub mod job;
pub mod model;
pub mod reply;
pub mod report;
pub mod rows;
pub mod setting;

pub const FAMILY: &str = "label";
