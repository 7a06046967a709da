//! The `platen` command, and the filter and backend programs that CUPS runs.

pub mod commands;
pub mod cups;
pub mod families;
mod guard;
mod help_files;
mod preview;
mod reexports;
pub mod rehearsal;
pub mod terminal;

pub use platen_admin::system;
pub use reexports::{devices, install};
