//! Stacks lines on sheets, with their margins and page numbers.

use platen_protocol::braille::job::{Line, encode_page};

use super::numbers::{Edge, Place, Position};
use super::setup::Setup;
use super::word::HYPHEN;
use crate::options::Options;
use crate::{Error, Job};

/// The blank cells between text and a page number on its line.
pub const NUMBER_GAP: usize = 3;

/// What `page-ranges` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Sheets,
    PrintPages,
}

#[derive(Clone)]
pub struct Sheets {
    setup: Setup,
    pub counting: Counting,
    spacing: usize,
    /// Whether print pages run on, and if so whether the line between them has a number.
    separator: Option<bool>,
    position: Position,
    /// Where things stood when the sheet in hand was begun.
    opened_at: Position,
    /// The lines so far of the sheet's text area.
    lines: Vec<Line>,
    has_content: bool,
    /// Whether a blank line has just been left, or must not be.
    is_spaced: bool,
    /// Full sheets that the job has yet to take, each after the number that `page-ranges` counts.
    finished: Vec<(u32, Vec<u8>)>,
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
            is_spaced: false,
            finished: Vec::new(),
        })
    }

    pub fn width(&self) -> usize {
        self.setup.width
    }

    pub fn height(&self) -> usize {
        self.setup.height
    }

    pub fn has_any_dot(&self) -> bool {
        self.has_content || self.position.braille_page > 1
    }

    /// The cells that the next line can hold.
    pub fn room(&self) -> usize {
        match self.inline_label().cells.len() {
            0 => self.width(),
            taken => self.width().saturating_sub(taken + NUMBER_GAP),
        }
    }

    /// Adds a line that fits [`Self::room`], and the line spacing after it.
    pub fn add_line(&mut self, line: Line) -> Result<(), Error> {
        self.add_row(line)?;
        self.is_spaced = false;
        (1..self.spacing).try_for_each(|_| if self.has_content { self.skip_line() } else { Ok(()) })
    }

    pub fn skip_line(&mut self) -> Result<(), Error> {
        self.add_row(Line::default())
    }

    /// One blank line however often it is asked for, and none at the top of a sheet.
    pub fn leave_space(&mut self) -> Result<(), Error> {
        let is_spaced = std::mem::replace(&mut self.is_spaced, true);
        if self.has_content && !is_spaced { self.skip_line() } else { Ok(()) }
    }

    /// Whether space may be left before the next line.
    pub fn allow_space(&mut self, is_allowed: bool) {
        self.is_spaced = !is_allowed;
    }

    /// Skips any line that a page number has a share of.
    pub fn find_full_line(&mut self) -> Result<(), Error> {
        while self.room() < self.width() {
            self.skip_line()?;
        }
        Ok(())
    }

    /// Adds the lines that `set` makes, on the next sheet if only that keeps them together.
    /// Lines that lead into others need room after them for one more.
    pub fn keep_together(
        &mut self,
        leads_on: bool,
        mut set: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut stays_whole = |sheets: &mut Self| {
            let page = sheets.position.braille_page;
            set(sheets)?;
            let is_nearly_full = sheets.lines.len() > 1 && sheets.room() < sheets.width();
            Ok::<_, Error>(match sheets.position.braille_page - page {
                0 => !(leads_on && is_nearly_full),
                1 => !leads_on && !sheets.has_content,
                _ => false,
            })
        };
        let mut finished = std::mem::take(&mut self.finished);
        let mut moved = self.clone();
        if !stays_whole(self)? && moved.has_content {
            moved.begin_sheet()?;
            if stays_whole(&mut moved)? {
                *self = moved;
            }
        }
        finished.append(&mut self.finished);
        self.finished = finished;
        Ok(())
    }

    /// Gives the job the sheets that are full.
    pub fn deliver(&mut self, job: &mut Job) -> Result<(), Error> {
        self.finished.drain(..).try_for_each(|(number, page)| job.add_page(number, &page))
    }

    /// Gives the job all that is left.
    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        self.begin_sheet()?;
        self.deliver(job)
    }

    /// Begins print page `number` with nothing to show for it.
    pub fn run_on_into(&mut self, number: u32) {
        (self.position.print_page, self.position.continuation) = (number, 0);
    }

    /// Adds a line with no spacing after it.
    pub fn add_row(&mut self, mut line: Line) -> Result<(), Error> {
        if self.lines.is_empty() {
            self.opened_at = self.position;
        }
        self.has_content |= !line.is_blank();
        self.put_at_right(self.inline_label(), &mut line)?;
        self.lines.push(line);
        if self.lines.len() == self.height() { self.put_by() } else { Ok(()) }
    }

    /// Begins print page `number`, on a new sheet or beneath a line of dots.
    pub fn turn_print_page(&mut self, number: u32) -> Result<(), Error> {
        let separator = self.separator.filter(|_| self.has_any_dot());
        let Some(is_numbered) = separator else { return self.begin_sheet_of(number) };
        self.run_on_into(number);
        let mut label = Line::default();
        if is_numbered {
            self.setup.numbering.append(number, 0, &mut label);
        }
        self.find_full_line()?;
        let dots = vec![HYPHEN; self.width().saturating_sub(label.cells.len())];
        let mut line = Line { cells: dots, captions: Vec::new() };
        self.put_at_right(label, &mut line)?;
        self.add_line(line)
    }

    pub fn begin_sheet_of(&mut self, print_page: u32) -> Result<(), Error> {
        self.begin_sheet()?;
        self.run_on_into(print_page);
        Ok(())
    }

    pub fn begin_sheet(&mut self) -> Result<(), Error> {
        while !self.lines.is_empty() {
            self.skip_line()?;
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

    /// Puts the full sheet by. A blank one is left out, since it would cost a sheet change.
    fn put_by(&mut self) -> Result<(), Error> {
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
        self.finished.push((number, encode_page(&lines)));
        Ok(())
    }
}

/// The machine feeds whole lines. cups-filters gives the gap between them in hundredths of a
/// millimetre, and its values for single and double spacing are taken too.
fn line_spacing(options: &Options) -> Result<usize, Error> {
    let spacings = [("1", 1), ("2", 2), ("3", 3), ("500", 1), ("1000", 2)];
    Ok(options.keyword("LineSpacing", &spacings)?.unwrap_or(1))
}
