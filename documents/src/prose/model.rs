//! Running text and its structure, whatever format it came in.
//!
//! A document is a flat sequence of [`Block`]s, so that it can be set as it is read. What nests,
//! such as a list's item, lies between a [`Block::Open`] and its [`Block::Close`].

use std::rc::Rc;

use crate::Error;
use crate::style::{Align, Style};

/// Empty ones included.
const MOST_TABLE_CELLS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Block {
    /// Levels run from 1, the highest, to 6.
    Heading {
        level: u8,
        text: Text,
    },
    Paragraph(Paragraph),
    /// Lines whose spaces and ends must be kept. Tabs are expanded.
    Code(Vec<String>),
    Table(Table),
    /// A line across the page, between sections.
    Rule,
    /// The writer asked for a new page.
    PageBreak,
    /// The original's page of this number begins, or began within the block before this one.
    PrintPage(u32),
    Open(Container),
    /// Ends the innermost container that is open.
    Close,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Container {
    Quotation,
    /// An item of a list. It is nested as deep as there are items open.
    Item {
        marker: Marker,
        /// How deep the items of its outermost list go, from 1.
        levels: u8,
    },
    /// A footnote or an endnote, with the label of its [`Inline::NoteMark`].
    Note(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Marker {
    Bullet,
    /// As it is printed, such as `2.` or `(b)`. It is empty for an item with no marker.
    Label(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paragraph {
    pub text: Text,
    pub align: Align,
    /// Whether it follows the block before with no space, as in an address or a compact list.
    pub is_tight: bool,
}

/// It neither begins nor ends with a space, and has no tab or line end.
pub type Text = Vec<Inline>;

#[derive(Clone, Debug, PartialEq)]
pub enum Inline {
    Run(Run),
    /// A line end that the writer asked for.
    Break,
    /// Where the words before it lead. There is none if they are the address themselves.
    Link(String),
    NoteMark(String),
    Picture(Picture),
    Formula(Formula),
}

/// Characters of one style. A no-break space is kept as one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    pub text: String,
    pub style: Style,
    pub is_code: bool,
    /// A BCP 47 tag, if the document gives one.
    pub language: Option<Rc<str>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// Empty if the writer gave none.
    pub description: String,
    /// A path or an address, as the document has it. No reader follows it.
    pub link: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// A whole `<math>` element.
    pub mathml: String,
    /// The same on one line, such as `(a + b)/2`, for devices that have no notation of their own.
    pub linear: Vec<Run>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    /// Every row spans the same number of columns. A place with nothing in it has an empty cell.
    pub rows: Vec<Vec<Cell>>,
    /// How many of the rows are headings of columns.
    pub header_rows: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub text: Text,
    pub align: Align,
    /// How many columns it takes, from 1.
    pub span: usize,
}

impl Block {
    pub fn paragraph(text: Text) -> Self {
        Self::Paragraph(Paragraph { text, ..Paragraph::default() })
    }
}

impl Inline {
    pub fn plain(text: impl Into<String>) -> Self {
        Self::styled(text, Style::default())
    }

    pub fn styled(text: impl Into<String>, style: Style) -> Self {
        Self::Run(Run { text: text.into(), style, ..Run::default() })
    }
}

impl Table {
    pub(crate) fn check_size(cells: usize) -> Result<(), Error> {
        if cells <= MOST_TABLE_CELLS {
            return Ok(());
        }
        Err(Error::Limit(
            "The document's tables have over a million cells. Print it in parts.".into(),
        ))
    }

    pub fn columns(&self) -> usize {
        self.rows.first().map_or(0, |row| row.iter().map(|cell| cell.span).sum())
    }
}

impl Cell {
    pub fn new(text: Text) -> Self {
        Self { text, align: Align::Left, span: 1 }
    }
}

/// The characters of its runs and formulas, with `\n` for a break.
pub fn characters(text: &[Inline]) -> String {
    let mut all = String::new();
    for inline in text {
        match inline {
            Inline::Run(run) => all.push_str(&run.text),
            Inline::Formula(formula) => all.extend(formula.linear.iter().map(|run| &*run.text)),
            Inline::Break => all.push('\n'),
            Inline::Link(_) | Inline::NoteMark(_) | Inline::Picture(_) => {}
        }
    }
    all
}
