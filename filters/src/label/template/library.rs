//! Finds the template that a job names.

use std::path::{Path, PathBuf};

use platen_documents::{Document, text};

use crate::Error;
use crate::label::press::Notes;
use crate::options::Options;

pub const OPTION: &str = "Template";
const EXTENSION: &str = "svg";
const MOST_MIB: u64 = 8;
const BUILT_IN: [(&str, &str); 4] = [
    ("address", include_str!("../../../../templates/address.svg")),
    ("asset", include_str!("../../../../templates/asset.svg")),
    ("cable-flag", include_str!("../../../../templates/cable-flag.svg")),
    ("food-jar", include_str!("../../../../templates/food-jar.svg")),
];

/// The template's SVG. A name is only compared with what the folder holds, so it can't lead
/// anywhere else.
pub fn source(name: &str, options: &Options) -> Result<String, Error> {
    if options.may_name_files() && (name.contains('/') || is_svg(Path::new(name))) {
        return read(Path::new(name));
    }
    if let Some((_, source)) = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        return Ok((*source).to_owned());
    }
    if let Some((_, path)) = files().iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        return read(path);
    }
    let (names, folder) = (names().join(", "), folder());
    let expected = format!("one of {names}, or put NAME.{EXTENSION} in {}", folder.display());
    Err(Error::option(OPTION, name, expected))
}

/// The built-in templates, then the administrator's.
pub fn names() -> Vec<String> {
    let own = files().into_iter().map(|(name, _)| name);
    BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own).collect()
}

fn folder() -> PathBuf {
    std::env::var_os("PLATEN_TEMPLATES").map_or("/etc/platen/templates".into(), PathBuf::from)
}

fn files() -> Vec<(String, PathBuf)> {
    let paths = std::fs::read_dir(folder()).into_iter().flatten().flatten().map(|it| it.path());
    let mut files: Vec<(String, PathBuf)> = paths
        .filter(|path| is_svg(path))
        .filter_map(|path| Some((path.file_stem()?.to_str()?.to_owned(), path)))
        .collect();
    files.sort();
    files
}

fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

fn read(path: &Path) -> Result<String, Error> {
    let mut document = Document::open(path)?;
    if document.size()? > MOST_MIB << 20 {
        return Err(Error::Limit(format!(
            "The template {} is larger than {MOST_MIB} MiB. Make its pictures smaller.",
            path.display()
        )));
    }
    // The job's `TextEncoding` is that of its table, and not of the template.
    text::decode(&mut document, &mut Notes::default())
}
