//! The `platen` command, and the filter and backend programs that CUPS runs.

pub mod commands;
pub mod cups;
pub mod devices;
pub mod families;
mod guard;
pub mod install;
pub mod rehearsal;
pub mod system;
pub mod terminal;
