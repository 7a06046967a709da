//! A job's colours, as pens tell them apart, and which of them `Colors` asks for.

use platen_protocol::plotter::job::Pen;

use super::pens::{MOST_PENS, SAME_PEN};
use super::trace::Ink;
use crate::{Error, Job, Part};

const OPTION: &str = "Colors";

pub struct Colours {
    /// Empty for all.
    asked: Vec<String>,
    found: Vec<Pen>,
}

impl Colours {
    pub fn new(job: &Job) -> Self {
        let value = job.options.text(OPTION).filter(|value| !value.eq_ignore_ascii_case("All"));
        let words = value.unwrap_or_default().split(',').map(str::trim);
        let asked = words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect();
        Self { asked, found: Vec::new() }
    }

    /// Leaves only the ink that is asked for.
    pub fn pick(&mut self, ink: &mut Vec<Ink>) {
        ink.retain(|ink| {
            let pen = self.pen_for(ink.pen);
            self.is_asked_for(pen)
        });
    }

    /// Offers each colour, and refuses one that was asked for and never came.
    pub fn finish(self, job: &mut Job) -> Result<(), Error> {
        let is_unknown = |word: &&String| !self.found.iter().any(|pen| answers_to(*pen, word));
        if let Some(unknown) = self.asked.iter().find(is_unknown) {
            let known: Vec<String> =
                self.found.iter().map(|pen| format!("{} ({pen})", pen.name())).collect();
            let expected = match known.is_empty() {
                true => "All, since the document has no colours to pick from".to_owned(),
                false => format!("the names or the codes of its colours: {}", known.join(", ")),
            };
            return Err(Error::option(OPTION, unknown, expected));
        }
        for &pen in &self.found {
            let (label, is_chosen) = (pen.name().to_owned(), self.is_asked_for(pen));
            job.offer(Part { label, is_chosen, ..Part::named(OPTION, &pen.to_string()) });
        }
        Ok(())
    }

    fn pen_for(&mut self, colour: Pen) -> Pen {
        let is_full = self.found.len() == MOST_PENS;
        let nearest = self.found.iter().copied().min_by_key(|pen| pen.difference(colour));
        nearest.filter(|pen| is_full || pen.difference(colour) <= SAME_PEN).unwrap_or_else(|| {
            self.found.push(colour);
            colour
        })
    }

    fn is_asked_for(&self, pen: Pen) -> bool {
        self.asked.is_empty() || self.asked.iter().any(|word| answers_to(pen, word))
    }
}

fn answers_to(pen: Pen, word: &str) -> bool {
    word == pen.name() || word.trim_start_matches('#') == &pen.to_string()[1..]
}
