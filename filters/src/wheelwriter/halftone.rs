//! Turns a grey picture into strikes.

use image::imageops::{self, ColorMap, FilterType};
use image::{GrayImage, Luma};
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Petal;

use super::area::Area;
use super::font::Font;
use super::plan::Strike;
use crate::Error;
use crate::options::Options;

/// How far above its baseline a period's middle is.
const PERIOD_HEIGHT: i32 = 1;
/// Greys this near to white or black are taken as such, which keeps a scan's paper clean.
const NOISE: u8 = 16;

/// What is struck in a cell, and how dark that looks, out of 255.
type Shades = &'static [(&'static str, u8)];

const DOTS: Shades = &[("", 0), (".", 255)];
#[rustfmt::skip]
const LETTERS: Shades = &[
    ("", 0), (".", 12), (":", 24), ("+", 52), ("=", 60), ("x", 72), ("o", 88), ("X", 105), ("%", 112),
    ("8", 135), ("М", 145), ("M", 145), ("8X", 180), ("MW", 205), ("МШ", 205), ("MW8", 235),
    ("МШ8Ж", 255), ("MW8Z", 255),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureStyle {
    Dots,
    Letters,
}

impl PictureStyle {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        Ok(if options.choice("PictureStyle")? == "Letters" { Self::Letters } else { Self::Dots })
    }

    /// The strikes that show `picture` stretched over `area`; `None` if the wheel has no period.
    pub fn strikes(self, font: &Font, area: Area, picture: &GrayImage) -> Option<Vec<Strike>> {
        let (across, down, shades) = match self {
            Self::Dots => (3, 2, DOTS),
            Self::Letters => (font.scaled(9), font.scaled(10), LETTERS),
        };
        let palette = Palette::new(font, shades)?;
        let (columns, rows) = ((area.width().0 / across).max(1), (area.height().0 / down).max(1));
        let cells = palette.dither(picture, columns as u32, rows as u32);
        let rise = if self == Self::Dots { down / 2 + PERIOD_HEIGHT } else { down };
        let mut strikes = Vec::new();
        for (column, row, grey) in cells.enumerate_pixels() {
            let middle = area.left.0 + column as i32 * across + across / 2;
            let y = area.top + PlatenSteps(row as i32 * down + rise);
            for &petal in &palette.0[palette.index_of(grey)].0 {
                let x = CarriageSteps(middle - font.petal_width(petal).0 / 2);
                strikes.push(Strike { row: y, x, y, petal });
            }
        }
        Some(strikes)
    }
}

/// The shades that a wheel can make, each with its grey.
struct Palette(Vec<(Vec<Petal>, u8)>);

impl Palette {
    fn new(font: &Font, shades: Shades) -> Option<Self> {
        let shade = |&(letters, darkness): &(&str, u8)| {
            let petals: Option<_> = letters.chars().map(|c| font.wheel.petal(c)).collect();
            Some((petals?, u8::MAX - darkness))
        };
        font.wheel.petal('.').map(|_| Self(shades.iter().filter_map(shade).collect()))
    }

    fn dither(&self, picture: &GrayImage, columns: u32, rows: u32) -> GrayImage {
        let mut small = imageops::resize(picture, columns, rows, FilterType::Triangle);
        for Luma([grey]) in small.pixels_mut() {
            let stretched =
                u32::from(grey.saturating_sub(NOISE)) * 255 / u32::from(255 - 2 * NOISE);
            *grey = stretched.min(255) as u8;
        }
        // The library's dithering needs a neighbour on each axis.
        let mut padded = GrayImage::from_pixel(columns + 1, rows + 1, Luma([u8::MAX]));
        imageops::replace(&mut padded, &small, 0, 0);
        imageops::dither(&mut padded, self);
        imageops::crop_imm(&padded, 0, 0, columns, rows).to_image()
    }
}

impl ColorMap for Palette {
    type Color = Luma<u8>;

    fn index_of(&self, &Luma([grey]): &Luma<u8>) -> usize {
        (0..self.0.len()).min_by_key(|&index| self.0[index].1.abs_diff(grey)).unwrap_or_default()
    }

    fn map_color(&self, color: &mut Luma<u8>) {
        *color = Luma([self.0[self.index_of(color)].1]);
    }
}
