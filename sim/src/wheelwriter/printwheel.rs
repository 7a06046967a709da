//! The wheel that the simulated typewriter is fitted with.

use std::fs::File;
use std::io::Read;

use platen_protocol::wheelwriter::wheel::Wheel;
use platen_protocol::wheelwriter::wheel_file::MOST_BYTES;

use crate::{Error, Settings};

/// A built-in wheel, a wheel file, or the wheel that a job's header describes.
pub fn fitted(settings: &Settings) -> Result<Wheel, Error> {
    let Some(name) = settings.text("wheel") else { return Ok(Wheel::default()) };
    if let Some(word) = settings.text("wheel-petals") {
        return Wheel::from_word(name, word)
            .ok_or_else(|| Error("The job's wheel is damaged.".to_owned()));
    }
    Wheel::built_in(name).map_or_else(|| from_file(name), Ok)
}

fn from_file(path: &str) -> Result<Wheel, Error> {
    let mut text = String::new();
    File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_string(&mut text)).map_err(
        |error| {
            let names = Wheel::built_in_names().collect::<Vec<_>>().join(", ");
            Error(format!(
                "wheel={path} is not valid: {error}. Use one of {names}, or a wheel file."
            ))
        },
    )?;
    Wheel::from_file(path, &text)
        .map_err(|error| Error(format!("Cannot use the wheel file {path}: {error}.")))
}
