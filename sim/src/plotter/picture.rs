//! A sheet as it looks, and on request how the pen got about it.

use image::{DynamicImage, GrayImage, Luma, RgbImage, RgbaImage, imageops};
use tiny_skia::{Color, LineCap, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::paper::{Motion, Point, Way, account};
use crate::lettering::draw_letter;

const PIXELS_PER_MM: f64 = 10.0;
const LONGEST_SIDE: f64 = 6000.0;
const TRAVEL_COLOUR: [u8; 3] = [255, 150, 190];
const TRAVEL_WIDTH: f32 = 0.2;

#[derive(Clone, Copy)]
pub struct Style {
    pub pen_width: f32,
    pub shows_travel: bool,
}

pub fn draw(motions: &[Motion], sheet: Point, style: Style) -> RgbImage {
    let scale = PIXELS_PER_MM.min(LONGEST_SIDE / sheet[0].max(sheet[1]));
    let [width, height] = sheet.map(|side| (side * scale).round() as u32);
    let Some(mut pixmap) = Pixmap::new(width, height) else { return RgbImage::new(1, 1) };
    pixmap.fill(Color::WHITE);
    let mut line = |motion: &Motion, [red, green, blue]: [u8; 3], width| {
        let mut path = PathBuilder::new();
        path.move_to(motion.from[0] as f32, motion.from[1] as f32);
        path.line_to(motion.to[0] as f32, motion.to[1] as f32);
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, 255);
        let stroke = Stroke { width, line_cap: LineCap::Round, ..Stroke::default() };
        if let Some(path) = path.finish() {
            let to_pixels = Transform::from_scale(scale as f32, scale as f32);
            pixmap.stroke_path(&path, &paint, &stroke, to_pixels, None);
        }
    };
    for motion in motions.iter().filter(|motion| style.shows_travel && !motion.is_ink()) {
        line(motion, TRAVEL_COLOUR, TRAVEL_WIDTH);
    }
    for motion in motions {
        if let Way::Ink(colour) = motion.way {
            line(motion, colour, style.pen_width);
        }
    }
    let rgba = RgbaImage::from_raw(width, height, pixmap.take()).unwrap_or_default();
    let picture = DynamicImage::from(rgba).into_rgb8();
    if style.shows_travel { captioned(&picture, &account(motions.iter())) } else { picture }
}

/// With a line of text on a strip below the sheet.
fn captioned(picture: &RgbImage, caption: &str) -> RgbImage {
    let (width, height) = picture.dimensions();
    let cell = width as f32 / (caption.len() + 2) as f32;
    let mut strip = GrayImage::from_pixel(width, (3.0 * cell) as u32, Luma([225]));
    for (column, letter) in (1_u16..).zip(caption.chars()) {
        draw_letter(&mut strip, letter, f32::from(column) * cell, 2.0 * cell, cell, 1.0);
    }
    let mut whole = RgbImage::new(width, height + strip.height());
    imageops::replace(&mut whole, picture, 0, 0);
    imageops::replace(&mut whole, &DynamicImage::from(strip).into_rgb8(), 0, height.into());
    whole
}
