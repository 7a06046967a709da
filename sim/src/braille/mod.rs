//! A dot braille embosser, in either dialect.

mod firmware;
mod idle_count;
mod mechanism;
mod paper;
mod picture;
mod receiver;

use std::time::Duration;

use image::DynamicImage;
use platen_protocol::braille::job;
use platen_protocol::stream::{Header, Page};

use crate::{Device, Error, Model, Settings, TextLine, Wake};
use firmware::Firmware;
pub use paper::Paper;

pub const MODEL: Model =
    Model { help: HELP, build: |settings| Ok(Box::new(Embosser::new(settings)?)), settings_for };

const HELP: &str = "\
Settings (the first value is the default):
  dialect=1.2|1.6              16 or 28 cells a line
  width=16|28 length=28        the sheet, in cells and lines
  side=front|back              which side of the sheet is punched
  sheets=automatic|manual      automatic: the paper is continuous, and fresh after a rewind
                               manual: the sheet stays in until \"load\"
  idle=10                      the idle seconds, added up across lines, that bring a rewind
  count=SECONDS                start that count here and let it run freely, as the real one does;
                               otherwise it restarts with each sheet
  speed=100                    in percent of the published machine's
  power=on|off                 the embosser's switch
  refusals=0 seed=1            the chance that a frame is damaged and refused, from 0 to 1
Actions:
  load                         put in a fresh sheet
  refuse N                     refuse the Nth frame from now
  lose N                       lose the Nth reply from now; a line has two, ACK and EM
  rewind N                     wind the paper back straight after the Nth line from now
  count SECONDS                set the idle count, and let it run freely
  on, off                      the embosser's switch
";

pub struct Embosser {
    firmware: Firmware,
}

impl Embosser {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        settings.allow_only(&[
            "dialect", "width", "length", "side", "sheets", "idle", "count", "speed", "power",
            "refusals", "seed",
        ])?;
        Ok(Self { firmware: Firmware::new(settings)? })
    }

    pub fn paper(&self) -> &Paper {
        &self.firmware.paper
    }

    /// Whether it is neither embossing nor homing.
    pub fn is_idle(&self) -> bool {
        self.firmware.is_idle()
    }

    /// The idle time that had counted towards a rewind when the last line ended.
    pub fn idle_count(&self) -> Duration {
        self.firmware.idle_count.counted()
    }

    pub fn aborts(&self) -> u64 {
        self.firmware.aborts
    }

    /// The lines that a frame other than abort has cut short.
    pub fn lines_cut_short(&self) -> u64 {
        self.firmware.lines_cut_short
    }
}

impl Device for Embosser {
    fn receive(&mut self, bytes: &[u8], now: Duration) {
        bytes.iter().for_each(|&byte| self.firmware.receive(byte, now));
    }

    fn transmit(&mut self, now: Duration) -> Vec<u8> {
        self.firmware.run(now);
        std::mem::take(&mut self.firmware.sent)
    }

    fn next_wake(&self) -> Option<Wake> {
        self.firmware.next_wake()
    }

    fn act(&mut self, action: &str, now: Duration) -> Result<(), Error> {
        let (verb, rest) = action.split_once(' ').unwrap_or((action, ""));
        let nth = || rest.parse::<u32>().map_err(|_| Error::unknown_action(action));
        let firmware = &mut self.firmware;
        firmware.run(now);
        match verb {
            "load" => firmware.paper.load(),
            "refuse" => firmware.refused_frames.plan(nth()?),
            "lose" => firmware.lost_replies.plan(nth()?),
            "rewind" => firmware.early_rewinds.plan(nth()?),
            "count" => {
                let seconds =
                    Settings::default().with(verb, rest).number(verb, 0.0, 0.0..=3600.0)?;
                firmware.idle_count.set(Duration::from_secs_f64(seconds), now);
            }
            "on" | "off" => firmware.switch(verb == "on", now),
            _ => return Err(Error::unknown_action(action)),
        }
        Ok(())
    }

    fn annotate(&mut self, sheet: usize, page: &Page) {
        self.firmware.paper.caption(sheet, page);
    }

    fn sheet_count(&self) -> usize {
        self.paper().sheet_count()
    }

    fn picture(&self, sheet: usize) -> DynamicImage {
        picture::draw(self.paper(), sheet).into()
    }

    fn lines(&self, sheet: usize) -> Vec<TextLine> {
        let captions = self.paper().captions(sheet).unwrap_or_default();
        let line = |(index, cells): (usize, &str)| {
            let words = captions.get(index).into_iter().flatten().map(|it| it.print.as_str());
            TextLine { marks: cells.to_owned(), print: words.collect::<Vec<_>>().join(" ") }
        };
        self.paper().unicode(sheet).lines().enumerate().map(line).collect()
    }

    fn export(&self, extension: &str) -> Option<Vec<u8>> {
        let (paper, sheets) = (self.paper(), 0..self.sheet_count());
        let text: String = match extension {
            "txt" => sheets.map(|sheet| paper.unicode(sheet)).collect::<Vec<_>>().join("\x0c"),
            "brf" => sheets.map(|sheet| paper.brf(sheet)).collect(),
            _ => return None,
        };
        Some(text.into_bytes())
    }

    fn summary(&self) -> Vec<String> {
        let paper = self.paper();
        let mut facts = vec![format!("The punch makes {} dots.", paper.dots)];
        if paper.doubled_dots > 0 {
            facts.push(format!("{} dots were punched twice.", paper.doubled_dots));
        }
        if paper.stray_dots > 0 {
            facts.push(format!("{} dots missed the paper.", paper.stray_dots));
        }
        facts
    }
}

fn settings_for(header: &Header) -> Result<Settings, Error> {
    let job = job::Settings::read(header)?;
    Ok(Settings::default()
        .with("dialect", if job.machine_cells > 16 { "1.6" } else { "1.2" })
        .with("width", job.sheet_cells)
        .with("length", job.sheet_lines)
        .with("side", if job.is_mirrored { "back" } else { "front" }))
}
