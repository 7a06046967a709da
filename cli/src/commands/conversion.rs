//! A file and its `-o` options, as `print` and `preview` both take them.

use std::fs::File;
use std::io::{self, Seek};
use std::path::PathBuf;

use anyhow::Result;
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream;

use crate::cups::ffi::parse_options;
use crate::families::Family;
use crate::guard::guarded;
use crate::terminal::{tell, warn};

#[derive(clap::Args)]
pub struct Conversion {
    /// A print option, as for lp
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
    options: Vec<String>,
    /// The document, or - for standard input
    #[arg(value_name = "FILE", default_value = "-")]
    file: PathBuf,
}

impl Conversion {
    pub fn open(&self) -> Result<Document> {
        Ok(if self.file.as_os_str() == "-" {
            Document::from_reader(io::stdin().lock())?
        } else {
            Document::open(&self.file)?
        })
    }

    /// The job stream in a temporary file. A document that already is one is taken as it is.
    pub fn convert(
        &self,
        document: &mut Document,
        family: &Family,
        device: &DeviceId,
    ) -> Result<File> {
        let options = Options::new(family.ppd(device)?, self.given()).naming_files();
        self.convert_with(options, document, family, device)
    }

    pub fn given(&self) -> Vec<(String, String)> {
        self.options.iter().flat_map(|text| parse_options(text)).collect()
    }

    /// The same, with `options` that have a queue's defaults beneath those given.
    pub fn convert_with(
        &self,
        options: Options,
        document: &mut Document,
        family: &Family,
        device: &DeviceId,
    ) -> Result<File> {
        let mut file = tempfile::tempfile()?;
        if document.head().starts_with(stream::MAGIC.as_bytes()) {
            if !self.options.is_empty() {
                warn("A job stream is already laid out, so the options have no effect.");
            }
            io::copy(&mut document.reader()?, &mut file)?;
        } else {
            let given = self.given();
            let converted = guarded(tell, || {
                platen_filters::convert(family.filter, document, &options, device)
            })?;
            converted.warnings().iter().for_each(|warning| warn(warning));
            for name in options.unread().filter(|name| given.iter().any(|it| it.0 == *name)) {
                warn(&format!("The option {name} has no effect on this job."));
            }
            converted.write_to(&file)?;
        }
        file.rewind()?;
        Ok(file)
    }
}
