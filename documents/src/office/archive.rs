//! The ZIP archives that DOCX, ODT and EPUB are. Pandoc is given only what was unpacked here.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{Read, Write};

use roxmltree::{Node, ParsingOptions};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::svg::check_depth;
use crate::{Document, Error};

const MOST_UNPACKED_MIB: u64 = 64;
/// Styles that inherit from each other in a ring end here.
pub const MOST_ANCESTORS: usize = 16;
const MOST_FILES: usize = 10_000;
/// Only text is printed, so these are emptied and not unpacked.
const MEDIA: [&str; 19] = [
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "emf", "wmf", "svm", "ttf", "otf",
    "odttf", "woff", "woff2", "mp3", "mp4", "bin",
];

pub struct Archive {
    pub files: BTreeMap<String, Vec<u8>>,
}

pub fn damaged(why: impl Display) -> Error {
    Error::Document(format!(
        "The document is damaged or locked: {why}. Save it again, with no password."
    ))
}

/// The names of its files, and the MIME type that it gives itself.
pub fn glance(document: &mut Document) -> Result<(Vec<String>, String), Error> {
    let mut zip = ZipArchive::new(document.reader()?).map_err(damaged)?;
    let mut kind = String::new();
    if let Ok(file) = zip.by_name("mimetype") {
        file.take(256).read_to_string(&mut kind).map_err(damaged)?;
    }
    Ok((zip.file_names().flatten().map(String::from).collect(), kind))
}

impl Archive {
    pub fn unpack(document: &mut Document) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(document.reader()?).map_err(damaged)?;
        if zip.len() > MOST_FILES {
            return Err(Error::Limit(format!(
                "The document has more than {MOST_FILES} parts. Print it in pieces."
            )));
        }
        let (mut files, mut room) = (BTreeMap::new(), MOST_UNPACKED_MIB << 20);
        for index in 0..zip.len() {
            let file = zip.by_index(index).map_err(damaged)?;
            let (name, mut bytes) = (file.name().map_err(damaged)?.into_owned(), Vec::new());
            if !MEDIA.iter().any(|extension| has_extension(&name, extension)) {
                // The size that an archive states may be false.
                file.take(room + 1).read_to_end(&mut bytes).map_err(damaged)?;
            }
            room = room.checked_sub(bytes.len() as u64).ok_or_else(|| {
                Error::Limit(format!("The document's text unpacks to over {MOST_UNPACKED_MIB} MiB. Print it in parts."))
            })?;
            files.insert(name, bytes);
        }
        Ok(Self { files })
    }

    pub fn pack(&self) -> Result<File, Error> {
        let mut zip = ZipWriter::new(tempfile::tempfile()?);
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        for (name, bytes) in self.files.iter().filter(|(name, _)| !name.ends_with('/')) {
            zip.start_file(name, stored).map_err(damaged)?;
            zip.write_all(bytes)?;
        }
        zip.finish().map_err(damaged)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.files.get(name)?).ok()
    }
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension))
}

pub fn parse_xml(xml: &str) -> Result<roxmltree::Document<'_>, Error> {
    check_depth(xml)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    roxmltree::Document::parse_with_options(xml, options).map_err(damaged)
}

/// By its local name, in any namespace.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

pub fn child<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Option<Node<'a, 'input>> {
    parent.children().find(|child| child.has_tag_name(name))
}

/// A setting of a DOCX, which is a child element's `val`.
pub fn value<'a>(parent: Node<'a, '_>, name: &str) -> Option<&'a str> {
    attribute(child(parent, name)?, "val")
}
