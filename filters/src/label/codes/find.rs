//! Finds the codes in a picture.

use image::GrayImage;
use image::imageops::FilterType;

use super::code::{Code, Reading};
use super::{linear, matrix};
use crate::label::bitmap;

const MIDDLE_GREY: u8 = 128;
/// The most colours between which a two-dimensional code is looked for, and their least difference.
const MOST_COLOURS: usize = 5;
const LEAST_CONTRAST: u8 = 24;
/// A picture of fewer pixels than this may have only one to a module, and is enlarged first.
const SMALL_PICTURE: usize = 400_000;

pub fn find(grey: &GrayImage) -> Vec<Code> {
    let mut codes = linear::find(grey);
    let mut add = |grey: &GrayImage, scale: f64| {
        let mut all = codes.drain(..).map(|code| code.scaled(scale, scale)).collect();
        thresholds(grey).into_iter().for_each(|it| matrix::find(grey, it, None, &mut all));
        codes.extend(all.into_iter().map(|code| code.scaled(1.0 / scale, 1.0 / scale)));
    };
    if grey.len() >= SMALL_PICTURE {
        add(grey, 1.0);
    } else if bitmap::is_black_and_white(grey) {
        add(&bitmap::enlarged(grey, 2, 2), 2.0);
    } else {
        let picture = image::DynamicImage::from(grey.clone());
        let larger =
            picture.resize_exact(grey.width() * 2, grey.height() * 2, FilterType::Triangle);
        add(&larger.into_luma8(), 2.0);
    }
    codes
}

/// What the black-and-white `dots` around a code's place say, to a reader of its kind.
pub fn read_again(dots: &GrayImage, code: &Code) -> Option<Reading> {
    let part = bitmap::crop(dots, code.place.inset(2.0 + code.module()));
    let mut found = Vec::new();
    if code.is_linear() {
        found = linear::find(&part);
    } else {
        // The library's detectors miss some sound codes whose modules are under three pixels.
        let part = if code.module() < 3.0 { bitmap::enlarged(&part, 2, 2) } else { part };
        matrix::find(&part, MIDDLE_GREY, Some(code.reading.format), &mut found);
    }
    found.into_iter().next().map(|found| found.reading)
}

/// Middle grey, and a grey between each two of the commonest colours that it doesn't part well.
fn thresholds(grey: &GrayImage) -> Vec<u8> {
    let mut counts = [0_usize; 256];
    // A prime stride falls into step with no pattern.
    grey.as_raw().iter().step_by(13).for_each(|&value| counts[usize::from(value)] += 1);
    let count = |value: u8| counts[usize::from(value)];
    // The greys of smoothed edges are spread evenly, where a colour stands out.
    let mut sorted = counts;
    sorted.sort_unstable();
    let mut common: Vec<u8> = (0..=255).filter(|&it| count(it) > 20 + 8 * sorted[160]).collect();
    common.sort_by_key(|&value| std::cmp::Reverse(count(value)));
    let mut colours: Vec<u8> = Vec::new();
    for value in common {
        if colours.iter().all(|known| known.abs_diff(value) >= LEAST_CONTRAST) {
            colours.push(value);
        }
    }
    colours.truncate(MOST_COLOURS);
    colours.sort_unstable();
    let between = colours.windows(2).filter_map(|pair| {
        let middle = pair[0].midpoint(pair[1]);
        (middle.abs_diff(MIDDLE_GREY) > (pair[1] - pair[0]) / 5).then_some(middle)
    });
    std::iter::once(MIDDLE_GREY).chain(between).collect()
}
