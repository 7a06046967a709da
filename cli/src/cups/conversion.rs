//! Makes what the backend reads out of one of a job's files.

use std::io::{self, BufRead, Write};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use platen_backend::DeviceUri;
use platen_backend::cups::say;
use platen_filters::options::Options;
use platen_filters::ppd::{LAST_DEVICE, Ppd, layout_facts};
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::Greeting;
use platen_protocol::stream::{self, Reader};

use super::arguments::Arguments;
use crate::families::Family;
use crate::guard::guarded;

const UNKNOWN: &str = "application/octet-stream";
/// The type of `lp -o raw`. cupsd also gives it to a file with one of these codes at its start.
const RAW: &str = "application/vnd.cups-raw";
const RAW_CODES: [&[u8]; 3] = [b"\x1bE", b"\x1b@", b"\x1b%-12345X"];
const RAW_CODES_WITHIN: usize = 128;
/// Orders for CUPS's own filters, which would be typed out if they were taken for text.
const ORDER_TYPES: [&str; 2] = ["application/vnd.cups-command", "application/vnd.cups-banner"];

pub struct Output {
    pub warnings: Vec<String>,
    content: Content,
}

enum Content {
    Converted(platen_filters::Converted),
    /// One or more job streams, which are laid out already.
    Stored {
        document: Document,
        options: Options,
        copies: u32,
    },
    /// Something that the user wants unconverted, and that the backend will refuse.
    Raw(Document),
}

/// `refuse` hears the reason if the conversion runs away, and the process then ends.
pub fn convert(
    arguments: &Arguments,
    device: &DeviceId,
    greeting: Option<Greeting>,
    refuse: impl Fn(&str) + Sync,
) -> Result<Output> {
    let content_type = env::var("CONTENT_TYPE").unwrap_or_default();
    ensure!(
        !ORDER_TYPES.contains(&content_type.as_str()),
        "The file is of the type {content_type}, which is no document. Print a document."
    );
    let hint = if content_type == UNKNOWN { "" } else { &content_type };
    let mut document = open(arguments, greeting)?.submitted_as(hint);
    let ppd = queue_ppd(device)?;
    let family = Family::named(ppd.family())?;
    remember(device, &ppd);
    let copies = ("copies".to_owned(), arguments.copies.clone());
    let options = Options::new(ppd, arguments.options.iter().cloned().chain([copies]))
        .sent_through_cups(greeting.is_some_and(|greeting| greeting.was_waiting));

    if document.head().starts_with(stream::MAGIC.as_bytes()) {
        // A damaged stream is refused before any of it is sent.
        pass_on(&mut document, &options, &mut io::sink())?;
        let ignored =
            ["page-ranges", "page-set"].into_iter().filter(|it| options.given(it).is_some());
        let warn = |name| format!("A job stream is already laid out, so {name} has no effect.");
        let header = Reader::start(document.reader()?)?.header().clone();
        let warnings =
            header.warnings().map(str::to_owned).into_iter().chain(ignored.map(warn)).collect();
        let copies = options.number("copies", 1..=9999)?.unwrap_or(1);
        return Ok(Output { warnings, content: Content::Stored { document, options, copies } });
    }
    if content_type == RAW && !has_raw_code(document.head()) {
        return Ok(Output { warnings: Vec::new(), content: Content::Raw(document) });
    }
    let converted = guarded(refuse, || {
        platen_filters::convert(family.filter, &mut document, &options, device)
    })?;
    Ok(Output { warnings: converted.warnings().to_vec(), content: Content::Converted(converted) })
}

impl Output {
    pub fn write_to(self, mut sink: impl Write) -> Result<()> {
        match self.content {
            Content::Converted(converted) => match converted.write_to(sink) {
                Err(platen_filters::Error::Io(error))
                    if error.kind() == io::ErrorKind::BrokenPipe =>
                {
                    Err(error.into())
                }
                other => Ok(other?),
            },
            Content::Stored { mut document, options, copies } => {
                (0..copies).try_for_each(|_| pass_on(&mut document, &options, &mut sink))
            }
            Content::Raw(mut document) => {
                io::copy(&mut document.reader()?, &mut sink)?;
                Ok(sink.flush()?)
            }
        }
    }
}

/// Has cupsd note in the queue's PPD what the device said, for previews, which can't ask it.
fn remember(device: &DeviceId, ppd: &Ppd) {
    let facts = layout_facts(device);
    if !facts.is_empty() && ppd.attribute(LAST_DEVICE) != Some(&facts) {
        say("PPD", &format!("{LAST_DEVICE}={facts}"));
    }
}

fn open(arguments: &Arguments, greeting: Option<Greeting>) -> Result<Document> {
    let document = match &arguments.file {
        Some(path) => Document::open(path)?,
        None => Document::from_reader(io::stdin().lock())?,
    };
    // Under cupsd, only another filter writes to our standard input.
    ensure!(
        !(document.is_empty() && arguments.file.is_none() && greeting.is_some()),
        "The CUPS filter before Platen's failed, or was killed. Save the document as a PDF, and print that."
    );
    let index = greeting.map_or(0, |greeting| greeting.documents_before as usize);
    let is_banner = env::var("CUPS_FILETYPE").is_ok_and(|kind| kind == "job-sheet");
    let name = arguments.document_names.get(index).unwrap_or(&arguments.title);
    Ok(document.named(if is_banner { "" } else { name }))
}

fn has_raw_code(head: &[u8]) -> bool {
    let has_code_at = |start: usize| RAW_CODES.iter().any(|code| head[start..].starts_with(code));
    (0..head.len().min(RAW_CODES_WITHIN)).any(has_code_at)
}

/// Copies stored streams, marked as such, and with the wait for a first sheet that this job needs.
fn pass_on(document: &mut Document, options: &Options, sink: &mut impl Write) -> Result<()> {
    let mut source = document.reader()?;
    while !source.fill_buf()?.is_empty() {
        let reader = Reader::start(&mut source)?;
        let mut header = reader.header().clone();
        header.set(stream::STORED, true);
        if options.start_pause(header.optional(stream::PAGE_PAUSE)? == Some(true))? {
            header.set(stream::START_PAUSE, true);
        }
        reader.copy_to(&mut *sink, &header)?;
    }
    Ok(())
}

fn queue_ppd(device: &DeviceId) -> Result<Ppd> {
    let text = env::var_os("PPD").and_then(|path| fs::read(path).ok());
    if let Some(ppd) = text.and_then(|text| Ppd::for_queue(&String::from_utf8_lossy(&text))) {
        return Ok(ppd);
    }
    let uri = env::var("DEVICE_URI").ok().and_then(|uri| uri.parse::<DeviceUri>().ok());
    let uri =
        uri.context("The queue has no Platen PPD. Make the queue again with \"platen add\".")?;
    Family::named(&uri.family)?.ppd(device)
}
