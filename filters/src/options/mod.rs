//! A job's options, over the defaults of its PPD. Names and values are taken in any letter case.

mod label_levels;
mod media;
mod selection;

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

pub use media::{Margins, Media, parse_length};
pub(crate) use selection::Selection;

use crate::Error;
use crate::ppd::Ppd;

/// `print-scaling`, as IPP defines it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scaling {
    /// The family's own judgement.
    Auto,
    /// Shrink what is too large, and leave the rest.
    AutoFit,
    Fit,
    Fill,
    None,
}

/// `orientation-requested`: how the content is turned on the sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    Portrait,
    /// A quarter turn anticlockwise.
    Landscape,
    ReverseLandscape,
    ReversePortrait,
}

#[derive(Clone, Debug)]
pub struct Options {
    ppd: Ppd,
    given: Vec<Given>,
    may_name_files: bool,
    is_from_cups: bool,
    was_waiting: bool,
    warnings: RefCell<Vec<String>>,
}

#[derive(Clone, Debug)]
struct Given {
    name: String,
    value: String,
    was_read: Cell<bool>,
}

impl Options {
    /// Of two values for one name, the later counts.
    pub fn new(
        ppd: Ppd,
        given: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let given = given.into_iter().map(|(name, value)| Given {
            name: name.into(),
            value: value.into(),
            was_read: Cell::new(false),
        });
        Self {
            ppd,
            given: given.collect(),
            may_name_files: false,
            is_from_cups: false,
            was_waiting: false,
            warnings: RefCell::default(),
        }
    }

    /// Lets values be paths. Only for a filter that runs as the user who gave them.
    #[must_use]
    pub fn naming_files(mut self) -> Self {
        self.may_name_files = true;
        self
    }

    /// Marks the options as a queued job's, whose values `lp` may have altered. `was_waiting` says
    /// whether the job was already in the queue when another last used a sheet.
    #[must_use]
    pub fn sent_through_cups(self, was_waiting: bool) -> Self {
        Self { is_from_cups: true, was_waiting, ..self }
    }

    /// What the user should know about the options that have been read so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    fn warn(&self, message: String) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&message) {
            warnings.push(message);
        }
    }

    pub fn may_name_files(&self) -> bool {
        self.may_name_files
    }

    pub fn ppd(&self) -> &Ppd {
        &self.ppd
    }

    /// The value that came with the job, if any.
    pub fn given(&self, name: &str) -> Option<&str> {
        let mut value = None;
        for given in self.given.iter().filter(|given| given.name.eq_ignore_ascii_case(name)) {
            given.was_read.set(true);
            value = Some(given.value.trim());
        }
        value
    }

    /// The job's options that nothing has looked at: misspelled, or not for this kind of job.
    pub fn unread(&self) -> impl Iterator<Item = &str> {
        self.given.iter().filter(|given| !given.was_read.get()).map(|given| given.name.as_str())
    }

    /// The job's value or else the PPD's default, unchecked. Dialogs put `Custom.` before a
    /// value that was typed in, and that is taken off.
    pub fn text(&self, name: &str) -> Option<&str> {
        let value = self.given(name).or_else(|| self.ppd.default_choice(name))?;
        Some(strip_prefix_ignoring_case(value, "Custom.").unwrap_or(value))
    }

    /// One of the PPD's choices, spelled as the PPD spells it.
    pub fn choice(&self, name: &str) -> Result<&str, Error> {
        let value = self.text(name).unwrap_or_default();
        let found = self.ppd.choices(name).find(|choice| choice.eq_ignore_ascii_case(value));
        found.ok_or_else(|| Error::option(name, value, one_of(self.ppd.choices(name))))
    }

    /// The meaning of a value from `meanings`; `None` if the option has no value or default.
    pub fn keyword<T: Copy>(&self, name: &str, meanings: &[(&str, T)]) -> Result<Option<T>, Error> {
        let Some(value) = self.text(name) else { return Ok(None) };
        match meanings.iter().find(|(word, _)| word.eq_ignore_ascii_case(value)) {
            Some((_, meaning)) => Ok(Some(*meaning)),
            None => Err(Error::option(name, value, one_of(meanings.iter().map(|(word, _)| *word)))),
        }
    }

    /// A yes-or-no option; false if it has no value or default.
    pub fn flag(&self, name: &str) -> Result<bool, Error> {
        let value = self.text(name).unwrap_or("false");
        match value.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(Error::option(name, value, "True or False")),
        }
    }

    pub fn number<T: FromStr + PartialOrd + Display>(
        &self,
        name: &str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.text(name) else { return Ok(None) };
        match value.parse() {
            Ok(number) if range.contains(&number) => Ok(Some(number)),
            _ => Err(Error::option(
                name,
                value,
                format!("a number from {} to {}", range.start(), range.end()),
            )),
        }
    }

    /// Whether to wait for the first sheet, on paper whose sheets `are_changed` by a person or not.
    pub fn start_pause(&self, are_changed: bool) -> Result<bool, Error> {
        match self.text("StartPause") {
            Some(value) if value.eq_ignore_ascii_case("Auto") => {
                Ok(self.was_waiting && are_changed)
            }
            value => self.flag("StartPause").map_err(|_| {
                Error::option("StartPause", value.unwrap_or_default(), "Auto, True or False")
            }),
        }
    }

    pub fn scaling(&self) -> Result<Scaling, Error> {
        use Scaling::*;
        let meanings =
            [("auto", Auto), ("auto-fit", AutoFit), ("fit", Fit), ("fill", Fill), ("none", None)];
        let older_spelling = self.flag("fit-to-page")? || self.flag("fitplot")?;
        Ok(self.keyword("print-scaling", &meanings)?.unwrap_or(if older_spelling {
            Fit
        } else {
            Auto
        }))
    }

    /// `None` leaves the choice to the family.
    pub fn orientation(&self) -> Result<Option<Orientation>, Error> {
        use Orientation::*;
        let meanings = [
            ("3", Some(Portrait)),
            ("4", Some(Landscape)),
            ("5", Some(ReverseLandscape)),
            ("6", Some(ReversePortrait)),
            ("7", None),
            ("portrait", Some(Portrait)),
            ("landscape", Some(Landscape)),
            ("reverse-landscape", Some(ReverseLandscape)),
            ("reverse-portrait", Some(ReversePortrait)),
            ("none", None),
        ];
        let older_spelling = self.flag("landscape")?.then_some(Landscape);
        if self.given("orientation-requested") == Some("0") {
            self.warn("orientation-requested has no effect, because lp turns any word in it into 0. Use 3 for portrait and 4 for landscape.".to_owned());
            return Ok(older_spelling);
        }
        Ok(older_spelling.or(self.keyword("orientation-requested", &meanings)?.flatten()))
    }
}

fn one_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    format!("one of {}", words.collect::<Vec<_>>().join(", "))
}

fn strip_prefix_ignoring_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

#[cfg(test)]
impl Options {
    /// A family's options from text such as `cpi=10 media=A4`.
    pub(crate) fn for_test(family: &str, given: &str) -> Self {
        let ppd = Ppd::for_device(family, &Default::default()).unwrap();
        Self::new(ppd, given.split_whitespace().map(|option| option.split_once('=').unwrap()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(given: &str) -> Options {
        Options::for_test("wheelwriter", given)
    }

    #[test]
    fn the_ppd_gives_the_default_and_case_does_not_matter() {
        assert_eq!(options("").choice("Printwheel").unwrap(), "US");
        assert_eq!(options("printwheel=ascii").choice("Printwheel").unwrap(), "ASCII");
        assert!(options("").flag("PagePause").unwrap());
        assert!(!options("PAGEPAUSE=fAlSe").flag("PagePause").unwrap());
    }

    #[test]
    fn a_wrong_value_lists_the_right_ones() {
        let message = options("Printwheel=Klingon").choice("Printwheel").unwrap_err().to_string();
        assert!(
            message.starts_with("Printwheel=Klingon is not valid. Use one of US, ASCII"),
            "{message}"
        );
        let message = options("lpi=NaN").number("lpi", 1.0..=12.0).unwrap_err().to_string();
        assert_eq!(message, "lpi=NaN is not valid. Use a number from 1 to 12.");
    }

    #[test]
    fn older_spellings_are_understood() {
        assert_eq!(options("fit-to-page=true").scaling().unwrap(), Scaling::Fit);
        assert_eq!(options("landscape=true").orientation().unwrap(), Some(Orientation::Landscape));
        assert_eq!(options("orientation-requested=7").orientation().unwrap(), None);
    }
}
