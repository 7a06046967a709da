//! Makes labels of plain text and of prose. A form feed or a page break begins the next label.

mod passage;
mod setter;
mod shaped;
mod typeface;

use platen_documents::prose::{self, Block};
use platen_documents::text::{self, Letter, Spelling, Typed};
use platen_documents::{Document, Format};

use super::press::{Origin, Press};
use crate::wrap::{self, Token};
use crate::{Error, Job};
use passage::Passage;
pub use setter::{LEGIBLE, Setter, too_small};
pub use typeface::{END_OF_DIRECTION, RIGHT_TO_LEFT, escaped, is_right_to_left};

const MOST_CHARACTERS: usize = 20_000;

pub fn print(
    document: &mut Document,
    format: Format,
    press: &mut Press,
    job: &mut Job,
) -> Result<(), Error> {
    let is_per_line = job.options.flag("LabelPerLine")?;
    let setter = Setter::new(job, press.stock)?;
    let mut labels = Labels { setter, press, is_per_line, number: 0, characters: 0 };
    if format == Format::Plain { labels.plain(document, job) } else { labels.prose(document, job) }
}

struct Labels<'a, 'stock> {
    setter: Setter<'stock>,
    press: &'a mut Press<'stock>,
    is_per_line: bool,
    number: u32,
    /// Those that wait for the end of their label.
    characters: usize,
}

impl Labels<'_, '_> {
    fn plain(&mut self, document: &mut Document, job: &mut Job) -> Result<(), Error> {
        let mut lines: Vec<Vec<Token>> = Vec::new();
        for typed in
            text::typescript(document, job, Spelling::AsWritten)?.chain([Ok(Typed::PageBreak)])
        {
            match typed? {
                Typed::Line(line) => {
                    self.count(line.letters.len() + 1)?;
                    let tokens = self.setter.face.tokens(line.letters);
                    if self.is_per_line {
                        self.add_line(&tokens, job)?;
                    } else if !(tokens.is_empty() && lines.is_empty()) {
                        lines.push(tokens);
                    }
                }
                Typed::PageBreak if self.is_per_line => {}
                Typed::PageBreak => {
                    lines.truncate(
                        lines.iter().rposition(|it| !it.is_empty()).map_or(0, |it| it + 1),
                    );
                    self.add(Passage::Lines(std::mem::take(&mut lines)), job)?;
                }
            }
        }
        Ok(())
    }

    fn prose(&mut self, document: &mut Document, job: &mut Job) -> Result<(), Error> {
        let mut blocks = Vec::new();
        prose::read(document, job, |block, job| {
            if block == Block::PageBreak {
                return self.add_prose(std::mem::take(&mut blocks), job);
            }
            if !self.is_per_line {
                self.count(characters(&block).chars().count())?;
            }
            blocks.push(block);
            Ok(())
        })?;
        self.add_prose(blocks, job)
    }

    fn add_prose(&mut self, blocks: Vec<Block>, job: &mut Job) -> Result<(), Error> {
        let passage = Passage::Prose(blocks);
        if !self.is_per_line {
            return self.add(passage, job);
        }
        let space = self.setter.face.tokens([Letter::plain(' ')]);
        for row in passage.unbroken_rows(&mut self.setter.face, Some(job)) {
            let pieces: Vec<&[Token]> =
                passage::pieces(&row).iter().map(|it| &it.tokens[..]).collect();
            let letters = pieces.join(&space[0]).into_iter().map(|token| token.letter);
            let tokens = self.setter.face.tokens(letters);
            self.count(tokens.len())?;
            self.add_line(&tokens, job)?;
        }
        Ok(())
    }

    fn add_line(&mut self, tokens: &[Token], job: &mut Job) -> Result<(), Error> {
        self.characters = 0;
        match wrap::trim_start(tokens) {
            [] => Ok(()),
            tokens => self.add(Passage::Lines(vec![tokens.to_vec()]), job),
        }
    }

    fn add(&mut self, passage: Passage, job: &mut Job) -> Result<(), Error> {
        (self.number, self.characters) = (self.number + 1, 0);
        let is_empty = matches!(&passage, Passage::Lines(lines) if lines.is_empty());
        if is_empty || !job.wants(self.number) {
            return Ok(());
        }
        self.setter.set(&passage, Origin::page(self.number), self.press, job)
    }

    fn count(&mut self, more: usize) -> Result<(), Error> {
        self.characters += more;
        check_length(self.characters)
    }
}

pub fn check_length(characters: usize) -> Result<(), Error> {
    if characters <= MOST_CHARACTERS {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "The text has more than {MOST_CHARACTERS} characters for one label. Put a form feed or a page break between labels, or use LabelPerLine=True."
    )))
}

/// A block's words, with `\n` after each line or cell, and a form feed for a page break.
pub fn characters(block: &Block) -> String {
    let line = |text: &prose::Text| prose::characters(text) + "\n";
    match block {
        Block::Heading { text, .. } => line(text),
        Block::Paragraph(paragraph) => line(&paragraph.text),
        Block::Code(lines) => lines.join("\n") + "\n",
        Block::Table(table) => table.rows.iter().flatten().map(|cell| line(&cell.text)).collect(),
        Block::PageBreak => "\x0c".to_owned(),
        _ => String::new(),
    }
}
