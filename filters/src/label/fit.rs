//! Decides how large a page is printed and which way up.

use image::GrayImage;
use kurbo::Rect;
use platen_documents::artwork::Artwork;
use platen_documents::picture::Picture;
use platen_documents::{Document, Kind};
use platen_protocol::units::Mm;

use super::bitmap::{self, Size};
use super::stock::Stock;
use crate::Error;
use crate::options::{Options, Orientation, Scaling};

/// Parts of a page are given as shares of its width and height.
pub const WHOLE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);
/// Turning must make the content this much larger to be worth the surprise.
const WORTH_TURNING: f64 = 1.15;
/// Page sizes are rounded to a point or so.
const SAME_SIZE: Mm = Mm(0.6);
/// The longer side of the rendering that ink is looked for in.
const SURVEY_PIXELS: f64 = 1200.0;

pub struct Placement {
    /// In dots, before it is turned.
    pub size: Size,
    pub turn: Orientation,
    /// Against its natural size.
    pub scale: f64,
    /// Whether its natural size is one that the document asks for.
    pub has_true_size: bool,
}

#[derive(Clone, Copy)]
pub struct Fit {
    pub scaling: Scaling,
    pub orientation: Option<Orientation>,
    /// Whether the sizes that the document gives are meant, as a picture's often aren't.
    pub has_pages: bool,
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

    pub fn place(&self, artwork: Artwork, part: Rect, stock: &Stock) -> Result<Placement, Error> {
        let (whole, is_true_size) = self.natural_size(artwork, stock);
        // What is cut out of a sheet has the size that it had there.
        let (whole, has_true_size) =
            if part == WHOLE { (whole, is_true_size) } else { (stock.size_of(artwork), true) };
        let size = Size(whole.0 * part.width(), whole.1 * part.height());
        let turn = self.turn(size, stock);
        let room = stock.room().turned_by(turn);
        let fit = size.scale_into(room);
        let scale = match self.scaling {
            Scaling::None => 1.0,
            Scaling::Fill if !stock.is_roll => 1.0 / room.scale_into(size),
            Scaling::Fit | Scaling::Fill => fit,
            Scaling::AutoFit => fit.min(1.0),
            Scaling::Auto if fit < 1.0 && part == WHOLE => {
                let slack = stock.dots(SAME_SIZE);
                let Size(across, down) = stock.label.turned_by(turn);
                let suits_the_label = size.scale_into(Size(across + slack, down + slack)) >= 1.0;
                if suits_the_label && ink_fits(artwork, size, room)? { 1.0 } else { fit }
            }
            Scaling::Auto if has_true_size => fit.min(1.0),
            Scaling::Auto => fit,
        };
        let dots = |length: f64| (length * scale).round().max(1.0);
        Ok(Placement { size: Size(dots(size.0), dots(size.1)), turn, scale, has_true_size })
    }

    /// In dots, and whether that is a size that the document asks for.
    fn natural_size(&self, artwork: Artwork, stock: &Stock) -> (Size, bool) {
        let stated = stock.size_of(artwork);
        let Artwork::Picture(picture) = artwork else { return (stated, true) };
        let pixels = Size::of(&picture.grey);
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

/// The whole page, small enough to be looked over quickly.
pub fn survey(artwork: Artwork, size: Size) -> Result<GrayImage, Error> {
    let scale = (SURVEY_PIXELS / size.0.max(size.1)).min(1.0);
    render(artwork, WHOLE, Size(size.0 * scale, size.1 * scale))
}

/// Whether only white would be lost if the page were centred in `room` as it is.
fn ink_fits(artwork: Artwork, size: Size, room: Size) -> Result<bool, Error> {
    let spare = |size: f64, room: f64| ((size - room) / 2.0).floor().max(0.0) / size;
    let visible = WHOLE.inflate(-spare(size.0, room.0), -spare(size.1, room.1));
    let grey = survey(artwork, size)?;
    let visible = in_pixels(visible, Size::of(&grey)).inset(1e-6);
    Ok(bitmap::ink_bounds(&grey).is_none_or(|ink| visible.contains_rect(ink)))
}

/// A black-and-white picture at the largest size up to `size` that keeps its bars in proportion,
/// and the dots that the narrowest then has.
pub fn crisp(picture: &Picture, size: Size) -> Option<(GrayImage, usize)> {
    let (grey, pixels) = (&picture.grey, Size::of(&picture.grey));
    // Each side was rounded to a whole dot.
    let is_in_proportion = (size.0 / pixels.0 * pixels.1 - size.1).abs() <= 1.0 + size.1 / 100.0
        || (size.1 / pixels.1 * pixels.0 - size.0).abs() <= 1.0;
    if !is_in_proportion || !bitmap::is_black_and_white(grey) {
        return None;
    }
    let module = bitmap::module_width(grey);
    let dots = (module as f64 * pixels.scale_into(size) + 1e-9) as usize;
    (dots > 0).then(|| (bitmap::scale_exactly(grey, module, dots), dots))
}

/// A part of a page, stretched to `size`.
pub fn render(artwork: Artwork, part: Rect, size: Size) -> Result<GrayImage, Error> {
    let [width, height] = [size.0, size.1].map(|length| (length.round() as u32).max(1));
    match artwork {
        Artwork::Pdf(page) => page.render(in_pixels(part, page.bounds().into()), width, height),
        Artwork::Svg(svg) => svg.render_part(part, width, height),
        Artwork::Picture(_) if part == WHOLE => artwork.render(width, height),
        Artwork::Picture(Picture { grey, dpi }) => {
            let grey = bitmap::crop(grey, in_pixels(part, Size::of(grey)));
            Artwork::Picture(&Picture { grey, dpi: *dpi }).render(width, height)
        }
    }
}

pub fn in_pixels(part: Rect, Size(width, height): Size) -> Rect {
    Rect::new(part.x0 * width, part.y0 * height, part.x1 * width, part.y1 * height)
}
