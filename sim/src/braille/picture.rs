//! Draws a sheet for a sighted helper: the dots, with the print beneath them.

use image::{GrayImage, Luma};
use platen_protocol::braille::job::Caption;

use super::paper::{Paper, ascii};
use crate::lettering::draw_letter;

const PIXELS_PER_MM: f32 = 6.0;
const MARGIN: f32 = 10.0 * PIXELS_PER_MM;
const DOT_PITCH: f32 = 2.5 * PIXELS_PER_MM;
const CELL_PITCH: f32 = 6.5 * PIXELS_PER_MM;
const LINE_PITCH: f32 = 10.0 * PIXELS_PER_MM;
const DOT_RADIUS: f32 = 0.72 * PIXELS_PER_MM;
const PRINT_BASELINE: f32 = 8.3 * PIXELS_PER_MM;
const LETTER_WIDTH: f32 = 1.6 * PIXELS_PER_MM;
const PRINT_INK: f32 = 0.7;

pub fn draw(paper: &Paper, sheet: usize) -> GrayImage {
    let width = 2.0 * MARGIN + (paper.width - 1) as f32 * CELL_PITCH + DOT_PITCH;
    let height = (paper.length as f32 * LINE_PITCH).max(top(paper.lines(sheet).len()));
    let mut picture = GrayImage::from_pixel(width as u32, height as u32, Luma([255]));
    for (line, patterns) in paper.lines(sheet).iter().enumerate() {
        for (cell, pattern) in patterns.iter().enumerate() {
            for dot in (0..6).filter(|dot| pattern >> dot & 1 == 1) {
                let (across, down) = ((dot / 3) as f32 * DOT_PITCH, (dot % 3) as f32 * DOT_PITCH);
                draw_dot(&mut picture, left(cell) + across, top(line) + down);
            }
        }
        match paper.captions(sheet) {
            Some(captions) => draw_print(&mut picture, line, captions.get(line).map_or(&[], |c| c)),
            None => draw_print(&mut picture, line, &spelled_in_ascii(patterns)),
        }
    }
    picture
}

fn left(cell: usize) -> f32 {
    MARGIN + cell as f32 * CELL_PITCH
}

fn top(line: usize) -> f32 {
    MARGIN + line as f32 * LINE_PITCH
}

/// The wire carries no print, so a simulator on a port can only name the cells.
fn spelled_in_ascii(patterns: &[u8]) -> Vec<Caption> {
    let caption = |(cell, &pattern)| Caption { cell, print: ascii(pattern).to_string() };
    patterns.iter().enumerate().map(caption).collect()
}

/// A contraction's print is narrowed to end before the next word's.
fn draw_print(picture: &mut GrayImage, line: usize, captions: &[Caption]) {
    for (index, Caption { cell, print }) in captions.iter().enumerate() {
        let end = captions.get(index + 1).map_or(picture.width() as f32, |next| left(next.cell));
        let room = (end - left(*cell)).max(CELL_PITCH);
        let width = LETTER_WIDTH.min(room / (print.chars().count() + 1) as f32);
        for (place, letter) in print.chars().enumerate() {
            let x = left(*cell) - DOT_RADIUS + place as f32 * width;
            draw_letter(picture, letter, x, top(line) + PRINT_BASELINE, width, PRINT_INK);
        }
    }
}

fn draw_dot(picture: &mut GrayImage, centre_x: f32, centre_y: f32) {
    let around = |centre: f32| (centre - DOT_RADIUS) as u32..=(centre + DOT_RADIUS + 1.0) as u32;
    for (x, y) in around(centre_x).flat_map(|x| around(centre_y).map(move |y| (x, y))) {
        let distance = (x as f32 - centre_x).hypot(y as f32 - centre_y);
        let lightness = (distance - DOT_RADIUS + 0.5).clamp(0.0, 1.0);
        if let Some(Luma([pixel])) = picture.get_pixel_mut_checked(x, y) {
            *pixel = (f32::from(*pixel) * lightness) as u8;
        }
    }
}
