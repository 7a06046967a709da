//! Sets documents in braille.

mod canny;
mod changes;
mod divide;
mod graphics;
mod louis;
mod numbers;
mod paragraphs;
mod pdf;
mod pef;
mod plain_text;
mod ready_made;
mod setup;
mod sheets;
mod tables;
mod transcriber;
mod translate;
mod word;
mod wrap;

use platen_documents::{Document, Kind};

use crate::{Error, Job};

/// Some 60,000 sheets, which is years of embossing.
const MOST_TEXT_BYTES: u64 = 16 << 20;
const BRF_TYPES: [&str; 2] = ["application/vnd.cups-brf", "application/vnd.cups-ubrl"];

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    match document.kind() {
        Kind::Text => text(document, job),
        Kind::Pdf if !job.options.flag("TactileGraphics")? => pdf::transcribe(document, job),
        _ => graphics::emboss(document, job),
    }
}

fn text(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    if document.size()? > MOST_TEXT_BYTES {
        return Err(Error::Limit(format!(
            "The text is larger than {} MiB. Emboss it in parts.",
            MOST_TEXT_BYTES >> 20
        )));
    }
    if pef::is_pef(document) {
        return pef::copy(document, job);
    }
    let has_no_table =
        job.options.text("LibLouis").is_some_and(|name| name.eq_ignore_ascii_case("None"));
    if has_no_table
        || document.is_labelled(&["brf"], &BRF_TYPES)
        || ready_made::is_unicode_braille(document, job)?
    {
        return ready_made::from_text(document, job);
    }
    plain_text::transcribe(document, job)
}
