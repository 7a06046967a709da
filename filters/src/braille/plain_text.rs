//! Transcribes a text file.

use platen_documents::Document;
use platen_documents::text::{self, Item};

use super::paragraphs::{Ending, Gatherer};
use super::sheets::Counting;
use super::transcriber::Transcriber;
use crate::{Error, Job};

pub fn transcribe(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let mut transcriber = Transcriber::new(Counting::Sheets, job)?;
    let mut gatherer = Gatherer::new(Ending::from_options(job.options)?);
    let (mut print_page, mut follows_a_group) = (1, false);
    let last_blank_line = Ok(Item::Line(Vec::new()));
    for item in text::lines(document, job)?.chain([last_blank_line]) {
        let item = item?;
        let complete = match &item {
            Item::Line(cells) => gatherer.add(text::plain(cells)),
            Item::PageBreak => gatherer.finish(),
        };
        if let Some(paragraph) = complete {
            // An indent is enough between paragraphs of prose, and braille paper is dear.
            let needs_space = transcriber.indent == 0 || follows_a_group || paragraph.is_in_a_group;
            if paragraph.follows_a_blank && needs_space {
                transcriber.sheets.leave_space(job)?;
            }
            transcriber.set(&paragraph.text, transcriber.shape(paragraph.is_a_list_item()), job)?;
            follows_a_group = paragraph.is_in_a_group;
        }
        if item == Item::PageBreak {
            print_page += 1;
            transcriber.sheets.turn_print_page(print_page, job)?;
        }
    }
    transcriber.finish(job)
}
