//! Sizes a bitmap or an SVG, and puts it on the sheet.

use image::{GrayImage, imageops};
use platen_documents::artwork::{self, Artwork};
use platen_documents::picture::Picture;
use platen_documents::svg::Svg;
use platen_documents::{Document, Kind};
use platen_protocol::units::{CarriageSteps, Mm, PlatenSteps};

use super::flow::Flow;
use super::{Area, Setup};
use crate::options::Scaling;
use crate::{Error, Job};

/// Unless a job asks for more, a picture takes minutes and not hours.
const LONGEST_AUTO_SIDE: Mm = Mm(101.6);
const PIXELS_PER_INCH: f64 = 100.0;

type Size = (Mm, Mm);

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::new(job)?;
    artwork::each_page(document, job, |number, artwork, job| {
        let mut flow = Flow::from_page(number, &setup, job)?;
        place_page(&mut flow, artwork, job)?;
        flow.finish(job)
    })?;
    setup.finish(job)
}

/// Puts a picture within a text, whichever of the text's pages the job wants.
pub fn place(flow: &mut Flow, document: &mut Document, job: &mut Job) -> Result<(), Error> {
    match document.kind() {
        Kind::Svg => place_page(flow, Artwork::Svg(&Svg::open(document, job)?), job),
        _ => place_page(flow, Artwork::Picture(&Picture::open(document)?), job),
    }
}

/// Centres it between the margins, from the current line down.
fn place_page(flow: &mut Flow, artwork: Artwork, job: &mut Job) -> Result<(), Error> {
    let body = flow.setup.body;
    let (picture, (width, height)) = fit(artwork, (body.width().mm(), body.height().mm()), job)?;
    let width = CarriageSteps::nearest(width);
    let (sheet, block) = flow.block(PlatenSteps::nearest(height), job)?;
    let left = block.left + CarriageSteps((block.width() - width).0 / 2);
    sheet.picture(Area { left, right: left + width, ..block }, &picture);
    Ok(())
}

/// What shows of `artwork` in `room`, and how large that is.
fn fit(artwork: Artwork, room: Size, job: &mut Job) -> Result<(GrayImage, Size), Error> {
    let scaling = job.options.scaling()?;
    let whole = scaled(artwork.size(), room, scaling);
    let shown = (Mm(whole.0.0.min(room.0.0)), Mm(whole.1.0.min(room.1.0)));
    if scaling == Scaling::None && shown != whole {
        job.warn("The picture is larger than the space between the margins, so its edges are cut off. Use print-scaling=fit to shrink it.");
    }
    Ok((middle_of(artwork, whole, shown)?, shown))
}

fn scaled((width, height): Size, room: Size, scaling: Scaling) -> Size {
    let (across, down) = (room.0.0 / width.0, room.1.0 / height.0);
    let scale = match scaling {
        Scaling::Auto => across.min(down).min(1.0).min(LONGEST_AUTO_SIDE.0 / width.0.max(height.0)),
        Scaling::AutoFit => across.min(down).min(1.0),
        Scaling::Fit => across.min(down),
        Scaling::Fill => across.max(down),
        Scaling::None => 1.0,
    };
    (Mm(width.0 * scale), Mm(height.0 * scale))
}

fn middle_of(artwork: Artwork, whole: Size, shown: Size) -> Result<GrayImage, Error> {
    let pixels = |length: Mm| ((length.inches() * PIXELS_PER_INCH).round() as u32).max(1);
    let picture = artwork.render(pixels(whole.0), pixels(whole.1))?;
    let (width, height) = (pixels(shown.0), pixels(shown.1));
    let (left, top) = ((picture.width() - width) / 2, (picture.height() - height) / 2);
    Ok(imageops::crop_imm(&picture, left, top, width, height).to_image())
}
