//! A barcode or a two-dimensional code: what it says, its modules, and where it is.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use image::{GrayImage, Luma};
use kurbo::{Rect, Vec2};
use rxing::BarcodeFormat;
use rxing::common::BitMatrix;

use crate::label::bitmap::{self, Size};
use crate::options::Orientation;

/// A head can't burn a narrower bar evenly, and scanners seldom resolve one.
pub const LEAST_DOTS: f64 = 2.0;
const MOST_QUOTED_CHARACTERS: usize = 40;

/// What a scanner makes of a code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub format: BarcodeFormat,
    pub text: String,
    /// What the text doesn't show, such as the marks of GS1 data or an EAN's add-on.
    pub hidden: Vec<u8>,
}

#[derive(Clone)]
pub struct Code {
    pub reading: Reading,
    /// A pixel a module, the same way up as the code lies. A barcode's is one row or one column.
    pub modules: GrayImage,
    /// In the pixels of the picture that it is in, without its quiet zone.
    pub place: Rect,
}

impl Code {
    /// The width of a module where the code lies.
    pub fn module(&self) -> f64 {
        let (modules, place) = (Size::of(&self.modules), Size::from(self.place));
        match self.modules.dimensions() {
            (_, 1) => place.0 / modules.0,
            (1, _) => place.1 / modules.1,
            _ => modules.scale_into(place),
        }
    }

    pub fn is_linear(&self) -> bool {
        self.modules.width() == 1 || self.modules.height() == 1
    }

    /// `length` in the directions in which the code has modules, and 0 along a barcode's bars.
    pub fn across_bars(&self, length: f64) -> Size {
        let [across, down] = [self.modules.width(), self.modules.height()]
            .map(|modules| if modules == 1 { 0.0 } else { length });
        Size(across, down)
    }

    /// Its size with so many dots a module. A barcode's bars keep their length.
    pub fn size_at(&self, dots: f64) -> Size {
        let length = |modules: u32, now: f64| match modules {
            1 => now.round().max(1.0),
            _ => f64::from(modules) * dots,
        };
        let (across, down) = self.modules.dimensions();
        Size(length(across, self.place.width()), length(down, self.place.height()))
    }

    /// Its quiet zone in modules: what its standard asks for, and the least that readers need.
    pub fn quiet_zones(&self) -> [f64; 2] {
        use BarcodeFormat::*;
        match self.reading.format {
            QR_CODE => [4.0, 1.0],
            MICRO_QR_CODE | DATA_MATRIX => [2.0, 1.0],
            PDF_417 => [2.0, 2.0],
            AZTEC | RSS_14 | RSS_EXPANDED => [2.0, 0.0],
            EAN_13 | EAN_8 | UPC_A | UPC_E => [11.0, 6.0],
            _ => [10.0, 9.0],
        }
    }

    /// `place` with a quiet zone of so many dots.
    pub fn with_zone(&self, place: Rect, dots: f64) -> Rect {
        let Size(across, down) = self.across_bars(dots);
        place.inflate(across, down)
    }

    /// Draws it at its place, whose size must be a whole number of dots a module.
    pub fn draw(&self, picture: &mut GrayImage) {
        let across = (self.place.width() / f64::from(self.modules.width())).round() as usize;
        let down = (self.place.height() / f64::from(self.modules.height())).round() as usize;
        let dots = bitmap::enlarged(&self.modules, across.max(1), down.max(1));
        bitmap::paste(picture, &dots, self.place.x0, self.place.y0);
    }

    #[must_use]
    pub fn scaled(self, across: f64, down: f64) -> Self {
        let Rect { x0, y0, x1, y1 } = self.place;
        Self { place: Rect::new(x0 * across, y0 * down, x1 * across, y1 * down), ..self }
    }

    #[must_use]
    pub fn moved(self, by: Vec2) -> Self {
        Self { place: self.place + by, ..self }
    }

    /// As it lies once the picture that it is in, of `size`, is turned.
    #[must_use]
    pub fn turned(self, size: Size, turn: Orientation) -> Self {
        let place = bitmap::turned_part(self.place, size, turn);
        Self { modules: bitmap::turned(self.modules, turn), place, ..self }
    }
}

/// Such as `Code 128 "BIN-42"`.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", format_name(self.format), quoted(&self.text))
    }
}

pub fn format_name(format: BarcodeFormat) -> &'static str {
    use BarcodeFormat::*;
    match format {
        AZTEC => "Aztec code",
        CODABAR => "Codabar",
        CODE_39 => "Code 39",
        CODE_93 => "Code 93",
        CODE_128 => "Code 128",
        DATA_MATRIX => "Data Matrix",
        EAN_8 => "EAN-8",
        EAN_13 => "EAN-13",
        ITF => "ITF barcode",
        PDF_417 => "PDF417",
        QR_CODE => "QR code",
        MICRO_QR_CODE => "Micro QR code",
        RSS_14 | RSS_EXPANDED => "GS1 DataBar",
        UPC_A => "UPC-A",
        UPC_E => "UPC-E",
        _ => "code",
    }
}

/// The start of a user's text, on one line, for a message.
pub fn quoted(text: &str) -> String {
    let start = text.chars().take(MOST_QUOTED_CHARACTERS);
    let start: String = start.map(|it| if it.is_control() { ' ' } else { it }).collect();
    let more = if text.chars().nth(MOST_QUOTED_CHARACTERS).is_some() { "..." } else { "" };
    format!("\"{start}{more}\"")
}

pub fn picture_of(bits: &BitMatrix) -> GrayImage {
    GrayImage::from_fn(bits.getWidth(), bits.getHeight(), |x, y| {
        Luma([bitmap::dot(bits.get(x, y))])
    })
}

/// The library's result, if it has one. Its readers can panic on what only looks like a code.
pub fn attempt<T, E>(read: impl FnOnce() -> Result<T, E>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(read)).ok()?.ok()
}
