//! Readers that every family shares.

pub mod artwork;
mod document;
pub mod drawing;
mod kind;
pub mod pdf;
pub mod picture;
mod postscript;
pub mod raster;
pub mod svg;
pub mod text;

pub use document::Document;
pub use kind::Kind;
