//! Tells a file's format, and gives its content as prose, positioned pages, drawings or pictures.
//! Knows no device.

pub mod artwork;
pub mod csv;
mod document;
pub mod drawing;
mod error;
pub mod fonts;
mod foreign;
mod format;
mod glimpse;
pub mod hpgl;
mod html;
mod kind;
mod mail;
mod markdown;
mod office;
pub mod pdf;
pub mod picture;
mod postscript;
mod program;
pub mod prose;
pub mod raster;
mod request;
mod style;
pub mod svg;
mod svg_styles;
pub mod text;
mod tiff;

pub use document::Document;
pub use error::Error;
pub use format::Format;
pub use kind::Kind;
pub use office::Office;
pub use request::Request;
