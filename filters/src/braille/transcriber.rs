//! Sets the blocks of a document on sheets, after BANA's Braille Formats.

use platen_documents::prose::{Block, Container, Inline, Marker, Paragraph};
use platen_protocol::braille::Cell;

use super::divide::Divider;
use super::inline::Composer;
use super::outline::Outline;
use super::setup::{Setup, count};
use super::sheets::{Counting, Sheets};
use super::tabular;
use super::word::{Braille, DOT_5, RULE};
use super::wrap::{Dividing, Filler, Shape, When};
use crate::{Error, Job};

/// The blank cells before a heading of the second level, and before lower ones.
const HEADING_INDENTS: [usize; 2] = [4, 6];
const SHORT_RULE: [Cell; 6] = [RULE; 6];
/// The line above notes.
const NOTE_RULE: [Cell; 7] = [DOT_5, RULE, RULE, RULE, RULE, RULE, RULE];
/// No sheet could keep more headings than this with their text.
const MOST_HEADINGS_HELD: usize = 8;

pub struct Transcriber {
    sheets: Sheets,
    composer: Composer,
    divider: Divider,
    outline: Outline,
    hyphenates: bool,
    /// Each block waits for the next, on which the space around it depends.
    waiting: Option<Block>,
    /// The containers that are open.
    containers: Vec<Container>,
    /// The one that the block before this closed.
    just_closed: Option<Container>,
    /// Set while the composer holds a label that has no text yet.
    label_shape: Option<Shape>,
    /// Headings that wait to be set together, each with its level and its lines.
    headings: Vec<(u8, Vec<Braille>)>,
    follows_a_heading: bool,
    follows_a_group: bool,
}

impl Transcriber {
    pub fn new(counting: Counting, job: &mut Job) -> Result<Self, Error> {
        let mut setup = Setup::new(job)?;
        let composer = Composer::new(job)?;
        setup.numbering.use_digits_of(&composer.translator)?;
        Ok(Self {
            outline: Outline::new(count(job.options, "ParagraphIndent")?, setup.width),
            sheets: Sheets::new(setup, counting, job.options)?,
            composer,
            divider: Divider::default(),
            hyphenates: job.options.flag("Hyphenate")?,
            waiting: None,
            containers: Vec::new(),
            just_closed: None,
            label_shape: None,
            headings: Vec::new(),
            follows_a_heading: false,
            follows_a_group: false,
        })
    }

    pub fn add(&mut self, next: Block, job: &mut Job) -> Result<(), Error> {
        if let Some(block) = self.waiting.take() {
            self.set(block, Some(&next))?;
        }
        self.waiting = Some(next);
        self.sheets.deliver(job)
    }

    pub fn finish(mut self, job: &mut Job) -> Result<(), Error> {
        if let Some(block) = self.waiting.take() {
            self.set(block, None)?;
        }
        self.composer.report(job);
        self.composer.left_out.report(self.sheets.counting, self.sheets.has_any_dot(), job);
        self.divider.report(job);
        if self.outline.has_overflowed {
            job.warn("A list or a program has more levels than the line can show, so the deepest share an indent.");
        }
        self.sheets.finish(job)
    }

    fn set(&mut self, block: Block, next: Option<&Block>) -> Result<(), Error> {
        let just_closed = self.just_closed.take();
        if !matches!(block, Block::Paragraph(_) | Block::Heading { .. }) {
            self.set_lone_label()?;
        }
        let is_text = matches!(block, Block::Paragraph(_) | Block::Code(_) | Block::Table(_));
        match block {
            Block::Heading { level, text } => self.heading(level, &text, next)?,
            Block::Paragraph(paragraph) => self.paragraph(&paragraph, next)?,
            Block::Code(lines) => self.code(&lines)?,
            Block::Table(table) => {
                self.sheets.leave_space()?;
                let Self { sheets, composer, divider, .. } = self;
                tabular::set(&table, self.follows_a_heading, composer, divider, sheets)?;
                self.sheets.leave_space()?;
            }
            // Notes have a line of their own.
            Block::Rule if matches!(next, Some(Block::Open(Container::Note(_)))) => {}
            Block::Rule => self.fill(&Braille::drawn(&SHORT_RULE), Shape::Centred)?,
            Block::PageBreak => self.sheets.begin_sheet()?,
            Block::PrintPage(number) => {
                self.composer.left_out.page = number;
                self.sheets.turn_print_page(number)?;
            }
            Block::Open(container) => self.open(container, just_closed.as_ref())?,
            Block::Close => self.close(next)?,
        }
        self.follows_a_heading &= !is_text;
        Ok(())
    }

    fn open(&mut self, container: Container, previous: Option<&Container>) -> Result<(), Error> {
        let continues = previous.is_some_and(|previous| is_same_kind(previous, &container));
        match &container {
            _ if continues || self.outline.is_in_an_item() => {}
            Container::Note(_) => {
                let (rule, shape) = (Braille::drawn(&NOTE_RULE), Shape::indented(0, 0));
                let set =
                    |sheets: &mut _| Filler::new(shape, Dividing::ReadyMade).fill(&rule, sheets);
                self.sheets.keep_together(true, set)?;
            }
            Container::Quotation | Container::Item { .. } => self.sheets.leave_space()?,
        }
        self.outline.open(&container);
        match &container {
            Container::Quotation => {}
            Container::Item { marker: Marker::Label(label), .. } => {
                self.composer.add_label(label)?
            }
            Container::Item { marker: Marker::Bullet, .. } => {
                let has_bullet = self.composer.translator.repertoire.has('•')?;
                self.composer.add_label(if has_bullet { "•" } else { "-" })?;
            }
            Container::Note(label) => {
                self.composer.add_note_mark(label)?;
                self.composer.add_plain(" ")?;
            }
        }
        self.label_shape = (container != Container::Quotation).then(|| self.outline.labelled());
        self.containers.push(container);
        self.follows_a_group = false;
        Ok(())
    }

    fn close(&mut self, next: Option<&Block>) -> Result<(), Error> {
        self.outline.close();
        self.just_closed = self.containers.pop();
        self.follows_a_group = false;
        let goes_on = match (&self.just_closed, next) {
            (Some(Container::Quotation), _) => false,
            (Some(closed), Some(Block::Open(next))) => is_same_kind(closed, next),
            _ => false,
        };
        if goes_on || self.outline.is_in_an_item() { Ok(()) } else { self.sheets.leave_space() }
    }

    /// An item may be empty, or begin with something that can't share its label's line.
    fn set_lone_label(&mut self) -> Result<(), Error> {
        let Some(shape) = self.label_shape.take() else { return Ok(()) };
        let label = self.composer.take()?;
        self.fill(&label, shape)
    }

    fn paragraph(&mut self, paragraph: &Paragraph, next: Option<&Block>) -> Result<(), Error> {
        let is_tight = |block: &Block| matches!(block, Block::Paragraph(next) if next.is_tight);
        let is_in_a_group = paragraph.is_tight
            || next.is_some_and(is_tight)
            || paragraph.text.contains(&Inline::Break);
        // An indent is enough between paragraphs of prose, and braille paper is dear.
        let needs_space = self.outline.indent == 0 || is_in_a_group || self.follows_a_group;
        if needs_space && !paragraph.is_tight && !self.outline.is_in_an_item() {
            self.sheets.leave_space()?;
        }
        self.follows_a_group = is_in_a_group;
        for line in paragraph.text.split(|inline| *inline == Inline::Break) {
            let shape = self.label_shape.take().unwrap_or(self.outline.paragraph());
            self.composer.add_text(line)?;
            let braille = self.composer.take()?;
            if line.is_empty() && braille.signs.is_empty() {
                self.sheets.leave_space()?;
            }
            self.fill(&braille, shape)?;
        }
        Ok(())
    }

    fn heading(&mut self, level: u8, text: &[Inline], next: Option<&Block>) -> Result<(), Error> {
        self.label_shape = None;
        let mut lines = Vec::new();
        for line in text.split(|inline| *inline == Inline::Break) {
            self.composer.add_heading(line)?;
            lines.push(self.composer.take()?);
        }
        self.headings.push((level, lines));
        if matches!(next, Some(Block::Heading { .. })) && self.headings.len() < MOST_HEADINGS_HELD {
            return Ok(());
        }
        let leads_on = !matches!(next, None | Some(Block::PageBreak));
        let (headings, translator) =
            (std::mem::take(&mut self.headings), &self.composer.translator);
        self.sheets.keep_together(leads_on, |sheets| {
            let mut above = 0;
            for (level, lines) in &headings {
                let indent = HEADING_INDENTS[usize::from(*level > 2)];
                let shape =
                    if *level == 1 { Shape::Centred } else { Shape::indented(indent, indent) };
                if above >= *level {
                    sheets.allow_space(true);
                }
                sheets.leave_space()?;
                for line in lines {
                    let (divider, when) = (&mut self.divider, When::LongerThanALine);
                    Filler::new(shape, Dividing::Print { divider, translator, when })
                        .fill(line, sheets)?;
                }
                if *level == 1 {
                    sheets.leave_space()?
                } else {
                    sheets.allow_space(false)
                }
                above = if *level == 1 { 0 } else { *level };
            }
            Ok(())
        })?;
        (self.follows_a_heading, self.follows_a_group) = (true, false);
        Ok(())
    }

    /// Each indent of the program is two cells deeper than the last, whatever its width in print.
    fn code(&mut self, lines: &[String]) -> Result<(), Error> {
        let indent_of = |line: &String| line.len() - line.trim_start_matches(' ').len();
        let mut indents: Vec<_> =
            lines.iter().filter(|l| !l.trim().is_empty()).map(indent_of).collect();
        indents.sort_unstable();
        indents.dedup();
        let step = if 2 * indents.len() <= self.sheets.width() / 2 { 2 } else { 1 };
        self.sheets.leave_space()?;
        for line in lines {
            if line.trim().is_empty() {
                self.sheets.leave_space()?;
            }
            self.composer.add_code(line)?;
            let braille = self.composer.take()?;
            let depth = indents.partition_point(|&indent| indent < indent_of(line));
            self.outline.has_overflowed |= step * depth > self.sheets.width() / 2;
            self.fill(&braille, Shape::indented(step * depth, step * indents.len()))?;
        }
        self.sheets.leave_space()
    }

    fn fill(&mut self, braille: &Braille, shape: Shape) -> Result<(), Error> {
        let when = if self.hyphenates { When::ToFillLines } else { When::LongerThanItsMeasure };
        let (divider, translator) = (&mut self.divider, &self.composer.translator);
        Filler::new(shape, Dividing::Print { divider, translator, when })
            .fill(braille, &mut self.sheets)
    }
}

fn is_same_kind(one: &Container, other: &Container) -> bool {
    std::mem::discriminant(one) == std::mem::discriminant(other)
}
