//! Barcodes and two-dimensional codes: finding them, checking them, and making them.

mod bars;
mod check;
mod code;
mod find;
mod linear;
mod matrix;
mod symbology;

pub use check::{Canvas, growth_needed};
pub use code::{Code, LEAST_DOTS, quoted};
pub use find::find;
pub use symbology::{Symbology, centred, dots_in, sound_size};
