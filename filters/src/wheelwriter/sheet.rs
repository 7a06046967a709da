//! A sheet on which text, rules and pictures are placed in any order.
//!
//! Positions are measured from the sheet's top left corner as it is fed.

use std::collections::BTreeSet;

use image::GrayImage;
use platen_documents::text::Style;
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Petal;
use platen_protocol::wheelwriter::job::encode_page;
use platen_protocol::wheelwriter::timing::modelled_ms;

use super::area::Area;
use super::correction::{self, Letter};
use super::glyph::Glyph;
use super::plan::Strike;
use super::rules;
use super::setup::Setup;
use crate::{Error, Job};

pub(super) const BOLD_OFFSET: CarriageSteps = CarriageSteps(1);
const MS_PER_MINUTE: f64 = 60_000.0;

pub struct Sheet<'a> {
    setup: &'a Setup,
    text: Vec<Strike>,
    rules: Vec<Strike>,
    pictures: Vec<Strike>,
    /// Kept only when a correction has to find words.
    letters: Vec<Letter>,
    replaced: BTreeSet<char>,
    is_overrun: bool,
    lacks_artwork: bool,
    end: Option<PlatenSteps>,
}

impl Setup {
    pub fn sheet(&self) -> Sheet<'_> {
        Sheet::new(self)
    }
}

impl<'a> Sheet<'a> {
    fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            text: Vec::new(),
            rules: Vec::new(),
            pictures: Vec::new(),
            letters: Vec::new(),
            replaced: BTreeSet::new(),
            is_overrun: false,
            lacks_artwork: false,
            end: None,
        }
    }

    /// Places `text` from `left` on `baseline`, and returns where it ends, which is
    /// [`Setup::width`] further on. Text outside [`Setup::reach`] makes [`Sheet::add_to`] fail.
    /// Bold is struck twice, a step apart, and an underline takes in spaces.
    pub fn text(
        &mut self,
        left: CarriageSteps,
        baseline: PlatenSteps,
        text: &str,
        style: Style,
    ) -> CarriageSteps {
        self.shifted_text(left, baseline, PlatenSteps::ZERO, text, style)
    }

    /// The same for a superscript or subscript, `rise` above the baseline of its line.
    pub fn shifted_text(
        &mut self,
        left: CarriageSteps,
        baseline: PlatenSteps,
        rise: PlatenSteps,
        text: &str,
        style: Style,
    ) -> CarriageSteps {
        let Setup { font, reach, .. } = self.setup;
        let mut x = left;
        font.for_each_glyph(text, |character, glyph| {
            let is_within = (reach.left..=reach.right - glyph.width).contains(&x)
                && (reach.top..=reach.bottom).contains(&baseline);
            self.is_overrun |= !is_within && !glyph.parts.is_empty();
            let first = self.text.len();
            self.glyph(x, baseline, character, glyph, style);
            self.text[first..].iter_mut().for_each(|strike| strike.y += -rise);
            x += glyph.width;
        });
        if style.underline {
            self.underline(left, x, baseline);
        }
        x
    }

    /// One strike of a position on the wheel, whatever it carries.
    pub(super) fn petal(&mut self, x: CarriageSteps, y: PlatenSteps, petal: Petal) {
        let Setup { reach, font, .. } = self.setup;
        self.is_overrun |= x + font.advance > reach.right || y > reach.bottom;
        self.text.push(Strike { row: y, x, y, petal });
    }

    /// The line under text on `baseline`.
    pub fn underline(&mut self, left: CarriageSteps, right: CarriageSteps, baseline: PlatenSteps) {
        let Setup { font, reach, .. } = self.setup;
        self.text.extend(rules::underline(font, left, right.min(reach.right), baseline));
    }

    fn glyph(
        &mut self,
        x: CarriageSteps,
        row: PlatenSteps,
        character: char,
        glyph: &Glyph,
        style: Style,
    ) {
        let first = self.text.len();
        for part in &glyph.parts {
            let strike = Strike { row, x: x + part.right, y: row + part.down, petal: part.petal };
            self.text.push(strike);
            if style.bold {
                self.text.push(Strike { x: strike.x + BOLD_OFFSET, ..strike });
            }
        }
        if glyph.stand_in.is_some() {
            self.replaced.insert(character);
        }
        if self.setup.correction_text.is_some() {
            let (span, strikes) = (x..x + glyph.width, first..self.text.len());
            self.letters.push(Letter { character, baseline: row, span, strikes });
        }
    }

    /// A line whose ink is at `y`. What is out of reach is left off.
    pub fn horizontal_rule(&mut self, left: CarriageSteps, right: CarriageSteps, y: PlatenSteps) {
        let Setup { font, reach, paper, .. } = self.setup;
        if (paper.top..=paper.bottom).contains(&y) {
            let (left, right) = (left.max(reach.left), right.min(reach.right));
            self.rules.extend(rules::horizontal(font, left, right, y));
        }
    }

    /// A line whose ink is at `x`. What is out of reach is left off.
    pub fn vertical_rule(&mut self, x: CarriageSteps, top: PlatenSteps, bottom: PlatenSteps) {
        let Setup { font, reach, paper, .. } = self.setup;
        if (reach.left..=reach.right).contains(&x) {
            let (top, bottom) = (top.max(paper.top), bottom.min(paper.bottom));
            self.rules.extend(rules::vertical(font, x, top, bottom));
        }
    }

    /// Stretches `picture` over `area`, in the job's `PictureStyle`; more than 100 pixels an inch
    /// adds nothing. What is out of reach is left off.
    pub fn picture(&mut self, area: Area, picture: &GrayImage) {
        let Setup { font, reach, paper, picture_style, .. } = self.setup;
        let area = Area {
            right: area.right.min(area.left + paper.right * 2),
            bottom: area.bottom.min(area.top + paper.bottom * 2),
            ..area
        };
        let strikes = picture_style.strikes(font, area, picture);
        self.lacks_artwork |= strikes.is_none();
        self.pictures.extend(strikes.into_iter().flatten().filter(|strike| {
            (reach.left..=reach.right - font.petal_width(strike.petal)).contains(&strike.x)
                && (paper.top..=reach.bottom).contains(&strike.y)
        }));
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.rules.is_empty() && self.pictures.is_empty()
    }

    /// Whether any text was replaced, perhaps by nothing.
    pub(super) fn has_stand_ins(&self) -> bool {
        !self.replaced.is_empty()
    }

    /// On a roll, the baseline that is the next page's first. Otherwise that is two lines below
    /// the last strike.
    pub fn end_at(&mut self, baseline: PlatenSteps) {
        self.end = Some(baseline);
    }

    /// Plans the sheet and adds it as a sheet of page `number`, if that page is wanted. Fails when
    /// the job's pictures pass `PictureMinutes`.
    pub fn add_to(mut self, job: &mut Job, number: u32) -> Result<(), Error> {
        let setup = self.setup;
        if !job.wants(number) {
            return Ok(());
        }
        if self.is_overrun {
            return Err(Error::Document(format!(
                "Text on page {number} doesn't fit on the sheet. Use larger paper or smaller margins."
            )));
        }
        if self.lacks_artwork {
            job.warn("The wheel has no period, so pictures are left out.");
        }
        self.charge_for_pictures(job)?;
        let Some(strikes) = self.take_strikes() else { return Ok(()) };
        let last = strikes.iter().map(|strike| strike.row).max();
        let end = self.end.or(last.map(|last| last + setup.line * 2)).filter(|_| setup.is_roll);
        let data = encode_page(&setup.planner.plan(strikes, end))
            .map_err(|error| Error::Document(format!("Cannot set page {number}: {error}.")))?;
        setup.font.note_replaced(self.replaced);
        setup.has_sheets.set(true);
        job.add_page(number, &data)
    }

    /// For typing that is planned a line at a time.
    pub(super) fn into_strikes(mut self) -> Vec<Strike> {
        self.setup.font.note_replaced(std::mem::take(&mut self.replaced));
        self.take_strikes().unwrap_or_default()
    }

    /// `None` if a correction finds nothing here, so that the sheet needn't be loaded.
    fn take_strikes(&mut self) -> Option<Vec<Strike>> {
        let Setup { font, reach, paper, correction_text, .. } = self.setup;
        let mut strikes = std::mem::take(&mut self.text);
        if let Some(words) = correction_text {
            let letters = std::mem::take(&mut self.letters);
            let found = correction::strikes_of(words, letters, &strikes, font.wheel.petal('_'));
            strikes = Some(found).filter(|found| !found.is_empty())?;
        } else {
            join_to_lines(&mut self.rules, &strikes, self.setup.line);
            strikes.append(&mut self.rules);
            strikes.append(&mut self.pictures);
        }
        // An accent or a bold strike at the very edge gives way by a step or so.
        for strike in &mut strikes {
            let last = reach.right - font.petal_width(strike.petal);
            strike.x = strike.x.min(last).max(reach.left);
            strike.y = strike.y.clamp(paper.top, paper.bottom);
        }
        Some(strikes)
    }

    fn charge_for_pictures(&self, job: &Job) -> Result<(), Error> {
        let Setup { planner, picture_time, correction_text, .. } = self.setup;
        if self.pictures.is_empty() || correction_text.is_some() {
            return Ok(());
        }
        let limit = self.setup.most_picture_minutes;
        let time = modelled_ms(planner.plan(self.pictures.clone(), None)) * job.copies() as f64;
        picture_time.set(picture_time.get() + time);
        let minutes = (picture_time.get() / MS_PER_MINUTE).ceil();
        if minutes <= limit {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "The pictures would take {minutes} minutes or more, and the limit is {limit}. Make them smaller, use PictureStyle=Letters, or raise PictureMinutes."
        )))
    }
}

/// Has the pieces of rules typed along with the nearest line of text, or else a line at a time.
fn join_to_lines(rules: &mut [Strike], text: &[Strike], line: PlatenSteps) {
    if rules.is_empty() {
        return;
    }
    let rows: BTreeSet<PlatenSteps> = text.iter().map(|strike| strike.row).collect();
    let half = PlatenSteps(line.0 / 2);
    for strike in rules {
        let near = rows.range(strike.y - half..=strike.y + half);
        let nearest = near.min_by_key(|&&row| (row - strike.y).abs());
        strike.row = nearest.copied().unwrap_or(line * (strike.y.0 / line.0) + half);
    }
}
