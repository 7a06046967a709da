//! Sets documents for the Wheelwriter.
//!
//! Each kind of document is laid out on [`Sheet`]s, which the planner turns into commands.

mod area;
mod chart;
mod correction;
mod flow;
mod font;
mod glyph;
mod halftone;
mod line;
mod markdown;
mod overstrikes;
mod pdf;
mod picture;
mod plain;
mod plan;
mod rules;
mod setup;
mod sheet;
mod stand_ins;
pub mod wheels;

pub use platen_documents::text::Style;
use platen_documents::{Document, Kind};

use crate::{Error, Job};
pub use area::Area;
pub use chart::chart;
pub use setup::Setup;
pub use sheet::Sheet;

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    match document.kind() {
        Kind::Text if markdown::is_wanted(document, job)? => markdown::set(document, job),
        Kind::Text => plain::set(document, job),
        Kind::Pdf => pdf::set(document, job),
        Kind::Picture | Kind::Svg | Kind::Raster => picture::set(document, job),
    }
}
