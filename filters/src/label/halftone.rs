//! Turns grey into black and white dots.

use image::GrayImage;

use super::bitmap::is_black_and_white;
use crate::Error;
use crate::options::Options;

/// How far from an edge, in pixels, smoothing and JPEG ringing reach.
const REACH: usize = 2;
/// Greys outside this are paper or solid ink, and get no speckles.
const SHADES: std::ops::RangeInclusive<u8> = 24..=231;
/// The contrast that marks an edge anywhere, and the lower one that does beside bare paper.
const STRONG_EDGE: u8 = 128;
const FAINT_EDGE: u8 = 64;
const PAPER: u8 = 250;
/// Dark grey beside this is the seam between two black shapes, such as a QR code's squares.
const SOLID: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halftone {
    /// Thresholds at edges and dithers between them, so text and photographs can share a label.
    Auto,
    Threshold,
    Dither,
}

impl Halftone {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        Ok(match options.choice("Halftone")? {
            "Threshold" => Self::Threshold,
            "Dither" => Self::Dither,
            _ => Self::Auto,
        })
    }

    /// Every pixel of the result is 0 or 255.
    pub fn apply(self, grey: &GrayImage) -> GrayImage {
        let mut dots = grey.clone();
        if self == Self::Threshold {
            dots.iter_mut().for_each(|value| *value = dot(*value < 128));
        } else if !is_black_and_white(grey) {
            if self == Self::Auto {
                settle_edges(&mut dots);
            }
            diffuse(&mut dots);
        }
        dots
    }
}

fn dot(is_black: bool) -> u8 {
    if is_black { 0 } else { 255 }
}

/// Cuts each edge halfway between its own two sides, which keeps thin and grey strokes.
fn settle_edges(grey: &mut GrayImage) {
    let (darkest, lightest) = (nearby(grey, u8::min), nearby(grey, u8::max));
    for ((value, darkest), lightest) in grey.iter_mut().zip(darkest).zip(lightest) {
        let contrast = lightest - darkest;
        if contrast >= STRONG_EDGE || (contrast >= FAINT_EDGE && lightest >= PAPER) {
            *value = dot(*value <= darkest.midpoint(lightest));
        } else if !SHADES.contains(value) || darkest <= SOLID {
            *value = dot(*value < 128);
        }
    }
}

/// The darkest or lightest value within reach of each pixel.
fn nearby(grey: &GrayImage, pick: impl Fn(u8, u8) -> u8) -> Vec<u8> {
    let width = grey.width() as usize;
    let spread = |picked: &mut [u8], source: &[u8], step: usize| {
        for shift in (1..=REACH).map(|pixels| pixels * step).filter(|&it| it < source.len()) {
            picked[shift..].iter_mut().zip(source).for_each(|(it, near)| *it = pick(*it, *near));
            picked.iter_mut().zip(&source[shift..]).for_each(|(it, near)| *it = pick(*it, *near));
        }
    };
    let mut across = grey.to_vec();
    across
        .chunks_mut(width)
        .zip(grey.chunks(width))
        .for_each(|(row, source)| spread(row, source, 1));
    let mut both = across.clone();
    spread(&mut both, &across, width);
    both
}

/// Floyd and Steinberg's error diffusion. Pure black and white neither take error nor pass it on.
fn diffuse(grey: &mut GrayImage) {
    let width = grey.width() as usize;
    // Sixteenths, with a spare place at each end.
    let (mut errors, mut below) = (vec![0; width + 2], vec![0; width + 2]);
    for row in grey.chunks_mut(width) {
        for (x, value) in row.iter_mut().enumerate().filter(|(_, it)| (1..255).contains(*it)) {
            let wanted = i32::from(*value) + errors[x + 1] / 16;
            *value = dot(wanted < 128);
            let error = wanted - i32::from(*value);
            errors[x + 2] += 7 * error;
            below[x] += 3 * error;
            below[x + 1] += 5 * error;
            below[x + 2] += error;
        }
        std::mem::swap(&mut errors, &mut below);
        below.fill(0);
    }
}

#[cfg(test)]
mod tests {
    use image::Luma;

    use super::*;

    /// Smoothed bars in the top half, and a grey of 191 in the bottom half.
    fn mixed() -> GrayImage {
        let bars = [255, 255, 160, 0, 0, 100, 255, 255, 255, 255, 150, 255, 255, 255, 255, 255];
        GrayImage::from_fn(64, 64, |x, y| Luma([if y < 32 { bars[x as usize % 16] } else { 191 }]))
    }

    fn black_share_of_the_grey(halftone: Halftone) -> f64 {
        let dots = halftone.apply(&mixed()).into_raw();
        dots[40 * 64..].iter().filter(|&&dot| dot == 0).count() as f64 / (24.0 * 64.0)
    }

    #[test]
    fn bars_stay_straight_while_grey_beside_them_is_dithered() {
        let expected = [255, 255, 255, 0, 0, 0, 255, 255, 255, 255, 0, 255, 255, 255, 255, 255];
        let dots = Halftone::Auto.apply(&mixed()).into_raw();
        assert_eq!(dots[..30 * 64], expected.repeat(4 * 30));
        assert!((black_share_of_the_grey(Halftone::Auto) - 0.25).abs() < 0.02);
    }

    #[test]
    fn seams_between_black_squares_leave_no_speckles() {
        let seamed =
            GrayImage::from_fn(40, 40, |x, y| Luma([if x % 5 * (y % 5) == 0 { 80 } else { 0 }]));
        assert!(!Halftone::Auto.apply(&seamed).contains(&255));
    }

    #[test]
    fn either_way_can_be_forced() {
        assert_eq!(black_share_of_the_grey(Halftone::Threshold), 0.0);
        let dithered = Halftone::Dither.apply(&mixed());
        assert!((0..30).any(|y| dithered[(5, y)] != dithered[(5, 0)] || dithered[(2, y)].0 == [0]));
    }
}
