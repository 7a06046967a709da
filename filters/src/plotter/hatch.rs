//! Tones as parallel lines. All are taken from one ruling of the sheet, so neighbours line up.

use std::f64::consts::FRAC_PI_4;

use image::GrayImage;
use kurbo::{Affine, Point, Rect};
use platen_documents::artwork::Artwork;
use platen_protocol::units::Mm;

use super::plan::Stroke;
use crate::Error;

/// The side of a bitmap's samples on paper, in millimetres.
const SAMPLE: f64 = 0.25;
const MOST_SAMPLES_ACROSS: f64 = 5000.0;
/// Lifting the pen for fewer samples than this would cost two lines and hardly show.
const SHORTEST_GAP: usize = 3;

/// Every `stride`th line of the ruling in one direction, from line `first`.
#[derive(Clone, Copy)]
pub struct Ruling {
    angle: f64,
    stride: usize,
    first: usize,
}

/// A bitmap's rulings, each with the darkness from which it is drawn.
pub const SHADES: [(Ruling, f32); 4] = [
    (Ruling { angle: -FRAC_PI_4, stride: 2, first: 0 }, 0.15),
    (Ruling { angle: FRAC_PI_4, stride: 2, first: 0 }, 0.35),
    (Ruling { angle: -FRAC_PI_4, stride: 2, first: 1 }, 0.55),
    (Ruling { angle: FRAC_PI_4, stride: 2, first: 1 }, 0.75),
];

impl Ruling {
    /// For a flat fill, whose darkness is from 0 to 1.
    pub fn for_darkness(darkness: f32) -> Self {
        let stride = match darkness {
            0.6.. => 1,
            0.3.. => 2,
            _ => 4,
        };
        Self { angle: -FRAC_PI_4, stride, first: 0 }
    }

    /// Lines that cross all of `rect`, and go beyond it.
    pub fn lines(self, rect: Rect, spacing: Mm) -> Vec<Stroke> {
        let to_sheet = Affine::rotate(self.angle);
        let ruled = to_sheet.inverse().transform_rect_bbox(rect);
        let numbers = (ruled.y0 / spacing.0).ceil() as i64..=(ruled.y1 / spacing.0).floor() as i64;
        let line = |number: i64| {
            [ruled.x0, ruled.x1]
                .map(|x| to_sheet * Point::new(x, number as f64 * spacing.0))
                .to_vec()
        };
        numbers
            .filter(|n| n.rem_euclid(self.stride as i64) == self.first as i64)
            .map(line)
            .collect()
    }
}

/// The page as it looks, which shows its bitmaps with their masks and transparency applied.
pub struct Tones {
    grey: GrayImage,
    to_pixels: Affine,
}

impl Tones {
    pub fn render(artwork: Artwork, page: Rect, to_sheet: Affine) -> Result<Self, Error> {
        let per_mm = to_sheet.determinant().abs().sqrt() / SAMPLE;
        let size = (page.size() * per_mm.min(MOST_SAMPLES_ACROSS / page.size().max_side())).ceil();
        let grey = artwork.render(size.width as u32, size.height as u32)?;
        let stretch =
            Affine::scale_non_uniform(size.width / page.width(), size.height / page.height());
        Ok(Self { grey, to_pixels: stretch * to_sheet.inverse() })
    }

    fn darkness(&self, point: Point) -> f32 {
        let Point { x, y } = self.to_pixels * point;
        let pixel = self.grey.get_pixel_checked(x as u32, y as u32);
        pixel.map_or(0.0, |pixel| 1.0 - f32::from(pixel.0[0]) / 255.0)
    }

    pub fn samples(line: &Stroke) -> usize {
        (line[0].distance(line[line.len() - 1]) / SAMPLE).ceil() as usize
    }

    /// The parts of a straight stroke that pass over at least this darkness.
    pub fn darker_parts(&self, line: &Stroke, least: f32) -> Vec<Stroke> {
        let (from, to) = (line[0], line[line.len() - 1]);
        let count = Self::samples(line);
        let at = |sample: f64| from.lerp(to, sample / count as f64);
        let is_dark = |sample: &usize| self.darkness(at(*sample as f64 + 0.5)) >= least;
        let dark: Vec<usize> = (0..count).filter(is_dark).collect();
        let runs = dark.chunk_by(|a, b| b - a <= SHORTEST_GAP);
        runs.map(|run| vec![at(run[0] as f64), at(run[run.len() - 1] as f64 + 1.0)]).collect()
    }
}
