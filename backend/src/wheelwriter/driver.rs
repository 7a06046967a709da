//! Types pages, and keeps track of the carriage, which the typewriter itself does not do for us.

use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{Header, Page};
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, Features};
use platen_protocol::wheelwriter::job::{Settings, decode_page};
use platen_protocol::wheelwriter::machine::{Model, Pitch, Status};
use platen_protocol::wheelwriter::timing::modelled_ms;

use super::code_key::CodeKeyWatch;
use super::exchange::{Board, Failure};
use crate::attendant::MEDIA_NEEDED;
use crate::link::GLANCE;
use crate::{Attendant, Cause, Driver, Event, Fault};

const REST_POLL: Duration = Duration::from_millis(20);
const MOST_REST_POLLS: u32 = 250;
/// Releasing Code also uses the bus, and must not meet our first command there.
const KEY_RELEASE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Prompt,
    Relay,
    /// In relay mode, but a reply may still be on its way.
    OutOfStep,
    Read,
}

pub struct Typewriter {
    pub(super) board: Board,
    mode: Mode,
    model: Model,
    pitch: Pitch,
    settings: Option<Settings>,
    /// From where the carriage stood when the page began.
    pub(super) carriage: CarriageSteps,
    /// `None` while they are as the keyboard or a killed job left them.
    features: Option<Features>,
}

impl Typewriter {
    pub fn greet(mut board: Board) -> Result<Self, Fault> {
        board.enter_relay()?;
        let answers = board
            .relay(Command::QueryModel)
            .map_err(Fault::from)
            .and_then(|model| Ok((model, fitted_pitch(&mut board)?)));
        let (model, pitch) = answers.inspect_err(|_| drop(board.leave_relay()))?;
        let model = Model::from_reply(model);
        Ok(Self {
            board,
            mode: Mode::Relay,
            model,
            pitch,
            settings: None,
            carriage: CarriageSteps::ZERO,
            features: None,
        })
    }

    pub(super) fn send(&mut self, command: Command) -> Result<u8, Fault> {
        let outcome = self.board.relay(command);
        if let Err(Failure::Unknown(_)) = outcome {
            self.mode = Mode::OutOfStep;
        }
        // Refusals are rare, so a command whose reply was lost has most likely moved the carriage.
        if !matches!(outcome, Err(Failure::NotDone(_))) {
            self.carriage += command.carriage_travel();
            if let Command::SetFeatures(features) = command {
                self.features = Some(features);
            }
        }
        Ok(outcome?)
    }

    pub(super) fn start_listening(&mut self) -> Result<(), Fault> {
        if self.mode != Mode::Read {
            self.board.leave_relay()?;
            self.mode = Mode::Prompt;
            self.board.enter_read()?;
            self.mode = Mode::Read;
        }
        Ok(())
    }

    pub(super) fn stop_listening(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        if self.mode == Mode::Read {
            self.mode = Mode::Prompt;
            self.board.leave_read(attendant)?;
            self.board.enter_relay()?;
            self.mode = Mode::Relay;
        }
        Ok(())
    }

    fn commands(&self, page: &Page) -> Result<(Vec<Command>, &Settings), Fault> {
        let settings = self
            .settings
            .as_ref()
            .ok_or_else(|| Fault::bad_page(page, "it came before the header"))?;
        Ok((
            decode_page(&page.data, settings).map_err(|error| Fault::bad_page(page, error))?,
            settings,
        ))
    }

    /// Undoes what the typewriter's own logic doesn't know about.
    fn restore(&mut self) -> Result<(), Fault> {
        if self.features.is_some_and(|features| features != Features::NORMAL) {
            self.send(Command::SetFeatures(Features::NORMAL))?;
        }
        if self.carriage != CarriageSteps::ZERO {
            self.send(Command::MoveCarriage(-self.carriage))?;
        }
        Ok(())
    }

    /// An acknowledgement only means that a command was accepted.
    pub(super) fn come_to_rest(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        for _ in 0..MOST_REST_POLLS {
            if Status(self.send(Command::QueryStatus)?).is_at_rest() {
                return Ok(());
            }
            attendant.check_cancelled()?;
            self.board.rest(REST_POLL)?;
        }
        Err(Fault::new(
            Cause::NotReady("media-jam"),
            "The typewriter doesn't come to rest. Check for a jam, and switch it off and on.",
        ))
    }

    fn finish_page(&mut self, feed: PlatenSteps, attendant: &dyn Attendant) -> Result<(), Fault> {
        self.restore()?;
        for command in Command::feed(feed) {
            attendant.check_cancelled()?;
            self.send(command)?;
        }
        self.come_to_rest(attendant)
    }

    fn check_pitch(&self, wanted: Pitch) -> Result<(), Fault> {
        if wanted == self.pitch {
            return Ok(());
        }
        let message = format!(
            "The job was set for a wheel of pitch {wanted}, and the fitted wheel has pitch {}. Change the wheel, or print the document again.",
            self.pitch
        );
        Err(Fault::new(Cause::BadJob, message))
    }
}

impl Driver for Typewriter {
    fn device_id(&self) -> DeviceId {
        DeviceId::new("IBM", &self.model.to_string())
            .with("CLS", "PRINTER")
            .with(Pitch::DEVICE_ID_KEY, self.pitch)
    }

    fn accept(&mut self, header: &Header) -> Result<(), Fault> {
        let settings = Settings::read(header)?;
        self.check_pitch(settings.pitch)?;
        self.settings = Some(settings);
        Ok(())
    }

    fn check(&self, page: &Page) -> Result<(), Fault> {
        self.commands(page).map(drop)
    }

    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        let (commands, settings) = self.commands(page)?;
        let sheet_length = settings.sheet_length;
        if self.features.is_none() {
            self.send(Command::SetFeatures(Features::NORMAL))
                .map_err(|fault| fault.at("line 1"))?;
        }
        let (mut fed, mut line, mut line_at) = (PlatenSteps::ZERO, 0, None);
        for (done, &command) in commands.iter().enumerate() {
            if command.marks() && line_at < Some(fed) {
                (line, line_at) = (line + 1, Some(fed));
            }
            let sent = attendant.check_cancelled().and_then(|()| self.send(command));
            sent.map_err(|fault| fault.at(format!("line {}", line.max(1))))?;
            fed += command.platen_travel();
            attendant.report(Event::Progress { done: done + 1, total: commands.len() });
        }
        // One sheet's length frees a cut sheet, and brings continuous paper to its next page.
        let feed = sheet_length.map_or(PlatenSteps::ZERO, |length| length - fed);
        self.finish_page(feed, attendant).map_err(|fault| fault.at("after its last line"))
    }

    fn modelled_time(&self, page: &Page) -> Duration {
        let milliseconds = self.commands(page).map_or(0.0, |(commands, _)| modelled_ms(commands));
        Duration::from_secs_f64(milliseconds / 1000.0)
    }

    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.send(Command::SpinWheel)?;
        let mut watch = CodeKeyWatch::default();
        self.start_listening()?;
        let message =
            format!("{request}, then press Code on the typewriter or run \"platen continue\".");
        attendant.wait_for_person(MEDIA_NEEDED, &message, || {
            Ok(watch.hears_code(&self.board.overhear(GLANCE)?))
        })?;
        self.board.rest(KEY_RELEASE)?;
        self.stop_listening(attendant)?;
        // The wheel may have been changed with the sheet. That holds the job; it doesn't spoil it.
        let wanted = std::mem::replace(&mut self.pitch, fitted_pitch(&mut self.board)?);
        self.check_pitch(wanted)
            .map_err(|fault| Fault { cause: Cause::NotReady(NO_WHEEL), ..fault })
    }

    fn close(&mut self) -> Result<(), Fault> {
        match std::mem::replace(&mut self.mode, Mode::Prompt) {
            Mode::Prompt => return Ok(()),
            Mode::Read => return self.board.leave_read(&mut Leaving),
            Mode::Relay => {}
            Mode::OutOfStep => self.board.leave_relay().and_then(|()| self.board.enter_relay())?,
        }
        let restored = self.restore();
        restored.and(self.board.leave_relay())
    }
}

const NO_WHEEL: &str = "marker-supply-empty";

fn fitted_pitch(board: &mut Board) -> Result<Pitch, Fault> {
    let reply = board.relay(Command::QueryPitch)?;
    Pitch::from_reply(reply).ok_or_else(|| match reply {
        Pitch::NO_WHEEL_REPLY => Fault::new(Cause::NotReady(NO_WHEEL), "The typewriter has no printwheel. Put one in, and close the cover."),
        _ => Fault::new(Cause::NotReady(NO_WHEEL), format!("The typewriter reports an unknown printwheel (0x{reply:02x}). Take it out and put it back.")),
    })
}

/// An attendant that won't wait, for a job that has already ended.
struct Leaving;

impl Attendant for Leaving {
    fn report(&mut self, _: Event) {}

    fn is_cancelled(&self) -> bool {
        true
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}
