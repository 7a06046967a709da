//! Puts content on labels, sees that its codes scan, and adds the labels to the job.

use std::fmt;

use platen_documents::Request;
use platen_protocol::label::encode::encode;

use super::bitmap::{BLACK, Size};
use super::codes::{Code, growth_needed};
use super::stock::{Content, Stock};
use crate::options::Options;
use crate::{Error, Job};

/// A table of a thousand rows may have the same fault in each.
const MOST_WARNINGS: usize = 5;

/// Where a label comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// What `page-ranges` counts.
    pub number: u32,
    /// The line of a text or a table.
    pub line: Option<u64>,
    pub copies: usize,
}

impl Origin {
    pub fn page(number: u32) -> Self {
        Self { number, line: None, copies: 1 }
    }

    /// `why` is a sentence without its capital or its full stop.
    pub fn refusal(&self, why: &str) -> Error {
        Error::Document(format!("On {self}, {why}."))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}"),
            None => write!(f, "page {}", self.number),
        }
    }
}

/// How content would grow on a larger label, for advice about a code that doesn't fit.
#[derive(Clone, Copy)]
pub struct Growth {
    /// The extent that the label must hold, in dots.
    pub size: Size,
    /// Whether that is already the size at which its code is sound.
    pub is_final: bool,
    /// Beyond this many times that size, it grows only with `options`.
    pub free: f64,
    pub options: &'static str,
    /// Whether the content must stay as it is.
    pub is_dot_for_dot: bool,
}

impl Growth {
    pub fn free(size: Size) -> Self {
        Self { size, is_final: false, free: f64::INFINITY, options: "", is_dot_for_dot: false }
    }
}

/// Keeps the warnings about something that is read for one label.
#[derive(Default)]
pub struct Notes(Vec<String>);

impl Request for Notes {
    fn option(&self, _: &str) -> Option<&str> {
        None
    }

    fn wants(&mut self, _: u32) -> bool {
        true
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.0.push(message.into());
    }
}

pub struct Press<'a> {
    pub stock: &'a Stock,
    refuses_unreadable_codes: bool,
    warnings: Vec<String>,
    untold: usize,
}

impl<'a> Press<'a> {
    pub fn new(stock: &'a Stock, options: &Options) -> Result<Self, Error> {
        let refuses_unreadable_codes = options.choice("UnreadableCodes")? == "Refuse";
        Ok(Self { stock, refuses_unreadable_codes, warnings: Vec::new(), untold: 0 })
    }

    /// Gives only the first few of a job's warnings about single labels.
    pub fn warn(&mut self, message: String, job: &mut Job) {
        match self.warnings.contains(&message) {
            true => {}
            false if self.warnings.len() == MOST_WARNINGS => self.untold += 1,
            false => {
                job.warn(&message);
                self.warnings.push(message);
            }
        }
    }

    /// Does the same with the warnings that `read` gives.
    pub fn noting<T>(&mut self, job: &mut Job, read: impl FnOnce(&mut Notes) -> T) -> T {
        let mut notes = Notes::default();
        let result = read(&mut notes);
        notes.0.into_iter().for_each(|message| self.warn(message, job));
        result
    }

    pub fn finish(self, job: &mut Job) {
        if self.untold > 0 {
            job.warn(format!("There are {} more warnings like these.", self.untold));
        }
    }

    /// For content that has no codes.
    pub fn add(&mut self, origin: Origin, content: &Content, job: &mut Job) -> Result<(), Error> {
        self.add_checked(origin, content, Growth::free(self.stock.area), job)
    }

    pub fn add_checked(
        &mut self,
        origin: Origin,
        content: &Content,
        growth: Growth,
        job: &mut Job,
    ) -> Result<(), Error> {
        if !content.dots.contains(&BLACK) && content.codes.is_empty() {
            self.warn(format!("Nothing shows on {origin}, so no label is printed for it."), job);
            return Ok(());
        }
        let (mut canvas, codes) = self.stock.compose(content, job);
        if growth.is_dot_for_dot {
            // Such a picture can't be improved, so it gets the benefit of the white backing paper.
            canvas.paper = canvas.paper.inflate(self.stock.inset(), 0.0);
        }
        for code in &codes {
            let scans = if growth.is_dot_for_dot { canvas.scans(code) } else { canvas.mend(code) };
            if scans {
                continue;
            }
            let message = format!(
                "The {} on {origin} may not scan. {}",
                code.reading,
                self.remedy(code, growth)
            );
            if self.refuses_unreadable_codes {
                return Err(Error::Document(message));
            }
            self.warn(message, job);
        }
        let pack = |dots: &[u8]| {
            dots.iter().fold(0, |byte: u8, &dot| byte << 1 | u8::from(dot == BLACK))
                << (8 - dots.len())
        };
        let rows = canvas.dots.chunks(canvas.dots.width() as usize);
        let rows: Vec<u8> = rows.flat_map(|row| row.chunks(8).map(pack)).collect();
        let page = encode(&rows, &self.stock.settings.head);
        (0..origin.copies).try_for_each(|_| job.add_page(origin.number, &page))
    }

    /// For a code that doesn't fit even with one dot a module.
    pub fn too_large(&self, code: &Code, origin: Origin, needed: Size) -> Error {
        let advice = self.size_advice(needed, "");
        Error::Document(format!(
            "The {} on {origin} is too large for its place. {advice}",
            code.reading
        ))
    }

    fn remedy(&self, code: &Code, growth: Growth) -> String {
        let times = if growth.is_final { 1.0 } else { growth_needed(code).max(1.0) };
        let options = if growth.is_dot_for_dot || times > growth.free {
            format!(", with {}", growth.options)
        } else {
            String::new()
        };
        let cause = match growth.is_dot_for_dot {
            true => "A picture that is printed dot for dot is not redrawn.",
            false => "It has no room for two dots a module and a quiet zone.",
        };
        format!(
            "{cause} {}",
            self.size_advice(Size(growth.size.0 * times, growth.size.1 * times), &options)
        )
    }

    fn size_advice(&self, needed: Size, options: &str) -> String {
        let (stock, head) = (self.stock, f64::from(self.stock.settings.head.width.0));
        // What is too wide for the head is turned, if that helps.
        let needed = if needed.0 > head && needed.1 < needed.0 { needed.turned() } else { needed };
        let mm = |needed: f64, now: f64| {
            if needed <= now { stock.mm(now).round() } else { stock.mm(needed + 0.5).ceil() }
        };
        let (across, down) = (mm(needed.0, stock.label.0), mm(needed.1, stock.label.1));
        let printer = match needed.0 > head + 1.0 {
            true => format!(" This printer prints only {:.0} mm across.", stock.mm(head)),
            false => String::new(),
        };
        format!("A label of {across} x {down} mm would do{options}.{printer}")
    }
}
