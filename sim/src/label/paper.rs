//! The paper: what was printed on each label.

use image::{GrayImage, Luma};

/// The rows that a restarting motor squeezes to nothing.
const BAND_ROWS: usize = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    /// Each as wide as the head, with the leftmost dot in the top bit.
    pub rows: Vec<Vec<u8>>,
    /// The rows before which the head had to stop.
    pub bands: Vec<usize>,
    /// Whether the printer got to its end.
    pub is_whole: bool,
    /// From 1.
    pub darkness: u8,
}

pub struct Roll {
    pub labels: Vec<Label>,
    /// The dots of the head that have paper under them.
    pub stock: std::ops::Range<usize>,
    /// Black dots beside the paper or past the head's end.
    pub stray_dots: usize,
    head_dots: usize,
}

impl Roll {
    pub fn new(head_dots: usize, stock_dots: usize, flags: u32) -> Self {
        let spare = head_dots - stock_dots;
        let left = [spare, spare / 2, 0, spare / 2][(flags >> 9 & 3) as usize];
        Self { labels: Vec::new(), stock: left..left + stock_dots, stray_dots: 0, head_dots }
    }

    /// Burns a row into the last label.
    pub fn burn(&mut self, dots: &[bool], times: usize) {
        let mut row = vec![0; self.head_dots.div_ceil(8)];
        for (x, _) in dots.iter().enumerate().filter(|(_, is_black)| **is_black) {
            if self.stock.contains(&x) {
                row[x / 8] |= 0x80 >> (x % 8);
            } else {
                self.stray_dots += times;
            }
        }
        if let Some(label) = self.labels.last_mut() {
            label.rows.extend(std::iter::repeat_n(row, times));
        }
    }

    /// A pixel a dot, as wide as the stock.
    pub fn picture(&self, index: usize) -> GrayImage {
        let Label { rows, bands, .. } = &self.labels[index];
        let mut picture =
            GrayImage::from_pixel(self.stock.len() as u32, rows.len().max(1) as u32, Luma([255]));
        let is_in_a_band = |y| bands.iter().any(|&top| (top..top + BAND_ROWS).contains(&y));
        for (y, (row, pixels)) in rows.iter().zip(picture.chunks_mut(self.stock.len())).enumerate()
        {
            if !is_in_a_band(y) {
                for (x, pixel) in self.stock.clone().zip(pixels) {
                    *pixel = if row[x / 8] << (x % 8) >= 0x80 { 0 } else { 255 };
                }
            }
        }
        picture
    }
}
