//! Takes pages through the machine, and asks for pens and sheets.

use platen_protocol::device_id::DeviceId;
use platen_protocol::plotter::job::{Item, Pen, Settings, decode_page, layer_at, layer_setting};
use platen_protocol::plotter::{Area, FAMILY, Line};
use platen_protocol::stream::{Header, Page};

use super::exchange::Exchange;
use crate::attendant::MEDIA_NEEDED;
use crate::{Attendant, Cause, Driver, Event, Fault};

const PEN_NEEDED: &str = "marker-supply-empty";

pub struct Plotter {
    exchange: Exchange,
    /// The pen that was last asked for, and for which layer.
    pen: Option<(Pen, u16)>,
    header: Header,
}

impl Plotter {
    pub fn new(exchange: Exchange) -> Self {
        Self { exchange, pen: None, header: Header::new(FAMILY) }
    }

    fn items(&self, page: &Page) -> Result<Vec<Item>, Fault> {
        decode_page(&page.data, self.exchange.area).map_err(|error| Fault::bad_page(page, error))
    }

    fn carry_out(
        &mut self,
        item: Item,
        layer: u16,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        match item {
            Item::Line(line) if self.exchange.would_do_nothing(line) => Ok(()),
            Item::Line(line) => self.exchange.run(line, attendant),
            Item::Pen(pen) if self.pen == Some((pen, layer)) => Ok(()),
            Item::Pen(pen) => {
                self.pen = Some((pen, layer));
                let name: Option<String> = self.header.optional(&layer_setting(layer))?;
                let purpose =
                    name.map_or(String::new(), |name| format!(" for the layer \"{name}\""));
                self.ask(
                    PEN_NEEDED,
                    &format!("Put in the {} pen ({pen}){purpose}", pen.name()),
                    attendant,
                )?;
                self.exchange.run(Line::Home, attendant)
            }
        }
    }

    /// Waits with the pen lifted and out of the way.
    fn ask(
        &mut self,
        reason: &str,
        request: &str,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        self.exchange.run(Line::Home, attendant)?;
        let message = format!("{request}, then run \"platen continue\".");
        attendant.wait_for_person(reason, &message, || self.exchange.idle().map(|()| false))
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

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let items = self.items(page)?;
        let total = items.len();
        self.exchange
            .run(Line::Home, attendant)
            .map_err(|fault| fault.at("before its first line"))?;
        for (done, item) in (1..).zip(items) {
            self.carry_out(item, layer_at(&page.data, done - 1), attendant)
                .map_err(|fault| fault.at(format!("line {done} of {total}")))?;
            attendant.report(Event::Progress { done, total });
        }
        self.exchange.run(Line::Home, attendant).map_err(|fault| fault.at("after its last line"))
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.ask(MEDIA_NEEDED, request, attendant)
    }

    fn close(&mut self) -> Result<(), Fault> {
        self.exchange.park()
    }
}
