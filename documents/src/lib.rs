//! Tells a file's format, and gives its content as prose, positioned pages, drawings or pictures.
//! Knows no device.

pub mod artwork;
mod document;
pub mod drawing;
mod error;
mod glimpse;
mod kind;
pub mod pdf;
pub mod picture;
mod postscript;
pub mod raster;
mod request;
pub mod svg;
pub mod text;

pub use document::Document;
pub use error::Error;
pub use kind::Kind;
pub use request::Request;
