//! Decides how large a page is printed and which way up, and renders it so.

use image::{GrayImage, imageops};
use kurbo::Rect;
use platen_documents::artwork::Artwork;
use platen_documents::picture::Picture;
use platen_documents::{Document, Kind};
use platen_protocol::units::Mm;

use super::bitmap::{self, is_sideways};
use super::stock::{Size, Stock};
use crate::Error;
use crate::options::{Options, Orientation, Scaling};

const WHOLE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);
/// Turning must make the content this much larger to be worth the surprise.
const WORTH_TURNING: f64 = 1.15;
/// The short side of A5 up to that of A2: pages that were made for an office printer.
const OFFICE_SHEETS: std::ops::Range<Mm> = Mm(139.0)..Mm(430.0);
/// Kept around what is cut out of such a sheet, since barcodes need white beside them.
const QUIET_ZONE: Mm = Mm(3.0);
/// Page sizes are rounded to a point or so.
const SAME_SIZE: Mm = Mm(0.6);
/// The longer side of the rendering that ink is looked for in.
const SURVEY_PIXELS: f64 = 1200.0;

pub struct Fit {
    pub scaling: Scaling,
    orientation: Option<Orientation>,
    /// Whether the sizes that the document gives are meant, as a picture's often aren't.
    has_pages: bool,
}

impl Fit {
    pub fn new(options: &Options, document: &Document) -> Result<Self, Error> {
        let has_pages = document.kind() != Kind::Picture;
        Ok(if document.is_already_paged() {
            Self { scaling: Scaling::Auto, orientation: Some(Orientation::Portrait), has_pages }
        } else {
            Self { scaling: options.scaling()?, orientation: options.orientation()?, has_pages }
        })
    }

    pub fn render(&self, artwork: Artwork, stock: &Stock) -> Result<GrayImage, Error> {
        let (whole, is_true_size) = self.natural_size(artwork, stock);
        let part = self.part_worth_printing(artwork, whole, stock)?;
        let size = Size(whole.0 * part.width(), whole.1 * part.height());
        let turn = self.turn(size, stock);
        let upright = |size: Size| if is_sideways(turn) { size.turned() } else { size };
        let room = upright(stock.room());
        let fit = size.scale_into(room);
        let scale = match self.scaling {
            Scaling::None => 1.0,
            Scaling::Fill if !stock.is_roll => 1.0 / room.scale_into(size),
            Scaling::Fit | Scaling::Fill => fit,
            Scaling::AutoFit => fit.min(1.0),
            Scaling::Auto if fit < 1.0 && part == WHOLE => {
                let slack = stock.dots(SAME_SIZE);
                let Size(across, down) = upright(stock.label);
                let suits_the_label = size.scale_into(Size(across + slack, down + slack)) >= 1.0;
                if suits_the_label && ink_fits(artwork, size, room)? { 1.0 } else { fit }
            }
            Scaling::Auto if is_true_size => fit.min(1.0),
            Scaling::Auto => fit,
        };
        let crisp = match (artwork, self.scaling) {
            (Artwork::Picture(picture), Scaling::Auto) if part == WHOLE && scale != 1.0 => {
                crisp(picture, whole, scale)
            }
            _ => None,
        };
        let grey = crisp.map_or_else(|| render_part(artwork, whole, part, scale), Ok)?;
        Ok(bitmap::turned(grey, turn))
    }

    /// In dots, and whether that is a size that the document asks for.
    fn natural_size(&self, artwork: Artwork, stock: &Stock) -> (Size, bool) {
        let stated = Size(stock.dots(artwork.size().0), stock.dots(artwork.size().1));
        let Artwork::Picture(picture) = artwork else { return (stated, true) };
        let pixels = Size(picture.grey.width().into(), picture.grey.height().into());
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 0.01;
        if is_near(stated.0, pixels.0) && is_near(stated.1, pixels.1) {
            return (pixels, true);
        }
        let fits =
            |size: Size| size.scale_into(Size(stock.label.0 + 1.0, stock.room().1 + 1.0)) >= 1.0;
        // Editors write 72 or 96 dpi unasked, so a size that can't be meant gives way to the pixels.
        let is_meant = match self.scaling {
            _ if self.has_pages => true,
            Scaling::None | Scaling::AutoFit => fits(stated) || !fits(pixels),
            _ => false,
        };
        match picture.dpi {
            Some(_) if is_meant => (stated, true),
            Some((across, down)) => (Size(pixels.0, pixels.1 * across / down), false),
            None => (pixels, false),
        }
    }

    /// A label that comes on an office sheet is cut out of it.
    fn part_worth_printing(
        &self,
        artwork: Artwork,
        whole: Size,
        stock: &Stock,
    ) -> Result<Rect, Error> {
        let sheets = stock.dots(OFFICE_SHEETS.start)..stock.dots(OFFICE_SHEETS.end);
        let is_a_sheet = self.has_pages && sheets.contains(&whole.0.min(whole.1));
        if self.scaling != Scaling::Auto || !is_a_sheet {
            return Ok(WHOLE);
        }
        let zone = stock.dots(QUIET_ZONE);
        let with_zone = |ink: Rect| ink.inflate(zone / whole.0, zone / whole.1).intersect(WHOLE);
        Ok(survey(artwork, whole)?.map_or(WHOLE, with_zone))
    }

    fn turn(&self, size: Size, stock: &Stock) -> Orientation {
        let scale = |size: Size| {
            let fit = size.scale_into(stock.room());
            if self.scaling == Scaling::Fit && !stock.is_roll { fit } else { fit.min(1.0) }
        };
        let helps =
            self.scaling != Scaling::None && scale(size.turned()) > WORTH_TURNING * scale(size);
        self.orientation.unwrap_or(if helps {
            Orientation::Landscape
        } else {
            Orientation::Portrait
        })
    }
}

fn survey(artwork: Artwork, size: Size) -> Result<Option<Rect>, Error> {
    let scale = (SURVEY_PIXELS / size.0.max(size.1)).min(1.0);
    Ok(bitmap::ink_bounds(&render_part(artwork, size, WHOLE, scale)?))
}

/// Whether only white would be lost if the page were centred in `room` as it is.
fn ink_fits(artwork: Artwork, size: Size, room: Size) -> Result<bool, Error> {
    let spare = |size: f64, room: f64| ((size - room) / 2.0).floor().max(0.0) / size;
    let visible = WHOLE.inflate(-spare(size.0, room.0), -spare(size.1, room.1));
    Ok(survey(artwork, size)?.is_none_or(|ink| visible.contains_rect(ink)))
}

/// A black-and-white picture at the largest size up to `scale` that keeps its bars in proportion.
fn crisp(picture: &Picture, size: Size, scale: f64) -> Option<GrayImage> {
    let grey = &picture.grey;
    let scale_of = |dots: f64, pixels: u32| dots * scale / f64::from(pixels);
    let (across, down) = (scale_of(size.0, grey.width()), scale_of(size.1, grey.height()));
    if (across / down - 1.0).abs() > 0.01 || !bitmap::is_black_and_white(grey) {
        return None;
    }
    let module = bitmap::module_width(grey);
    let dots = (module as f64 * across.min(down) + 1e-9) as usize;
    (dots > 0).then(|| bitmap::scale_exactly(grey, module, dots))
}

fn render_part(artwork: Artwork, whole: Size, part: Rect, scale: f64) -> Result<GrayImage, Error> {
    let (width, height) = ((whole.0 * scale).round(), (whole.1 * scale).round());
    let grey = artwork.render(width as u32, height as u32)?;
    if part == WHOLE {
        return Ok(grey);
    }
    let [x, y, across, down] =
        [part.x0 * width, part.y0 * height, part.width() * width, part.height() * height]
            .map(|pixels| pixels as u32);
    Ok(imageops::crop_imm(&grey, x, y, across.max(1), down.max(1)).to_image())
}
