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
mod overstrikes;
mod pdf;
mod picture;
mod plain;
mod plan;
mod prose;
mod rules;
mod scroll;
mod setup;
mod sheet;
mod stand_ins;
pub mod wheels;

pub use platen_documents::text::Style;
use platen_documents::{Document, Format};

use crate::{Error, Job};
pub use area::Area;
pub use chart::chart;
pub use scroll::{Scroll, Stop, Stretch};
pub use setup::Setup;
pub use sheet::Sheet;

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    match Format::of(document, job)? {
        Format::Plain => plain::set(document, job),
        Format::Pdf => pdf::set(document, job),
        Format::Picture | Format::Svg | Format::Raster => picture::set(document, job),
        _ => prose::set(document, job),
    }
}
