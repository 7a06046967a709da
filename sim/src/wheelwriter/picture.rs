//! Draws a sheet as it looks.

use image::{GrayImage, Luma};

use super::paper::{ELITE, Paper};
use crate::lettering::draw_letter_squeezed;

const PIXELS_PER_CARRIAGE_STEP: f32 = 2.0;
const PIXELS_PER_PLATEN_STEP: f32 = 2.5;
const ROLL_TAIL: i32 = 32;
/// As a share of the letters' width.
const PERIOD_RADIUS: f32 = 0.125;

impl Paper {
    pub fn picture(&self, sheet: usize) -> GrayImage {
        let marks = &self.sheets[sheet];
        let length = self
            .length
            .unwrap_or_else(|| marks.iter().map(|mark| mark.y).max().unwrap_or(0) + ROLL_TAIL);
        let across = |steps: i32| steps as f32 * PIXELS_PER_CARRIAGE_STEP;
        let down = |steps: i32| steps as f32 * PIXELS_PER_PLATEN_STEP;
        let mut picture =
            GrayImage::from_pixel(across(self.width) as u32, down(length) as u32, Luma([255]));
        for mark in marks {
            let ink = if mark.is_heavy { 1.0 } else { 0.85 };
            // Proportional letters differ in width, and not in height.
            let size = if self.wheel().has_widths() { ELITE } else { mark.width };
            let (left, baseline) = (across(mark.x), down(mark.y));
            let (width, size) = (across(mark.width), across(size));
            if mark.letter == '.' {
                draw_period(&mut picture, left + width / 2.0, baseline, size * PERIOD_RADIUS, ink);
            } else {
                draw_letter_squeezed(&mut picture, mark.letter, (left, baseline), width, size, ink);
            }
        }
        picture
    }
}

/// The font's period is square, and a typewriter's is round, which shows in pictures.
fn draw_period(picture: &mut GrayImage, x: f32, baseline: f32, radius: f32, ink: f32) {
    let around = |middle: f32| (middle - radius) as u32..=(middle + radius) as u32;
    let y = baseline - radius;
    for (column, row) in around(y).flat_map(|row| around(x).map(move |column| (column, row))) {
        let distance = (column as f32 + 0.5 - x).hypot(row as f32 + 0.5 - y);
        if let Some(Luma([grey])) = picture.get_pixel_mut_checked(column, row) {
            let coverage = (radius + 0.5 - distance).clamp(0.0, 1.0);
            *grey = (f32::from(*grey) * (1.0 - ink * coverage)) as u8;
        }
    }
}
