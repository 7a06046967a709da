//! The dot braille embosser: its cells, its frames and its pages.

pub mod cell;
pub mod frame;
pub mod job;
pub mod machine;

pub use cell::Cell;
pub use frame::Dialect;

pub const FAMILY: &str = "braille";
