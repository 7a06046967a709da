//! A PDF's reading order as prose.
//!
//! A few pages are read ahead, to find running heads, the sizes of headings, and where a page's
//! last paragraph ends.

mod furniture;
mod inlines;
mod notes;
mod structure;

use std::collections::VecDeque;

use super::Pdf;
use super::text::PageText;
use super::text::passage::Passage;
use crate::prose::model::Block;
use crate::{Document, Error, Request};
use furniture::Margins;
use notes::Note;
use structure::Structure;

const PAGES_AHEAD: usize = 8;
/// Heads may differ between left and right pages.
const PAGES_COMPARED: usize = 2;

struct ReadPage {
    number: u32,
    passages: Vec<Passage>,
    notes: Vec<Note>,
    body_size: f64,
}

pub fn read<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(Block, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut reader = Reader::default();
    Pdf::open(document)?.each_page(request, |page, request| {
        reader.add(&PageText::read(page, request)?);
        if reader.pages.len() > PAGES_AHEAD {
            reader.pass_on_page();
        }
        reader.structure.finished().try_for_each(|block| visit(block, request))
    })?;
    while !reader.pages.is_empty() {
        reader.pass_on_page();
    }
    reader.structure.end_lists();
    reader.structure.finished().try_for_each(|block| visit(block, request))
}

#[derive(Default)]
struct Reader {
    pages: VecDeque<ReadPage>,
    /// Those of every page so far.
    margins: Vec<Margins>,
    /// How many pages have lost their heads and notes.
    prepared: usize,
    structure: Structure,
}

impl Reader {
    fn add(&mut self, text: &PageText) {
        let mut passages = text.passages();
        passages.extend(text.has_backdrop.then(|| Passage::Picture(String::new())));
        self.margins.push(Margins::of(text, &passages));
        self.structure.survey(text, &passages);
        self.pages.push_back(ReadPage {
            number: text.number,
            passages,
            notes: Vec::new(),
            body_size: text.body_size(),
        });
    }

    fn pass_on_page(&mut self) {
        let first = self.margins.len() - self.pages.len();
        while self.prepared < self.margins.len().min(first + PAGES_AHEAD - PAGES_COMPARED) {
            let (at, page) = (self.prepared, &mut self.pages[self.prepared - first]);
            let around = &self.margins[at.saturating_sub(PAGES_COMPARED)
                ..self.margins.len().min(at + PAGES_COMPARED + 1)];
            self.margins[at].remove_furniture(&mut page.passages, around);
            page.notes = notes::take(&mut page.passages, page.body_size);
            self.prepared += 1;
        }
        let Some(mut page) = self.pages.pop_front() else { return };
        let is_words = |passage: &Passage| !matches!(passage, Passage::Picture(_));
        for (number, next) in
            (page.number + 1..).zip(&mut self.pages).take(self.prepared - first - 1)
        {
            if next.number == number
                && let Some(Passage::Text(last)) =
                    page.passages.iter_mut().rfind(|passage| is_words(passage))
                && let Some(at) = next.passages.iter().position(is_words)
                && matches!(&next.passages[at], Passage::Text(first) if last.runs_into(first, true))
                && let Passage::Text(first) = next.passages.remove(at)
            {
                last.append(first, false);
                self.structure.expect_marks(&next.notes);
            }
            // A paragraph that fills a page may go on to the one after.
            if next.passages.iter().any(is_words) {
                break;
            }
        }
        self.structure.add_page(page.number, page.passages, page.notes);
    }
}
