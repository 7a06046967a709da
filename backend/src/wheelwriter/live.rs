//! The typewriter without a job: a command at a time, with its keys heard in between.

use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::units::CarriageSteps;
use platen_protocol::wheelwriter::bus::{Command, Features};
use platen_protocol::wheelwriter::message::{Heard, Message};
use platen_protocol::wheelwriter::monitor::{Monitor, Report};

use super::driver::Typewriter;
use super::exchange::Board;
use crate::{Attendant, DeviceUri, Driver, Fault, Link};

pub struct Live {
    typewriter: Typewriter,
    monitor: Monitor,
}

impl Live {
    pub fn greet(
        link: Box<dyn Link>,
        uri: &DeviceUri,
        attendant: &mut dyn Attendant,
    ) -> Result<Self, Fault> {
        let board = Board::at_prompt(link, &uri.path, super::dialect(uri)?, attendant)?;
        let mut typewriter = Typewriter::greet(board)?;
        let plain = typewriter.send(Command::SetFeatures(Features::NORMAL));
        plain.inspect_err(|_| drop(typewriter.close()))?;
        Ok(Self { typewriter, monitor: Monitor::default() })
    }

    pub fn device_id(&self) -> DeviceId {
        self.typewriter.device_id()
    }

    pub fn now(&self) -> Duration {
        self.typewriter.board.now()
    }

    /// How much further right the carriage is than the typewriter's own logic believes.
    pub fn offset(&self) -> CarriageSteps {
        self.typewriter.carriage
    }

    /// Leaves the carriage where it is from now on, since it isn't where its moves would put it.
    pub fn forget_offset(&mut self) {
        self.typewriter.carriage = CarriageSteps::ZERO;
    }

    pub fn carry_out(
        &mut self,
        commands: impl IntoIterator<Item = Command>,
        attendant: &mut dyn Attendant,
    ) -> Result<(), Fault> {
        for command in commands {
            attendant.check_cancelled()?;
            self.typewriter.stop_listening(attendant)?;
            self.monitor = Monitor::default();
            self.typewriter.send(command)?;
        }
        Ok(())
    }

    pub fn come_to_rest(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.typewriter.stop_listening(attendant)?;
        self.typewriter.come_to_rest(attendant)
    }

    /// What the keys put on the bus within `timeout`.
    pub fn listen(&mut self, timeout: Duration) -> Result<Vec<Heard>, Fault> {
        self.typewriter.start_listening()?;
        let mut messages = Vec::new();
        for report in self.monitor.push(&self.typewriter.board.overhear(timeout)?) {
            match report {
                Report::Heard(heard) => messages.push(heard),
                Report::Prompt => self.typewriter.board.enter_read()?,
            }
        }
        // A typewriter that is switched on finds its own left margin.
        if messages.iter().any(|heard| matches!(heard.message, Message::Motor(_, Command::Reset))) {
            self.forget_offset();
        }
        Ok(messages)
    }

    /// Whether the board is within a message, and would not answer before the message ends.
    pub fn is_deaf(&self) -> bool {
        self.monitor.is_in_mid_line()
    }

    /// Leaves the carriage and the board as a job does.
    pub fn close(&mut self, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        self.typewriter.stop_listening(attendant).and_then(|()| self.typewriter.close())
    }
}
