//! A DothanTech label printer.

mod flaws;
mod identity;
mod mechanism;
mod paper;
pub mod radio;
mod receiver;
mod wire;

use std::collections::BTreeMap;
use std::time::Duration;

use image::DynamicImage;
use platen_protocol::label::head::Alignment;
use platen_protocol::label::job;
use platen_protocol::stream::Header;

use crate::{Device, Error, Model, Settings, Wake};
use flaws::Flaws;
use identity::Identity;
use mechanism::{COVER_OPEN, Engine, NO_PAPER};
pub use paper::{Label, Roll};
use receiver::Command;
use wire::Wire;

pub const MODEL: Model =
    Model { help: HELP, build: |settings| Ok(Box::new(Printer::new(settings)?)), settings_for };

const HELP: &str = "\
Settings (the first value is the default):
  model=DP27P|DP305P|P1|P2|DT20|DP20|DP30S
  dpi=N head=N flags=HEX       in place of the model's resolution, head dots and capabilities
  stock=N                      the paper's width in dots, if it is narrower than the head
  paper=labels|continuous      what the printer is set for
  roll=0                       the labels on the first roll; 0 is endless
  framing=reports|bare         bare is for the printer-class interface and Bluetooth
  rate=62000                   the link's bytes a second; Bluetooth carries about 4900
  buffer=25000                 in bytes
  lead=500                     the milliseconds that the head waits for more rows before it starts
  on-stop=drop|keep            what becomes of buffered rows when paper ends or the cover opens
  cover=answers|silent         whether it replies while the cover is open
  lacks=73,77,...              commands that the firmware doesn't know, in hexadecimal
  shift-x=0 shift-y=0          how many dots too far right and down it prints
  dead=0                       how many dots at the paper's right edge it can't print
  best-darkness=N              two levels lighter loses thin lines, and two darker fills thin gaps
  runs=whole|blank             what becomes of run-length rows
Actions:
  load [N]                     put in a roll, of N labels or endless
  run-out [N]                  end the paper, now or after N more rows
  open, close                  the cover
  hot, cool                    the head
  drain, charge                the battery
  cancel                       stop the label at the printer
  skip N                       lose the next N rows on the way
  lose N                       lose the Nth reply from now
";
const SETTINGS: &[&str] = &[
    "model",
    "dpi",
    "head",
    "flags",
    "stock",
    "paper",
    "roll",
    "framing",
    "rate",
    "buffer",
    "lead",
    "on-stop",
    "cover",
    "lacks",
    "shift-x",
    "shift-y",
    "dead",
    "best-darkness",
    "runs",
];
const HEAD_HOT: u8 = 33;
const BATTERY_LOW: u8 = 30;
/// How often a working printer is looked at.
const TICK: Duration = Duration::from_millis(20);

pub struct Printer {
    identity: Identity,
    flaws: Flaws,
    wire: Wire,
    engine: Engine,
    /// The start of a command whose end hasn't come.
    partial: Vec<u8>,
    /// Settings, by their command.
    registers: BTreeMap<u8, Vec<u8>>,
    is_unlocked: bool,
    is_silent_when_open: bool,
    rows_to_skip: u32,
    last_run: Duration,
    /// Bytes that came when the buffer was full.
    pub bytes_lost: usize,
    /// Commands that made no sense, or need a capability that this printer lacks.
    pub bad_commands: usize,
}

impl Printer {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        settings.allow_only(SETTINGS)?;
        let identity = Identity::new(settings)?;
        let engine = Engine::new(settings, &identity)?;
        let paper = settings.choice("paper", &[("labels", 2), ("continuous", 0)])?;
        let bytes = [(0x42, paper), (0x43, engine.darkness), (0x44, engine.speed), (0x47, 0)];
        let registers = bytes.into_iter().map(|(code, byte)| (code, vec![byte]));
        Ok(Self {
            registers: registers.chain([(0x45, vec![0xc1, 0x2c]), (0x4a, vec![0])]).collect(),
            identity,
            flaws: Flaws::new(settings)?,
            wire: Wire::new(settings)?,
            engine,
            partial: Vec::new(),
            is_unlocked: false,
            is_silent_when_open: settings
                .choice("cover", &[("answers", false), ("silent", true)])?,
            rows_to_skip: 0,
            last_run: Duration::ZERO,
            bytes_lost: 0,
            bad_commands: 0,
        })
    }

    pub fn roll(&self) -> &Roll {
        &self.engine.roll
    }

    /// What it advertises: `MODEL-SERIAL`.
    pub fn name(&self) -> String {
        self.identity.name()
    }

    /// A setting's bytes.
    pub fn register(&self, code: u8) -> &[u8] {
        self.registers.get(&code).map_or(&[], Vec::as_slice)
    }

    fn run(&mut self, now: Duration) {
        loop {
            let arrival = self.wire.next_arrival().filter(|at| *at <= now);
            let step = self.engine.next_step().filter(|at| *at <= now);
            match (arrival, step) {
                (Some(at), step) if step.is_none_or(|step| at <= step) => self.take_arrival(at),
                (_, Some(at)) => {
                    if let Some(Command::Control { code, data }) = self.engine.step(at) {
                        self.control(code, &data, at);
                    }
                }
                _ => break,
            }
        }
        self.last_run = now;
    }

    fn take_arrival(&mut self, now: Duration) {
        let bytes = self.wire.take_arrival();
        let room = self.free_bytes().min(bytes.len());
        self.bytes_lost += bytes.len() - room;
        self.partial.extend(&bytes[..room]);
        while let Some((command, size)) = receiver::parse(&self.partial) {
            let first = self.partial.drain(..size).next();
            // Between rows, a question about the status waits its turn like a row.
            let queues_status = self.engine.awaits_rows() && self.engine.troubles.is_empty();
            match command {
                Command::Noise => self.bad_commands += usize::from(first != Some(0)),
                Command::Row { .. } if self.rows_to_skip > 0 => self.rows_to_skip -= 1,
                Command::Row { flag, .. } if self.identity.flags & flag != flag => {
                    self.bad_commands += 1;
                }
                Command::Row { flag: 1.., .. } if self.flaws.loses_runs => {
                    self.engine.accept(Command::Feed(1), size, now);
                }
                Command::Control { code, data } if !(code == 0x70 && queues_status) => {
                    self.control(code, &data, now);
                }
                other => self.engine.accept(other, size, now),
            }
        }
    }

    fn free_bytes(&self) -> usize {
        self.engine.capacity.saturating_sub(self.engine.used + self.partial.len())
    }

    fn control(&mut self, code: u8, data: &[u8], now: Duration) {
        let is_silent = self.is_silent_when_open && self.engine.troubles.contains(&COVER_OPEN);
        if is_silent || self.identity.lacks.contains(&code) || (code > 0x80 && !self.is_unlocked) {
            return;
        }
        let answer = match code {
            0x70 => Some(vec![self.engine.status(now), 1, 1, 0, 0, 0x35, 5, 0x10]),
            0x73 => Some(self.engine.counters.map(u32::to_be_bytes).concat()),
            0x77 => {
                let free = self.free_bytes();
                Some(vec![if free < 1000 { 0 } else { (free / 500) as u8 }, 0, 0, 0, 0, 0x88, 0])
            }
            0x80 => {
                self.is_unlocked = data == [0x7f];
                None
            }
            0x40..0x50 if data.is_empty() => self.registers.get(&code).cloned(),
            0x40..0x50 => return self.set(code, data),
            _ => self.identity.answer(code, data),
        };
        if let Some(answer) = answer {
            self.wire.reply(code, &answer, now);
        }
    }

    fn set(&mut self, code: u8, data: &[u8]) {
        match (code, data) {
            (0x43, &[darkness @ ..15]) => self.engine.darkness = darkness,
            (0x44, &[speed @ ..5]) => self.engine.speed = speed,
            (0x42, [0 | 2..=4]) | (0x47 | 0x4a, [_]) => {}
            (0x45, [50..0xc0] | [0xc0..=0xff, _] | [0xc0..=0xff, _, _]) => {}
            _ => return self.bad_commands += 1,
        }
        self.registers.insert(code, data.to_vec());
    }
}

impl Device for Printer {
    fn port_opened(&mut self, _: Duration) {
        self.wire.forget_partial_report();
    }

    fn receive(&mut self, bytes: &[u8], now: Duration) {
        self.wire.carry(bytes, now);
    }

    fn transmit(&mut self, now: Duration) -> Vec<u8> {
        self.run(now);
        self.wire.outbox.take(now)
    }

    fn next_wake(&self) -> Option<Wake> {
        let tick = self.last_run + TICK;
        if let Some(arrival) = self.wire.last_arrival() {
            return Some(Wake::Work(arrival.min(tick)));
        }
        let feeding = Some(self.engine.feeding_until()).filter(|until| *until > self.last_run);
        match self.engine.next_step() {
            Some(at) if self.engine.has_a_whole_page() => Some(Wake::Work(at.max(tick))),
            // Skipping ahead here would starve the head through no fault of the host's.
            Some(at) if feeding.is_none() => Some(Wake::Timeout(at.max(tick))),
            _ => feeding.map(Wake::Work),
        }
    }

    fn act(&mut self, action: &str, now: Duration) -> Result<(), Error> {
        self.run(now);
        let (verb, count) = action.split_once(' ').unwrap_or((action, "0"));
        let count: u32 = count.trim().parse().map_err(|_| Error::unknown_action(action))?;
        let engine = &mut self.engine;
        match verb {
            "load" => {
                (engine.labels_left, engine.rows_left) = ((count > 0).then_some(count), None);
                engine.clear(NO_PAPER, now);
            }
            "run-out" if count > 0 => engine.rows_left = Some(count as usize),
            "run-out" => engine.stop(NO_PAPER),
            "open" => engine.stop(COVER_OPEN),
            "close" => engine.clear(COVER_OPEN, now),
            "hot" => engine.stop(HEAD_HOT),
            "cool" => engine.clear(HEAD_HOT, now),
            "drain" => engine.stop(BATTERY_LOW),
            "charge" => engine.clear(BATTERY_LOW, now),
            "cancel" => {
                engine.abandon();
                engine.was_cancelled = true;
            }
            "skip" => self.rows_to_skip = count,
            "lose" => self.wire.losing.push(self.wire.replies_made + u64::from(count)),
            _ => return Err(Error::unknown_action(action)),
        }
        Ok(())
    }

    fn sheet_count(&self) -> usize {
        self.roll().labels.len()
    }

    fn picture(&self, sheet: usize) -> DynamicImage {
        self.flaws.spoil(&self.roll().picture(sheet), self.roll().labels[sheet].darkness).into()
    }

    fn export(&self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn summary(&self) -> Vec<String> {
        let bands = self.roll().labels.iter().map(|label| label.bands.len()).sum();
        let mishaps = [
            (bands, "white bands show where the head waited for rows"),
            (self.bytes_lost, "bytes were lost to a full buffer"),
            (self.roll().stray_dots, "dots missed the paper"),
        ];
        let mishaps = mishaps.into_iter().filter(|(count, _)| *count > 0);
        let carried = (self.wire.bytes_carried, "bytes went to the printer");
        [carried]
            .into_iter()
            .chain(mishaps)
            .map(|(count, what)| format!("{count} {what}."))
            .collect()
    }
}

fn settings_for(header: &Header) -> Result<Settings, Error> {
    let job = job::Settings::read(header)?;
    let alignment = match job.head.alignment {
        Alignment::Right => "0b0",
        Alignment::Centre => "2b0",
        Alignment::Left => "4b0",
    };
    Ok(Settings::default()
        .with("dpi", job.head.dpi)
        .with("head", job.head.width.0)
        .with("flags", alignment)
        .with("stock", job.label_width.0))
}
