//! Takes pages through the embosser, and keeps track of where the paper is.

use platen_protocol::braille::job::{Settings, decode_page};
use platen_protocol::braille::{Cell, machine};
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{Header, Page};

use super::exchange::Exchange;
use crate::attendant::MEDIA_NEEDED;
use crate::{Attendant, Cause, Driver, Event, Fault};

pub struct Embosser {
    exchange: Exchange,
    settings: Option<Settings>,
    /// The blank lines to the next sheet of continuous paper. There is no command to feed a page.
    lines_to_next_sheet: usize,
    is_within_a_page: bool,
}

impl Embosser {
    pub fn new(exchange: Exchange) -> Self {
        Self { exchange, settings: None, lines_to_next_sheet: 0, is_within_a_page: false }
    }

    /// A page's lines as they are punched, and how many more its sheet has room for.
    fn lines(&self, page: &Page) -> Result<(Vec<Vec<Cell>>, usize), Fault> {
        let settings =
            self.settings.ok_or_else(|| Fault::bad_page(page, "it came before the header"))?;
        let lines =
            decode_page(&page.data, &settings).map_err(|error| Fault::bad_page(page, error))?;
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
        self.settings = Some(settings);
        Ok(())
    }

    fn check(&self, page: &Page) -> Result<(), Fault> {
        self.lines(page).map(drop)
    }

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let (lines, room) = self.lines(page)?;
        self.is_within_a_page = true;
        for _ in 0..std::mem::replace(&mut self.lines_to_next_sheet, room) {
            let fed = self.exchange.emboss(&[], attendant, |_| {});
            fed.map_err(|fault| fault.at("before its first line"))?;
        }
        for (done, cells) in lines.iter().enumerate() {
            let progress = Event::Progress { done, total: lines.len() };
            let embossed =
                self.exchange.emboss(cells, attendant, |watcher| watcher.report(progress));
            embossed.map_err(|fault| fault.at(format!("line {}", done + 1)))?;
        }
        self.is_within_a_page = false;
        Ok(())
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let message = format!(
            "{request} once the embosser has wound back and is quiet, then run \"platen continue\"."
        );
        attendant
            .wait_for_person(MEDIA_NEEDED, &message, || self.exchange.rest().map(|()| false))?;
        self.lines_to_next_sheet = 0;
        self.exchange.greet(attendant)
    }

    fn close(&mut self) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_within_a_page) { self.exchange.abort() } else { Ok(()) }
    }
}
