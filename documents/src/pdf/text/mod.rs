//! What a page of a PDF says, and how it is arranged.
//!
//! A PDF holds only glyphs and paths at positions. Words, lines, blocks and columns are inferred
//! from those, in that order. Lengths are points from the page's top left corner.

mod accents;
mod align;
mod blocks;
mod capture;
mod character_maps;
mod columns;
mod faces;
mod fields;
mod graphics;
mod hyphens;
mod lines;
mod measure;
mod model;
mod page_text;
mod painter;
mod paths;
mod prose;
mod signs;
#[cfg(test)]
mod specimen;
mod surroundings;
#[cfg(test)]
mod tests;
mod visibility;
mod words;

use measure::{median, near};
pub use model::{
    Align, Band, Block, Column, Ending, Figure, Line, Script, Span, Style, UNKNOWN, Word,
};
pub use page_text::PageText;
pub use painter::Painter;
pub use prose::Paragraph;
