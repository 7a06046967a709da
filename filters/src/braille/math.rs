//! Formulas, from MathML to a braille code for mathematics, by MathCAT.
//!
//! MathCAT's rules are built into the program. It reads them at a job's first formula, and keeps
//! them for the thread.

use std::panic;

use platen_protocol::braille::Cell;
use platen_protocol::braille::cell::from_unicode;

use super::print::Inset;
use super::translate::Translator;
use super::word::Role;
use crate::Error;
use crate::options::Options;

/// MathCAT recurses, and its time grows faster than a formula does.
const MOST_BYTES: usize = 64 << 10;
const MOST_DEPTH: usize = 64;
/// For any other element, MathCAT would emboss an apology in English.
const ELEMENTS: [&str; 29] = [
    "math",
    "semantics",
    "mi",
    "mn",
    "mo",
    "mtext",
    "ms",
    "mspace",
    "mrow",
    "mfrac",
    "msqrt",
    "mroot",
    "mstyle",
    "mpadded",
    "mphantom",
    "menclose",
    "msub",
    "msup",
    "msubsup",
    "munder",
    "mover",
    "munderover",
    "mmultiscripts",
    "mprescripts",
    "none",
    "mtable",
    "mlabeledtr",
    "mtr",
    "mtd",
];
/// Unified English Braille's signs for going into Nemeth and out again.
const NEMETH_SWITCHES: [&str; 2] = ["⠸⠩", "⠸⠱"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Code {
    /// The names are MathCAT's.
    Cells(&'static str),
    /// A notation in ASCII, which the table translates.
    Print(&'static str),
    /// As it would be typed on one line.
    Linear,
}

const UEB: Code = Code::Cells("UEB");
const NEMETH: Code = Code::Cells("Nemeth");

/// Each choice of `MathCode`, and the languages whose code it is.
const CODES: [(&str, Code, &[&str]); 10] = [
    ("UEB", UEB, &[]),
    ("Nemeth", NEMETH, &["en"]),
    ("CMU", Code::Cells("CMU"), &["es", "pt", "ca"]),
    ("French", Code::Cells("French"), &["fr"]),
    ("Russian", Code::Cells("Russian"), &["ru"]),
    ("Swedish", Code::Cells("Swedish"), &["sv"]),
    ("Vietnam", Code::Cells("Vietnam"), &["vi"]),
    ("LaTeX", Code::Print("LaTeX"), &[]),
    ("ASCIIMath", Code::Print("ASCIIMath"), &[]),
    ("Linear", Code::Linear, &[]),
];

/// What a formula becomes.
pub enum Notation {
    Cells(Inset),
    Print(String),
    Linear,
}

pub struct Mathematics {
    /// There is none if the language has no code and the user chose none.
    code: Option<Code>,
    is_within_ueb: bool,
    is_contracted: bool,
    has_decimal_comma: bool,
    has_started: bool,
    escape: Option<String>,
}

impl Mathematics {
    pub fn new(options: &Options, translator: &Translator) -> Result<Self, Error> {
        let named = CODES.iter().map(|&(name, code, _)| (name, Some(code)));
        let choices: Vec<_> = [("Auto", None)].into_iter().chain(named).collect();
        let language = translator.choice.language.as_str();
        let of_language = CODES.iter().find(|(_, _, languages)| languages.contains(&language));
        let usual = if translator.is_unified { Some(UEB) } else { of_language.map(|own| own.1) };
        Ok(Self {
            code: options.keyword("MathCode", &choices)?.flatten().or(usual),
            is_within_ueb: translator.is_unified,
            is_contracted: translator.cells(&['a', 'n', 'd'])?.is_some_and(|and| and.len() == 1),
            has_decimal_comma: !translator.is_unified && !["", "en"].contains(&language),
            has_started: false,
            escape: None,
        })
    }

    /// The error is a clause that says why the formula can't be had in the code.
    pub fn translate(&mut self, mathml: &str, caption: &str) -> Result<Notation, String> {
        let (code, name) = match self.code {
            None => return Err("the language has no code for mathematics here".to_owned()),
            Some(Code::Linear) => return Ok(Notation::Linear),
            Some(code @ (Code::Cells(name) | Code::Print(name))) => (code, name),
        };
        if mathml.len() > MOST_BYTES || depth(mathml) > MOST_DEPTH {
            return Err("it is too large".to_owned());
        }
        if !self.has_started {
            self.start(name).ok_or("MathCAT did not start")?;
            (self.has_started, self.escape) = (true, escape());
        }
        let tidied = libmathcat::set_mathml(mathml).map_err(|_| "its MathML is not valid")?;
        if let Some(other) = elements(&tidied).find(|element| !ELEMENTS.contains(element)) {
            return Err(format!("MathCAT has no rule for <{other}>"));
        }
        let lacks_a_sign = || format!("MathCAT's {name} rules lack one of its signs");
        let text = libmathcat::get_braille("").map_err(|_| lacks_a_sign())?;
        if self.escape.as_ref().is_some_and(|escape| text.contains(escape)) {
            return Err(lacks_a_sign());
        }
        if code == Code::Print(name) {
            return Ok(Notation::Print(text));
        }
        let cells = from_unicode(text.trim_matches('⠀')).ok_or_else(lacks_a_sign)?;
        if cells.is_empty() && !caption.trim().is_empty() {
            return Err(lacks_a_sign());
        }
        Ok(Notation::Cells(self.inset(cells, caption)))
    }

    fn inset(&self, cells: Vec<Cell>, caption: &str) -> Inset {
        let role = if self.code == Some(UEB) { Role::Unified } else { Role::Foreign };
        let mut inset = Inset::new(cells, role, caption);
        if self.code == Some(NEMETH) && self.is_within_ueb && !inset.cells.is_empty() {
            let switch =
                |sign| from_unicode(sign).into_iter().flatten().map(|c| (c, Role::Indicator));
            let ([open, close], space) = (NEMETH_SWITCHES, [(Cell::BLANK, Role::NoBreak)]);
            inset.cells.splice(..0, switch(open).chain(space));
            inset.cells.extend(space.into_iter().chain(switch(close)));
        }
        inset
    }

    fn start(&self, code: &str) -> Option<()> {
        // MathCAT would silence every later panic of the program.
        let hook = panic::take_hook();
        let has_rules = libmathcat::set_rules_dir("Rules");
        panic::set_hook(hook);
        has_rules.ok()?;
        let (decimal, blocks) = if self.has_decimal_comma {
            (",.", " \u{a0}\u{202f}")
        } else {
            (".", ", \u{a0}\u{202f}")
        };
        for (preference, value) in [
            ("BrailleCode", code),
            ("BrailleNavHighlight", "Off"),
            ("UEB_START_MODE", if self.is_contracted { "Grade2" } else { "Grade1" }),
            ("DecimalSeparators", decimal),
            ("BlockSeparators", blocks),
        ] {
            libmathcat::set_preference(preference, value).ok()?;
        }
        Some(())
    }
}

/// How MathCAT begins to spell the number of a character that it lacks. In some codes it fails
/// instead.
fn escape() -> Option<String> {
    // The numbers of these two unassigned characters differ from their third digit on.
    let [one, other] = ['\u{2fe0}', '\u{fdd1}'].map(|unassigned| {
        libmathcat::set_mathml(format!("<math><mo>{unassigned}</mo></math>")).ok()?;
        libmathcat::get_braille("").ok()
    });
    let (one, other) = (one?, other?);
    let shared = one.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    Some(shared.map(|(cell, _)| cell).collect())
}

/// The text after each `<` of well-formed XML.
fn tags(xml: &str) -> impl Iterator<Item = &str> {
    xml.split('<').skip(1).filter_map(|rest| rest.split('>').next())
}

fn elements(xml: &str) -> impl Iterator<Item = &str> {
    tags(xml).filter_map(|tag| tag.split([' ', '/']).next()).filter(|name| !name.is_empty())
}

fn depth(xml: &str) -> usize {
    let step = |open: &mut usize, tag: &str| {
        *open += usize::from(!tag.starts_with('/') && !tag.ends_with('/'));
        *open = open.saturating_sub(usize::from(tag.starts_with('/')));
        Some(*open)
    };
    tags(xml).scan(0, step).max().unwrap_or(0)
}
