//! Sets the pages of a PDF as a typist would copy them.
//!
//! Typewriter letters are wider than most printed ones, so a page can't simply be traced. Each
//! column's blocks are first given room across the sheet (`horizontal`) and broken into lines
//! (`text_block`), then stacked so that none touches another (`vertical`), and last cut into sheets
//! (`pagination`). `page` tries closer settings in turn until one takes a single sheet.

mod cells;
mod choices;
mod columns;
mod constraints;
mod draw;
mod figures;
mod fit;
mod horizontal;
mod page;
mod pagination;
mod part;
mod reflow;
mod sections;
mod sheets;
mod table;
mod text_block;
mod vertical;
mod words;

use platen_documents::Document;
use platen_documents::pdf::text::PageText;
use platen_documents::pdf::{Page, Pdf};

use super::Setup;
use crate::{Error, Job};
use choices::{Choices, Typing};
use figures::Figures;

const MOST_PAGES_LISTED: usize = 10;
const NO_TEXT_REMEDY: &str =
    "If it is a scan, run it through OCR; to type it as a picture, use PdfFigures=Always.";

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let choices = Choices::from_options(job.options)?;
    let (mut setup, mut textless, mut continued) = (None, Vec::new(), Vec::new());
    let mut has_sheets = false;
    Pdf::open(document)?.each_page(job, |page, job| {
        let text = PageText::read(page, job)?;
        let is_picture = choices.figures == Typing::Always && !text.bands.is_empty();
        if !text.has_text() && !is_picture {
            textless.push(page.number);
            return Ok(());
        }
        let setup = match &mut setup {
            Some(setup) => setup,
            None => setup.insert(feed_for(&text, job)?),
        };
        match set_page(page, &text, setup, choices, job)? {
            0 => textless.push(page.number),
            sheets => {
                has_sheets = true;
                continued.extend((sheets > 1).then_some(page.number));
            }
        }
        Ok(())
    })?;
    match (has_sheets, textless.is_empty()) {
        (_, true) => {}
        (true, false) => job.warn(format!(
            "There is no text on {}, so no sheet is typed for it. {NO_TEXT_REMEDY}",
            pages(&textless)
        )),
        (false, false) => {
            return Err(Error::Document(format!(
                "There is no text to type on {} of the PDF. {NO_TEXT_REMEDY}",
                pages(&textless)
            )));
        }
    }
    if !continued.is_empty() {
        job.warn(format!(
            "The text of {} doesn't fit on one sheet at this pitch, and continues on the next.",
            pages(&continued)
        ));
    }
    setup.map_or(Ok(()), |setup| setup.finish(job))
}

/// The first page that is typed decides which way round the sheets go in.
fn feed_for(text: &PageText, job: &mut Job) -> Result<Setup, Error> {
    let is_landscape = text.bounds.width() > text.bounds.height();
    let setup = Setup::for_pages(job, is_landscape)?;
    if is_landscape && setup.paper.right.mm() > setup.paper.bottom.mm() {
        job.warn("The PDF is in landscape, so the sheets go in long edge first.");
    }
    Ok(setup)
}

/// Returns how many sheets the page took.
fn set_page<'a>(
    page: &Page<'a>,
    text: &PageText,
    setup: &Setup,
    choices: Choices,
    job: &mut Job,
) -> Result<usize, Error> {
    if !text.turned.is_empty() {
        job.warn("The typewriter can't turn letters, so watermarks and slanted or sideways text are typed level, apart from the rest.");
    }
    if text.has_backdrop {
        job.warn("A picture behind the text is left out.");
    }
    let sheets = page::lay_out(text, setup, choices);
    let mut figures = Figures::new(page, text, setup, choices.figures);
    let mut count = 0;
    for pieces in &sheets {
        let mut sheet = setup.sheet();
        draw::text_and_rules(&mut sheet, pieces, setup);
        figures.draw(&mut sheet, pieces, job)?;
        if !sheet.is_blank() {
            sheet.add_to(job, page.number)?;
            count += 1;
        }
    }
    Ok(count)
}

fn pages(numbers: &[u32]) -> String {
    let listed: Vec<String> = numbers.iter().take(MOST_PAGES_LISTED).map(u32::to_string).collect();
    match numbers.len() {
        1 => format!("page {}", listed[0]),
        ..=MOST_PAGES_LISTED => format!("pages {}", listed.join(", ")),
        count => format!("pages {} and {} more", listed.join(", "), count - MOST_PAGES_LISTED),
    }
}
