//! The file to print, and what kind of file it is.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use crate::Error;

const MOST_BYTES: u64 = 512 << 20;
const SNIFFED_BYTES: u64 = 1024;

/// What a document's first bytes say it is. Names and MIME types are only hints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Anything that is none of the others; the text reader refuses what isn't text.
    Text,
    Pdf,
}

pub struct Document {
    file: File,
    head: Vec<u8>,
    name: String,
    submitted_as: String,
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let unreadable =
            |error| Error::Document(format!("Cannot read {}: {error}.", path.display()));
        let file = File::open(path).map_err(unreadable)?;
        let document = if file.metadata()?.is_file() {
            Self::from_file(file)
        } else {
            Self::from_reader(file)
        };
        match document {
            Err(Error::Io(error)) => Err(unreadable(error)),
            other => Ok(other?.named(&path.to_string_lossy())),
        }
    }

    /// Copies a pipe to disk, since readers go through a document more than once.
    pub fn from_reader(source: impl Read) -> Result<Self, Error> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut source.take(MOST_BYTES + 1), &mut file)?;
        Self::from_file(file)
    }

    fn from_file(mut file: File) -> Result<Self, Error> {
        if file.metadata()?.len() > MOST_BYTES {
            return Err(Error::Limit(format!(
                "The document is larger than {} MiB. Print it in parts.",
                MOST_BYTES >> 20
            )));
        }
        let mut head = Vec::new();
        file.rewind()?;
        (&file).take(SNIFFED_BYTES).read_to_end(&mut head)?;
        Ok(Self { file, head, name: String::new(), submitted_as: String::new() })
    }

    /// Gives the file's name or the job's title, whose extension is a hint.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    /// Gives the MIME type that the job had before any filter ran.
    #[must_use]
    pub fn submitted_as(mut self, mime_type: &str) -> Self {
        mime_type.clone_into(&mut self.submitted_as);
        self
    }

    /// Whether the name or the MIME type says that this is a format that bytes alone don't show.
    pub fn is_labelled(&self, extensions: &[&str], mime_types: &[&str]) -> bool {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
            || mime_types.contains(&self.submitted_as.as_str())
    }

    pub fn kind(&self) -> Kind {
        if self.head.trim_ascii_start().starts_with(b"%PDF-") { Kind::Pdf } else { Kind::Text }
    }

    /// The first kilobyte.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn is_empty(&self) -> bool {
        self.head.is_empty()
    }

    /// Whether a stock filter before ours has applied copies and page ranges.
    pub(crate) fn is_already_paged(&self) -> bool {
        false
    }

    /// The document from its first byte.
    pub fn reader(&mut self) -> Result<BufReader<&File>, Error> {
        self.file.rewind()?;
        Ok(BufReader::new(&self.file))
    }

    pub fn bytes(&mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.reader()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
