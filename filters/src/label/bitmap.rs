//! Looks at grey pictures, and scales black-and-white ones without blurring them.

use image::{GrayImage, imageops};
use kurbo::Rect;

use crate::options::Orientation;

/// Darker than paper by more than a scanner's or a JPEG's noise.
const LIGHTEST_INK: u8 = 230;

pub fn is_ink(grey: u8) -> bool {
    grey <= LIGHTEST_INK
}

pub fn is_black_and_white(grey: &GrayImage) -> bool {
    grey.iter().all(|&value| value == 0 || value == 255)
}

/// As shares of the width and the height.
pub fn ink_bounds(grey: &GrayImage) -> Option<Rect> {
    let (width, height) = (f64::from(grey.width()), f64::from(grey.height()));
    let row_bounds = |(y, row): (usize, &[u8])| {
        let left = row.iter().position(|&value| is_ink(value))? as f64;
        let right = row.iter().rposition(|&value| is_ink(value))? as f64 + 1.0;
        Some(Rect::new(left / width, y as f64 / height, right / width, (y + 1) as f64 / height))
    };
    grey.chunks(grey.width() as usize).enumerate().filter_map(row_bounds).reduce(|a, b| a.union(b))
}

/// The pixels that every bar's and gap's width is a multiple of: a barcode's module.
pub fn module_width(grey: &GrayImage) -> usize {
    let (mut first_edge, mut module) = (None, 0);
    for row in grey.chunks(grey.width() as usize) {
        for x in (1..row.len()).filter(|&x| row[x] != row[x - 1]) {
            module = common_divisor(module, x.abs_diff(*first_edge.get_or_insert(x)));
        }
        if module == 1 {
            break;
        }
    }
    module.max(1)
}

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// Makes every `module` pixels into `dots` dots.
pub fn scale_exactly(grey: &GrayImage, module: usize, dots: usize) -> GrayImage {
    let scaled = |pixels: u32| (pixels as usize * dots / module).max(1) as u32;
    let source = |dot: u32| (dot as usize * module / dots) as u32;
    GrayImage::from_fn(scaled(grey.width()), scaled(grey.height()), |x, y| {
        *grey.get_pixel(source(x), source(y))
    })
}

pub fn is_sideways(turn: Orientation) -> bool {
    matches!(turn, Orientation::Landscape | Orientation::ReverseLandscape)
}

pub fn turned(grey: GrayImage, turn: Orientation) -> GrayImage {
    match turn {
        Orientation::Portrait => grey,
        Orientation::Landscape => imageops::rotate270(&grey),
        Orientation::ReverseLandscape => imageops::rotate90(&grey),
        Orientation::ReversePortrait => imageops::rotate180(&grey),
    }
}
