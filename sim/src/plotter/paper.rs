//! Every motion over each sheet.

use std::time::Duration;

use super::board::LOOK_INTERVAL;

/// Millimetres across and down from home.
pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Home,
    Lifted,
    /// With a pen of this colour.
    Ink([u8; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub from: Point,
    pub to: Point,
    pub way: Way,
    pub time: Duration,
}

impl Motion {
    pub fn is_ink(&self) -> bool {
        matches!(self.way, Way::Ink(_))
    }

    pub fn length(&self) -> f64 {
        (self.to[0] - self.from[0]).hypot(self.to[1] - self.from[1])
    }
}

pub struct Paper {
    pub size: Point,
    sheets: Vec<Vec<Motion>>,
    is_fresh: bool,
}

impl Paper {
    pub fn new(size: Point) -> Self {
        Self { size, sheets: Vec::new(), is_fresh: true }
    }

    pub fn load(&mut self) {
        self.is_fresh = true;
    }

    /// Homing alone doesn't use a sheet.
    pub fn record(&mut self, motion: Motion) {
        if self.is_fresh && motion.way != Way::Home {
            self.is_fresh = false;
            self.sheets.push(Vec::new());
        }
        if let Some(sheet) = self.sheets.last_mut().filter(|_| !self.is_fresh) {
            sheet.push(motion);
        }
    }

    pub fn sheets(&self) -> &[Vec<Motion>] {
        &self.sheets
    }

    /// The motions as an Open Plot file, in millimetres. Each sheet has its own start line.
    pub fn oplot(&self) -> Vec<u8> {
        const HOME: &[u8; 12] = b"home\0\0\0\0\0\0\0\0";
        let mut file = Vec::new();
        for sheet in &self.sheets {
            file.extend(b"star\0\0\x01\0\0\0\0\0".iter().chain(HOME));
            for motion in sheet {
                if motion.way == Way::Home {
                    file.extend(HOME);
                } else {
                    file.extend(if motion.is_ink() { b"mark" } else { b"move" });
                    file.extend(motion.to.iter().flat_map(|&at| (at as f32).to_le_bytes()));
                }
            }
        }
        file
    }
}

/// The lengths and the time of some motions, in a sentence.
pub fn account<'a>(motions: impl Iterator<Item = &'a Motion>) -> String {
    let (mut lines, mut ink, mut travel, mut time) = (0, 0.0, 0.0, Duration::ZERO);
    for motion in motions {
        lines += 1;
        *(if motion.is_ink() { &mut ink } else { &mut travel }) += motion.length();
        time += motion.time + LOOK_INTERVAL;
    }
    let minutes = time.as_secs_f64() / 60.0;
    format!(
        "{ink:.0} mm of ink and {travel:.0} mm of pen-up travel, in {lines} lines that take {minutes:.1} min (modelled)."
    )
}
