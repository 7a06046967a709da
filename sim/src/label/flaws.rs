//! The ways in which one printer's labels may differ from the dots that it was sent.

use image::{GrayImage, Luma};

use crate::{Error, Settings};

/// A darkness this far from the paper's own shows.
const LATITUDE: i32 = 2;

pub struct Flaws {
    /// In dots, to the right and down.
    shift: [i64; 2],
    dead_dots: i64,
    best_darkness: Option<i32>,
    pub loses_runs: bool,
}

impl Flaws {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let best_darkness = settings.number("best-darkness", 0, 0..=15)?;
        Ok(Self {
            shift: [
                settings.number("shift-x", 0, -200..=200)?,
                settings.number("shift-y", 0, -200..=200)?,
            ],
            dead_dots: settings.number("dead", 0, 0..=200)?,
            best_darkness: (best_darkness > 0).then_some(best_darkness),
            loses_runs: settings.choice("runs", &[("whole", false), ("blank", true)])?,
        })
    }

    /// Too little heat loses a dot that stands alone, and too much fills a gap of one dot.
    pub fn spoil(&self, sent: &GrayImage, darkness: u8) -> GrayImage {
        let excess = self.best_darkness.map_or(0, |best| i32::from(darkness) - best);
        let is_black = |x: i64, y: i64| {
            (0..i64::from(sent.width()) - self.dead_dots).contains(&x)
                && (0..sent.height().into()).contains(&y)
                && sent.get_pixel(x as u32, y as u32).0 == [0]
        };
        GrayImage::from_fn(sent.width(), sent.height(), |x, y| {
            let (x, y) = (i64::from(x) - self.shift[0], i64::from(y) - self.shift[1]);
            let is_burnt = match is_black(x, y) {
                true if excess <= -LATITUDE => is_black(x - 1, y) || is_black(x + 1, y),
                false if excess >= LATITUDE => is_black(x - 1, y) && is_black(x + 1, y),
                as_sent => as_sent,
            };
            Luma([if is_burnt { 0 } else { 255 }])
        })
    }
}
