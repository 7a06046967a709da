//! Bold, italics and their kin, as the typeforms of a table.

use std::ffi::CStr;

use platen_documents::prose::Style;

use super::louis::Typeform;
use super::setup::is_on;
use super::translate::Translator;
use crate::{Error, Job};

/// Each kind's name for users, and its class in tables. Struck-out text has no sign of its own, so
/// it takes the first of those that a transcriber may define.
const KINDS: [(&str, &CStr); 4] = [
    ("italic", c"italic"),
    ("bold", c"bold"),
    ("underlined", c"underline"),
    ("struck-out", c"trans1"),
];
const STRUCK_OUT: usize = 3;

pub struct Emphasis {
    /// For each kind. It is 0 where the table has no indicators.
    typeforms: [Typeform; 4],
    is_wanted: bool,
    was_used: [bool; 4],
}

impl Emphasis {
    pub fn new(translator: &Translator, job: &Job) -> Result<Self, Error> {
        let mut typeforms = [0; 4];
        for (typeform, (_, class)) in typeforms.iter_mut().zip(KINDS) {
            *typeform = translator.typeform(class)?;
        }
        Ok(Self { typeforms, is_wanted: is_on(job.options, "Emphasis")?, was_used: [false; 4] })
    }

    /// The typeform of `style`, less what is in `implied`.
    pub fn typeform(&mut self, style: Style, implied: Style) -> Typeform {
        let kinds = |s: Style| [s.is_italic, s.is_bold, s.is_underlined, s.is_struck_out];
        let mut typeform = 0;
        for kind in (0..KINDS.len()).filter(|&kind| kinds(style)[kind] && !kinds(implied)[kind]) {
            self.was_used[kind] = true;
            typeform |= self.typeforms[kind];
        }
        if self.is_wanted { typeform } else { 0 }
    }

    pub fn report(&self, table: &str, job: &mut Job) {
        let is_unmarked = |&kind: &usize| self.was_used[kind] && self.typeforms[kind] == 0;
        let unmarked: Vec<_> = (0..STRUCK_OUT).filter(is_unmarked).map(|k| KINDS[k].0).collect();
        if self.is_wanted && !unmarked.is_empty() {
            job.warn(format!(
                "The table {table} has no indicators for {} text, so that is embossed like the rest.",
                unmarked.join(" or ")
            ));
        }
        if self.was_used[STRUCK_OUT] {
            job.warn(if self.is_wanted && self.typeforms[STRUCK_OUT] != 0 {
                "Struck-out text is marked with the first transcriber-defined typeform. Tell the reader what it means."
            } else {
                "Struck-out text is embossed like the rest. Delete it first if it must not be read."
            });
        }
    }
}
