//! The job stream: what a filter writes and the backend reads.
//!
//! ```text
//! PLATEN-JOB 1
//! family wheelwriter
//! pages 2
//! pitch 12            any number of settings, which the family defines
//!
//! page 1 5310         the document's page number and a length, then that many bytes of items
//! page 2 912
//! end
//! ```

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::text::one_line;

pub const MAGIC: &str = "PLATEN-JOB ";
pub const VERSION: u32 = 1;
pub const MIME_TYPE: &str = "application/vnd.platen-job";
/// A page is held whole, so that it can be checked before its first mark.
pub const MOST_PAGE_BYTES: usize = 128 << 20;
/// A header setting of every family: whether a person changes the sheet between pages.
pub const PAGE_PAUSE: &str = "page-pause";
/// A header setting of every family: whether the first sheet is waited for too.
pub const START_PAUSE: &str = "start-pause";
/// A header setting of every family: whether the stream comes from a file, which anyone may have
/// written, so that all of its pages must be checked before the first is printed.
pub const STORED: &str = "stored";
/// A header setting of every family: the device's measured time, in percent of the modelled one.
pub const PACE: &str = "pace";
pub const PACES: RangeInclusive<u32> = 20..=1000;
const MOST_LINE_BYTES: u64 = 4096;
const MOST_SETTINGS: usize = 64;
/// `family`, `pages`, the empty line, and what the filter adds to a stored stream.
const OWN_LINES: usize = 5;
const NOTE: &str = "note-";
const MOST_NOTES: usize = 28;
const WARNINGS: &str = "warnings";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("This is not a Platen job stream. Print the document without -o raw.")]
    NotAStream,
    #[error(
        "The job stream has format version {0}, and this Platen reads version {VERSION}. Upgrade Platen, or print the document again."
    )]
    Version(String),
    #[error("The job stream ends early. Print the document again.")]
    Truncated,
    #[error("The job stream is damaged: {0}. Print the document again.")]
    Damaged(String),
    #[error("Cannot read the job stream: {0}.")]
    Io(#[from] io::Error),
}

/// What a stream was made for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub family: String,
    /// How many pages follow, copies included.
    pub pages: u32,
    settings: BTreeMap<String, String>,
}

impl Header {
    pub fn new(family: &str) -> Self {
        Self { family: family.to_owned(), pages: 0, settings: BTreeMap::new() }
    }

    pub fn set(&mut self, name: &str, value: impl Display) {
        self.settings.insert(name.to_owned(), one_line(&value.to_string()));
    }

    /// Adds a sentence for a preview to show, unless there are many already.
    pub fn add_note(&mut self, note: impl Display) {
        let count = self.notes().count();
        if count < MOST_NOTES {
            self.set(&format!("{NOTE}{count:02}"), note);
        }
    }

    /// Keeps what the conversion warned of, for a stream that is printed later.
    pub fn set_warnings(&mut self, warnings: &[String]) {
        if !warnings.is_empty() && self.settings.len() + OWN_LINES < MOST_SETTINGS {
            self.set(WARNINGS, warnings.join(" "));
        }
    }

    pub fn warnings(&self) -> Option<&str> {
        self.settings.get(WARNINGS).map(String::as_str)
    }

    /// What a modelled time is to be multiplied by.
    pub fn pace(&self) -> f64 {
        let percent = self.optional(PACE).ok().flatten().filter(|pace| PACES.contains(pace));
        f64::from(percent.unwrap_or(100)) / 100.0
    }

    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.settings
            .iter()
            .filter(|(name, _)| name.starts_with(NOTE))
            .map(|(_, note)| note.as_str())
    }

    pub fn optional<T: FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        let parse = |value: &String| {
            value.parse().map_err(|_| Error::Damaged(format!("its {name} is \"{value}\"")))
        };
        self.settings.get(name).map(parse).transpose()
    }

    pub fn required<T: FromStr>(&self, name: &str) -> Result<T, Error> {
        self.optional(name)?.ok_or_else(|| Error::Damaged(format!("its header has no {name}")))
    }
}

/// One sheet or label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    /// The number that `page-ranges` knows it by. Copies and continuation sheets share one.
    pub number: u32,
    /// Items in the family's own format.
    pub data: Vec<u8>,
}

pub struct Writer<W> {
    sink: W,
}

impl<W: Write> Writer<W> {
    pub fn start(mut sink: W, header: &Header) -> io::Result<Self> {
        writeln!(sink, "{MAGIC}{VERSION}\nfamily {}\npages {}", header.family, header.pages)?;
        for (name, value) in &header.settings {
            writeln!(sink, "{name} {value}")?;
        }
        writeln!(sink)?;
        Ok(Self { sink })
    }

    pub fn page(&mut self, page: &Page) -> io::Result<()> {
        writeln!(self.sink, "page {} {}", page.number, page.data.len())?;
        self.sink.write_all(&page.data)
    }

    pub fn finish(mut self) -> io::Result<W> {
        writeln!(self.sink, "end")?;
        self.sink.flush()?;
        Ok(self.sink)
    }
}

pub struct Reader<R> {
    source: R,
    header: Header,
    pages_left: u32,
}

impl<R: BufRead> Reader<R> {
    pub fn start(mut source: R) -> Result<Self, Error> {
        let mut magic = Vec::new();
        source.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        if magic != MAGIC.as_bytes() {
            return Err(Error::NotAStream);
        }
        let version = read_line(&mut source)?;
        if version != VERSION.to_string() {
            return Err(Error::Version(version));
        }
        let header = read_header(&mut source)?;
        Ok(Self { source, pages_left: header.pages, header })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The next whole page, or `None` at the stream's end mark.
    pub fn next_page(&mut self) -> Result<Option<Page>, Error> {
        let line = read_line(&mut self.source)?;
        if line == "end" && self.pages_left == 0 {
            return Ok(None);
        }
        let Some((number, length)) = page_mark(&line).filter(|_| self.pages_left > 0) else {
            return Err(Error::Damaged("its pages don't match its header".to_owned()));
        };
        if length > MOST_PAGE_BYTES {
            return Err(Error::Damaged(format!("page {number} claims {length} bytes")));
        }
        let mut data = Vec::new();
        self.source.by_ref().take(length as u64).read_to_end(&mut data)?;
        if data.len() < length {
            return Err(Error::Truncated);
        }
        self.pages_left -= 1;
        Ok(Some(Page { number, data }))
    }

    /// Writes the remaining pages to `sink`, as a stream with `header`.
    pub fn copy_to(mut self, sink: impl Write, header: &Header) -> Result<(), Error> {
        let mut writer = Writer::start(io::BufWriter::new(sink), header)?;
        while let Some(page) = self.next_page()? {
            writer.page(&page)?;
        }
        Ok(writer.finish().map(drop)?)
    }
}

fn read_header(source: &mut impl BufRead) -> Result<Header, Error> {
    let mut header = Header::new("");
    for _ in 0..MOST_SETTINGS {
        let line = read_line(source)?;
        if line.is_empty() {
            header.family = header.required("family")?;
            header.pages = header.required("pages")?;
            header.settings.retain(|name, _| name != "family" && name != "pages");
            return Ok(header);
        }
        let (name, value) = line.split_once(' ').unwrap_or((&line, ""));
        header.set(name, value);
    }
    Err(Error::Damaged("its header doesn't end".to_owned()))
}

fn page_mark(line: &str) -> Option<(u32, usize)> {
    let (number, length) = line.strip_prefix("page ")?.split_once(' ')?;
    Some((number.parse().ok()?, length.parse().ok()?))
}

fn read_line(source: &mut impl BufRead) -> Result<String, Error> {
    let mut line = Vec::new();
    let length = source.take(MOST_LINE_BYTES).read_until(b'\n', &mut line)?;
    match line.pop() {
        Some(b'\n') => Ok(one_line(&String::from_utf8_lossy(&line))),
        _ if length as u64 == MOST_LINE_BYTES => {
            Err(Error::Damaged("a line doesn't end".to_owned()))
        }
        _ => Err(Error::Truncated),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &[u8] =
        b"PLATEN-JOB 1\nfamily wheelwriter\npages 2\npitch 12\n\npage 1 3\n\x03\x0a\x0apage 7 0\nend\n";

    fn read_all(bytes: &[u8]) -> Result<(Header, Vec<Page>), Error> {
        let mut reader = Reader::start(bytes)?;
        let mut pages = Vec::new();
        while let Some(page) = reader.next_page()? {
            pages.push(page);
        }
        Ok((reader.header, pages))
    }

    #[test]
    fn version_1_reads_and_writes_back_unchanged() {
        let (header, pages) = read_all(VERSION_1).unwrap();
        assert_eq!(header.required::<u8>("pitch").unwrap(), 12);
        assert_eq!(pages[0], Page { number: 1, data: vec![3, 10, 10] });
        let mut writer = Writer::start(Vec::new(), &header).unwrap();
        pages.iter().for_each(|page| writer.page(page).unwrap());
        assert_eq!(writer.finish().unwrap(), VERSION_1);
    }

    #[test]
    fn a_stream_cut_anywhere_is_an_error() {
        for length in 0..VERSION_1.len() {
            assert!(read_all(&VERSION_1[..length]).is_err(), "cut at {length}");
        }
    }

    #[test]
    fn other_files_and_later_versions_are_told_apart() {
        assert!(matches!(read_all(b"Dear Sir,\nhello\n"), Err(Error::NotAStream)));
        assert!(matches!(read_all(b"PLATEN-JOB 2\n"), Err(Error::Version(v)) if v == "2"));
    }

    #[test]
    fn the_page_count_must_hold() {
        let short = b"PLATEN-JOB 1\nfamily label\npages 1\n\nend\n";
        assert!(matches!(read_all(short), Err(Error::Damaged(_))));
        let huge = b"PLATEN-JOB 1\nfamily label\npages 1\n\npage 1 99999999999\n";
        assert!(matches!(read_all(huge), Err(Error::Damaged(_))));
    }
}
