//! An Open Plot machine: one that follows the spec, or the published one.

mod board;
mod firmware;
mod mechanism;
mod paper;
mod picture;

use std::time::Duration;

use image::DynamicImage;
use platen_protocol::plotter::{Area, job};
use platen_protocol::stream::Header;

use crate::{Device, Error, Model, Outbox, Settings, Wake};
use board::{BYTE_TIME, Board};
use firmware::{Firmware, Kind};
pub use mechanism::Gantry;
pub use paper::{Motion, Paper, Point, Way};
use picture::Style;

pub const MODEL: Model =
    Model { help: HELP, build: |settings| Ok(Box::new(Plotter::new(settings)?)), settings_for };

const HELP: &str = "\
Settings (the first value is the default):
  dialect=spec|ruth            the spec, or the published firmware
  firmware=main|debug          with ruth: debug wants version 0.1.1 and prints numbers
  boot=1.5                     seconds that a reset takes; 0 for a board that doesn't reset
  area=289x203                 with spec: the machine's bounds, in millimetres
  scale=100x100                the length of its lines across and down, in percent
  axes=straight|swapped        swapped: its x runs down and its y across
  speed=100                    its motors', in percent of the published machine's
  sheet=297x210                the paper as it lies, in millimetres
  pen-width=0.4                in millimetres
  travel=hidden|shown          pen-up travel in the picture, with lengths and time
Actions:
  load                         put in a fresh sheet
  pen #RRGGBB                  put in a pen of this colour
  push X Y                     push the carriage by hand, in millimetres
  refuse N                     answer the Nth line from now with eror
  lose N                       lose the reply to the Nth line from now
  stall N                      jam at the Nth line from now, until a reset
  noise                        put a stray byte on the wire
  reset                        reset the board
";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trouble {
    Refuse,
    Lose,
    Stall,
}

pub struct Plotter {
    board: Board,
    firmware: Firmware,
    pub gantry: Gantry,
    outbox: Outbox,
    style: Style,
    boot_time: Duration,
    now: Duration,
    /// By the number of the line that meets them.
    troubles: Vec<(u64, Trouble)>,
    is_stalled: bool,
    pub lines_read: u64,
    /// How often the host sent while a line was unread or unfinished.
    pub sent_ahead: u64,
}

impl Plotter {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let names = [
            "dialect",
            "firmware",
            "boot",
            "area",
            "sheet",
            "pen-width",
            "travel",
            "scale",
            "axes",
            "speed",
        ];
        settings.allow_only(&names)?;
        let ruth =
            settings.choice("firmware", &[("main", Kind::Ruth), ("debug", Kind::RuthDebug)])?;
        let kind = settings.choice("dialect", &[("spec", Kind::Spec), ("ruth", ruth)])?;
        let is_swapped = settings.choice("axes", &[("straight", false), ("swapped", true)])?;
        let (area, sheet) =
            if is_swapped { ("203x289", "210x297") } else { ("289x203", "297x210") };
        let mut gantry = Gantry::new(Paper::new(size(settings, "sheet", sheet)?));
        gantry.speed = settings.number("speed", 100.0, 30.0..=500.0)? / 100.0;
        Ok(Self {
            board: Board::new(kind != Kind::Spec, Duration::ZERO),
            firmware: Firmware {
                kind,
                area: size(settings, "area", area)?,
                scale: size(settings, "scale", "100x100")?.map(|percent| percent / 100.0),
                is_swapped,
                is_started: false,
            },
            gantry,
            outbox: Outbox::default(),
            style: Style {
                pen_width: settings.number("pen-width", 0.4, 0.05..=5.0)?,
                shows_travel: settings.choice("travel", &[("hidden", false), ("shown", true)])?,
            },
            boot_time: Duration::from_secs_f64(settings.number("boot", 1.5, 0.0..=60.0)?),
            now: Duration::ZERO,
            troubles: Vec::new(),
            is_stalled: false,
            lines_read: 0,
            sent_ahead: 0,
        })
    }

    pub fn paper(&self) -> &Paper {
        &self.gantry.paper
    }

    pub fn is_hung(&self) -> bool {
        self.is_stalled || self.board.is_hung()
    }

    fn reset(&mut self, now: Duration) {
        self.board = Board::new(self.firmware.kind != Kind::Spec, now + self.boot_time);
        self.outbox = Outbox::default();
        (self.firmware.is_started, self.is_stalled) = (false, false);
        self.gantry.forget_home();
    }

    fn run(&mut self, now: Duration) {
        self.now = now;
        while !self.is_stalled
            && let Some((at, line)) = self.board.read(now)
        {
            self.lines_read += 1;
            let meets = |trouble| self.troubles.contains(&(self.lines_read, trouble));
            if meets(Trouble::Stall) {
                self.is_stalled = true;
                return;
            }
            let before = self.gantry.moving_time;
            let reply = self.firmware.execute(line, &mut self.gantry, meets(Trouble::Refuse));
            self.board.free_at = at + (self.gantry.moving_time - before);
            if !meets(Trouble::Lose) {
                // In pieces, as a USB serial bridge passes them on.
                for (count, piece) in (1..).zip(reply.chunks(4)) {
                    self.outbox.put(self.board.free_at + BYTE_TIME * 4 * count, piece);
                }
            }
        }
    }

    fn try_action(&mut self, action: &str, now: Duration) -> Option<()> {
        let (verb, rest) = action.split_once(' ').unwrap_or((action, ""));
        let nth_from_now = || self.lines_read.checked_add(rest.parse().ok()?);
        match verb {
            "load" => self.gantry.paper.load(),
            "pen" => self.gantry.colour = colour_in(rest)?,
            "push" => {
                let (x, y) = rest.split_once(' ')?;
                let mm = |text: &str| text.parse().ok().filter(|mm: &f64| mm.abs() <= 5000.0);
                self.gantry.push([mm(x)?, mm(y)?]);
            }
            "refuse" => self.troubles.push((nth_from_now()?, Trouble::Refuse)),
            "lose" => self.troubles.push((nth_from_now()?, Trouble::Lose)),
            "stall" => self.troubles.push((nth_from_now()?, Trouble::Stall)),
            "noise" => self.board.receive(&[0xff], now),
            "reset" => self.reset(now),
            _ => return None,
        }
        Some(())
    }
}

impl Device for Plotter {
    fn port_opened(&mut self, now: Duration) {
        self.run(now);
        if !self.boot_time.is_zero() {
            self.reset(now);
        }
    }

    fn receive(&mut self, bytes: &[u8], now: Duration) {
        self.run(now);
        let is_moving = self.board.booted_at <= now && now < self.board.free_at;
        self.sent_ahead += u64::from(is_moving || self.board.holds_a_line());
        self.board.receive(bytes, now);
    }

    fn transmit(&mut self, now: Duration) -> Vec<u8> {
        self.run(now);
        self.outbox.take(now)
    }

    fn next_wake(&self) -> Option<Wake> {
        let read = self.board.next_read().filter(|_| !self.is_stalled);
        let boot = Some(self.board.booted_at).filter(|at| *at > self.now);
        [read, boot, self.outbox.next_due()].into_iter().flatten().min().map(Wake::Work)
    }

    fn act(&mut self, action: &str, now: Duration) -> Result<(), Error> {
        self.run(now);
        self.try_action(action, now).ok_or_else(|| Error::unknown_action(action))
    }

    fn oblige(&mut self, request: &str) {
        self.gantry.colour = colour_in(request).unwrap_or(self.gantry.colour);
    }

    fn sheet_count(&self) -> usize {
        self.paper().sheets().len()
    }

    fn picture(&self, sheet: usize) -> DynamicImage {
        picture::draw(&self.paper().sheets()[sheet], self.paper().size, self.style).into()
    }

    fn export(&self, extension: &str) -> Option<Vec<u8>> {
        (extension == "oplot").then(|| self.paper().oplot())
    }

    fn summary(&self) -> Vec<String> {
        vec![paper::account(self.paper().sheets().iter().flatten())]
    }
}

fn size(settings: &Settings, name: &str, default: &str) -> Result<Point, Error> {
    let text = settings.text(name).unwrap_or(default);
    let wrong = |()| Error(format!("{name}={text} is not valid. Use {}.", Area::EXPECTED));
    text.parse().map(|Area { width, height }| [width.0, height.0]).map_err(wrong)
}

fn colour_in(text: &str) -> Option<[u8; 3]> {
    let digits = text.split_once('#')?.1.get(..6)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

fn settings_for(header: &Header) -> Result<Settings, Error> {
    let job::Settings { area, sheet, shows_travel } = job::Settings::read(header)?;
    let travel = if shows_travel { "shown" } else { "hidden" };
    Ok(Settings::default().with("area", area).with("sheet", sheet).with("travel", travel))
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: &[u8] = b"star\0\0\x01\0\0\0\0\0";

    /// The reply to each of `sends`, a minute apart.
    fn replies(settings: &str, sends: &[&[u8]]) -> (Vec<String>, Plotter) {
        let mut plotter = Plotter::new(&Settings::parse(settings).unwrap()).unwrap();
        let minute = |count: u64| Duration::from_secs(60 * count);
        let exchange = |(count, bytes): (u64, &&[u8])| {
            plotter.receive(bytes, minute(count));
            String::from_utf8(plotter.transmit(minute(count + 1))).unwrap()
        };
        ((0..).zip(sends).map(exchange).collect(), plotter)
    }

    #[test]
    fn the_published_firmware_refuses_its_origin_with_the_pen_down_and_no_nul() {
        let sends = [START, b"arcs\0\0\0\0\0\0\0\0", b"mark\0\0\0\0\0\0\0\0"];
        let (ruth, plotter) = replies("dialect=ruth", &sends);
        assert_eq!(ruth, ["done", "", "erorInvalid location!"]);
        assert!(plotter.gantry.is_pen_down);
        assert_eq!(replies("", &sends).0, ["done", "erorUnknown command\0", "done"]);
    }

    #[test]
    fn one_byte_too_many_hangs_the_published_firmware() {
        let (heard, plotter) = replies("dialect=ruth", &[b"\n", START, START]);
        assert_eq!(heard.concat(), "");
        assert!(plotter.is_hung());
    }
}
