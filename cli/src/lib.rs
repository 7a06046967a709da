//! The `platen` command, and the filter and backend programs that CUPS runs.

pub mod commands;
pub mod cups;
pub mod families;
mod guard;
pub mod rehearsal;
pub mod terminal;
