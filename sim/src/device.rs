//! What every simulated device can do. None of them reads a clock: callers say what time it is.

use std::any::Any;
use std::time::Duration;

use image::DynamicImage;
use platen_protocol::stream::{Header, Page};

use crate::{Error, Settings};

/// When a device next does something by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// It finishes some work. A virtual clock may jump there.
    Work(Duration),
    /// It gives up on the host. The host must really be that late.
    Timeout(Duration),
}

impl Wake {
    pub fn at(self) -> Duration {
        let (Self::Work(at) | Self::Timeout(at)) = self;
        at
    }
}

/// A line of a sheet, for those who can't see its picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextLine {
    /// Letters, or braille cells.
    pub marks: String,
    /// What the cells say, if that is known.
    pub print: String,
}

pub trait Device: Any + Send {
    /// The host has opened the port, which resets some boards.
    fn port_opened(&mut self, _now: Duration) {}

    fn receive(&mut self, bytes: &[u8], now: Duration);

    /// Runs until `now`, and returns what the device has sent since the last call.
    fn transmit(&mut self, now: Duration) -> Vec<u8>;

    /// Must be later than the `now` of the last [`Device::transmit`].
    fn next_wake(&self) -> Option<Wake>;

    /// Something that a person does, or a fault. Every device knows `load`, for fresh paper.
    fn act(&mut self, action: &str, now: Duration) -> Result<(), Error>;

    /// Shows a preview's device the page that a sheet came from, for notes that its picture has and
    /// the wire doesn't carry. Marks must still come from the wire alone.
    fn annotate(&mut self, _sheet: usize, _page: &Page) {}

    /// A person does what a job's message asks, other than loading paper.
    fn oblige(&mut self, _request: &str) {}

    fn sheet_count(&self) -> usize;

    /// Sheets count from 0.
    fn picture(&self, sheet: usize) -> DynamicImage;

    /// Nothing for a device that makes only pictures.
    fn lines(&self, _sheet: usize) -> Vec<TextLine> {
        Vec::new()
    }

    /// All the paper in the format of a file extension, such as `txt`, if the device has one.
    fn export(&self, extension: &str) -> Option<Vec<u8>>;

    /// Facts for a preview, such as the ribbon used, a sentence each.
    fn summary(&self) -> Vec<String>;
}

impl dyn Device {
    /// The device as its own type, for tests that look at its marks.
    pub fn downcast<D: Device>(&mut self) -> Option<&mut D> {
        (self as &mut dyn Any).downcast_mut()
    }
}

/// A family's simulator.
#[derive(Clone, Copy)]
pub struct Model {
    /// Its settings and actions, for `platen sim`.
    pub help: &'static str,
    pub build: fn(&Settings) -> Result<Box<dyn Device>, Error>,
    /// The settings of the device that a job stream was made for.
    pub settings_for: fn(&Header) -> Result<Settings, Error>,
}
