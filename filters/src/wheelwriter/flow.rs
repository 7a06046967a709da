//! Runs lines down the page and on to the next, holding one sheet at a time.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

use super::line::{self, Token};
use super::{Area, Setup, Sheet};
use crate::{Error, Job};

/// What a form feed leaves on a roll.
const ROLL_BREAK_LINES: i32 = 2;

/// Where a paragraph's lines begin and end.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    pub first_left: CarriageSteps,
    pub left: CarriageSteps,
    pub right: CarriageSteps,
    pub alignment: Alignment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Left,
    Justified,
    Centred,
    Right,
}

impl Alignment {
    /// How much of a line's unused room goes before it.
    pub fn indent(self, slack: CarriageSteps) -> CarriageSteps {
        match self {
            Self::Left | Self::Justified => CarriageSteps::ZERO,
            Self::Centred => CarriageSteps(slack.0.max(0) / 2),
            Self::Right => slack.max(CarriageSteps::ZERO),
        }
    }
}

pub struct Flow<'a, 'job> {
    pub setup: &'a Setup,
    pub job: &'a mut Job<'job>,
    /// How the job wants running text: left or justified.
    pub prose: Alignment,
    sheet: Sheet<'a>,
    number: u32,
    /// Of the next line. It may be past the foot: a sheet is only begun when something goes on it.
    baseline: PlatenSteps,
}

impl<'a, 'job> Flow<'a, 'job> {
    pub fn new(setup: &'a Setup, job: &'a mut Job<'job>) -> Result<Self, Error> {
        let prose =
            if job.options.flag("Justify")? { Alignment::Justified } else { Alignment::Left };
        Ok(Self {
            setup,
            job,
            prose,
            sheet: setup.sheet(),
            number: 1,
            baseline: setup.baselines().0,
        })
    }

    /// The left margin moved in by `indent`, but never past the middle of the line.
    pub fn indented(&self, indent: CarriageSteps) -> CarriageSteps {
        let body = self.setup.body;
        body.left + indent.min(CarriageSteps(body.width().0 / 2))
    }

    /// Wraps `tokens`, which take a line even if there are none.
    pub fn paragraph(&mut self, mut tokens: &[Token], measure: Measure) -> Result<(), Error> {
        let mut left = measure.first_left;
        loop {
            let room = measure.right - left;
            let (line, rest) = line::split(tokens, room);
            if measure.alignment == Alignment::Justified && !rest.is_empty() {
                self.place(left, &line::justified(self.setup, line, room))?;
            } else {
                self.place(left + measure.alignment.indent(room - line::width(line)), line)?;
            }
            self.feed(self.setup.leading);
            if rest.is_empty() {
                return Ok(());
            }
            (tokens, left) = (rest, measure.left);
        }
    }

    /// Puts `tokens` on the current line, and stays on it.
    pub fn place(&mut self, left: CarriageSteps, tokens: &[Token]) -> Result<(), Error> {
        if !tokens.is_empty() {
            self.reach_the_line()?;
            line::place(&mut self.sheet, left, self.baseline, tokens);
        }
        Ok(())
    }

    pub fn feed(&mut self, distance: PlatenSteps) {
        self.baseline += distance;
    }

    /// Space between blocks, which vanishes at the top of a sheet.
    pub fn gap(&mut self) {
        if !self.sheet.is_blank() {
            self.feed(self.setup.line);
        }
    }

    /// Starts a new sheet unless this one has room for the current line and `depth` below it.
    pub fn keep_together(&mut self, depth: PlatenSteps) -> Result<(), Error> {
        let (_, last) = self.setup.baselines();
        if self.baseline + depth > last && !self.sheet.is_blank() {
            self.turn_page(self.baseline)?;
        }
        Ok(())
    }

    /// Takes `height` from the top of the current line, for a rule or a picture.
    pub fn block(&mut self, height: PlatenSteps) -> Result<(&mut Sheet<'a>, Area), Error> {
        self.keep_together(height - self.setup.line)?;
        let body = self.setup.body;
        let top = self.baseline - (self.setup.baselines().0 - body.top);
        self.feed(height);
        Ok((&mut self.sheet, Area { top, bottom: top + height, ..body }))
    }

    /// A form feed. One at the very start wastes no sheet.
    pub fn break_page(&mut self) -> Result<(), Error> {
        if self.number == 1 && self.sheet.is_blank() {
            self.baseline = self.setup.baselines().0;
            return Ok(());
        }
        let end = self.baseline.min(self.setup.paper.bottom + self.setup.leading);
        self.turn_page(end + self.setup.leading * ROLL_BREAK_LINES)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        if self.sheet.is_blank() && !self.sheet.has_stand_ins() {
            return Ok(());
        }
        self.turn_page(self.baseline)
    }

    /// Blank lines carry over from sheet to sheet, so that a form's lines stay in step.
    fn reach_the_line(&mut self) -> Result<(), Error> {
        let (first, last) = self.setup.baselines();
        let leading = self.setup.leading;
        let page = leading * ((last - first).0 / leading.0 + 1);
        while self.baseline > last {
            let carried = (self.baseline - first - page).max(PlatenSteps::ZERO);
            self.turn_page(self.baseline - carried)?;
            self.feed(carried);
        }
        Ok(())
    }

    fn turn_page(&mut self, end: PlatenSteps) -> Result<(), Error> {
        let mut sheet = std::mem::replace(&mut self.sheet, self.setup.sheet());
        sheet.end_at(end);
        sheet.add_to(self.job, self.number)?;
        (self.number, self.baseline) = (self.number + 1, self.setup.baselines().0);
        Ok(())
    }
}
