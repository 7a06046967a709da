//! What a family provides to the job loop.

use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{Header, Page};

use crate::link::{self, Link};
use crate::{Attendant, Cause, DeviceUri, Fault};

/// An open device that has said what it is.
pub trait Driver {
    fn device_id(&self) -> DeviceId;

    /// Takes a job's settings, or refuses a job that doesn't fit. Moves nothing.
    fn accept(&mut self, header: &Header) -> Result<(), Fault>;

    /// Checks every item of a page, since anyone can send a raw job. Moves nothing.
    fn check(&self, page: &Page) -> Result<(), Fault>;

    /// Prints a checked page, and returns when the device has finished it.
    ///
    /// Only what the device said it did not do may be sent again. A fault says where on the page
    /// it happened, with [`Fault::at`].
    fn print(&mut self, page: &Page, attendant: &mut dyn Attendant) -> Result<(), Fault>;

    /// Has the next [`Self::print`] pass over the page's first `lines`, which are on the sheet.
    fn skip(&mut self, _page: &Page, _lines: usize) -> Result<(), Fault> {
        let message = "Only a plotter can go on in the middle of a sheet. Go on from a fresh one.";
        Err(Fault::new(Cause::BadJob, message))
    }

    /// How long [`Self::print`] should take. A guess will do, since the real pace corrects it.
    fn modelled_time(&self, _page: &Page) -> Duration {
        Duration::from_secs(2)
    }

    /// Waits until a person has put in a new sheet. `request` is the sentence that asks for it.
    fn change_sheet(&mut self, request: &str, attendant: &mut dyn Attendant) -> Result<(), Fault>;

    /// Leaves the device as the next user expects it. Called however the job ended.
    fn close(&mut self) -> Result<(), Fault>;
}

/// A device that discovery saw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub uri: DeviceUri,
    pub id: DeviceId,
}

pub type Open = fn(&DeviceUri, &mut dyn Attendant) -> Result<Box<dyn Link>, Fault>;
pub type Identify =
    fn(Box<dyn Link>, &DeviceUri, &mut dyn Attendant) -> Result<Box<dyn Driver>, Fault>;

/// A family's entry points. Opening is apart from identifying so that a simulator can be the link.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The names that may follow `?` in the URI.
    pub parameters: &'static [&'static str],
    pub open: Open,
    pub identify: Identify,
    pub discover: fn() -> Vec<Found>,
}

impl Kind {
    pub fn connect(
        &self,
        uri: &DeviceUri,
        attendant: &mut dyn Attendant,
    ) -> Result<Box<dyn Driver>, Fault> {
        uri.check_parameters(self.parameters)?;
        let link = link::traced_if_asked((self.open)(uri, attendant)?, uri)?;
        (self.identify)(link, uri, attendant)
    }
}
