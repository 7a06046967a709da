//! Transcribes the text of a PDF, in reading order.

use platen_documents::Document;
use platen_documents::pdf::Pdf;
use platen_documents::pdf::text::{PageText, Paragraph};

use super::sheets::Counting;
use super::transcriber::Transcriber;
use super::translate::BLANK;
use super::wrap::Shape;
use crate::{Error, Job};

/// Of a row of leader dots or a blank to fill in, this much says what it is.
const LONGEST_FILLER: usize = 3;
const MOST_PAGES_LISTED: usize = 8;
const AS_PICTURES: &str = "-o TactileGraphics=True embosses pages as pictures";

pub fn transcribe(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let mut transcriber = Transcriber::new(Counting::PrintPages, job)?;
    let (mut pages_read, mut pages_with_text, mut with_pictures) = (0, 0, Vec::new());
    Pdf::open(document)?.each_page(job, |page, job| {
        let text = PageText::read(page, job)?;
        pages_read += 1;
        with_pictures.extend(text.has_pictures().then_some(page.number));
        if !text.has_text() {
            return Ok(());
        }
        pages_with_text += 1;
        transcriber.sheets.turn_print_page(page.number, job)?;
        text.paragraphs().iter().try_for_each(|paragraph| set(paragraph, &mut transcriber, job))
    })?;
    if pages_read > 0 && pages_with_text == 0 {
        return Err(Error::Document(format!(
            "The PDF has no text on the pages asked for. Run a scan through OCR first; {AS_PICTURES}."
        )));
    }
    if !with_pictures.is_empty() {
        let pages = list(&with_pictures);
        job.warn(format!("The pictures on {pages} are left out; {AS_PICTURES}."));
    }
    transcriber.finish(job)
}

fn set(paragraph: &Paragraph, transcriber: &mut Transcriber, job: &mut Job) -> Result<(), Error> {
    let is_listed = paragraph.is_item || !paragraph.cells.is_empty();
    if paragraph.is_heading || (transcriber.indent == 0 && !is_listed) {
        transcriber.sheets.leave_space(job)?;
    }
    let shape = if paragraph.is_heading { Shape::Centred } else { transcriber.shape(is_listed) };
    transcriber.set(&print(paragraph), shape, job)
}

/// Two blank cells part the columns of a table's row.
fn print(paragraph: &Paragraph) -> String {
    let mut print = String::new();
    for (index, word) in paragraph.words.iter().enumerate() {
        let length = word.filler().map_or(usize::MAX, |_| LONGEST_FILLER);
        print.extend((paragraph.cells.contains(&index) && !paragraph.is_heading).then_some(BLANK));
        print.extend(word.characters().take(length).chain([' ']));
    }
    print
}

fn list(pages: &[u32]) -> String {
    let listed: Vec<String> = pages.iter().take(MOST_PAGES_LISTED).map(u32::to_string).collect();
    match pages.len() {
        1 => format!("page {}", listed[0]),
        ..=MOST_PAGES_LISTED => format!("pages {}", listed.join(", ")),
        count => format!("pages {} and {} more", listed.join(", "), count - MOST_PAGES_LISTED),
    }
}
