//! Turns a block's text into print that a table can translate: emphasis, scripts, marks of notes,
//! links, pictures and formulas.

use std::borrow::Cow;

use platen_documents::prose::{Formula, Inline, Picture, Script, Style};
use platen_protocol::braille::cell::unicode_pattern;

use super::emphasis::Emphasis;
use super::louis::Typeform;
use super::math::{Mathematics, Notation};
use super::pictures::LeftOut;
use super::print::{Inset, Print};
use super::scripts::{self, Scripted};
use super::tables::Choice;
use super::translate::Translator;
use super::word::{Braille, Role};
use crate::{Error, Job};

/// Rules, leader dots and blanks to fill in are drawn with these.
const FILLERS: &str = "=_-.*~#+·…‥•–—─━═";
/// A run of more than this many is cut to [`KEPT_OF_A_FILLER`], which says what it is.
const LONGEST_WHOLE_FILLER: usize = 5;
const KEPT_OF_A_FILLER: usize = 3;
const LONGEST_QUOTED: usize = 40;

pub struct Composer {
    pub translator: Translator,
    emphasis: Emphasis,
    mathematics: Mathematics,
    /// The typeform for a transcriber's note, or 0.
    own_note: Typeform,
    /// The paragraph so far.
    print: Print,
    scripted: Option<Scripted>,
    follows_a_formula: bool,
    pub left_out: LeftOut,
    /// How many formulas went untranslated, the first of them, and why.
    failed_formulas: Option<(usize, String, String)>,
}

impl Composer {
    pub fn new(job: &Job) -> Result<Self, Error> {
        let translator = Translator::new(Choice::from_options(job.options)?)?;
        Ok(Self {
            emphasis: Emphasis::new(&translator, job)?,
            mathematics: Mathematics::new(job.options, &translator)?,
            own_note: translator.typeform(c"transnote")?,
            translator,
            print: Print::default(),
            scripted: None,
            follows_a_formula: false,
            left_out: LeftOut::default(),
            failed_formulas: None,
        })
    }

    /// Translates all that has been added, and begins a new paragraph.
    pub fn take(&mut self) -> Result<Braille, Error> {
        self.end_notation(None)?;
        self.translator.translate(std::mem::take(&mut self.print))
    }

    pub fn add_text(&mut self, text: &[Inline]) -> Result<(), Error> {
        self.add_inlines(text, Style::default())
    }

    /// A heading's place shows what it is, so emphasis that covers all of it is left out.
    pub fn add_heading(&mut self, text: &[Inline]) -> Result<(), Error> {
        let is_throughout = |has: fn(&Style) -> bool| {
            text.iter().all(|inline| match inline {
                Inline::Run(run) => has(&run.style) || run.text.trim().is_empty(),
                _ => true,
            })
        };
        let implied = Style {
            is_bold: is_throughout(|style| style.is_bold),
            is_italic: is_throughout(|style| style.is_italic),
            is_underlined: is_throughout(|style| style.is_underlined),
            ..Style::default()
        };
        self.add_inlines(text, implied)
    }

    pub fn add_plain(&mut self, text: &str) -> Result<(), Error> {
        self.add_run(text, Script::Normal, 0)
    }

    /// A line of a program, in which a gap between columns stays wider than a space.
    pub fn add_code(&mut self, line: &str) -> Result<(), Error> {
        for part in line.trim().split("  ") {
            self.add_plain(" ")?;
            self.print.widen_space();
            self.add_plain(part.trim())?;
        }
        Ok(())
    }

    /// The label of a list's item, and the space after it.
    pub fn add_label(&mut self, label: &str) -> Result<(), Error> {
        self.add_plain(label)?;
        self.print.end_number();
        self.add_plain(" ")
    }

    /// Signs such as an asterisk need no raising to be told from the text.
    pub fn add_note_mark(&mut self, label: &str) -> Result<(), Error> {
        let is_raised = label.contains(char::is_alphanumeric);
        self.add_run(label, if is_raised { Script::Super } else { Script::Normal }, 0)
    }

    pub fn report(&self, job: &mut Job) {
        self.translator.report(job);
        self.emphasis.report(&self.translator.choice.name(), job);
        if let Some((count, first, why)) = &self.failed_formulas {
            job.warn(format!(
                "Formulas that can't be translated are embossed as a line of print: {count} in all. The first is \"{first}\", because {why}. -o MathCode=CODE chooses the code."
            ));
        }
    }

    fn add_inlines(&mut self, text: &[Inline], implied: Style) -> Result<(), Error> {
        let mut follows_a_mark = false;
        for inline in text {
            match inline {
                Inline::Run(run) => {
                    let typeform = self.emphasis.typeform(run.style, implied);
                    self.add_run(&shorten_fillers(&run.text), run.style.script, typeform)?;
                }
                Inline::Break => self.add_plain(" ")?,
                Inline::Link(address) => self.add_plain(&format!(" ({address})"))?,
                // Notes 1 and 2 must not read as note 12.
                Inline::NoteMark(label) => {
                    self.add_plain(if follows_a_mark { " " } else { "" })?;
                    self.add_note_mark(label)?;
                }
                Inline::Picture(picture) => self.add_picture(picture)?,
                Inline::Formula(formula) => self.add_formula(formula)?,
            }
            follows_a_mark = matches!(inline, Inline::NoteMark(_));
        }
        Ok(())
    }

    fn add_picture(&mut self, Picture { description, .. }: &Picture) -> Result<(), Error> {
        if description.trim().is_empty() {
            self.left_out.add();
            return Ok(());
        }
        let word = if self.translator.choice.language == "en" { "Picture: " } else { "" };
        let (open, close) = if self.own_note == 0 { ("[", "]") } else { ("", "") };
        self.add_plain(" ")?;
        self.add_run(
            &format!("{open}{word}{}{close}", description.trim()),
            Script::Normal,
            self.own_note,
        )?;
        self.add_plain(" ")
    }

    fn add_formula(&mut self, formula: &Formula) -> Result<(), Error> {
        self.end_notation(None)?;
        let caption: String = formula.linear.iter().map(|run| &*run.text).collect();
        let notation =
            self.mathematics.translate(&formula.mathml, &caption).unwrap_or_else(|why| {
                let start = caption.chars().take(LONGEST_QUOTED).collect();
                self.failed_formulas.get_or_insert((0, start, why)).0 += 1;
                Notation::Linear
            });
        match notation {
            Notation::Cells(inset) => {
                if self.print.last().is_some_and(char::is_alphanumeric) {
                    self.print.push(' ', 0);
                }
                self.print.push_inset(inset, 0);
                self.follows_a_formula = true;
            }
            Notation::Print(text) => self.print.push_str(&text, 0),
            Notation::Linear => {
                for run in &formula.linear {
                    self.add_run(&run.text, run.style.script, 0)?;
                }
            }
        }
        Ok(())
    }

    fn add_run(&mut self, text: &str, script: Script, typeform: Typeform) -> Result<(), Error> {
        if text.is_ascii() && script == Script::Normal {
            if !text.is_empty() {
                self.end_notation(text.chars().next())?;
                self.print.push_str(text, typeform);
            }
            return Ok(());
        }
        let characters: Vec<char> = text.chars().collect();
        let kind =
            |&c: &char| (unicode_pattern(c).is_some(), scripts::of_character(c).map(|s| s.0));
        for same in characters.chunk_by(|a, b| kind(a) == kind(b)) {
            match kind(&same[0]) {
                (true, _) => self.add_braille(same, typeform)?,
                // Unicode's own raised digits stay as they are if the table has every one.
                (_, Some(own)) if !self.translator.repertoire.has_all(same)? => {
                    let plain = same.iter().filter_map(|&c| scripts::of_character(c)).map(|s| s.1);
                    self.add_scripted(plain, own, typeform)?;
                }
                _ if script != Script::Normal => {
                    self.add_scripted(same.iter().copied(), script, typeform)?;
                }
                _ => {
                    self.end_notation(Some(same[0]))?;
                    same.iter().for_each(|&character| self.print.push(character, typeform));
                }
            }
        }
        Ok(())
    }

    /// Unicode braille within print passes as it is.
    fn add_braille(&mut self, characters: &[char], typeform: Typeform) -> Result<(), Error> {
        self.end_notation(None)?;
        for dots in characters.iter().copied().filter_map(unicode_pattern) {
            let cell = self.translator.changes.cell(dots);
            let inset = Inset::new([cell], Role::Foreign, &cell.ascii().to_string());
            self.print.push_inset(inset, typeform);
        }
        Ok(())
    }

    fn add_scripted(
        &mut self,
        text: impl Iterator<Item = char>,
        script: Script,
        typeform: Typeform,
    ) -> Result<(), Error> {
        if self.scripted.as_ref().is_some_and(|open| open.script != script) {
            self.end_notation(None)?;
        }
        self.scripted
            .get_or_insert(Scripted { script, typeform, text: String::new() })
            .text
            .extend(text);
        Ok(())
    }

    /// Ends a script or a formula, now that it is known what comes `next`.
    fn end_notation(&mut self, next: Option<char>) -> Result<(), Error> {
        // liblouis can't see the formula's last mode, in which a letter might read as a digit.
        if std::mem::take(&mut self.follows_a_formula) && next.is_some_and(char::is_alphanumeric) {
            self.print.push(' ', 0);
        }
        let write = |open: Scripted| open.write(next, &mut self.print, &mut self.translator);
        self.scripted.take().map_or(Ok(()), write)
    }
}

/// Cuts runs such as `======` and `. . . . . .` short. Each of their signs may take two cells.
fn shorten_fillers(text: &str) -> Cow<'_, str> {
    let (mut short, mut copied, mut at) = (String::new(), 0, 0);
    while let Some((offset, filler)) = text[at..].char_indices().find(|(_, c)| FILLERS.contains(*c))
    {
        let rest = &text[at + offset..];
        let length = filler.len_utf8();
        let unit = &rest[..length + usize::from(rest[length..].starts_with(' '))];
        let count = (rest.len() - rest.trim_start_matches(unit).len()) / unit.len();
        at += offset + count * unit.len();
        if count > LONGEST_WHOLE_FILLER {
            short.push_str(&text[copied..at - (count - KEPT_OF_A_FILLER) * unit.len()]);
            copied = at;
        }
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(short + &text[copied..]) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_runs_of_fillers_are_cut() {
        assert_eq!(shorten_fillers("a ====== b ______"), "a === b ___");
        assert_eq!(shorten_fillers("Tea . . . . . . . 12"), "Tea . . . 12");
        assert_eq!(shorten_fillers("──────x"), "───x");
        for whole in ["f****", "1000000000", "wait..... what", "- a - b", "-"] {
            assert_eq!(shorten_fillers(whole), whole);
        }
    }
}
