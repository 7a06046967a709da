//! The two programs that CUPS runs.

mod arguments;
pub mod backend;
mod backend_line;
mod conversion;
pub mod filter;

pub use platen_admin::cups::{ffi, private, queues};
