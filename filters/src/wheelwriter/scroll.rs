//! Sets a program's output a line at a time, on paper that a typist writes on too.
//!
//! Lines begin where the carriage first stood, which is taken for the typewriter's left margin.

use std::collections::{HashMap, VecDeque};

use platen_documents::text::{Cell, Signal, Style};
use platen_protocol::device_id::DeviceId;
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, Features};
use platen_protocol::wheelwriter::wheel::Wheel;

use super::setup::Setup;
use super::sheet::{BOLD_OFFSET, Sheet};
use crate::options::Options;
use crate::{Error, Job};

const TAB_CHARACTERS: i32 = 8;
/// What a form feed counts for in a sheet's worth, since it takes paper and no ribbon.
const FORM_FEED_LINES: i32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The sheet has been fed out.
    ForSheet,
    /// A sheet's worth has been typed since the last key.
    ForKey,
}

pub struct Stretch {
    pub commands: Vec<Command>,
    pub stop: Option<Stop>,
}

pub struct Scroll {
    setup: Setup,
    waits_for_sheets: bool,
    cursor: Cursor,
    /// The baseline that is under the hammer.
    fed: PlatenSteps,
    is_parked: bool,
}

/// Where the next letter of output goes, and what its line holds.
#[derive(Default)]
struct Cursor {
    x: CarriageSteps,
    baseline: PlatenSteps,
    /// The paper that output has taken since the last key.
    unattended: PlatenSteps,
    last: Option<char>,
    /// Whether each letter is bold yet.
    struck: HashMap<(CarriageSteps, char), bool>,
    output_end: CarriageSteps,
    keys_end: CarriageSteps,
}

impl Scroll {
    pub fn new(options: &Options, device: &DeviceId, warn: impl Fn(&str)) -> Result<Self, Error> {
        let mut job = Job::new(options, device, true)?;
        let setup = Setup::new(&mut job)?;
        job.warnings().iter().chain(&options.warnings()).for_each(|warning| warn(warning));
        let mut scroll = Self {
            setup,
            waits_for_sheets: options.flag("PagePause")?,
            cursor: Cursor::default(),
            fed: PlatenSteps::ZERO,
            is_parked: false,
        };
        scroll.begin_sheet();
        Ok(scroll)
    }

    /// In characters and lines.
    pub fn size(&self) -> (u16, u16) {
        let (first, last) = self.setup.baselines();
        let columns = self.setup.body.width().0 / self.setup.advance().0;
        (columns as u16, ((last - first).0 / self.setup.leading.0 + 1) as u16)
    }

    pub fn wheel(&self) -> &Wheel {
        &self.setup.font.wheel
    }

    /// What output is to be typed with.
    pub fn features(&self) -> Features {
        if self.setup.planner.is_heavy { Features::HEAVY_IMPRESSION } else { Features::NORMAL }
    }

    /// Lists the stand-ins so far that a reader would mind.
    pub fn warning(&self) -> Option<String> {
        self.setup.font.warning()
    }

    /// Whether the carriage and the paper stand where the next key should go.
    pub fn is_parked(&self) -> bool {
        self.is_parked
    }

    pub fn is_line_used(&self) -> bool {
        self.cursor.free() > CarriageSteps::ZERO
    }

    /// A sheet has been put in, as for a job.
    pub fn begin_sheet(&mut self) {
        self.fed = self.setup.planner.first_baseline;
        let baseline = self.setup.baselines().0.max(self.fed);
        self.cursor = Cursor { baseline, unattended: self.cursor.unattended, ..Cursor::default() };
        self.is_parked = false;
    }

    /// Someone has shown that they are there.
    pub fn attend(&mut self) {
        self.cursor.unattended = PlatenSteps::ZERO;
    }

    /// Takes in a command that a key gave, and that left the carriage at `carriage`.
    pub fn follow_key(&mut self, command: Command, carriage: CarriageSteps) {
        let Cursor { baseline, keys_end, .. } = &mut self.cursor;
        self.fed += command.platen_travel();
        *baseline = self.fed.max(*baseline);
        match command {
            Command::Strike { .. } => *keys_end = carriage.max(*keys_end),
            Command::Erase { width, .. } if *keys_end <= carriage + width => *keys_end = carriage,
            _ => {}
        }
    }

    /// The typist's Return has fed the paper, and brought the carriage only part of the way back.
    pub fn follow_return(&mut self) {
        self.cursor.move_down(PlatenSteps::ZERO);
        self.is_parked = false;
    }

    /// Takes up to a line from `signals`. After the last, the carriage is left clear of the line's
    /// ink and no further left than `least`.
    pub fn set(
        &mut self,
        signals: &mut VecDeque<Signal>,
        carriage: CarriageSteps,
        least: CarriageSteps,
    ) -> Stretch {
        if self.cursor.baseline > self.fed {
            self.cursor.keys_end = CarriageSteps::ZERO;
        }
        let patience = self.setup.leading * self.size().1.into();
        let (setup, cursor) = (&self.setup, &mut self.cursor);
        let (row, last_baseline) = setup.baselines();
        let (mut sheet, mut inked, mut rings) = (setup.sheet(), None, false);
        let is_full = |cursor: &Cursor| !setup.is_roll && cursor.baseline > last_baseline;
        while let Some(&signal) = signals.front()
            && !is_full(cursor)
            && cursor.unattended < patience
        {
            match signal {
                Signal::Letter(cell) if !cursor.finds_room(setup, cell.character) => {
                    cursor.move_down(setup.leading);
                    continue;
                }
                Signal::Letter(cell) => {
                    let marks = cell.character != ' ' || cell.style.underline;
                    if marks && *inked.get_or_insert(cursor.baseline) != cursor.baseline {
                        break;
                    }
                    cursor.put(setup, &mut sheet, cell);
                }
                Signal::Bell => rings = true,
                other => cursor.obey(setup, other),
            }
            signals.pop_front();
        }
        // Every line is set on the sheet's first, since a roll has no end.
        let shift = row - inked.unwrap_or(self.fed);
        let is_last = signals.is_empty();
        let (x, y, stop) = if is_full(cursor) {
            let out = setup.planner.first_baseline + setup.paper.bottom;
            (least, out.max(self.fed), self.waits_for_sheets.then_some(Stop::ForSheet))
        } else if is_last || cursor.unattended >= patience {
            let x = cursor.x.max(cursor.free()).max(least);
            (x, cursor.baseline, (!is_last).then_some(Stop::ForKey))
        } else {
            (cursor.x, cursor.baseline, None)
        };
        let from = (carriage, self.fed + shift);
        let mut commands = setup.planner.route(sheet.into_strikes(), from, Some((x, y + shift)));
        commands.extend((rings || stop == Some(Stop::ForKey)).then_some(Command::SpinWheel));
        (self.fed, self.is_parked) = (y, is_last);
        if is_full(cursor) {
            self.begin_sheet();
        }
        Stretch { commands, stop }
    }
}

impl Cursor {
    fn free(&self) -> CarriageSteps {
        self.output_end.max(self.keys_end)
    }

    fn move_down(&mut self, distance: PlatenSteps) {
        let (baseline, unattended) = (self.baseline + distance, self.unattended + distance);
        *self = Self { baseline, unattended, ..Self::default() };
    }

    /// Moves past the typist's letters, and says whether `character` then fits on the line.
    fn finds_room(&mut self, setup: &Setup, character: char) -> bool {
        if self.last.take().is_some_and(|last| setup.font.needs_space_between(last, character)) {
            self.x += setup.advance();
        }
        self.x = self.x.max(self.keys_end);
        self.x == CarriageSteps::ZERO || self.x + setup.font.width(character) <= setup.body.width()
    }

    /// A letter that is struck again becomes bold, and after that uses no more ribbon.
    fn put(&mut self, setup: &Setup, sheet: &mut Sheet, Cell { character, over, style }: Cell) {
        let (x, row) = (self.x, setup.baselines().0);
        for character in [character].into_iter().chain(over) {
            let text = character.to_string();
            match self.struck.insert((x, character), true) {
                None => {
                    self.struck.insert((x, character), style.bold);
                    sheet.text(x, row, &text, style);
                }
                Some(false) => _ = sheet.text(x + BOLD_OFFSET, row, &text, Style::default()),
                Some(true) => {}
            }
        }
        self.x += setup.font.width(character);
        (self.last, self.output_end) = (Some(character), self.output_end.max(self.x));
    }

    fn obey(&mut self, setup: &Setup, signal: Signal) {
        let last = self.last.take().map_or(setup.advance(), |last| setup.font.width(last));
        let tab = setup.advance() * TAB_CHARACTERS;
        match signal {
            Signal::Return => self.x = CarriageSteps::ZERO,
            Signal::Backspace => self.x = (self.x - last).max(CarriageSteps::ZERO),
            Signal::Tab => {
                self.x = (tab * (self.x.max(self.keys_end).0 / tab.0 + 1)).min(setup.body.width())
            }
            Signal::NewLine => self.move_down(setup.leading),
            Signal::FormFeed if setup.is_roll => self.move_down(setup.line * 2),
            Signal::FormFeed => {
                self.move_down(setup.leading * FORM_FEED_LINES);
                self.baseline = self.baseline.max(setup.baselines().1 + setup.line);
            }
            Signal::Letter(_) | Signal::Bell => {}
        }
    }
}
