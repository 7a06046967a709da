//! Finds the wheel that a job names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use platen_protocol::wheelwriter::wheel::Wheel;
use platen_protocol::wheelwriter::wheel_file::MOST_BYTES;

use crate::Error;
use crate::options::Options;

const OPTION: &str = "Printwheel";
const EXTENSION: &str = "wheel";

/// Where the administrator keeps wheel files.
fn folder() -> PathBuf {
    std::env::var_os("PLATEN_WHEELS").map_or("/etc/platen/wheels".into(), PathBuf::from)
}

pub(super) fn chosen(options: &Options) -> Result<Wheel, Error> {
    let name = options.text(OPTION).unwrap_or_default();
    if options.may_name_files() { by_name_or_path(name) } else { by_name(name) }
}

/// For a user's own commands, where a value with a slash or `.wheel` is a file.
pub fn by_name_or_path(value: &str) -> Result<Wheel, Error> {
    let path = Path::new(value);
    if value.contains('/') || has_extension(path) { read(path) } else { by_name(value) }
}

/// The name is only compared with what the folder holds, so it can't lead anywhere else.
fn by_name(name: &str) -> Result<Wheel, Error> {
    if let Some(wheel) = Wheel::built_in(name) {
        return Ok(wheel);
    }
    if let Some(path) = files().iter().find(|path| name_of(path).eq_ignore_ascii_case(name)) {
        return read(path);
    }
    let (names, folder) = (names().join(", "), folder());
    let expected = format!("one of {names}, or put NAME.{EXTENSION} in {}", folder.display());
    Err(Error::option(OPTION, name, expected))
}

/// The built-in wheels, then the administrator's.
pub fn names() -> Vec<String> {
    let own = files().into_iter().map(|path| name_of(&path));
    Wheel::built_in_names().map(str::to_owned).chain(own).collect()
}

fn files() -> Vec<PathBuf> {
    let entries = fs::read_dir(folder()).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|path| has_extension(path)).collect();
    files.sort();
    files
}

fn read(path: &Path) -> Result<Wheel, Error> {
    let unusable = |why: &dyn std::fmt::Display| {
        Error::Document(format!("Cannot use the wheel file {}: {why}.", path.display()))
    };
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| unusable(&error))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(unusable(&format!("it is over {} KiB", MOST_BYTES >> 10)));
    }
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&bytes);
    if is_damaged {
        return Err(unusable(&"it must be saved as UTF-8"));
    }
    Wheel::from_file(&name_of(path), &text).map_err(|error| unusable(&error))
}

fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
