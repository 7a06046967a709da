//! Sets documents in braille.
//!
//! Print goes from `transcriber` (blocks) through `inline` (their text) and `translate` (liblouis)
//! to `wrap` (lines) and `sheets`. `ready_made` and `graphics` make their own lines.

mod brf;
mod canny;
mod changes;
mod cut;
mod divide;
mod emphasis;
mod graphics;
mod inline;
mod language;
mod louis;
mod math;
mod metadata;
mod numbers;
mod outline;
mod pef;
mod pictures;
mod print;
mod ready_made;
mod reflow;
mod repertoire;
mod rows;
mod scripts;
mod setup;
mod sheets;
mod spellings;
mod tables;
mod tabular;
mod transcriber;
mod translate;
mod word;
mod wrap;

use platen_documents::{Document, Format, Kind, prose};

use crate::{Error, Job};
use sheets::Counting;
use transcriber::Transcriber;

/// Some 60,000 sheets, which is years of embossing.
const MOST_TEXT_BYTES: u64 = 16 << 20;

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let asked_for = job.options.text("TextFormat").unwrap_or("Auto");
    let may_guess = asked_for.eq_ignore_ascii_case("Auto");
    if document.kind() == Kind::Text {
        if may_guess && pef::is_pef(document) {
            check_size(document)?;
            return pef::copy(document, job);
        }
        if tables::is_none_named(job.options) || (may_guess && brf::is_labelled(document)) {
            check_size(document)?;
            return ready_made::from_text(document, job);
        }
    }
    match Format::of(document, job)? {
        Format::Plain => plain_text(document, may_guess, job),
        Format::Pdf if !job.options.flag("TactileGraphics")? => {
            transcribe(document, Counting::PrintPages, job)
        }
        format if format.is_marked_up() => transcribe(document, Counting::Sheets, job),
        _ => graphics::emboss(document, job),
    }
}

fn plain_text(document: &mut Document, may_guess: bool, job: &mut Job) -> Result<(), Error> {
    check_size(document)?;
    if may_guess && brf::looks_like(document.head()) {
        job.warn("The text looks like BRF, so it is not translated. If it is print, add -o TextFormat=Plain.");
    } else if !brf::is_unicode_braille(document, job)? {
        return transcribe(document, Counting::Sheets, job);
    }
    ready_made::from_text(document, job)
}

fn transcribe(document: &mut Document, counting: Counting, job: &mut Job) -> Result<(), Error> {
    let mut transcriber = Transcriber::new(counting, job)?;
    prose::read(document, job, |block, job| transcriber.add(block, job))?;
    transcriber.finish(job)
}

fn check_size(document: &Document) -> Result<(), Error> {
    if document.size()? <= MOST_TEXT_BYTES {
        return Ok(());
    }
    let most = MOST_TEXT_BYTES >> 20;
    Err(Error::Limit(format!("The text is larger than {most} MiB. Emboss it in parts.")))
}
