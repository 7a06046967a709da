//! The paper in the typewriter, and the marks on it.

use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::wheel::Wheel;

use super::mark::Mark;
use super::transcript;
use crate::{Error, Settings};

pub const ELITE: i32 = 10;

pub struct Paper {
    /// Strikes that hit the bare platen.
    pub stray_marks: u64,
    wheel: Wheel,
    pub(super) width: i32,
    pub(super) length: Option<i32>,
    first_baseline: i32,
    is_automatic: bool,
    pub(super) sheets: Vec<Vec<Mark>>,
    y: i32,
}

impl Paper {
    pub(super) fn new(settings: &Settings, wheel: Wheel) -> Result<Self, Error> {
        let first_baseline = settings.number("first-baseline", 12, 0..=960)?;
        Ok(Self {
            stray_marks: 0,
            wheel,
            width: settings.number("width", 1020, 12..=2400)?,
            length: Some(settings.number("length", 1056, 0..=38_400)?).filter(|&length| length > 0),
            first_baseline,
            is_automatic: settings.choice("sheets", &[("automatic", true), ("manual", false)])?,
            sheets: vec![Vec::new()],
            y: first_baseline,
        })
    }

    /// Each sheet's marks in the order they were made. A clean sheet still in the machine isn't one.
    pub fn sheets(&self) -> &[Vec<Mark>] {
        let is_unused = self.sheets.last().is_some_and(Vec::is_empty) && !self.is_out();
        &self.sheets[..self.sheets.len() - usize::from(is_unused)]
    }

    fn is_out(&self) -> bool {
        self.length.is_some_and(|length| self.y > length)
    }

    pub(super) fn load(&mut self) {
        if self.sheets().len() == self.sheets.len() {
            self.sheets.push(Vec::new());
        }
        self.y = self.first_baseline;
    }

    /// Puts the last sheet that was typed on back in, to correct it.
    pub(super) fn reload(&mut self) {
        self.sheets.truncate(self.sheets().len().max(1));
        self.y = self.first_baseline;
    }

    /// A spinning wheel is how a job asks for a sheet.
    pub(super) fn hear_spin(&mut self) {
        if self.is_automatic {
            self.load();
        }
    }

    pub(super) fn feed(&mut self, steps: i32) {
        self.y += steps;
        while self.is_automatic && self.is_out() {
            self.y -= self.length.unwrap_or_default();
            self.sheets.push(Vec::new());
        }
    }

    pub(super) fn strike(&mut self, x: i32, petal: u8, width: i32, is_heavy: bool) {
        let mark = Mark { y: self.y, x, letter: self.letter(petal), width, is_heavy };
        let is_on_paper = !self.is_out() && self.y >= 0 && x >= 0 && x + width <= self.width;
        match self.sheets.last_mut() {
            Some(sheet) if is_on_paper => sheet.push(mark),
            _ => self.stray_marks += 1,
        }
    }

    /// The tape takes off only ink that has the shape of the petal.
    pub(super) fn lift_off(&mut self, x: i32, petal: u8) {
        let lifted = (x, self.y, self.letter(petal));
        if let Some(sheet) = self.sheets.last_mut() {
            sheet.retain(|mark| (mark.x, mark.y, mark.letter) != lifted);
        }
    }

    /// A letter's width on a proportional wheel; that of 12 cpi if the wheel doesn't say.
    pub(super) fn proportional_width(&self, petal: u8) -> i32 {
        let known = Petal::new(petal).ok().and_then(|petal| self.wheel.width(petal));
        known.map_or(ELITE, |width| width.0)
    }

    pub(super) fn wheel(&self) -> &Wheel {
        &self.wheel
    }

    fn letter(&self, petal: u8) -> char {
        Petal::new(petal)
            .ok()
            .and_then(|petal| self.wheel.character(petal))
            .unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// The sheet as lines of text. Of letters struck over each other, one is shown.
    pub fn text(&self, sheet: usize) -> String {
        transcript::of(&self.sheets[sheet])
    }
}
