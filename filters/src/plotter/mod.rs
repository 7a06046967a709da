//! Sets documents for an Open Plot machine.

mod accents;
mod colours;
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
use platen_documents::drawing::layers::{self, Layer};
use platen_documents::{Document, Format, hpgl};

use crate::{Error, Job, Part};
use colours::Colours;
use pens::Pass;
use plot::Plot;
use setup::{Bed, Style};

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let bed = Bed::new(job)?;
    bed.settings.write(&mut job.header);
    if oplot::is_oplot(document) {
        return oplot::pass(document, bed.settings.area, job);
    }
    let (mut plot, mut colours) = (Plot::new(job)?, Colours::new(job));
    let mut draw = |number, artwork: Artwork, layers: &[_], job: &mut Job| {
        let style = Style::new(job.options)?;
        let mut ink = trace::page(artwork, layers, &bed, &style, job)?;
        colours.pick(&mut ink);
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
            offer(&layers, job);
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
    colours.finish(job)
}

fn offer(all: &[Layer], job: &mut Job) {
    for layer in all {
        job.offer(Part {
            option: layers::OPTION,
            value: layer.word(),
            label: layer.name.clone(),
            within: layer.parent.map(|index| all[index].word()),
            is_chosen: layer.is_picked && !layer.is_hidden,
        });
    }
}
