//! Translates paragraphs and sets them on sheets.

use super::divide::Divider;
use super::setup::{Setup, count};
use super::sheets::{Counting, Sheets};
use super::tables::Choice;
use super::translate::Translator;
use super::wrap::{Filler, Shape};
use crate::{Error, Job};

pub struct Transcriber {
    pub sheets: Sheets,
    /// Of a paragraph's first line. With none, blank lines must show the paragraphs.
    pub indent: usize,
    translator: Translator,
    divider: Divider,
    hyphenates: bool,
}

impl Transcriber {
    pub fn new(counting: Counting, job: &mut Job) -> Result<Self, Error> {
        let mut setup = Setup::new(job)?;
        let translator = Translator::new(Choice::from_options(job.options)?)?;
        setup.numbering.use_digits_of(&translator)?;
        Ok(Self {
            sheets: Sheets::new(setup, counting, job.options)?,
            indent: count(job.options, "ParagraphIndent")?,
            translator,
            divider: Divider::default(),
            hyphenates: job.options.flag("Hyphenate")?,
        })
    }

    pub fn shape(&self, is_a_list_item: bool) -> Shape {
        if is_a_list_item { Shape::Hanging(self.indent) } else { Shape::Indented(self.indent) }
    }

    pub fn set(&mut self, paragraph: &str, shape: Shape, job: &mut Job) -> Result<(), Error> {
        let mut filler = Filler::new(shape, self.hyphenates && shape != Shape::Centred);
        self.translator.translate(paragraph, |translator, words| {
            words.iter().try_for_each(|word| {
                filler.add(
                    word,
                    |room| self.divider.divide(word, room, translator),
                    &mut self.sheets,
                    job,
                )
            })
        })?;
        filler.finish(&mut self.sheets, job)
    }

    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        self.translator.report(job);
        self.divider.report(job);
        self.sheets.end_sheet(job)
    }
}
