//! Headings, paragraphs, lists, quotations and code, and the space between them.

use platen_documents::{Document, Kind};
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use pulldown_cmark::{HeadingLevel, Tag, TagEnd};

use super::inline::Effect;
use super::table::Table;
use super::{Typist, without_comments};
use crate::Error;
use crate::wheelwriter::flow::{Alignment, Measure};
use crate::wheelwriter::line::{self, Token};
use crate::wheelwriter::picture;

const INDENT_CHARACTERS: i32 = 4;

impl Typist<'_, '_> {
    pub(super) fn start_block(&mut self, tag: Tag) -> Result<(), Error> {
        self.end_line()?;
        match tag {
            Tag::Heading { level, .. } => self.heading(level)?,
            Tag::BlockQuote(_) => self.indent_by(self.flow.setup.advance() * INDENT_CHARACTERS),
            Tag::CodeBlock(_) | Tag::HtmlBlock | Tag::MetadataBlock(_) => {
                self.verbatim = Some(String::new());
            }
            Tag::List(first) => self.numbers.push(first),
            Tag::Item => match self.numbers.last_mut() {
                Some(Some(number)) => {
                    let marker = format!("{number}.");
                    *number += 1;
                    self.item(&marker);
                }
                _ => self.item("-"),
            },
            Tag::FootnoteDefinition(label) => self.item(&format!("{label}.")),
            Tag::Table(alignments) => self.table = Some(Table::new(&alignments)),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn end_block(&mut self, tag: TagEnd) -> Result<(), Error> {
        self.end_line()?;
        self.inline.end_effects();
        match tag {
            TagEnd::CodeBlock | TagEnd::MetadataBlock(_) => self.end_verbatim(false)?,
            TagEnd::HtmlBlock => self.end_verbatim(true)?,
            TagEnd::Table => {
                let measure = self.begin_line()?;
                self.table.take().map_or(Ok(()), |table| table.set(&mut self.flow, measure))?;
            }
            TagEnd::Item | TagEnd::FootnoteDefinition | TagEnd::BlockQuote(_) => {
                if !self.markers.is_empty() {
                    self.line(&[])?;
                }
                self.indents.pop();
            }
            TagEnd::List(_) => drop(self.numbers.pop()),
            _ => {}
        }
        self.alignment = None;
        let is_inside_a_list =
            matches!(tag, TagEnd::Item | TagEnd::List(_)) && !self.numbers.is_empty();
        self.owes_gap |= !is_inside_a_list;
        Ok(())
    }

    fn heading(&mut self, level: HeadingLevel) -> Result<(), Error> {
        use Effect::{Bold, Capitals, Underline};
        let (effects, alignment): (&[Effect], _) = match level {
            HeadingLevel::H1 => (&[Bold, Capitals], Alignment::Centred),
            HeadingLevel::H2 => (&[Bold, Underline], Alignment::Left),
            HeadingLevel::H3 => (&[Bold], Alignment::Left),
            _ => (&[Underline], Alignment::Left),
        };
        effects.iter().for_each(|&effect| self.inline.switch(effect, true));
        self.alignment = Some(alignment);
        self.pay_gap();
        // A heading is not left at the foot of a sheet.
        self.flow.keep_together(self.flow.setup.line + self.flow.setup.leading * 2)
    }

    fn indent(&self) -> CarriageSteps {
        self.indents.last().copied().unwrap_or_default()
    }

    fn indent_by(&mut self, more: CarriageSteps) {
        self.indents.push((self.indent() + more).min(self.flow.setup.body.width()));
    }

    fn item(&mut self, marker: &str) {
        let advance = self.flow.setup.advance();
        let tokens = Token::plain(self.flow.setup, marker);
        let width = (line::width(&tokens) + advance).max(advance * INDENT_CHARACTERS);
        self.markers.push((self.indent(), tokens));
        self.indent_by(width);
    }

    fn end_verbatim(&mut self, is_html: bool) -> Result<(), Error> {
        let text = self.verbatim.take().unwrap_or_default();
        let text = if is_html { without_comments(&text) } else { text };
        self.alignment = Some(Alignment::Left);
        self.indent_by(self.flow.setup.advance() * if is_html { 0 } else { INDENT_CHARACTERS });
        for line in text.trim_end().lines() {
            self.push(line);
            let tokens = self.inline.take();
            self.line(&tokens)?;
        }
        self.indents.pop();
        Ok(())
    }

    pub(super) fn rule(&mut self) -> Result<(), Error> {
        self.end_line()?;
        let Measure { left, right, .. } = self.begin_line()?;
        let (sheet, block) = self.flow.block(self.flow.setup.line)?;
        sheet.horizontal_rule(left, right, block.top + PlatenSteps(block.height().0 / 2));
        self.owes_gap = true;
        Ok(())
    }

    /// Places the picture at `link`, or says that its description has to do.
    pub(super) fn figure(&mut self, link: &str) -> Result<bool, Error> {
        let path = self.folder.as_ref().map(|folder| folder.join(link.replace("%20", " ")));
        let file = path.filter(|path| path.is_file() && self.table.is_none());
        let document = file.and_then(|path| Document::open(&path).ok());
        let Some(mut document) =
            document.filter(|file| matches!(file.kind(), Kind::Picture | Kind::Svg))
        else {
            self.flow.job.warn("A linked picture is typed as its description. Only \"platen print\" and \"platen preview\" follow links, and only to picture files on this computer.");
            return Ok(false);
        };
        self.end_line()?;
        self.begin_line()?;
        picture::place(&mut self.flow, &mut document)?;
        Ok(true)
    }

    pub(super) fn end_line(&mut self) -> Result<(), Error> {
        let tokens = self.inline.take();
        let words = line::trim_start(&tokens);
        if words.is_empty() { Ok(()) } else { self.line(words) }
    }

    fn line(&mut self, tokens: &[Token]) -> Result<(), Error> {
        let measure = self.begin_line()?;
        self.flow.paragraph(tokens, measure)
    }

    fn pay_gap(&mut self) {
        if std::mem::take(&mut self.owes_gap) {
            self.flow.gap();
        }
    }

    fn begin_line(&mut self) -> Result<Measure, Error> {
        self.pay_gap();
        self.flow.keep_together(PlatenSteps::ZERO)?;
        let (left, right) = (self.flow.indented(self.indent()), self.flow.setup.body.right);
        for (indent, marker) in std::mem::take(&mut self.markers) {
            let start = self.flow.indented(indent);
            if start + line::width(&marker) < left {
                self.flow.place(start, &marker)?;
            } else {
                let measure =
                    Measure { first_left: start, left, right, alignment: Alignment::Left };
                self.flow.paragraph(&marker, measure)?;
            }
        }
        let alignment = self.alignment.unwrap_or(self.flow.prose);
        Ok(Measure { first_left: left, left, right, alignment })
    }
}
