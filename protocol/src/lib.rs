//! Wire formats of Platen's devices and its job stream, as types.
//!
//! Nothing here opens a device or reads a clock.

pub mod device_id;
pub mod side_channel;
pub mod stream;
pub mod text;
pub mod trace;
pub mod units;

pub mod braille;
pub mod label;
pub mod plotter;
pub mod wheelwriter;
