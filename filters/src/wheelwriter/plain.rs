//! Plain text: line for line, or refilled into paragraphs when it is justified.

use platen_documents::Document;
use platen_documents::text::{self, Item};

use super::Setup;
use super::flow::{Alignment, Flow, Measure};
use super::line::{self, Token};
use crate::{Error, Job};

/// A shorter line was ended on purpose, as in an address.
const WRAPPED_LINE_CELLS: usize = 50;
/// Text with no blank lines is cut into paragraphs this long, to keep memory flat.
const MOST_PARAGRAPH_CELLS: usize = 50_000;

pub fn set(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::new(job)?;
    let items = text::lines(document, job)?;
    let mut flow = Flow::new(&setup, job)?;
    let mut open: Option<Paragraph> = None;
    for item in items {
        let line: Option<Vec<Token>> = match item? {
            Item::Line(cells) => Some(cells.iter().map(|&cell| Token::new(&setup, cell)).collect()),
            Item::PageBreak => None,
        };
        match (&mut open, line) {
            (Some(paragraph), Some(line))
                if flow.prose == Alignment::Justified && paragraph.goes_on_with(&line) =>
            {
                paragraph.extend(&setup, &line);
            }
            (_, line) => {
                open.take().map_or(Ok(()), |paragraph| paragraph.set(&mut flow))?;
                match line {
                    Some(line) => open = Some(Paragraph::new(line)),
                    None => flow.break_page()?,
                }
            }
        }
    }
    open.map_or(Ok(()), |paragraph| paragraph.set(&mut flow))?;
    flow.finish()?;
    setup.finish(job)
}

struct Paragraph {
    tokens: Vec<Token>,
    /// How many of the tokens the last line gave, with its indent.
    last_line_cells: usize,
    /// The indent of the second line, if the file had one.
    hang: Option<Vec<Token>>,
}

impl Paragraph {
    fn new(tokens: Vec<Token>) -> Self {
        Self { last_line_cells: tokens.len(), tokens, hang: None }
    }

    /// Whether an editor, and not the writer, seems to have broken the text before `line`.
    fn goes_on_with(&self, line: &[Token]) -> bool {
        let indent = indent(line).len();
        let is_in_step = match &self.hang {
            Some(hang) => indent == hang.len(),
            None => indent <= hanging(&self.tokens).len() && !has_columns(&self.tokens),
        };
        is_in_step
            && self.last_line_cells >= WRAPPED_LINE_CELLS
            && self.tokens.len() < MOST_PARAGRAPH_CELLS
            && indent < line.len()
            && hanging(line).len() == indent
            && !has_columns(line)
    }

    fn extend(&mut self, setup: &Setup, line: &[Token]) {
        self.hang.get_or_insert_with(|| indent(line).to_vec());
        self.last_line_cells = line.len();
        let ends_in_hyphen = matches!(
            self.tokens[..],
            [.., letter, hyphen] if letter.cell.character.is_alphabetic() && hyphen.cell.character == '-'
        );
        if !ends_in_hyphen {
            self.tokens.extend(Token::plain(setup, " "));
        }
        self.tokens.extend(line::trim_start(line));
    }

    fn set(self, flow: &mut Flow) -> Result<(), Error> {
        let body = flow.setup.body;
        let hang = self.hang.as_deref().unwrap_or(hanging(&self.tokens));
        let left = flow.indented(line::width(hang));
        let measure =
            Measure { first_left: body.left, left, right: body.right, alignment: flow.prose };
        flow.paragraph(&self.tokens, measure)
    }
}

fn indent(line: &[Token]) -> &[Token] {
    &line[..line.len() - line::trim_start(line).len()]
}

/// What a wrapped line's rest lines up after: the indent, and a list item's bullet or number.
fn hanging(line: &[Token]) -> &[Token] {
    let words = line::trim_start(line);
    let first: Vec<char> = words
        .iter()
        .take_while(|token| !token.is_space())
        .take(5)
        .map(|token| token.cell.character)
        .collect();
    let is_marker = match first[..] {
        ['-' | '*' | '+' | '•'] | ['a'..='z', ')'] | ['(', _, ')'] => true,
        [ref digits @ .., '.' | ')'] => {
            (1..=3).contains(&digits.len()) && digits.iter().all(char::is_ascii_digit)
        }
        _ => false,
    };
    let text = if is_marker { line::trim_start(&words[first.len()..]) } else { words };
    &line[..line.len() - text.len()]
}

/// Three spaces between words mean a table.
fn has_columns(line: &[Token]) -> bool {
    line[hanging(line).len()..].windows(3).any(|run| run.iter().all(Token::is_space))
}
