//! Plain text, however it was saved.
//!
//! Encodings, line ends and control codes are settled here, so that every family sees the same
//! text for the same words.

mod cell;
mod diablo;
mod encoding;
mod lines;
pub mod paragraphs;
pub(crate) mod prose;
mod spelling;
mod teleprinter;
mod terminal;
#[cfg(test)]
mod tests;

pub use cell::{Cell, Item, Letter, Line, Style, Typed, plain};
pub use encoding::decode;
pub(crate) use encoding::decode_as_written;
pub use lines::{Lines, Typescript, lines, typescript};
pub use spelling::{Spelling, is_no_break_space};
pub use teleprinter::{Signal, Teleprinter};
