mod breaks;
mod cases;
mod delays;
mod driver;
mod every_table;
mod firmware;
mod graphics;
mod layout;
mod mathematics;
mod pdf;
mod ready_made;
mod structure;
mod through_cups;
mod translation;

use std::process::Command;

use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_backend::job::Source;
use platen_backend::{Attendant, Fault};
use platen_protocol::braille::{Dialect, machine};
use platen_protocol::stream::Reader;

use crate::support::{Scratch, convert, run};

const BLANK: char = '⠀';
/// So that no test depends on the locale that it runs in.
const ENGLISH: &str = "document-natural-language=en";

/// What a job left on the simulated paper.
struct Embossed {
    unicode: String,
    /// BRF in lower case, with LF alone, and form feeds only between sheets.
    ascii: String,
    warnings: Vec<String>,
}

fn family() -> &'static Family {
    Family::named("braille").unwrap()
}

fn rehearse(settings: &str) -> Rehearsal {
    crate::support::rehearse("braille", settings)
}

fn print(rehearsal: &Rehearsal, stream: &[u8], attendant: &mut dyn Attendant) -> Result<(), Fault> {
    rehearsal.print(Source::Pipe(Box::new(stream)), attendant)
}

fn stream(document: &[u8], options: &str, dialect: Dialect) -> (Vec<u8>, Vec<String>) {
    convert("braille", document, &format!("{ENGLISH} {options}"), &machine::device_id(dialect))
        .unwrap()
}

fn refusal(document: impl AsRef<[u8]>, options: &str) -> String {
    let options = format!("{ENGLISH} {options}");
    convert("braille", document.as_ref(), &options, &Default::default()).unwrap_err().to_string()
}

fn emboss(document: impl AsRef<[u8]>, options: &str) -> Embossed {
    emboss_on(Dialect::V1_2, document.as_ref(), options)
}

fn emboss_on(dialect: Dialect, document: &[u8], options: &str) -> Embossed {
    let (stream, warnings) = stream(document, options, dialect);
    let settings = (family().simulator.settings_for)(Reader::start(&stream[..]).unwrap().header());
    let rehearsal = Rehearsal::new(family(), &settings.unwrap()).unwrap();
    print(&rehearsal, &stream, &mut rehearsal.operator()).unwrap();
    assert_eq!(rehearsal.device().summary().len(), 1, "dots were doubled or missed the paper");
    Embossed { unicode: export(&rehearsal, "txt"), ascii: ascii(&rehearsal), warnings }
}

fn export(rehearsal: &Rehearsal, extension: &str) -> String {
    String::from_utf8(rehearsal.device().export(extension).unwrap()).unwrap()
}

fn ascii(rehearsal: &Rehearsal) -> String {
    export(rehearsal, "brf").trim_end_matches('\x0c').replace('\r', "").to_ascii_lowercase()
}

/// The runs of cells between blanks, line ends and sheets.
fn words(unicode: &str) -> Vec<&str> {
    let is_gap = |character: char| character == BLANK || character.is_whitespace();
    unicode.split(is_gap).filter(|word| !word.is_empty()).collect()
}

/// What liblouis's own program makes of each line of `text`.
fn lou_translate(table: &str, text: &str) -> String {
    run_lou_translate("--forward", table, text)
}

fn run_lou_translate(direction: &str, table: &str, text: &str) -> String {
    let input = std::fs::File::open(Scratch::new().file("print", text)).unwrap();
    run(Command::new("lou_translate")
        .args([direction, &format!("unicode.dis,{table}")])
        .stdin(input))
}
