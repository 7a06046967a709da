//! PDF, through hayro.

mod annotations;
mod page;
pub mod prose;
mod resources;
mod soundness;
mod strings;
mod substitute_fonts;
mod tags;
pub mod text;

use std::rc::Rc;

use hayro::hayro_syntax::{self, DecryptionError, LoadPdfError};

use crate::{Document, Error, Request};
pub use page::Page;
use page::Shared;

const MOST_PAGES: usize = 10_000;

pub struct Pdf(hayro_syntax::Pdf);

impl Pdf {
    /// Refuses a file that is locked, cut short or corrupt, where a viewer would show what it can.
    pub fn open(document: &mut Document) -> Result<Self, Error> {
        let bytes = document.bytes()?;
        soundness::check_ending(&bytes)?;
        let pdf = hayro_syntax::Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(
                DecryptionError::PasswordProtected | DecryptionError::UnsupportedAlgorithm,
            ) => Error::Document(
                "The PDF is locked. Open it with its password, and print it from there.".to_owned(),
            ),
            _ => soundness::damaged("its structure can't be read"),
        })?;
        match pdf.pages().len() {
            0 => return Err(soundness::damaged("it has no pages")),
            count if count > MOST_PAGES => {
                return Err(Error::Limit(format!(
                    "The PDF has {count} pages, and the limit is {MOST_PAGES}. Split it."
                )));
            }
            _ => soundness::check_streams(&pdf)?,
        }
        Ok(Self(annotations::as_printed(pdf)))
    }

    /// Calls `visit` with each page that is wanted, and warns of what couldn't be drawn on it.
    pub fn each_page<'a, R: Request>(
        &'a self,
        request: &mut R,
        mut visit: impl FnMut(&Page<'a>, &mut R) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let shared = Rc::new(Shared::new(&self.0));
        for (number, source) in (1..).zip(self.0.pages().iter()) {
            if !request.wants(number) {
                continue;
            }
            let page = Page::new(number, source, Rc::clone(&shared));
            soundness::check_page(&page)?;
            visit(&page, request)?;
            page.take_warnings().into_iter().for_each(|warning| request.warn(warning));
        }
        Ok(())
    }
}
