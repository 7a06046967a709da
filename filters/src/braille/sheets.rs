//! Stacks lines on sheets, with their margins and page numbers.

use platen_protocol::braille::Cell;
use platen_protocol::braille::job::{Line, encode_page};

use super::numbers::{Edge, Place, Position};
use super::setup::Setup;
use crate::options::Options;
use crate::{Error, Job};

/// The blank cells between text and a page number on its line.
const NUMBER_GAP: usize = 3;
/// Dots 3 and 6.
const SEPARATOR: Cell = Cell::from_pattern(0x24).0;

/// What `page-ranges` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Sheets,
    PrintPages,
}

pub struct Sheets {
    setup: Setup,
    counting: Counting,
    spacing: usize,
    /// Whether print pages run on, and if so whether the line between them has a number.
    separator: Option<bool>,
    position: Position,
    /// Where things stood when the sheet in hand was begun.
    opened_at: Position,
    /// The lines so far of the sheet's text area.
    lines: Vec<Line>,
    has_content: bool,
}

impl Sheets {
    pub fn new(setup: Setup, counting: Counting, options: &Options) -> Result<Self, Error> {
        let position = Position { braille_page: 1, print_page: 1, continuation: 0 };
        let is_numbered = options.flag("PageSeparatorNumber")?;
        Ok(Self {
            setup,
            counting,
            spacing: line_spacing(options)?,
            separator: options.flag("PageSeparator")?.then_some(is_numbered),
            position,
            opened_at: position,
            lines: Vec::new(),
            has_content: false,
        })
    }

    pub fn width(&self) -> usize {
        self.setup.width
    }

    pub fn height(&self) -> usize {
        self.setup.height
    }

    /// The cells that the next line can hold.
    pub fn room(&self) -> usize {
        match self.inline_label().cells.len() {
            0 => self.width(),
            taken => self.width().saturating_sub(taken + NUMBER_GAP),
        }
    }

    /// Adds a line that fits [`Self::room`], and the line spacing after it.
    pub fn add_line(&mut self, line: Line, job: &mut Job) -> Result<(), Error> {
        self.add_row(line, job)?;
        (1..self.spacing).try_for_each(|_| self.leave_space(job))
    }

    pub fn skip_line(&mut self, job: &mut Job) -> Result<(), Error> {
        self.add_row(Line::default(), job)
    }

    /// A blank line, except at the top of a sheet.
    pub fn leave_space(&mut self, job: &mut Job) -> Result<(), Error> {
        if self.has_content { self.skip_line(job) } else { Ok(()) }
    }

    /// Adds a line with no spacing after it.
    pub fn add_row(&mut self, mut line: Line, job: &mut Job) -> Result<(), Error> {
        if self.lines.is_empty() {
            self.opened_at = self.position;
        }
        self.has_content |= !line.is_blank();
        self.put_at_right(self.inline_label(), &mut line)?;
        self.lines.push(line);
        if self.lines.len() == self.height() { self.hand_in(job) } else { Ok(()) }
    }

    /// Begins print page `number`, on a new sheet or beneath a line of dots.
    pub fn turn_print_page(&mut self, number: u32, job: &mut Job) -> Result<(), Error> {
        let separator =
            self.separator.filter(|_| self.has_content || self.position.braille_page > 1);
        let Some(is_numbered) = separator else { return self.begin_sheet_of(number, job) };
        (self.position.print_page, self.position.continuation) = (number, 0);
        let mut label = Line::default();
        if is_numbered {
            self.setup.numbering.append(number, 0, &mut label);
        }
        while self.room() < self.width() {
            self.skip_line(job)?;
        }
        let dots = vec![SEPARATOR; self.width().saturating_sub(label.cells.len())];
        let mut line = Line { cells: dots, captions: Vec::new() };
        self.put_at_right(label, &mut line)?;
        self.add_line(line, job)
    }

    pub fn begin_sheet_of(&mut self, print_page: u32, job: &mut Job) -> Result<(), Error> {
        self.end_sheet(job)?;
        (self.position.print_page, self.position.continuation) = (print_page, 0);
        Ok(())
    }

    pub fn end_sheet(&mut self, job: &mut Job) -> Result<(), Error> {
        while !self.lines.is_empty() {
            self.skip_line(job)?;
        }
        Ok(())
    }

    fn inline_label(&self) -> Line {
        let edge = match self.lines.len() {
            0 => Edge::Top,
            last if last + 1 == self.height() => Edge::Bottom,
            _ => return Line::default(),
        };
        self.setup.numbering.label(Place::Inline(edge), self.position)
    }

    fn put_at_right(&self, mut label: Line, line: &mut Line) -> Result<(), Error> {
        let too_narrow = || {
            Error::Document(format!(
                "A page number doesn't fit lines of {} cells. Make the margins smaller, or leave the page numbers out.",
                self.width()
            ))
        };
        if !label.is_blank() {
            let at = self.width().checked_sub(label.cells.len()).ok_or_else(too_narrow)?;
            label.shift(at);
            line.put(at, &label.cells[at..], "");
            line.captions.append(&mut label.captions);
        }
        Ok(())
    }

    /// Gives the full sheet to the job. A blank one is left out, since it would cost a sheet change.
    fn hand_in(&mut self, job: &mut Job) -> Result<(), Error> {
        let text = std::mem::take(&mut self.lines);
        if !std::mem::take(&mut self.has_content) {
            return Ok(());
        }
        let own_line = |edge, position| {
            let mut line = Line::default();
            let label = self.setup.numbering.label(Place::Margin(edge), position);
            self.put_at_right(label, &mut line).map(|()| line)
        };
        let mut lines = vec![Line::default(); self.setup.top];
        if let Some(last) = lines.last_mut() {
            *last = own_line(Edge::Top, self.opened_at)?;
        }
        lines.extend(text.into_iter().chain([own_line(Edge::Bottom, self.position)?]));
        while lines.pop_if(|line| line.is_blank()).is_some() {}
        for line in lines.iter_mut().filter(|line| !line.is_blank()) {
            line.shift(self.setup.left);
        }
        let number = match self.counting {
            Counting::Sheets => self.position.braille_page,
            Counting::PrintPages => self.opened_at.print_page,
        };
        self.position.braille_page += 1;
        self.position.continuation += 1;
        job.add_page(number, &encode_page(&lines))
    }
}

/// The machine feeds whole lines. cups-filters gives the gap between them in hundredths of a
/// millimetre, and its values for single and double spacing are taken too.
fn line_spacing(options: &Options) -> Result<usize, Error> {
    let spacings = [("1", 1), ("2", 2), ("3", 3), ("500", 1), ("1000", 2)];
    Ok(options.keyword("LineSpacing", &spacings)?.unwrap_or(1))
}
