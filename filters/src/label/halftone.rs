//! Turns grey into black and white dots.

use image::GrayImage;

use super::bitmap::{self, dot, is_black_and_white};
use super::flat_colours::FlatColours;
use super::tones::Tones;
use crate::Error;
use crate::options::Options;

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
    /// Flat colours and text become solid, and photographs and gradients are dithered.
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

    /// Every pixel of the result is black or white.
    pub fn apply(self, mut grey: GrayImage, dots_per_mm: f64) -> GrayImage {
        match self {
            _ if is_black_and_white(&grey) => {}
            Self::Threshold => grey.iter_mut().for_each(|value| *value = dot(*value < 128)),
            Self::Dither => diffuse(&mut grey),
            Self::Auto => return solid_but_for_photographs(&grey, dots_per_mm),
        }
        grey
    }
}

fn solid_but_for_photographs(grey: &GrayImage, dots_per_mm: f64) -> GrayImage {
    let tones = Tones::of(grey);
    let flat = FlatColours::of(&tones, dots_per_mm);
    let (mut dots, width) = (flat.solid(), grey.width() as usize);
    for frame in tones.photographs() {
        let mut shaded = bitmap::crop(grey, frame);
        let rows = frame.y0 as usize..frame.y1 as usize;
        let places =
            rows.flat_map(|y| y * width + frame.x0 as usize..y * width + frame.x1 as usize);
        for (value, at) in shaded.iter_mut().zip(places) {
            // A ground that goes on outside the frame is the same inside it.
            *value = match flat.is_ground_beyond(at, frame) {
                true => dots.as_raw()[at],
                false => settled(*value, tones.darkest[at], tones.lightest[at]),
            };
        }
        diffuse(&mut shaded);
        bitmap::paste(&mut dots, &shaded, frame.x0, frame.y0);
    }
    dots
}

/// Cuts an edge halfway between its own two sides, which keeps lettering on a photograph sharp.
fn settled(value: u8, darkest: u8, lightest: u8) -> u8 {
    let contrast = lightest - darkest;
    if contrast >= STRONG_EDGE || (contrast >= FAINT_EDGE && lightest >= PAPER) {
        dot(value <= darkest.midpoint(lightest))
    } else if !SHADES.contains(&value) || darkest <= SOLID {
        dot(value < 128)
    } else {
        value
    }
}

/// Floyd and Steinberg's error diffusion. Pure black and white neither take error nor pass it on.
pub fn diffuse(grey: &mut GrayImage) {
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
    use kurbo::Rect;

    use super::*;

    /// Smoothed bars in the top half, and a gradient around a grey of 160 in the bottom half.
    fn mixed() -> GrayImage {
        let bars = [255, 255, 160, 0, 0, 100, 255, 255, 255, 255, 150, 255, 255, 255, 255, 255];
        let grey = |x: u32, y| if y < 32 { bars[x as usize % 16] } else { 128 + x as u8 };
        GrayImage::from_fn(64, 64, |x, y| Luma([grey(x, y)]))
    }

    fn black_share(dots: &GrayImage, part: Rect) -> f64 {
        bitmap::crop(dots, part).iter().filter(|&&dot| dot == 0).count() as f64 / part.area()
    }

    const GRADIENT: Rect = Rect::new(0.0, 40.0, 64.0, 64.0);

    #[test]
    fn bars_stay_straight_while_a_gradient_beside_them_is_dithered() {
        let expected = [255, 255, 255, 0, 0, 0, 255, 255, 255, 255, 0, 255, 255, 255, 255, 255];
        let dots = Halftone::Auto.apply(mixed(), 8.0);
        assert_eq!(dots.as_raw()[..30 * 64], expected.repeat(4 * 30));
        assert!((black_share(&dots, GRADIENT) - 0.375).abs() < 0.02);
    }

    #[test]
    fn seams_between_black_squares_leave_no_speckles() {
        let seamed =
            GrayImage::from_fn(40, 40, |x, y| Luma([if x % 9 * (y % 9) == 0 { 80 } else { 0 }]));
        assert!(!Halftone::Auto.apply(seamed, 8.0).contains(&255));
    }

    #[test]
    fn a_mark_differs_from_its_ground_whatever_their_colours() {
        let (band, mark) = (Rect::new(10.0, 10.0, 150.0, 70.0), Rect::new(40.0, 30.0, 100.0, 42.0));
        let colours = [0, 50, 128, 210, 255];
        for (ground, ink) in colours.into_iter().flat_map(|a| colours.map(|b| (a, b))) {
            let mut grey = bitmap::blank(bitmap::Size(160.0, 80.0));
            bitmap::fill(&mut grey, band, ground);
            bitmap::fill(&mut grey, mark, ink);
            let dots = Halftone::Auto.apply(grey, 8.0);
            let shares =
                [mark, mark + kurbo::Vec2::new(0.0, 18.0)].map(|it| black_share(&dots, it));
            match ink.cmp(&ground) {
                std::cmp::Ordering::Less => assert_eq!(shares, [1.0, 0.0], "{ink} on {ground}"),
                std::cmp::Ordering::Greater => assert_eq!(shares, [0.0, 1.0], "{ink} on {ground}"),
                std::cmp::Ordering::Equal => assert_eq!(dots.contains(&0), ground != 255),
            }
        }
    }

    #[test]
    fn either_way_can_be_forced() {
        assert_eq!(black_share(&Halftone::Threshold.apply(mixed(), 8.0), GRADIENT), 0.0);
        let dithered = Halftone::Dither.apply(mixed(), 8.0);
        assert!((0..30).any(|y| dithered[(5, y)] != dithered[(5, 0)] || dithered[(2, y)].0 == [0]));
    }
}
