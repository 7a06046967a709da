//! Runs lines down the page and on to the next, holding one sheet at a time.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::line;
use super::{Area, Setup, Sheet};
use crate::prose::Piece;
use crate::{Error, Job};

/// What a form feed leaves on a roll.
const ROLL_BREAK_LINES: i32 = 2;

pub struct Flow<'a> {
    pub setup: &'a Setup,
    pub justifies: bool,
    sheet: Sheet<'a>,
    number: u32,
    /// Of the next line. It may be past the foot: a sheet is only begun when something goes on it.
    baseline: PlatenSteps,
}

impl<'a> Flow<'a> {
    pub fn new(setup: &'a Setup, job: &Job) -> Result<Self, Error> {
        Self::from_page(1, setup, job)
    }

    pub fn from_page(number: u32, setup: &'a Setup, job: &Job) -> Result<Self, Error> {
        let justifies = job.options.flag("Justify")?;
        Ok(Self { setup, justifies, sheet: setup.sheet(), number, baseline: setup.baselines().0 })
    }

    /// Puts `pieces` on the current line, and goes down by `leading`.
    pub fn line(
        &mut self,
        pieces: &[Piece],
        leading: PlatenSteps,
        job: &mut Job,
    ) -> Result<(), Error> {
        for piece in pieces.iter().filter(|piece| !piece.tokens.is_empty()) {
            self.reach_the_line(job)?;
            let stretched = (self.justifies && piece.may_stretch)
                .then(|| line::justified(self.setup, &piece.tokens, piece.right - piece.left));
            let left = self.setup.body.left + CarriageSteps(piece.start());
            line::place(
                self.setup,
                &mut self.sheet,
                left,
                self.baseline,
                stretched.as_ref().unwrap_or(&piece.tokens),
            );
        }
        self.feed(leading);
        Ok(())
    }

    pub fn feed(&mut self, distance: PlatenSteps) {
        self.baseline = (self.baseline + distance).max(self.setup.baselines().0);
    }

    /// Space between blocks, which vanishes at the top of a sheet.
    pub fn gap(&mut self) {
        if !self.sheet.is_blank() {
            self.feed(self.setup.line);
        }
    }

    /// Starts a new sheet unless this one has room for the current line and `depth` below it.
    pub fn keep_together(&mut self, depth: PlatenSteps, job: &mut Job) -> Result<(), Error> {
        let (_, last) = self.setup.baselines();
        if self.baseline + depth > last && !self.sheet.is_blank() {
            self.turn_page(self.baseline, job)?;
        }
        Ok(())
    }

    /// Takes `height` from the top of the current line, for a rule or a picture.
    pub fn block(
        &mut self,
        height: PlatenSteps,
        job: &mut Job,
    ) -> Result<(&mut Sheet<'a>, Area), Error> {
        self.keep_together(height - self.setup.line, job)?;
        let body = self.setup.body;
        let top = self.baseline - (self.setup.baselines().0 - body.top);
        self.feed(height);
        Ok((&mut self.sheet, Area { top, bottom: top + height, ..body }))
    }

    /// A form feed. One at the very start wastes no sheet.
    pub fn break_page(&mut self, job: &mut Job) -> Result<(), Error> {
        if self.number == 1 && self.sheet.is_blank() {
            self.baseline = self.setup.baselines().0;
            return Ok(());
        }
        let end = self.baseline.min(self.setup.paper.bottom + self.setup.leading);
        self.turn_page(end + self.setup.leading * ROLL_BREAK_LINES, job)
    }

    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        if self.sheet.is_blank() && !self.sheet.has_stand_ins() {
            return Ok(());
        }
        self.turn_page(self.baseline, job)
    }

    /// Blank lines carry over from sheet to sheet, so that a form's lines stay in step.
    fn reach_the_line(&mut self, job: &mut Job) -> Result<(), Error> {
        let (first, last) = self.setup.baselines();
        let leading = self.setup.leading;
        let page = leading * ((last - first).0 / leading.0 + 1);
        while self.baseline > last {
            let carried = (self.baseline - first - page).max(PlatenSteps::ZERO);
            self.turn_page(self.baseline - carried, job)?;
            self.feed(carried);
        }
        Ok(())
    }

    fn turn_page(&mut self, end: PlatenSteps, job: &mut Job) -> Result<(), Error> {
        let mut sheet = std::mem::replace(&mut self.sheet, self.setup.sheet());
        sheet.end_at(end);
        sheet.add_to(job, self.number)?;
        (self.number, self.baseline) = (self.number + 1, self.setup.baselines().0);
        Ok(())
    }
}
