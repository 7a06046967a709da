//! A real driver and a simulated device in one thread, on a virtual clock.
//!
//! Previews are made this way, and so are tests that need many jobs or exact timing.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use platen_backend::job::{self, Source};
use platen_backend::{Attendant, DeviceUri, Driver, Event, Fault, Link};
use platen_sim::{Device, Settings};

use crate::families::Family;

struct Stage {
    device: Box<dyn Device>,
    now: Duration,
}

#[derive(Clone)]
pub struct Rehearsal {
    family: &'static Family,
    pub uri: DeviceUri,
    stage: Rc<RefCell<Stage>>,
}

impl Rehearsal {
    /// Settings that are also URI parameters, such as `dialect`, go to the driver too.
    pub fn new(family: &'static Family, settings: &Settings) -> Result<Self> {
        let device = (family.simulator.build)(settings)?;
        let stage = Rc::new(RefCell::new(Stage { device, now: Duration::ZERO }));
        Ok(Self { family, uri: family.simulator_uri("/simulator", settings), stage })
    }

    pub fn device(&self) -> RefMut<'_, dyn Device> {
        RefMut::map(self.stage.borrow_mut(), |stage| stage.device.as_mut())
    }

    pub fn now(&self) -> Duration {
        self.stage.borrow().now
    }

    pub fn act(&self, action: &str) -> Result<()> {
        let now = self.now();
        Ok(self.device().act(action, now)?)
    }

    /// Lets the device run by itself, with nobody listening.
    pub fn let_pass(&self, duration: Duration) {
        let mut unheard = SimulatedLink { stage: Rc::clone(&self.stage), opened: Duration::ZERO };
        let _ = (&mut unheard as &mut dyn Link).listen_for(duration);
    }

    /// Opens the simulated port. As with a real one, what the device sent before is gone.
    pub fn link(&self) -> Box<dyn Link> {
        let opened = self.now();
        self.device().transmit(opened);
        self.device().port_opened(opened);
        Box::new(SimulatedLink { stage: Rc::clone(&self.stage), opened })
    }

    pub fn connect(&self, attendant: &mut dyn Attendant) -> Result<Box<dyn Driver>, Fault> {
        (self.family.driver.identify)(self.link(), &self.uri, attendant)
    }

    pub fn print(&self, source: Source, attendant: &mut dyn Attendant) -> Result<(), Fault> {
        job::run(self.connect(attendant)?.as_mut(), self.family.name, source, 0, attendant)
    }

    /// Someone who loads paper the moment that it is asked for.
    pub fn operator(&self) -> Operator {
        Operator { rehearsal: self.clone(), warnings: Vec::new() }
    }
}

struct SimulatedLink {
    stage: Rc<RefCell<Stage>>,
    opened: Duration,
}

impl Link for SimulatedLink {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let Stage { device, now } = &mut *self.stage.borrow_mut();
        device.receive(bytes, *now);
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let Stage { device, now } = &mut *self.stage.borrow_mut();
        let deadline = *now + timeout;
        loop {
            let bytes = device.transmit(*now);
            if !bytes.is_empty() || *now >= deadline {
                return Ok(bytes);
            }
            let wake = device.next_wake().map(|wake| wake.at()).filter(|at| at > now);
            *now = wake.map_or(deadline, |at| at.min(deadline));
        }
    }

    fn now(&self) -> Duration {
        self.stage.borrow().now - self.opened
    }
}

pub struct Operator {
    rehearsal: Rehearsal,
    pub warnings: Vec<String>,
}

impl Attendant for Operator {
    fn report(&mut self, event: Event) {
        match event {
            Event::Warning(message) => self.warnings.push(message.to_owned()),
            Event::Waiting { reason, .. } if reason.starts_with("media-") => {
                self.warnings
                    .extend(self.rehearsal.act("load").err().map(|error| error.to_string()));
            }
            Event::Waiting { message, .. } => self.rehearsal.device().oblige(message),
            _ => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        false
    }

    fn says_continue(&mut self) -> bool {
        true
    }
}
