//! A job stream, carried out on a simulated device of the kind that it was made for.

use std::fs::File;
use std::io::{BufReader, Cursor, Seek};
use std::time::Duration;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageFormat};
use platen_backend::job::Source;
use platen_protocol::stream::{Header, Page, Reader};

use crate::families::Family;
use crate::rehearsal::Rehearsal;

pub struct Preview {
    pub rehearsal: Rehearsal,
    /// The driver's.
    pub warnings: Vec<String>,
    /// Modelled, at the queue's pace.
    pub time: Duration,
    /// Such as the ribbon used, a sentence each.
    pub facts: Vec<String>,
}

impl Preview {
    pub fn of(stream: &File, family: &'static Family) -> Result<Self> {
        let header = header(stream)?;
        ensure!(
            header.family == family.name,
            "The job stream was made for a {}, and not for a {}. Choose that printer.",
            header.family,
            family.name
        );
        let rehearsal = Rehearsal::new(family, &(family.simulator.settings_for)(&header)?)?;
        let mut operator = rehearsal.operator();
        rehearsal.print(Source::File { file: stream.try_clone()?, copies: 1 }, &mut operator)?;
        for (sheet, page) in pages(stream)?.enumerate() {
            rehearsal.device().annotate(sheet, &page?);
        }
        let mut facts = rehearsal.device().summary();
        facts.extend(header.notes().map(str::to_owned));
        let time = rehearsal.now().mul_f64(header.pace());
        Ok(Self { rehearsal, warnings: operator.warnings, time, facts })
    }
}

pub fn header(stream: &File) -> Result<Header> {
    Ok(reader(stream)?.header().clone())
}

pub fn pages(stream: &File) -> Result<impl Iterator<Item = Result<Page>>> {
    let mut reader = reader(stream)?;
    Ok(std::iter::from_fn(move || reader.next_page().map_err(Into::into).transpose()))
}

fn reader(mut stream: &File) -> Result<Reader<BufReader<&File>>> {
    stream.rewind()?;
    Ok(Reader::start(BufReader::new(stream))?)
}

pub fn png(picture: &DynamicImage) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}
