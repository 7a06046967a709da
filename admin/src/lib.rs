//! Installs Platen, and looks after its queues and devices. It prints nothing: what a person
//! should hear is returned as a value, or passed to a callback as it happens.

pub mod add;
mod atomic_write;
pub mod check;
pub mod cups;
pub mod devices;
pub mod doctor;
pub mod hotplug;
pub mod install;
pub mod models;
mod notice;
mod numbering;
pub mod remove;
pub mod same_sheet;
pub mod system;

pub use notice::{Notice, Notify};
