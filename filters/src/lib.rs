//! Turns documents into Platen job streams. Opens no device.

mod job;
pub mod options;
pub mod ppd;
mod prose;
mod wrap;

pub mod braille;
pub mod label;
pub mod plotter;
pub mod wheelwriter;

use std::io::Write;

pub use platen_documents as read;
use platen_documents::Document;
pub use platen_documents::Error;
use platen_protocol::device_id::DeviceId;

pub use job::Job;
use options::Options;

/// A family's way of setting a document: it adds pages and header settings to the job.
pub type Filter = fn(&mut Document, &mut Job) -> Result<(), Error>;

/// A converted job. Nothing is written until all of it is known to be good.
pub struct Converted(job::Output);

pub fn convert(
    filter: Filter,
    document: &mut Document,
    options: &Options,
    device: &DeviceId,
) -> Result<Converted, Error> {
    let mut job = Job::new(options, device, document.is_already_paged())?;
    if !document.is_empty() {
        filter(document, &mut job)?;
    }
    job.finish(document.is_blank()).map(Converted)
}

impl Converted {
    /// What was changed to fit the device, for the user to read.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    pub fn write_to(self, sink: impl Write) -> Result<(), Error> {
        self.0.write_to(sink)
    }
}
