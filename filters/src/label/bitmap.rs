//! Looks at grey pictures, cuts and turns them, and scales black-and-white ones without blurring.

use image::{GrayImage, Luma, imageops};
use kurbo::Rect;

use crate::options::Orientation;

pub const BLACK: u8 = 0;
pub const WHITE: u8 = 255;
/// Darker than paper by more than a scanner's or a JPEG's noise.
const LIGHTEST_INK: u8 = 230;

/// Across and down, in dots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size(pub f64, pub f64);

impl Size {
    pub fn of(picture: &GrayImage) -> Self {
        Self(picture.width().into(), picture.height().into())
    }

    pub fn turned(self) -> Self {
        Self(self.1, self.0)
    }

    pub fn turned_by(self, turn: Orientation) -> Self {
        if is_sideways(turn) { self.turned() } else { self }
    }

    /// The scale at which this just fits in `room`.
    pub fn scale_into(self, room: Self) -> f64 {
        (room.0 / self.0).min(room.1 / self.1)
    }

    pub fn rect(self) -> Rect {
        Rect::new(0.0, 0.0, self.0, self.1)
    }
}

impl From<Rect> for Size {
    fn from(rect: Rect) -> Self {
        Self(rect.width(), rect.height())
    }
}

pub fn dot(is_black: bool) -> u8 {
    if is_black { BLACK } else { WHITE }
}

pub fn blank(Size(across, down): Size) -> GrayImage {
    let (width, height) = ((across as u32).max(1), (down as u32).max(1));
    let pixels = vec![WHITE; width as usize * height as usize];
    GrayImage::from_raw(width, height, pixels).unwrap_or_default()
}

/// Copies what fits of `source`, with its top left corner at `x` and `y`.
pub fn paste(target: &mut GrayImage, source: &GrayImage, x: f64, y: f64) {
    let (x, y) = (x.round(), y.round());
    let place = Size::of(source).rect().with_origin((x, y)).intersect(Size::of(target).rect());
    if place.is_zero_area() {
        return;
    }
    let (from, to) = (source.width() as usize, target.width() as usize);
    let (width, skipped) = (place.width() as usize, (place.x0 - x) as usize);
    let sources = source.chunks(from).skip((place.y0 - y) as usize);
    for (target, source) in target.chunks_mut(to).skip(place.y0 as usize).zip(sources) {
        target[place.x0 as usize..][..width].copy_from_slice(&source[skipped..][..width]);
    }
}

/// What lies outside the picture is white.
pub fn crop(picture: &GrayImage, part: Rect) -> GrayImage {
    let part = part.round();
    let mut cropped = blank(part.into());
    paste(&mut cropped, picture, -part.x0, -part.y0);
    cropped
}

pub fn fill(picture: &mut GrayImage, part: Rect, value: u8) {
    let part = part.round().intersect(Size::of(picture).rect());
    if !part.is_zero_area() {
        let width = picture.width() as usize;
        for row in picture.chunks_mut(width).take(part.y1 as usize).skip(part.y0 as usize) {
            row[part.x0 as usize..part.x1 as usize].fill(value);
        }
    }
}

/// Makes each pixel into a block of this many pixels.
pub fn enlarged(picture: &GrayImage, across: usize, down: usize) -> GrayImage {
    let mut pixels = Vec::with_capacity(picture.len() * across * down);
    for row in picture.chunks(picture.width().max(1) as usize) {
        let start = pixels.len();
        row.iter().for_each(|&value| pixels.resize(pixels.len() + across, value));
        (1..down).for_each(|_| pixels.extend_from_within(start..start + row.len() * across));
    }
    GrayImage::from_raw(picture.width() * across as u32, picture.height() * down as u32, pixels)
        .unwrap_or_default()
}

pub fn pixel(picture: &GrayImage, x: f64, y: f64) -> Option<u8> {
    let found = picture.get_pixel_checked(x as u32, y as u32).filter(|_| x >= 0.0 && y >= 0.0);
    found.map(|Luma([value])| *value)
}

/// The darkest or lightest value within `reach` of each pixel.
pub fn nearby(values: &[u8], width: usize, reach: usize, pick: impl Fn(u8, u8) -> u8) -> Vec<u8> {
    let spread = |picked: &mut [u8], source: &[u8], step: usize| {
        for shift in (1..=reach).map(|pixels| pixels * step).filter(|&it| it < source.len()) {
            picked[shift..].iter_mut().zip(source).for_each(|(it, near)| *it = pick(*it, *near));
            picked.iter_mut().zip(&source[shift..]).for_each(|(it, near)| *it = pick(*it, *near));
        }
    };
    let mut across = values.to_vec();
    across
        .chunks_mut(width)
        .zip(values.chunks(width))
        .for_each(|(row, source)| spread(row, source, 1));
    let mut both = across.clone();
    spread(&mut both, &across, width);
    both
}

pub fn is_ink(grey: u8) -> bool {
    grey <= LIGHTEST_INK
}

pub fn is_black_and_white(grey: &GrayImage) -> bool {
    grey.iter().all(|&value| value == 0 || value == 255)
}

pub fn ink_bounds(grey: &GrayImage) -> Option<Rect> {
    let row_bounds = |(y, row): (usize, &[u8])| {
        let left = row.iter().position(|&value| is_ink(value))? as f64;
        let right = row.iter().rposition(|&value| is_ink(value))? as f64 + 1.0;
        Some(Rect::new(left, y as f64, right, (y + 1) as f64))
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

/// Where `part` of a picture of `size` is, once the picture is [`turned`].
pub fn turned_part(part: Rect, Size(width, height): Size, turn: Orientation) -> Rect {
    let Rect { x0, y0, x1, y1 } = part;
    match turn {
        Orientation::Portrait => part,
        Orientation::Landscape => Rect::new(y0, width - x1, y1, width - x0),
        Orientation::ReverseLandscape => Rect::new(height - y1, x0, height - y0, x1),
        Orientation::ReversePortrait => Rect::new(width - x1, height - y1, width - x0, height - y0),
    }
}
