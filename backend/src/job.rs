//! The one job loop: checks a stream, and takes its pages through a driver.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};

use platen_protocol::stream::{self, Page, Reader};

use crate::attendant::Sheet;
use crate::{Attendant, Cause, Driver, Event, Fault};

pub enum Source<'a> {
    /// Each page is checked as it arrives, unless its stream says that it was stored.
    Pipe(Box<dyn BufRead + 'a>),
    /// All of it is checked before the first mark.
    File { file: File, copies: u32 },
}

/// How much of a job is on paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub sheets: u32,
    /// Of the next sheet, if that is still in the machine.
    pub lines: Option<usize>,
}

/// Prints all but the first `already_done` sheets, and closes the driver whatever happens.
pub fn run(
    driver: &mut dyn Driver,
    family: &str,
    source: Source,
    already_done: u32,
    attendant: &mut dyn Attendant,
) -> Result<(), Fault> {
    resume(driver, family, source, Place { sheets: already_done, lines: None }, attendant)
}

/// The same from any place.
pub fn resume(
    driver: &mut dyn Driver,
    family: &str,
    source: Source,
    place: Place,
    attendant: &mut dyn Attendant,
) -> Result<(), Fault> {
    let mut job = Job {
        driver,
        family,
        attendant,
        already_done: place.sheets,
        lines_done: place.lines,
        pace: 1.0,
        seen: 0,
        known_total: 0,
        unfinished: None,
        has_marked: false,
    };
    let outcome = job.print_source(source).map_err(|fault| job.explain(fault));
    let closed = job.driver.close();
    if let (Ok(()), Err(fault)) = (&outcome, closed) {
        // Every page is out, so a failure here would only get the job printed twice.
        job.attendant.report(Event::Warning(&fault.message));
    }
    outcome
}

struct Job<'a> {
    driver: &'a mut dyn Driver,
    family: &'a str,
    attendant: &'a mut dyn Attendant,
    already_done: u32,
    lines_done: Option<usize>,
    pace: f64,
    seen: u32,
    /// The sheets that checking a file has counted.
    known_total: u32,
    unfinished: Option<Sheet>,
    has_marked: bool,
}

impl Job<'_> {
    fn print_source(&mut self, source: Source) -> Result<(), Fault> {
        match source {
            Source::Pipe(pipe) => each_stream(pipe, |stream| self.print_piped(stream))?,
            Source::File { file, copies } => self.print_file(&file, copies)?,
        }
        if self.already_done > self.seen {
            let message = format!(
                "The job has {} sheets, so it can't go on from sheet {}.",
                self.seen,
                self.already_done + 1
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        Ok(())
    }

    fn print_piped(&mut self, source: impl BufRead) -> Result<(), Fault> {
        let reader = self.start(source)?;
        let header = reader.header().clone();
        if header.optional(stream::STORED)? != Some(true) {
            return self.print_stream(reader);
        }
        let file = tempfile::tempfile().map_err(stream::Error::from)?;
        reader.copy_to(&file, &header)?;
        self.print_file(&file, 1)
    }

    fn print_file(&mut self, file: &File, copies: u32) -> Result<(), Fault> {
        self.known_total = 0;
        each_stream(rewound(file)?, |stream| self.check_stream(stream))?;
        self.known_total = self.known_total.saturating_mul(copies).saturating_add(self.seen);
        (0..copies).try_for_each(|_| {
            each_stream(rewound(file)?, |stream| {
                self.start(stream).and_then(|reader| self.print_stream(reader))
            })
        })
    }

    fn start<R: BufRead>(&mut self, source: R) -> Result<Reader<R>, Fault> {
        let reader = Reader::start(source)?;
        let (made_for, family) = (&reader.header().family, self.family);
        if made_for != family {
            let message = format!(
                "The job stream was made for a {made_for}, and this is a {family}. Print the document itself."
            );
            return Err(Fault::new(Cause::BadJob, message));
        }
        if reader.header().pages > 0 {
            self.driver.accept(reader.header())?;
        }
        Ok(reader)
    }

    fn check_stream(&mut self, source: impl BufRead) -> Result<(), Fault> {
        let mut reader = self.start(source)?;
        while let Some(page) = reader.next_page()? {
            self.attendant.check_cancelled()?;
            self.known_total += 1;
            self.driver.check(&page)?;
        }
        Ok(())
    }

    fn print_stream(&mut self, mut reader: Reader<impl BufRead>) -> Result<(), Fault> {
        let total = self.known_total.max(self.seen.saturating_add(reader.header().pages));
        self.pace = reader.header().pace();
        let setting = |name| reader.header().optional(name).map(Option::unwrap_or_default);
        let (start_pause, page_pause) =
            (setting(stream::START_PAUSE)?, setting(stream::PAGE_PAUSE)?);
        while let Some(page) = reader.next_page()? {
            self.seen += 1;
            if self.seen > self.already_done {
                let pause = if self.has_marked { page_pause } else { start_pause };
                self.print_sheet(
                    Sheet { index: self.seen, total, page: page.number },
                    &page,
                    pause,
                )?;
            }
        }
        Ok(())
    }

    fn print_sheet(&mut self, sheet: Sheet, page: &Page, pause: bool) -> Result<(), Fault> {
        self.driver.check(page)?;
        self.attendant.check_cancelled()?;
        let which = format!("sheet {} of {}", sheet.index, sheet.total);
        if let Some(lines) = self.lines_done.take() {
            self.driver.skip(page, lines)?;
        } else if pause {
            self.driver.change_sheet(&format!("Load {which}"), self.attendant)?;
        } else if self.attendant.wants_pause() {
            let request = format!("The job is paused. See that the paper is ready for {which}");
            self.driver.change_sheet(&request, self.attendant)?;
        }
        self.attendant.expect(self.driver.modelled_time(page).mul_f64(self.pace));
        self.attendant.report(Event::SheetStarted(sheet));
        (self.unfinished, self.has_marked) = (Some(sheet), true);
        self.driver.print(page, self.attendant)?;
        (self.unfinished, self.already_done) = (None, sheet.index);
        self.attendant.report(Event::SheetDone(sheet));
        Ok(())
    }

    /// Adds where the job stopped, and rules out a fresh start once there is ink on paper.
    fn explain(&self, fault: Fault) -> Fault {
        // A cancel also ends the filter, which then looks like a cut stream.
        let fault = if self.attendant.is_cancelled() {
            Fault { place: fault.place, ..Fault::cancelled() }
        } else {
            fault
        };
        if !self.has_marked {
            return fault;
        }
        let place = fault.place.as_ref().map(|place| format!(", {place}")).unwrap_or_default();
        let stopped = match self.unfinished {
            Some(Sheet { index, total, page }) => {
                format!("Stopped on page {page}{place} (sheet {index} of {total}).")
            }
            None => format!("Stopped after sheet {}.", self.already_done),
        };
        let cause = if fault.cause == Cause::Cancelled { fault.cause } else { Cause::Interrupted };
        Fault { cause, message: format!("{stopped} {}", fault.message), ..fault }
    }
}

/// A job of several files reaches the backend as one stream after another.
fn each_stream<R: BufRead>(
    mut source: R,
    mut take: impl FnMut(&mut R) -> Result<(), Fault>,
) -> Result<(), Fault> {
    loop {
        take(&mut source)?;
        if source.fill_buf().map_err(stream::Error::from)?.is_empty() {
            return Ok(());
        }
    }
}

fn rewound(mut file: &File) -> Result<BufReader<&File>, stream::Error> {
    file.rewind()?;
    Ok(BufReader::new(file))
}
