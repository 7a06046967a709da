//! Collects a family's pages, and applies page selection and copies once for all families.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::os::unix::fs::FileExt;

use platen_documents::Request;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{self, Header, Page};

use crate::options::{Options, Selection};
use crate::{Error, Part};

/// Sheets or labels in a job, copies included.
const MOST_PAGES: usize = 100_000;
const MOST_PARTS: usize = 200;
const MOST_JOB_BYTES: u64 = 2 << 30;

pub struct Job<'a> {
    pub options: &'a Options,
    /// What the backend found on the port. It has no fields when nobody answered.
    pub device: &'a DeviceId,
    pub header: Header,
    selection: Selection,
    spool: Spool,
    last_number_seen: u32,
    warnings: Vec<String>,
    parts: Vec<Part>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        options: &'a Options,
        device: &'a DeviceId,
        already_paged: bool,
    ) -> Result<Self, Error> {
        let mut header = Header::new(options.ppd().family());
        if options.ppd().has_option("PagePause") {
            header.set(stream::PAGE_PAUSE, options.flag("PagePause")?);
        }
        if let Some(pace) = options.number("Pace", stream::PACES)? {
            header.set(stream::PACE, pace);
        }
        let selection =
            if already_paged { Selection::default() } else { Selection::from_options(options)? };
        let spool = Spool { file: tempfile::tempfile()?, length: 0, pages: Vec::new() };
        let mut job = Self {
            options,
            device,
            header,
            selection,
            spool,
            last_number_seen: 0,
            warnings: Vec::new(),
            parts: Vec::new(),
        };
        if !already_paged && options.number("number-up", 1..=16)?.is_some_and(|up| up > 1) {
            job.warn("number-up is not supported; each page gets its own sheet.");
        }
        Ok(job)
    }

    /// Whether page `number` (from 1) will be printed, so that work on others can be saved.
    pub fn wants(&mut self, number: u32) -> bool {
        self.last_number_seen = self.last_number_seen.max(number);
        self.selection.includes(number)
    }

    /// How many times each page will be printed.
    pub fn copies(&self) -> usize {
        self.selection.copies()
    }

    /// Adds a sheet of page `number`, unless that page isn't wanted.
    pub fn add_page(&mut self, number: u32, data: &[u8]) -> Result<(), Error> {
        if !self.wants(number) {
            return Ok(());
        }
        if data.len() > stream::MOST_PAGE_BYTES {
            return Err(Error::Limit(format!(
                "Page {number} has too much detail for this device. Simplify it."
            )));
        }
        if (self.spool.pages.len() + 1) * self.selection.copies() > MOST_PAGES {
            return Err(Error::Limit(format!(
                "The job has more than {MOST_PAGES} pages, copies included. Print it in parts."
            )));
        }
        if self.spool.length > MOST_JOB_BYTES {
            return Err(Error::Limit(
                "The job is over 2 GiB when converted. Print it in parts with page-ranges."
                    .to_owned(),
            ));
        }
        self.spool.add(number, data)
    }

    /// Tells the user, once, of something that was changed to fit the device.
    pub fn warn(&mut self, message: impl Into<String>) {
        let message = message.into();
        if !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }

    /// Lists something that an option could pick, once.
    pub(crate) fn offer(&mut self, part: Part) {
        let is_it = |known: &Part| (known.option, &known.value) == (part.option, &part.value);
        if self.parts.len() < MOST_PARTS && !part.value.is_empty() && !self.parts.iter().any(is_it)
        {
            self.parts.push(part);
        }
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn finish(mut self, is_blank: bool) -> Result<Output, Error> {
        if self.options.ppd().has_option("StartPause") {
            // A family may have found that the paper is a roll.
            let are_changed = matches!(self.header.optional(stream::PAGE_PAUSE), Ok(Some(true)));
            self.header.set(stream::START_PAUSE, self.options.start_pause(are_changed)?);
        }
        if self.spool.pages.is_empty() {
            if self.last_number_seen > 0 && !self.selection.is_everything() {
                let last = self.last_number_seen;
                return Err(Error::Document(format!(
                    "No page is selected: the document ends at page {last}. Check page-ranges and page-set."
                )));
            }
            if !is_blank {
                // A warning may say what was left out, and which option brings it back.
                let lead = "The document has nothing that this device can print.".to_owned();
                let remedy = "Check that it is the right file, or save it as PDF.".to_owned();
                let reasons = if self.warnings.is_empty() { vec![remedy] } else { self.warnings };
                return Err(Error::Document([vec![lead], reasons].concat().join(" ")));
            }
            self.warn("The document is empty, so nothing is printed.");
        }
        self.options.warnings().into_iter().for_each(|warning| self.warn(warning));
        let Self { header, selection, spool, warnings, parts, .. } = self;
        Ok(Output { header, selection, spool, warnings, parts })
    }
}

impl Request for Job<'_> {
    fn option(&self, name: &str) -> Option<&str> {
        self.options.text(name)
    }

    fn wants(&mut self, number: u32) -> bool {
        Job::wants(self, number)
    }

    fn warn(&mut self, message: impl Into<String>) {
        Job::warn(self, message);
    }
}

pub(crate) struct Output {
    pub header: Header,
    selection: Selection,
    spool: Spool,
    pub warnings: Vec<String>,
    pub parts: Vec<Part>,
}

impl Output {
    pub fn write_to(mut self, sink: impl Write) -> Result<(), Error> {
        let order = self.selection.order(self.spool.pages.len());
        self.header.pages = order.len() as u32;
        let mut writer = stream::Writer::start(BufWriter::new(sink), &self.header)?;
        for index in order {
            writer.page(&self.spool.page(index)?)?;
        }
        writer.finish()?;
        Ok(())
    }
}

/// Finished pages wait on disk, so that memory doesn't grow with the job.
struct Spool {
    file: File,
    length: u64,
    pages: Vec<SpooledPage>,
}

struct SpooledPage {
    number: u32,
    offset: u64,
    length: usize,
}

impl Spool {
    fn add(&mut self, number: u32, data: &[u8]) -> Result<(), Error> {
        self.file.write_all(data)?;
        self.pages.push(SpooledPage { number, offset: self.length, length: data.len() });
        self.length += data.len() as u64;
        Ok(())
    }

    fn page(&self, index: usize) -> Result<Page, Error> {
        let SpooledPage { number, offset, length } = self.pages[index];
        let mut data = vec![0; length];
        self.file.read_exact_at(&mut data, offset)?;
        Ok(Page { number, data })
    }
}
