//! Turns documents into Platen job streams. Opens no device.

mod job;
pub mod options;
mod parts;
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
pub use parts::Part;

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

    /// The document's layers, pens and columns, for a person to pick from.
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// Has the stream carry the warnings, so that they reach the job that prints it later.
    #[must_use]
    pub fn with_warnings_kept(mut self) -> Self {
        self.0.header.set_warnings(&self.0.warnings);
        self
    }

    pub fn write_to(self, sink: impl Write) -> Result<(), Error> {
        self.0.write_to(sink)
    }
}
