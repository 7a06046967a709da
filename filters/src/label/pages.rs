//! Makes labels of PDF pages, drawings and pictures.

use kurbo::Rect;
use platen_documents::Document;
use platen_documents::artwork::{self, Artwork};
use platen_protocol::units::Mm;

use super::bitmap::{self, Size};
use super::codes::{self, Code, LEAST_DOTS};
use super::fit::{self, Fit, Placement, WHOLE};
use super::halftone::Halftone;
use super::press::{Growth, Origin, Press};
use super::sheet::{Sheet, Survey};
use super::stock::{Content, Stock};
use crate::options::Scaling;
use crate::{Error, Job};

/// The short side of A5 up to that of A2: pages that were made for an office printer.
const OFFICE_SHEETS: std::ops::Range<Mm> = Mm(139.0)..Mm(430.0);
/// A picture is taken for a scanned sheet only if it says that it is A4 or Letter.
const SCANNED_SHEETS: [(f64, f64); 2] = [(210.0, 297.0), (215.9, 279.4)];
/// How much darker than the paper ink is, in a drawn page and in a scan.
const INK_CONTRASTS: [u8; 2] = [12, 25];
/// Codes are looked for at this resolution, at which a fine bar has three pixels, within limits.
const SEARCH_DPI: f64 = 400.0;
const MOST_SEARCHED_PIXELS: f64 = 6e6;
const LONGEST_SEARCHED_SIDE: f64 = 16_000.0;
/// A picture up to the size of a phone's photograph is searched faster than it can be shrunk.
const MOST_UNSHRUNK_PIXELS: f64 = 13e6;

pub fn print(document: &mut Document, press: &mut Press, job: &mut Job) -> Result<(), Error> {
    let pages = Pages {
        fit: Fit::new(job.options, document)?,
        halftone: Halftone::from_options(job.options)?,
        sheet: Sheet::from_options(job.options)?,
        stock: press.stock,
    };
    artwork::each_page(document, job, |number, artwork, job| {
        for part in pages.parts(artwork, job)? {
            let (content, growth) = pages.content(artwork, part)?;
            press.add_checked(Origin::page(number), &content, growth, job)?;
        }
        Ok(())
    })
}

struct Pages<'a> {
    fit: Fit,
    halftone: Halftone,
    sheet: Sheet,
    stock: &'a Stock,
}

impl Pages<'_> {
    /// The part of the page for each label.
    fn parts(&self, artwork: Artwork, job: &mut Job) -> Result<Vec<Rect>, Error> {
        let (width, height) = artwork.size();
        let (short, long) = (width.0.min(height.0), width.0.max(height.0));
        let is_a_sheet = match artwork {
            _ if self.fit.has_pages => OFFICE_SHEETS.contains(&Mm(short)),
            Artwork::Picture(picture) if picture.dpi.is_some() => {
                SCANNED_SHEETS.iter().any(|it| (it.0 - short).hypot(it.1 - long) < 4.0)
            }
            _ => false,
        };
        let is_cut = match self.sheet {
            Sheet::Auto => is_a_sheet && self.fit.scaling == Scaling::Auto,
            Sheet::One => is_a_sheet,
            Sheet::Grid { .. } => true,
        };
        if !is_cut {
            return Ok(vec![WHOLE]);
        }
        let grey = fit::survey(artwork, self.stock.size_of(artwork))?;
        let per_mm = f64::from(grey.width()) / width.0;
        let contrast = INK_CONTRASTS[usize::from(matches!(artwork, Artwork::Picture(_)))];
        let mut survey = Survey::new(grey, per_mm, contrast);
        if is_a_sheet {
            survey.leave_out_specks();
            if survey.leave_out_headers() {
                job.warn("A header or footer at the edge of the sheet is left out. Use print-scaling=fit to print the whole sheet.");
            }
        }
        let room = self.stock.room();
        let labels = survey.labels(self.sheet, Size(self.stock.mm(room.0), self.stock.mm(room.1)));
        Ok(if labels.is_empty() { vec![WHOLE] } else { labels })
    }

    fn content(&self, artwork: Artwork, part: Rect) -> Result<(Content, Growth), Error> {
        let (scaling, placement) = (self.fit.scaling, self.fit.place(artwork, part, self.stock)?);
        let mut codes = find_codes(artwork, part, placement.size)?;
        let (mut grey, mut is_dot_for_dot) = (None, false);
        if let (Artwork::Picture(picture), true) = (artwork, part == WHOLE) {
            is_dot_for_dot = placement.size == Size::of(&picture.grey)
                && match scaling {
                    Scaling::None => true,
                    Scaling::Auto | Scaling::AutoFit => bitmap::is_black_and_white(&picture.grey),
                    Scaling::Fit | Scaling::Fill => false,
                };
            if scaling == Scaling::Auto && placement.scale != 1.0 {
                // A code is better redrawn at the full size than kept with bars of one dot.
                let is_enough = |dots: usize| codes.is_empty() || dots as f64 >= LEAST_DOTS;
                grey =
                    fit::crisp(picture, placement.size).filter(|it| is_enough(it.1)).map(|it| it.0);
            }
        }
        let grey = grey.map_or_else(|| fit::render(artwork, part, placement.size), Ok)?;
        let size = Size::of(&grey);
        codes = codes.into_iter().map(|code| code.scaled(size.0, size.1)).collect();
        let content = Content {
            may_be_cropped: scaling == Scaling::Fill,
            keeps_its_top: scaling == Scaling::None,
            ..Content::new(self.halftone.apply(grey, self.stock.dots(Mm(1.0))), codes)
        };
        let options = match (part == WHOLE, self.sheet) {
            (false, Sheet::Auto) => "print-scaling=fit and Sheet=One or COLUMNSxROWS",
            _ => "print-scaling=fit",
        };
        let growth = Growth { options, is_dot_for_dot, ..growth(&placement, scaling) };
        let growth = Growth { size: size.turned_by(placement.turn), ..growth };
        Ok((content.turned(placement.turn), growth))
    }
}

pub fn growth(placement: &Placement, scaling: Scaling) -> Growth {
    let free = match scaling {
        Scaling::None | Scaling::Fill => 0.0,
        Scaling::Auto if !placement.has_true_size => f64::INFINITY,
        Scaling::Auto | Scaling::AutoFit => 1.0 / placement.scale,
        Scaling::Fit => f64::INFINITY,
    };
    Growth {
        free,
        options: "print-scaling=fit",
        ..Growth::free(placement.size.turned_by(placement.turn))
    }
}

/// The codes in a part of a page that will be printed at `printed` dots. Their places are shares.
pub fn find_codes(artwork: Artwork, part: Rect, printed: Size) -> Result<Vec<Code>, Error> {
    let whole = match artwork {
        Artwork::Picture(picture) => Size::of(&picture.grey),
        _ => Size(artwork.size().0.inches() * SEARCH_DPI, artwork.size().1.inches() * SEARCH_DPI),
    };
    let size = Size::from(fit::in_pixels(part, whole).round());
    let size = Size(size.0.max(1.0), size.1.max(1.0));
    let most = (MOST_SEARCHED_PIXELS / (size.0 * size.1)).sqrt();
    let wanted = match artwork {
        Artwork::Picture(_) if size.0 * size.1 <= MOST_UNSHRUNK_PIXELS => 1.0,
        _ => (1.5 * printed.0 / size.0).max(1.0).min(most),
    };
    let scale = wanted.min(LONGEST_SEARCHED_SIDE / size.0.max(size.1));
    let grey = fit::render(artwork, part, Size(size.0 * scale, size.1 * scale))?;
    let size = Size::of(&grey);
    Ok(codes::find(&grey).into_iter().map(|code| code.scaled(1.0 / size.0, 1.0 / size.1)).collect())
}
