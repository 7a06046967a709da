//! One way of fitting a page to the sheet: where its points land, and how close its lines are.

use std::ops::Range;

use platen_documents::pdf::text::{Line, PageText};
use platen_protocol::units::{CarriageSteps, Mm, PlatenSteps};

use super::Choices;
use crate::wheelwriter::{Area, Setup};

/// Paper sizes in PDFs are rounded.
const SAME_SIZE: Mm = Mm(1.0);
const USUAL_MARGIN: PlatenSteps = PlatenSteps(96);

pub fn across(points: f64) -> CarriageSteps {
    CarriageSteps::nearest(Mm::from_points(points))
}

pub fn down(points: f64) -> PlatenSteps {
    PlatenSteps::nearest(Mm::from_points(points))
}

/// How far scripts are raised and lowered.
pub fn half_line(setup: &Setup) -> PlatenSteps {
    PlatenSteps(setup.font.pitch.line().0 / 2)
}

/// The room that a column has on the sheet.
#[derive(Clone, Debug)]
pub struct Measure {
    /// Where prose begins and ends.
    pub margins: Range<CarriageSteps>,
    /// How far a table or a listing may spread.
    pub limits: Range<CarriageSteps>,
}

/// Takes points on the page to points on the sheet, along one side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub scale: f64,
    pub shift: f64,
}

impl Axis {
    pub fn onto(from: &Range<f64>, to: &Range<f64>) -> Self {
        let scale = (to.end - to.start) / (from.end - from.start).max(1.0);
        Self { scale, shift: to.start - from.start * scale }
    }

    /// Leaves `from` where it is if that is within `room`; or else moves it, or else shrinks it.
    fn within(from: &Range<f64>, room: &Range<f64>) -> Self {
        const SLACK: f64 = 1.0;
        if from.end - from.start > room.end - room.start + 2.0 * SLACK {
            return Self::onto(from, room);
        }
        let (short, over) = (room.start - from.start, from.end - room.end);
        let shift = if short > SLACK {
            short
        } else if over > SLACK {
            -over
        } else {
            0.0
        };
        Self { scale: 1.0, shift }
    }

    pub fn at(self, points: f64) -> f64 {
        points * self.scale + self.shift
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spacing {
    /// Nothing is higher than on the page, or closer together.
    Original,
    /// Single spacing, from the page's first line down.
    Single,
    /// Single spacing from the top margin, with half a line at most between paragraphs.
    Closest,
    /// The same with a quarter of a line, and no footer held at the foot.
    Solid,
}

#[derive(Clone, Copy)]
pub struct Fit<'a> {
    pub setup: &'a Setup,
    pub choices: Choices,
    /// No ink goes outside this.
    pub area: Area,
    /// Where a sheet that continues the page begins.
    pub top_margin: PlatenSteps,
    pub horizontal: Axis,
    pub vertical: Axis,
    pub spacing: Spacing,
    /// What stood below the first height on the page may rise by the second.
    pub lift: (PlatenSteps, PlatenSteps),
}

impl<'a> Fit<'a> {
    /// The page as it stands.
    pub fn original(page: &PageText, setup: &'a Setup, choices: Choices) -> Self {
        let area = area(page, setup, choices);
        let (frame, points) = (page.frame, |length: Mm| length.points());
        let horizontal =
            Axis::within(&(frame.x0..frame.x1), &(points(area.left.mm())..points(area.right.mm())));
        let vertical =
            Axis::within(&(frame.y0..frame.y1), &(points(area.top.mm())..points(area.bottom.mm())));
        let usual = USUAL_MARGIN.min(PlatenSteps(area.bottom.0 / 10));
        let top_margin = down(vertical.at(frame.y0)).min(usual).max(area.top);
        Self {
            setup,
            choices,
            area,
            top_margin,
            horizontal,
            vertical,
            spacing: Spacing::Original,
            lift: Default::default(),
        }
    }

    /// The same with another spacing, and the page's side margins cut by this share of what they can be.
    pub fn closer(&self, page: &PageText, spacing: Spacing, share: f64) -> Self {
        let frame = page.frame.x0..page.frame.x1;
        let toward = |from: f64, limit: CarriageSteps| {
            let from = self.horizontal.at(from);
            from + (limit.mm().points() - from) * share
        };
        let wider = toward(frame.start, self.area.left)..toward(frame.end, self.area.right);
        let horizontal = if share > 0.0 { Axis::onto(&frame, &wider) } else { self.horizontal };
        let top_margin = if spacing >= Spacing::Closest { self.area.top } else { self.top_margin };
        Self { horizontal, spacing, top_margin, ..*self }
    }

    pub fn x(&self, points: f64) -> CarriageSteps {
        across(self.horizontal.at(points))
    }

    pub fn y(&self, points: f64) -> PlatenSteps {
        down(self.vertical.at(points))
    }

    pub fn space(&self) -> CarriageSteps {
        self.setup.width(" ").max(CarriageSteps(3))
    }

    /// Whether a line is in a monospaced font of the wheel's own pitch, and so can be traced.
    pub fn is_at_pitch(&self, line: &Line) -> bool {
        let pitch = self.setup.advance().mm().points();
        line.cell().is_some_and(|cell| (cell - pitch).abs() < 0.01 * pitch)
            && self.setup.width("iW") == self.setup.advance() * 2
    }

    /// How far a line needs above and below its baseline: just its ink if `is_tight`.
    pub fn line_box(&self, is_tight: bool) -> (PlatenSteps, PlatenSteps) {
        let scaled = |steps| PlatenSteps(self.setup.font.scaled(steps));
        let line = if is_tight { PlatenSteps::ZERO } else { self.setup.line };
        let ascent = PlatenSteps(line.0 * 3 / 4).max(scaled(9));
        (ascent, (line - ascent).max(scaled(3)))
    }
}

/// Within the margins, or out to the page's own if it was made for this paper.
fn area(page: &PageText, setup: &Setup, choices: Choices) -> Area {
    let Setup { body, reach, paper, .. } = *setup;
    let is_for_paper = Mm::from_points(page.bounds.width()) < paper.right.mm() + SAME_SIZE
        && Mm::from_points(page.bounds.height()) < paper.bottom.mm() + SAME_SIZE;
    let mut area = body;
    if is_for_paper && !choices.has_margins {
        area.left = body.left.min(across(page.frame.x0));
        area.right = body.right.max(across(page.frame.x1));
        area.top = body.top.min(down(page.frame.y0) - PlatenSteps(2));
        area.bottom = body.bottom.max(down(page.frame.y1) + PlatenSteps(2));
    }
    Area {
        left: area.left.max(reach.left),
        right: area.right.min(reach.right),
        // The smallest wheel's letters are shorter than the highest baseline is deep.
        top: area.top.max(PlatenSteps(2)),
        bottom: area.bottom.min(reach.bottom),
    }
}
