//! Finds a picture's flat colours, and the parts of it that they don't account for.

use image::GrayImage;
use kurbo::Rect;

use super::bitmap::{self, BLACK, Size, WHITE};
use super::regions::Regions;

/// How far from an edge, in pixels, smoothing reaches.
pub const REACH: usize = 2;
/// Greys within this of a flat colour are that colour, and a pixel is flat if its neighbours are
/// within half of it.
pub const SAME_COLOUR: u8 = 12;
/// A picture with more than this is a photograph with few shades.
const MOST_COLOURS: usize = 12;
/// Photographs are found in squares of this many pixels a side, and have at least so many.
const BLOCK: usize = 8;
const FEWEST_BLOCKS: u32 = 6;

pub struct Tones<'a> {
    pub grey: &'a GrayImage,
    /// Within [`REACH`] of each pixel.
    pub darkest: Vec<u8>,
    pub lightest: Vec<u8>,
    /// Whether each pixel is like those that touch it.
    pub is_flat: Vec<bool>,
    pub colours: Vec<u8>,
}

impl<'a> Tones<'a> {
    pub fn of(grey: &'a GrayImage) -> Self {
        let width = grey.width() as usize;
        let darkest = bitmap::nearby(grey, width, 1, u8::min);
        let lightest = bitmap::nearby(grey, width, 1, u8::max);
        let is_flat: Vec<bool> = darkest
            .iter()
            .zip(&lightest)
            .map(|(dark, light)| light - dark <= SAME_COLOUR / 2)
            .collect();
        Self {
            grey,
            darkest: bitmap::nearby(&darkest, width, REACH - 1, u8::min),
            lightest: bitmap::nearby(&lightest, width, REACH - 1, u8::max),
            colours: flat_colours(grey, &is_flat),
            is_flat,
        }
    }

    /// The place among the flat colours of the one that is nearest to `grey`, if that is `within`.
    pub fn colour_near(&self, grey: u8, within: u8) -> Option<u8> {
        let distances = (0..).zip(&self.colours).map(|(index, it)| (it.abs_diff(grey), index));
        distances.min().filter(|(distance, _)| *distance <= within).map(|(_, index)| index)
    }

    /// The frames of photographs and gradients, where most pixels are neither of a flat colour nor
    /// beside one.
    pub fn photographs(&self) -> Vec<Rect> {
        let [is_colour, is_exactly_colour]: [[bool; 256]; 2] =
            [SAME_COLOUR, SAME_COLOUR / 4].map(|within| {
                std::array::from_fn(|grey| self.colour_near(grey as u8, within).is_some())
            });
        let width = self.grey.width() as usize;
        let [across, down] =
            [self.grey.width(), self.grey.height()].map(|it| it.div_ceil(BLOCK as u32));
        let mut shaded = vec![0_u8; (across * down) as usize];
        for (at, &grey) in self.grey.iter().enumerate() {
            if !is_colour[usize::from(grey)]
                && !is_exactly_colour[usize::from(self.darkest[at])]
                && !is_exactly_colour[usize::from(self.lightest[at])]
            {
                shaded[at / width / BLOCK * across as usize + at % width / BLOCK] += 1;
            }
        }
        let shaded = GrayImage::from_raw(across, down, shaded).unwrap_or_default();
        let blocks =
            Regions::of(&shaded, |count| (usize::from(count) * 2 > BLOCK * BLOCK).then_some(0));
        let mut frames: Vec<Rect> = Vec::new();
        for region in blocks.regions.iter().filter(|region| region.area >= FEWEST_BLOCKS) {
            // A photograph's highlights and shadows look flat, and may part it.
            let mut frame = region.bounds.inset(1.0).scale_from_origin(BLOCK as f64);
            while let Some(index) = frames.iter().position(|other| other.overlaps(frame)) {
                frame = frame.union(frames.swap_remove(index));
            }
            frames.push(frame.intersect(Size::of(self.grey).rect()));
        }
        frames
    }
}

/// Black, white, and the greys that far more flat pixels have than have the greys around them.
fn flat_colours(grey: &GrayImage, is_flat: &[bool]) -> Vec<u8> {
    let mut counts = [0_usize; 256];
    for (&value, _) in grey.iter().zip(is_flat).filter(|(_, is_flat)| **is_flat) {
        counts[usize::from(value)] += 1;
    }
    let within = |value: usize, reach: usize| -> usize {
        counts[value.saturating_sub(reach)..(value + reach + 1).min(256)].iter().sum()
    };
    let stands_out = |value: usize, reach: usize| {
        let count = within(value, reach);
        count >= 40.max(grey.len() / 1000) && count > 4 * (within(value, 3 * reach + 3) - count)
    };
    // The wider test is for the grain of a scan.
    let mut common: Vec<usize> =
        (0..256).filter(|&it| stands_out(it, 1) || stands_out(it, 4)).collect();
    common.sort_by_key(|&value| std::cmp::Reverse(counts[value]));
    let mut colours = vec![BLACK, WHITE];
    for value in common.into_iter().map(|value| value as u8) {
        if colours.iter().all(|known| known.abs_diff(value) > SAME_COLOUR) {
            colours.push(value);
        }
    }
    colours.truncate(if colours.len() > MOST_COLOURS { 2 } else { MOST_COLOURS });
    colours
}
