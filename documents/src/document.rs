//! The file to print, and what kind of file it is.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::{Kind, postscript};
use crate::Error;
use crate::glimpse::glimpse;

const MOST_BYTES: u64 = 512 << 20;
const SNIFFED_BYTES: u64 = 16 << 10;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";
const RASTER_TYPES: [&str; 3] = ["application/vnd.cups-raster", "image/pwg-raster", "image/urf"];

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
            Self::from_file(file).and_then(Self::unwrapped)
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
        Self::spooled(source)?.unwrapped()
    }

    fn spooled(source: impl Read) -> Result<Self, Error> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut source.take(MOST_BYTES + 1), &mut file)?;
        Self::from_file(file)
    }

    /// Does what cupsd's stock filters do before ours, for documents that came without them.
    fn unwrapped(mut self) -> Result<Self, Error> {
        if self.head.starts_with(GZIP_MAGIC) {
            self = Self::spooled(MultiGzDecoder::new(self.reader()?)).map_err(
                |error| match error {
                    Error::Io(error) => Error::Document(format!(
                        "The compressed file can't be unpacked: {error}. Save it again."
                    )),
                    other => other,
                },
            )?;
        }
        if postscript::is_postscript(&self.head) {
            self.file.rewind()?;
            self = Self::from_file(postscript::to_pdf(self.file)?)?;
        }
        Ok(self)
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
        name.strip_suffix(".gz").unwrap_or(name).clone_into(&mut self.name);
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

    /// The file's path or the job's title.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn kind(&self) -> Kind {
        Kind::of(&self.head)
    }

    pub fn size(&self) -> Result<u64, Error> {
        Ok(self.file.metadata()?.len())
    }

    /// Refuses it if it is over `most_mib`. `what` names its format.
    pub(crate) fn check_size(&self, what: &str, most_mib: u64, remedy: &str) -> Result<(), Error> {
        if self.size()? <= most_mib << 20 {
            return Ok(());
        }
        Err(Error::Limit(format!("The {what} is larger than {most_mib} MiB. {remedy}.")))
    }

    /// The first few kilobytes.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn is_empty(&self) -> bool {
        self.head.is_empty()
    }

    /// Whether it has nothing but white space.
    pub fn is_blank(&self) -> bool {
        let is_whole = (self.head.len() as u64) < SNIFFED_BYTES;
        is_whole && glimpse(&self.head).chars().all(|c| c.is_whitespace() || c.is_control())
    }

    /// Whether a stock filter before ours has applied copies and page ranges.
    pub fn is_already_paged(&self) -> bool {
        // Rasters come from pdftopdf's chain. Nothing else that we take does.
        let was_converted =
            !self.submitted_as.is_empty() && !RASTER_TYPES.contains(&self.submitted_as.as_str());
        was_converted && self.kind() == Kind::Raster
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
