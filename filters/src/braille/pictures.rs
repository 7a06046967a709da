//! Counts the pictures within text that have no description to emboss in their place.

use super::sheets::Counting;
use crate::Job;

const MOST_PAGES_LISTED: usize = 8;
const AS_PICTURES: &str = "-o TactileGraphics=True embosses pages as pictures";

#[derive(Default)]
pub struct LeftOut {
    /// The print page in hand, or 0 before the first.
    pub page: u32,
    count: usize,
    pages: Vec<u32>,
}

impl LeftOut {
    pub fn add(&mut self) {
        self.count += 1;
        if self.pages.last() != Some(&self.page) {
            self.pages.push(self.page);
        }
    }

    /// Only a PDF counts its own pages, and only its pages can be embossed as pictures.
    pub fn report(&self, counting: Counting, has_text: bool, job: &mut Job) {
        match (counting, self.count) {
            (Counting::PrintPages, _) if !has_text => job.warn(format!(
                "The PDF has no text on the pages asked for. Run a scan through OCR first; {AS_PICTURES}."
            )),
            (_, 0) => {}
            (Counting::PrintPages, _) => {
                job.warn(format!("The pictures on {} are left out; {AS_PICTURES}.", list(&self.pages)));
            }
            (Counting::Sheets, count) => job.warn(format!(
                "Pictures with no description are left out: {count} in all. Give them alternative text."
            )),
        }
    }
}

fn list(pages: &[u32]) -> String {
    let listed: Vec<String> = pages.iter().take(MOST_PAGES_LISTED).map(u32::to_string).collect();
    match pages.len() {
        1 => format!("page {}", listed[0]),
        ..=MOST_PAGES_LISTED => format!("pages {}", listed.join(", ")),
        count => format!("pages {} and {} more", listed.join(", "), count - MOST_PAGES_LISTED),
    }
}
