//! A Wheelwriter behind its interface board.

mod board;
mod draft;
mod firmware;
mod keyboard;
mod keys;
mod logic;
mod mark;
mod mechanism;
mod monitor;
mod paper;
mod picture;
mod printwheel;
mod shipped;
mod text_modes;
mod transcript;

use std::time::Duration;

use image::DynamicImage;
use platen_protocol::stream::Header;

use crate::{Device, Error, Model, Settings, TextLine, Wake};
use board::Version;
use firmware::Firmware;
use keyboard::Keyboard;
pub use mark::Mark;
pub use mechanism::Motors;
use mechanism::{PITCH_REPLIES, WHEELWRITER_3};
pub use paper::Paper;

pub const MODEL: Model =
    Model { help: HELP, build: |settings| Ok(Box::new(Wheelwriter::new(settings)?)), settings_for };

const HELP: &str = "\
Settings (the first value is the default):
  model=6|5|3                  which Wheelwriter
  firmware=december|september  the board's 2024 firmware
  dialect=shipped|draft        the relay protocol
  pitch=12|10|15|PS|none       the fitted wheel's spacing
  wheel=US|ASCII|...|FILE      and its characters
  width=1020 length=1056       the sheet, in 1/120 and 1/96 inch; length=0 is a roll
  first-baseline=12            where the typing line is on a new sheet, in 1/96 inch
  sheets=automatic|manual      manual: nothing follows a sheet until \"load\"
  operator=absent|prompt       prompt: answers each wait with a new sheet and Code
  power=on|off                 the typewriter's switch
  wifi=0                       the seconds that the board takes to join Wi-Fi when it starts
  advances=63                  the widest advance that a strike makes; a wider one falls short
  slip=0                       the steps that the paper loses each time that it is rolled back
  speed=100                    in percent of the time model's
  refusals=0 seed=1            the chance that a command is refused, from 0 to 1
Actions:
  load                         put in a fresh sheet
  reload                       put the last sheet back in
  type TEXT                    type on the keyboard, and so on the paper
  key NAME...                  press keys, such as Return, a, Shift+A, Code+MarRel or PaperUp
  code                         press Code
  bus WORD...                  put 9-bit words on the bus, in hexadecimal
  refuse N                     refuse the Nth command from now
  drop N                       answer the last word of the Nth command with 1, and do nothing
  lose N                       lose the reply to the Nth command from now
  pitch VALUE                  change the wheel
  on, off                      the typewriter's switch
  restart                      switch the typewriter off and on
  join                         end the wait for Wi-Fi now
  reset                        reset the board
";

pub struct Wheelwriter {
    firmware: Firmware,
    keyboard: Keyboard,
    pub motors: Motors,
    joining: Duration,
    operator_is_prompt: bool,
}

impl Wheelwriter {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        settings.allow_only(&[
            "model",
            "firmware",
            "dialect",
            "pitch",
            "wheel",
            "wheel-petals",
            "width",
            "length",
            "first-baseline",
            "sheets",
            "operator",
            "power",
            "wifi",
            "advances",
            "slip",
            "speed",
            "refusals",
            "seed",
        ])?;
        let shipped = settings.choice(
            "firmware",
            &[("december", Version::December), ("september", Version::September)],
        )?;
        let version =
            settings.choice("dialect", &[("shipped", shipped), ("draft", Version::Draft)])?;
        let joining = Duration::from_secs_f64(settings.number("wifi", 0.0, 0.0..=3600.0)?);
        Ok(Self {
            firmware: Firmware::new(version, joining, Duration::ZERO),
            joining,
            keyboard: Keyboard::default(),
            motors: Motors::new(settings, Paper::new(settings, printwheel::fitted(settings)?)?)?,
            operator_is_prompt: settings
                .choice("operator", &[("absent", false), ("prompt", true)])?,
        })
    }

    pub fn paper(&self) -> &Paper {
        &self.motors.paper
    }

    pub fn is_at_prompt(&self) -> bool {
        self.firmware.is_at_prompt()
    }

    pub fn is_in_read_mode(&self) -> bool {
        self.firmware.is_in_read_mode()
    }

    pub fn is_hung(&self) -> bool {
        self.firmware.board.is_hung
    }

    pub fn is_being_typed_on(&self) -> bool {
        self.keyboard.next_due().is_some()
    }

    fn run(&mut self, now: Duration) {
        self.keyboard.run(&mut self.firmware, &mut self.motors, now);
        self.firmware.run(&mut self.motors, now);
    }

    fn press_code(&mut self) {
        let code = if self.motors.model == WHEELWRITER_3 { 0x67 } else { 0xe7 };
        self.firmware.overhear(&[0x121, 0, 0x0e, 0, code, 0, 0x121, 0, 0x0b, 0]);
    }
}

impl Device for Wheelwriter {
    fn receive(&mut self, bytes: &[u8], now: Duration) {
        self.run(now);
        self.firmware.board.receive(bytes, now);
        self.run(now);
    }

    fn transmit(&mut self, now: Duration) -> Vec<u8> {
        if self.operator_is_prompt
            && self.firmware.is_in_read_mode()
            && std::mem::take(&mut self.motors.has_spun)
        {
            self.motors.paper.load();
            self.press_code();
        }
        self.run(now);
        self.motors.settle(now);
        self.firmware.board.outbox.take(now)
    }

    fn next_wake(&self) -> Option<Wake> {
        [
            self.firmware.next_wake(),
            self.motors.awaited_rest().map(Wake::Work),
            self.keyboard.next_due().map(Wake::Work),
        ]
        .into_iter()
        .flatten()
        .min_by_key(|wake| wake.at())
    }

    fn act(&mut self, action: &str, now: Duration) -> Result<(), Error> {
        let (verb, rest) = action.split_once(' ').unwrap_or((action, ""));
        let unknown = || Error::unknown_action(action);
        let nth_from_now = || {
            Ok::<_, Error>(self.motors.commands_seen + rest.parse::<u64>().map_err(|_| unknown())?)
        };
        match verb {
            "load" => self.motors.paper.load(),
            "reload" => self.motors.paper.reload(),
            "type" => self.keyboard.press(keys::for_text(rest, self.paper().wheel())?, now),
            "key" => self.keyboard.press(keys::named(rest)?, now),
            "restart" => self.keyboard.press(vec![keys::Press::PowerSwitch], now),
            "code" => self.press_code(),
            "bus" => {
                let words: Result<Vec<u16>, _> =
                    rest.split_whitespace().map(|word| u16::from_str_radix(word, 16)).collect();
                self.firmware.overhear(&words.map_err(|_| unknown())?);
            }
            "refuse" => self.motors.refusing.push(nth_from_now()?),
            "drop" => self.motors.dropping.push(nth_from_now()?),
            "lose" => self.firmware.board.losing.push(nth_from_now()?),
            "pitch" => {
                self.motors.pitch =
                    Settings::default().with("pitch", rest).choice("pitch", &PITCH_REPLIES)?
            }
            "on" | "off" => self.motors.is_on = verb == "on",
            "join" => self.firmware.join(now),
            "reset" => {
                self.firmware = Firmware::new(self.firmware.board.version, self.joining, now)
            }
            _ => return Err(unknown()),
        }
        self.run(now);
        Ok(())
    }

    fn sheet_count(&self) -> usize {
        self.paper().sheets().len()
    }

    fn picture(&self, sheet: usize) -> DynamicImage {
        self.paper().picture(sheet).into()
    }

    fn lines(&self, sheet: usize) -> Vec<TextLine> {
        let line = |letters: &str| TextLine { marks: letters.to_owned(), print: String::new() };
        self.paper().text(sheet).lines().map(line).collect()
    }

    fn export(&self, extension: &str) -> Option<Vec<u8>> {
        let sheets = (0..self.sheet_count()).map(|sheet| self.paper().text(sheet));
        (extension == "txt").then(|| sheets.collect::<Vec<_>>().join("\x0c").into_bytes())
    }

    fn summary(&self) -> Vec<String> {
        let mut facts = vec![format!("The ribbon takes {} strikes.", self.motors.inked_strikes)];
        if self.paper().stray_marks > 0 {
            facts.push(format!("{} strikes missed the paper.", self.paper().stray_marks));
        }
        facts
    }
}

fn settings_for(header: &Header) -> Result<Settings, Error> {
    let mut settings =
        Settings::default().with("length", header.optional("sheet-length")?.unwrap_or(0));
    for (setting, name) in [
        ("pitch", "pitch"),
        ("wheel", "wheel"),
        ("width", "sheet-width"),
        ("first-baseline", "first-baseline"),
    ] {
        settings = settings.with(setting, header.required::<String>(name)?);
    }
    if let Some(petals) = header.optional::<String>("wheel-petals")? {
        settings = settings.with("wheel-petals", petals);
    }
    Ok(settings)
}
