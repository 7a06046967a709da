//! Takes pages through the embosser, and keeps track of where the paper is.

use std::time::Duration;

use platen_protocol::braille::job::{Settings, decode_page};
use platen_protocol::braille::{Cell, machine};
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{Header, PAGE_PAUSE, Page};

use super::exchange::Exchange;
use super::line_count::LineCount;
use crate::attendant::MEDIA_NEEDED;
use crate::{Attendant, Cause, Driver, Event, Fault};

pub struct Embosser {
    exchange: Exchange,
    settings: Option<Settings>,
    /// The blank lines to the next sheet of continuous paper. There is no command to feed a page.
    /// `None` while a fresh sheet is in place.
    lines_to_next_sheet: Option<usize>,
    line_count: LineCount,
    /// For the user, before the first line.
    warning: Option<String>,
    is_within_a_page: bool,
}

impl Embosser {
    pub fn new(exchange: Exchange, line_count: LineCount) -> Self {
        Self {
            exchange,
            settings: None,
            lines_to_next_sheet: None,
            line_count,
            warning: None,
            is_within_a_page: false,
        }
    }

    fn most_lines(&self) -> Option<usize> {
        machine::most_lines_between_homings(self.exchange.dialect)
    }

    fn must_home_before(&self, lines: usize) -> bool {
        self.most_lines().is_some_and(|most| self.line_count.at(self.exchange.now()) + lines > most)
    }

    /// Leaves the machine idle until it has homed, and so wound the paper back.
    fn let_home(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        while self.line_count.at(self.exchange.now()) > 0 {
            attendant.check_cancelled()?;
            self.exchange.rest()?;
        }
        self.exchange.greet(attendant)
    }

    /// A page's lines as they are punched, and how many more its sheet has room for.
    fn lines(&self, page: &Page) -> Result<(Vec<Vec<Cell>>, usize), Fault> {
        let settings =
            self.settings.ok_or_else(|| Fault::bad_page(page, "it came before the header"))?;
        let lines =
            decode_page(&page.data, &settings).map_err(|error| Fault::bad_page(page, error))?;
        if let Some(most) = self.most_lines().filter(|&most| lines.len() > most) {
            let message = format!(
                "Page {} has {} lines, and this firmware loses its place after {most}. Print again with LinesPerPage={most} or less.",
                page.number,
                lines.len()
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        let room = settings.sheet_lines - lines.len();
        Ok((lines.iter().map(|line| line.punched(&settings)).collect(), room))
    }
}

impl Driver for Embosser {
    fn device_id(&self) -> DeviceId {
        machine::device_id(self.exchange.dialect)
    }

    fn accept(&mut self, header: &Header) -> Result<(), Fault> {
        let settings = Settings::read(header)?;
        let (needed, cells) = (settings.sheet_cells, self.exchange.dialect.cells_per_line());
        if needed > cells {
            let message = format!(
                "The job was set for lines of {needed} cells, and this embosser has {cells}. Print the document again."
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        let is_continuous = header.optional(PAGE_PAUSE)? != Some(true);
        let sheets = |most: usize| (most / settings.sheet_lines.max(1)).max(1);
        let most =
            self.most_lines().filter(|&most| is_continuous && header.pages as usize > sheets(most));
        self.warning = most.map(|most| {
            format!("This firmware must home and wind the paper back every {most} lines. The job then waits for you to set the next sheet in place.")
        });
        self.settings = Some(settings);
        Ok(())
    }

    fn check(&self, page: &Page) -> Result<(), Fault> {
        self.lines(page).map(drop)
    }

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let (lines, room) = self.lines(page)?;
        if let Some(warning) = self.warning.take() {
            attendant.report(Event::Warning(&warning));
        }
        if self.must_home_before(self.lines_to_next_sheet.unwrap_or(0) + lines.len()) {
            self.let_home(attendant)?;
            let request = format!(
                "The embosser had to home. Set the top of the sheet for page {} in place",
                page.number
            );
            self.change_sheet(&request, attendant)?;
        }
        let feed = self.lines_to_next_sheet.replace(room);
        let blank_lines = feed.unwrap_or(0);
        let lines = [vec![Vec::new(); blank_lines], lines].concat();
        let time: Duration = lines.iter().map(|cells| self.exchange.line_time(cells)).sum();
        if feed.is_none() {
            // Converting the job took time, in which the machine may have begun to home.
            self.exchange.greet(attendant)?;
        }
        self.line_count.add(lines.len(), 2 * time, self.exchange.now());
        self.is_within_a_page = true;
        for (index, cells) in lines.iter().enumerate() {
            let next = lines.get(index + 1).map(Vec::as_slice);
            let progress = Event::Progress { done: index, total: lines.len() };
            let embossed = self.exchange.emboss(cells, next, attendant, |it| it.report(progress));
            embossed.map_err(|fault| match index.checked_sub(blank_lines) {
                Some(done) => fault.at(format!("line {}", done + 1)),
                None => fault.at("before its first line"),
            })?;
        }
        self.is_within_a_page = false;
        self.line_count.fall_idle(self.exchange.now());
        Ok(())
    }

    fn modelled_time(&self, page: &Page) -> Duration {
        let (lines, _) = self.lines(page).unwrap_or_default();
        lines.iter().map(|cells| self.exchange.line_time(cells)).sum()
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        // Someone who is quick may change the sheet before the machine has homed.
        if self.must_home_before(self.settings.map_or(0, |settings| settings.sheet_lines)) {
            self.let_home(attendant)?;
        }
        let message = format!(
            "{request} once the embosser has wound back and is quiet, then run \"platen continue\"."
        );
        attendant
            .wait_for_person(MEDIA_NEEDED, &message, || self.exchange.rest().map(|()| false))?;
        self.lines_to_next_sheet = None;
        self.exchange.greet(attendant)
    }

    fn close(&mut self) -> Result<(), Fault> {
        let mut aborted = Ok(());
        if std::mem::take(&mut self.is_within_a_page) {
            aborted = self.exchange.abort();
            self.line_count.fall_idle(self.exchange.now());
        }
        self.line_count.save(self.exchange.now());
        aborted
    }
}
