//! A label printer that has said what it is.

use platen_protocol::device_id::DeviceId;
use platen_protocol::label::frame::{Frame, command, query};
use platen_protocol::label::head::{Alignment, Dots, Encodings, Head};
use platen_protocol::label::job::{Label, Settings, page_end};
use platen_protocol::label::model::{MAKER, Model, Paging, split_name};
use platen_protocol::label::reply;
use platen_protocol::label::setting::{Setting, Value};
use platen_protocol::stream::{Header, Page};

use super::delivery::{Delivery, Outcome};
use super::exchange::Exchange;
use crate::attendant::{MEDIA_NEEDED, Unattended};
use crate::link::GLANCE;
use crate::{Attendant, Cause, Driver, Fault};

/// For one label. Each needs an interruption of its own.
const MOST_TRIES: usize = 10;

pub struct Printer {
    exchange: Exchange,
    id: DeviceId,
    head: Head,
    paging: Paging,
    reports_room: bool,
    /// The printer's own settings, and those that jobs have put in their place.
    own_values: Vec<Value>,
    changed: Vec<Setting>,
    job_values: Vec<Value>,
    is_page_open: bool,
}

impl Printer {
    pub(super) fn greet(
        mut exchange: Exchange,
        uses_counters: bool,
        attendant: &dyn Attendant,
    ) -> Result<Self, Fault> {
        let mut ask = |command| exchange.ask(command, &query(command), attendant);
        let name = reply::text(&ask(command::NAME)?.unwrap_or_default());
        let mut id = id_from_name(&name);
        let model = id.get("MDL").and_then(Model::named);
        for (key, command) in [("MAKER", command::MAKER), ("VERSION", command::VERSION)] {
            id = with(id, key, ask(command)?.map(|data| reply::text(&data)));
        }
        let widths = ask(command::WIDTHS)?.unwrap_or_default();
        let head = head(model, ask(command::DPI)?, &widths, ask(command::CAPABILITIES)?)?;
        id = with(head.describe(id), "PAPER-WIDTH", reply::paper_width(&widths));
        let mut own_values = Vec::new();
        for setting in Setting::FOR_JOBS {
            own_values.extend(ask(setting.command())?.and_then(|data| setting.from_reply(&data)));
        }
        for value in &own_values {
            id = id.with(&value.setting.name().to_ascii_uppercase(), value);
        }
        // Once the channel has seen counters, it asks for them with every status.
        let counters = if uses_counters { ask(command::COUNTERS)? } else { None };
        let counters = counters.and_then(|data| reply::Counters::parse(&data));
        id = with(id, "LABELS-PRINTED", counters.map(|counters| counters.pages));
        let reports_room = ask(command::FREE_BUFFER)?.is_some();
        Ok(Self {
            id: with(id, "STATE", exchange.status()),
            exchange,
            head,
            paging: model.map_or(Paging::Frames, |model| model.paging),
            reports_room,
            own_values,
            changed: Vec::new(),
            job_values: Vec::new(),
            is_page_open: false,
        })
    }

    /// `None` if the printer doesn't report it.
    pub fn read(&mut self, setting: Setting) -> Result<Option<Value>, Fault> {
        let reply = self.exchange.ask(setting.command(), &query(setting.command()), &Unattended)?;
        Ok(reply.and_then(|data| setting.from_reply(&data)))
    }

    /// The printer doesn't acknowledge this. Read the setting to see whether it took.
    pub fn write(&mut self, value: Value) -> Result<(), Fault> {
        self.exchange.send(&value.frame().encode())
    }

    /// The names that the specification marks as unverified, and so aren't asked for before a job.
    pub fn other_names(&mut self) -> Result<Vec<(&'static str, String)>, Fault> {
        let mut names = Vec::new();
        for (what, letter) in [("series", b"S"), ("internal-model", b"D")] {
            let question = Frame::new(command::MAKER, letter).encode();
            let reply = self.exchange.ask(command::MAKER, &question, &Unattended)?;
            names.extend(reply.map(|data| (what, reply::text(&data))));
        }
        Ok(names)
    }

    fn label(&self, page: &Page) -> Result<Label, Fault> {
        // An earlier file of the same job may have changed what this one leaves alone.
        let is_left_alone = |own: &&Value| {
            self.changed.contains(&own.setting)
                && self.job_values.iter().all(|value| value.setting != own.setting)
        };
        let values = self.own_values.iter().filter(is_left_alone).chain(&self.job_values);
        Label::new(&page.data, &self.head, self.paging, &values.copied().collect::<Vec<_>>())
            .map_err(|error| Fault::bad_page(page, error))
    }
}

impl Driver for Printer {
    fn device_id(&self) -> DeviceId {
        self.id.clone()
    }

    fn accept(&mut self, header: &Header) -> Result<(), Fault> {
        let Settings { head, label_width, values } = Settings::read(header)?;
        let shape = |head: Head| (head.dpi, head.width, head.indent(label_width));
        if shape(head) != shape(self.head) {
            let words = |Head { dpi, width, alignment, .. }| {
                format!("{} dots at {dpi} dpi with paper at the {alignment}", width.0)
            };
            let message = format!(
                "The job was made for a head of {}, and this printer has {}. Print the document again.",
                words(head),
                words(self.head)
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        self.job_values = values;
        Ok(())
    }

    fn check(&self, page: &Page) -> Result<(), Fault> {
        self.label(page).map(drop)
    }

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let label = self.label(page)?;
        for value in &self.job_values {
            if !self.changed.contains(&value.setting) {
                self.changed.push(value.setting);
            }
        }
        for _ in 0..MOST_TRIES {
            let mut delivery =
                Delivery::prepare(&mut self.exchange, attendant, &label, self.reports_room)?;
            let outcome = delivery.run();
            self.is_page_open = delivery.leaves_a_page_open();
            if outcome? == Outcome::Out {
                return Ok(());
            }
        }
        let message = format!(
            "The printer gave this label up {MOST_TRIES} times. Check that the paper is of the type that it is set for."
        );
        Err(Fault::new(Cause::Interrupted, message))
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let message = format!("{request}, then run \"platen continue\".");
        attendant
            .wait_for_person(MEDIA_NEEDED, &message, || self.exchange.rest(GLANCE).map(|()| false))
    }

    /// Feeds out a label that was cut short, and puts back the printer's own settings.
    fn close(&mut self) -> Result<(), Fault> {
        if std::mem::take(&mut self.is_page_open) {
            self.exchange.send(&page_end(self.paging))?;
        }
        let changed = std::mem::take(&mut self.changed);
        let own = self.own_values.iter().filter(|value| changed.contains(&value.setting));
        let frames: Vec<u8> = own.flat_map(|value| value.frame().encode()).collect();
        if !frames.is_empty() {
            // The answer shows that they arrived before the link is closed.
            self.exchange.ask(command::STATUS, &frames, &Unattended)?;
        }
        Ok(())
    }
}

fn with(id: DeviceId, key: &str, value: Option<impl std::fmt::Display>) -> DeviceId {
    value.into_iter().fold(id, |id, value| id.with(key, value))
}

/// From the printer's replies, or from what is known of its model where it gave none.
fn head(
    model: Option<&Model>,
    dpi: Option<Vec<u8>>,
    widths: &[u8],
    capabilities: Option<Vec<u8>>,
) -> Result<Head, Fault> {
    let known = model.map(|model| model.head);
    let flags = capabilities.map(|data| reply::capability_flags(&data));
    let dpi = dpi.and_then(|data| reply::word(&data, 0)).map(u32::from);
    let width = reply::word(widths, 0).map(|dots| Dots(dots.into()));
    let alignment = flags.map(Alignment::from_flags).or(known.map(|head| head.alignment));
    let head = Head {
        dpi: dpi.or(known.map(|head| head.dpi)).unwrap_or_default(),
        width: width.or(known.map(|head| head.width)).unwrap_or_default(),
        alignment: alignment.unwrap_or(Alignment::Right),
        encodings: flags.map_or(Encodings::PLAIN, Encodings::from_flags),
    };
    head.is_possible().then_some(head).ok_or_else(|| {
        let message = format!(
            "The label printer reports a head of {} dots at {} dpi, which Platen can't drive. Check the device URI.",
            head.width.0, head.dpi
        );
        Fault::new(Cause::Setup, message)
    })
}

/// From `MODEL-SERIAL`, or from a model alone.
pub fn id_from_name(name: &str) -> DeviceId {
    let (model, serial) = split_name(name);
    let model = if model.is_empty() { "Label Printer" } else { model };
    let id = DeviceId::new(MAKER, model).with("CLS", "PRINTER");
    if serial.is_empty() { id } else { id.with("SN", serial).with("NAME", name) }
}
