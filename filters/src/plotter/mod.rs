//! Sets documents for an Open Plot machine.

mod accents;
mod flatten;
mod font;
mod frame;
mod hatch;
mod lettering;
mod limit;
mod losses;
mod oplot;
mod pages;
mod pens;
mod placement;
pub mod plan;
mod plot;
mod region;
mod setup;
mod text;
mod trace;

use platen_documents::artwork::{self, Artwork};
use platen_documents::drawing::layers;
use platen_documents::{Document, Format, hpgl};

use crate::{Error, Job};
use pens::Pass;
use plot::Plot;
use setup::{Bed, Style};

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let bed = Bed::new(job)?;
    bed.settings.write(&mut job.header);
    if oplot::is_oplot(document) {
        return oplot::pass(document, bed.settings.area, job);
    }
    let mut plot = Plot::new(job)?;
    let mut draw = |number, artwork: Artwork, layers: &[_], job: &mut Job| {
        let style = Style::new(job.options)?;
        let ink = trace::page(artwork, layers, &bed, &style, job)?;
        plot.add_drawing(number, ink, layers, style.pens, job)
    };
    let format = if hpgl::is_hpgl(document, job) { None } else { Some(Format::of(document, job)?) };
    match format {
        None | Some(Format::Svg) => {
            let source = match format {
                None => hpgl::to_svg(
                    document,
                    Bed::window(bed.sheet, bed.margins, bed.reach)?.size(),
                    job,
                )?,
                _ => platen_documents::text::decode(document, job)?,
            };
            let (svg, layers) = layers::open(&source, job)?;
            drop(source);
            draw(1, Artwork::Svg(&svg), &layers, job)?;
        }
        Some(Format::Pdf | Format::Picture | Format::Raster) => {
            layers::refuse_any(job)?;
            artwork::each_page(document, job, |number, artwork, job| {
                draw(number, artwork, &[], job)
            })?;
        }
        Some(_) => text::write(document, &bed, job, |number, strokes, job| {
            plot.add_page(number, vec![Pass { strokes, ..Pass::default() }], job).map(drop)
        })?,
    }
    plot.finish(job);
    Ok(())
}
