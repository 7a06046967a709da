//! The paper in the typewriter, and its marks as a picture and as text.

use std::collections::BTreeMap;

use image::{GrayImage, Luma};
use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::lettering::draw_letter;
use crate::{Error, Settings};

const PIXELS_PER_CARRIAGE_STEP: f32 = 2.0;
const PIXELS_PER_PLATEN_STEP: f32 = 2.5;
const ROLL_TAIL: i32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark {
    /// The baseline, in 1/96 inch from the top edge.
    pub y: i32,
    /// The left of the letter's cell, in 1/120 inch from the left edge.
    pub x: i32,
    pub letter: char,
    /// The cell's width.
    pub width: i32,
    pub is_heavy: bool,
}

pub struct Paper {
    /// Strikes that hit the bare platen.
    pub stray_marks: u64,
    wheel: Wheel,
    width: i32,
    length: Option<i32>,
    first_baseline: i32,
    is_automatic: bool,
    sheets: Vec<Vec<Mark>>,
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

    fn letter(&self, petal: u8) -> char {
        Petal::new(petal)
            .ok()
            .and_then(|petal| self.wheel.character(petal))
            .unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub fn picture(&self, sheet: usize) -> GrayImage {
        let marks = &self.sheets[sheet];
        let length = self
            .length
            .unwrap_or_else(|| marks.iter().map(|mark| mark.y).max().unwrap_or(0) + ROLL_TAIL);
        let across = |steps: i32| steps as f32 * PIXELS_PER_CARRIAGE_STEP;
        let down = |steps: i32| steps as f32 * PIXELS_PER_PLATEN_STEP;
        let mut picture =
            GrayImage::from_pixel(across(self.width) as u32, down(length) as u32, Luma([255]));
        for mark in marks {
            let ink = if mark.is_heavy { 1.0 } else { 0.85 };
            draw_letter(
                &mut picture,
                mark.letter,
                across(mark.x),
                down(mark.y),
                across(mark.width),
                ink,
            );
        }
        picture
    }

    /// The sheet as lines of text. Of letters struck over each other, one is shown.
    pub fn text(&self, sheet: usize) -> String {
        let mut rows: BTreeMap<i32, Vec<Mark>> = BTreeMap::new();
        for mark in &self.sheets[sheet] {
            rows.entry(mark.y).or_default().push(*mark);
        }
        let mut text = String::new();
        let mut last_y = None;
        for (y, mut row) in rows {
            let line = if row[0].width == 8 { 12 } else { 16 };
            let gap = last_y.map_or(y, |last| y - last) + line / 2;
            text.extend(std::iter::repeat_n('\n', (gap / line - 1).max(0) as usize));
            row.sort_by_key(|mark| mark.x);
            text.extend(row_text(&row));
            text.push('\n');
            last_y = Some(y);
        }
        text
    }
}

fn row_text(row: &[Mark]) -> Vec<char> {
    let mut letters = Vec::new();
    let mut cell: Option<Mark> = None;
    for &mark in row {
        let gap = cell.map_or(i32::MAX, |cell| mark.x - cell.x);
        if gap < mark.width / 2 {
            let outranks = |shown: char| {
                shown == '_' || (mark.letter.is_alphanumeric() && !shown.is_alphanumeric())
            };
            if let Some(shown) = letters.last_mut().filter(|shown| outranks(**shown)) {
                *shown = mark.letter;
            }
            continue;
        }
        if gap > mark.width * 5 / 4 {
            let column = ((mark.x + mark.width / 2) / mark.width) as usize;
            letters.resize(column.max(letters.len() + usize::from(cell.is_some())), ' ');
        }
        letters.push(mark.letter);
        cell = Some(mark);
    }
    letters
}
