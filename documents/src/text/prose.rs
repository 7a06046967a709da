//! Plain text as prose: paragraphs, and lists nested by their indents.

use super::cell::{Letter, Typed};
use super::lines::typescript;
use super::paragraphs::{self, Ending, Finder};
use super::spelling::Spelling;
use super::terminal::Terminal;
use crate::prose::model::{Block, Container, Inline, Marker, Paragraph, Text};
use crate::{Document, Error, Request};

/// A list is held until its depth is known, but no longer than this many blocks.
const MOST_HELD: usize = 3000;
const MOST_LEVELS: usize = 6;

pub fn read<R: Request>(
    document: &mut Document,
    request: &mut R,
    visit: impl FnMut(Block, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    read_lines(typescript(document, request, Spelling::AsWritten)?, request, visit)
}

/// The same for text that was part of another document.
pub fn of_str(text: &str, request: &mut impl Request) -> Result<Vec<Block>, Error> {
    let (mut terminal, mut blocks) = (Terminal::new(Spelling::AsWritten, false), Vec::new());
    terminal.feed(text);
    terminal.finish();
    read_lines(terminal.take_lines()?.into_iter().map(Ok), request, |block, _| {
        blocks.push(block);
        Ok(())
    })?;
    Ok(blocks)
}

fn read_lines<R: Request>(
    lines: impl Iterator<Item = Result<Typed, Error>>,
    request: &mut R,
    mut visit: impl FnMut(Block, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut finder, mut outline) = (Finder::new(Ending::asked_for(request)?), Outline::default());
    let mut page = 1;
    for typed in lines {
        match typed? {
            Typed::Line(line) => outline.add(finder.add(line)),
            Typed::PageBreak => {
                page += 1;
                outline.add(finder.finish());
                outline.end_list();
                outline.ready.push(Block::PrintPage(page));
            }
        }
        outline.ready.drain(..).try_for_each(|block| visit(block, request))?;
    }
    outline.add(finder.finish());
    outline.end_list();
    outline.ready.into_iter().try_for_each(|block| visit(block, request))
}

#[derive(Default)]
struct Outline {
    ready: Vec<Block>,
    list: Vec<Block>,
    /// Of the items that are open.
    indents: Vec<usize>,
    levels: usize,
    follows_a_line: bool,
}

impl Outline {
    fn add(&mut self, found: Option<paragraphs::Paragraph>) {
        let Some(paragraphs::Paragraph { line, .. }) = found else { return };
        let letters = &line.letters[..];
        let is_blank = letters.iter().all(|letter| letter.character.is_whitespace());
        let is_tight = std::mem::replace(&mut self.follows_a_line, !is_blank);
        if is_blank {
            return;
        }
        let text = runs(&letters[paragraphs::text_start(letters)..]);
        let paragraph = Block::Paragraph(Paragraph { text, is_tight, ..Paragraph::default() });
        let Some(mark) = paragraphs::list_mark(letters) else {
            self.end_list();
            return self.ready.push(paragraph);
        };
        if self.list.len() > MOST_HELD {
            self.end_list();
        }
        let indent = paragraphs::indent(letters);
        // Numbers are often ranged right, so one space more is no deeper.
        while self.indents.len() >= MOST_LEVELS
            || self.indents.last().is_some_and(|open| open + 1 >= indent)
        {
            self.indents.pop();
            self.list.push(Block::Close);
        }
        self.indents.push(indent);
        self.levels = self.levels.max(self.indents.len());
        // A hyphen or a plus may be a sign, so only what can be nothing else becomes a bullet.
        let marker = if ["•", "◦"].contains(&mark.as_str()) {
            Marker::Bullet
        } else {
            Marker::Label(mark)
        };
        self.list.extend([Block::Open(Container::Item { marker, levels: 1 }), paragraph]);
    }

    fn end_list(&mut self) {
        let deepest = std::mem::take(&mut self.levels) as u8;
        for block in &mut self.list {
            if let Block::Open(Container::Item { levels, .. }) = block {
                *levels = deepest;
            }
        }
        self.ready.append(&mut self.list);
        self.ready.extend(self.indents.drain(..).map(|_| Block::Close));
    }
}

fn runs(letters: &[Letter]) -> Text {
    let mut letters = letters.to_vec();
    // A space can't be struck twice, yet it shouldn't part two bold words.
    for at in 1..letters.len().saturating_sub(1) {
        if letters[at].is_space() {
            letters[at].style.is_bold =
                letters[at - 1].style.is_bold && letters[at + 1].style.is_bold;
        }
    }
    let length = letters.iter().rposition(|letter| !letter.is_space()).map_or(0, |last| last + 1);
    let run = |same: &[Letter]| {
        let characters =
            same.iter().flat_map(|letter| [letter.character].into_iter().chain(letter.over));
        Inline::styled(characters.collect::<String>(), same[0].style)
    };
    letters[..length].chunk_by(|a, b| a.style == b.style).map(run).collect()
}
