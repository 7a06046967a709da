//! Takes pages through the machine, and asks for pens and sheets.

use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::plotter::job::{Item, Pen, Settings, decode_page, layer_at, layer_setting};
use platen_protocol::plotter::timing::line_time;
use platen_protocol::plotter::{Area, FAMILY, Line, Position};
use platen_protocol::stream::{Header, Page};

use super::exchange::Exchange;
use crate::attendant::{MEDIA_NEEDED, PAUSED};
use crate::{Attendant, Cause, Driver, Event, Fault};

const PEN_NEEDED: &str = "marker-supply-empty";

pub struct Plotter {
    exchange: Exchange,
    /// The pen that was last asked for, and for which layer.
    pen: Option<(Pen, u16)>,
    header: Header,
    /// How many of the next page's items are on the sheet already.
    skipped: usize,
    /// Whether the pen may be anywhere but where the page's last item left it.
    is_astray: bool,
}

impl Plotter {
    pub fn new(exchange: Exchange) -> Self {
        Self { exchange, pen: None, header: Header::new(FAMILY), skipped: 0, is_astray: true }
    }

    fn items(&self, page: &Page) -> Result<Vec<Item>, Fault> {
        decode_page(&page.data, self.exchange.area).map_err(|error| Fault::bad_page(page, error))
    }

    fn carry_out(
        &mut self,
        page: &Page,
        items: &[Item],
        index: usize,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        let line = match items[index] {
            Item::Line(line) => line,
            Item::Pen(pen) => return self.take_up(pen, layer_at(&page.data, index), attendant),
        };
        if matches!(line, Line::Move(_)) && attendant.wants_pause() {
            self.ask(PAUSED, "The plot is paused. Leave the sheet where it is", attendant)?;
        }
        if self.draw(start_of(items, index), line, attendant)? {
            let again =
                if matches!(line, Line::Mark(_)) { ", which may be drawn twice" } else { "" };
            attendant.report(Event::Warning(&format!(
                "The plotter's reply to line {} was lost. It was homed, and went on from that line{again}.",
                index + 1
            )));
        }
        Ok(())
    }

    /// Has the pen go from `from` by `line`. True if that took a second try, since a reply was lost.
    ///
    /// Nothing tells whether the first was drawn, and a line drawn twice spoils less than a gap.
    fn draw(
        &mut self,
        from: Position,
        line: Line,
        attendant: &mut dyn Attendant,
    ) -> Result<bool, Fault> {
        match self.try_to_draw(from, line, attendant) {
            Err(fault) if fault.cause == Cause::NotReady("timed-out") => {
                self.is_astray = true;
                if !self.exchange.regain(from, attendant)? {
                    return Err(fault);
                }
                self.try_to_draw(from, line, attendant).map(|()| true)
            }
            other => other.map(|()| false),
        }
    }

    fn try_to_draw(
        &mut self,
        from: Position,
        line: Line,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_astray) {
            self.exchange.run(Line::Home, attendant)?;
            if matches!(line, Line::Mark(_)) && from != Position::HOME {
                self.exchange.run(Line::Move(from), attendant)?;
            }
        }
        if self.exchange.would_do_nothing(line) {
            Ok(())
        } else {
            self.exchange.run(line, attendant)
        }
    }

    /// The way from the far corner is the longest that it can have.
    fn home(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.draw(self.exchange.area.far_corner(), Line::Home, attendant).map(drop)
    }

    fn take_up(
        &mut self,
        pen: Pen,
        layer: u16,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        if self.pen.replace((pen, layer)) == Some((pen, layer)) {
            return Ok(());
        }
        let name: Option<String> = self.header.optional(&layer_setting(layer))?;
        let purpose = name.map_or(String::new(), |name| format!(" for the layer \"{name}\""));
        self.ask(PEN_NEEDED, &format!("Put in the {} pen ({pen}){purpose}", pen.name()), attendant)
    }

    /// Waits with the pen lifted and out of the way.
    fn ask(
        &mut self,
        reason: &str,
        request: &str,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        self.home(attendant)?;
        self.is_astray = true;
        let message = format!("{request}, then run \"platen continue\".");
        attendant.wait_for_person(reason, &message, || self.exchange.idle().map(|()| false))
    }

    /// The modelled time of each item that is still to do.
    fn times(&self, items: &[Item]) -> Vec<Duration> {
        let time = |index| line_time(start_of(items, index), start_of(items, index + 1));
        (self.skipped..items.len()).map(time).collect()
    }
}

/// Where the pen is before the item at `index`.
fn start_of(items: &[Item], index: usize) -> Position {
    match items[..index].last() {
        Some(Item::Line(line)) => line.target().unwrap_or_default(),
        _ => Position::HOME,
    }
}

impl Driver for Plotter {
    fn device_id(&self) -> DeviceId {
        DeviceId::new("Open Plot", "Plotter")
            .with("CLS", "PRINTER")
            .with(Area::DEVICE_ID_KEY, self.exchange.area)
    }

    fn accept(&mut self, header: &Header) -> Result<(), Fault> {
        let (wanted, area) = (Settings::read(header)?.area, self.exchange.area);
        if area.contains(wanted.far_corner()) {
            self.header = header.clone();
            return Ok(());
        }
        let message = format!(
            "The job was made for a plotter of {wanted} mm, and this one has {area} mm. Print the document again without PlotArea, or put ?area={wanted} in the device URI if it is that large."
        );
        Err(Fault::new(Cause::BadJob, message))
    }

    fn check(&self, page: &Page) -> Result<(), Fault> {
        self.items(page).map(drop)
    }

    fn skip(&mut self, page: &Page, lines: usize) -> Result<(), Fault> {
        let total = self.items(page)?.len();
        if lines > total {
            let message = format!(
                "The sheet has {total} lines, so it can't go on from line {}. Give the same file and options as before.",
                lines + 1
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        self.skipped = lines;
        Ok(())
    }

    fn modelled_time(&self, page: &Page) -> Duration {
        self.times(&self.items(page).unwrap_or_default()).iter().sum()
    }

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let items = self.items(page)?;
        let times = self.times(&items);
        let first = std::mem::take(&mut self.skipped);
        attendant.note_lines_done(first);
        self.home(attendant).map_err(|fault| fault.at("before its first line"))?;
        self.is_astray = first > 0;
        // Another job may have had the machine since, so a sheet that is taken up asks for its pen.
        let last_pen = items[..first].iter().rposition(|item| matches!(item, Item::Pen(_)));
        let place = |index: usize| format!("line {} of {}", index + 1, items.len());
        if let Some(index) = last_pen.filter(|_| matches!(items.get(first), Some(Item::Line(_)))) {
            self.carry_out(page, &items, index, attendant)
                .map_err(|fault| fault.at(place(first)))?;
        }
        let (mut done, total) = (0, times.iter().sum::<Duration>().as_millis() as usize);
        for (index, time) in (first..).zip(times) {
            self.carry_out(page, &items, index, attendant)
                .map_err(|fault| fault.at(place(index)))?;
            attendant.note_lines_done(index + 1);
            done += time.as_millis() as usize;
            attendant.report(Event::Progress { done, total });
        }
        self.home(attendant).map_err(|fault| fault.at("after its last line"))
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.ask(MEDIA_NEEDED, request, attendant)
    }

    fn close(&mut self) -> Result<(), Fault> {
        self.exchange.park()
    }
}
