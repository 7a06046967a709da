//! What a page of a PDF says, and how it is arranged.
//!
//! A PDF holds only glyphs and paths at positions. Words, lines, blocks and columns are inferred
//! from those, in that order. Lengths are points from the page's top left corner.

mod accents;
mod align;
mod bidi;
mod blocks;
mod capture;
mod character_maps;
mod columns;
mod faces;
mod fields;
mod glyph;
mod graphics;
mod grid;
mod hyphens;
mod leaders;
mod letter_spacing;
mod lines;
mod loose_lines;
mod measure;
mod model;
mod origins;
mod page_text;
mod painter;
mod paragraph;
pub(super) mod passage;
mod paths;
mod reading_order;
mod recovery;
mod rows;
mod shading;
mod signs;
#[cfg(test)]
mod specimen;
mod spelling;
mod squares;
mod surroundings;
mod symbols;
mod tables;
mod tagged_tables;
#[cfg(test)]
mod tests;
mod turned;
mod underlines;
mod visibility;
mod words;

pub use grid::{Cell, Table};
use measure::{median, near};
pub use model::{
    Align, Band, Block, Column, Ending, Figure, Line, Script, Span, Style, UNKNOWN, Word,
};
pub use page_text::PageText;
pub use painter::Painter;
pub use paragraph::Paragraph;
