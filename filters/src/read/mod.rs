//! Readers that every family shares.

mod document;

pub use document::{Document, Kind};
