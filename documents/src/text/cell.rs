//! Lines of text as a printing terminal has them: a character in each column.

use crate::style;

/// A character with all that the text's control codes said of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter {
    pub character: char,
    /// Another character struck over it after a backspace, as in nroff's bullet.
    pub over: Option<char>,
    pub style: style::Style,
    /// Its advance in 1/120 in, if the text set a pitch.
    pub pitch: Option<u8>,
}

impl Letter {
    pub fn new(character: char, style: style::Style) -> Self {
        Self { character, over: None, style, pitch: None }
    }

    pub fn plain(character: char) -> Self {
        Self::new(character, style::Style::default())
    }

    pub fn is_space(&self) -> bool {
        self.character == ' '
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    /// Tabs are expanded, and blanks at the end are gone.
    pub letters: Vec<Letter>,
    /// How many half lines lower it is than the line feed alone would put it.
    pub drop: i32,
    /// The feed after it in 1/48 in, if the text set a line pitch.
    pub spacing: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Typed {
    Line(Line),
    PageBreak,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub bold: bool,
    /// Italics too, as a typist would.
    pub underline: bool,
}

/// A [`Letter`] for a device that has only bold and underline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub character: char,
    pub over: Option<char>,
    pub style: Style,
}

impl Cell {
    pub fn plain(character: char) -> Self {
        Letter::plain(character).into()
    }
}

impl From<Letter> for Cell {
    /// What is struck out gets a hyphen over it.
    fn from(Letter { character, over, style, .. }: Letter) -> Self {
        let over = over.or(style.is_struck_out.then_some('-'));
        let underline = style.is_underlined || style.is_italic;
        Self { character, over, style: Style { bold: style.is_bold, underline } }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Line(Vec<Cell>),
    PageBreak,
}

impl From<Typed> for Item {
    fn from(typed: Typed) -> Self {
        match typed {
            Typed::Line(line) => Self::Line(line.letters.into_iter().map(Cell::from).collect()),
            Typed::PageBreak => Self::PageBreak,
        }
    }
}

/// A line's characters without their styles.
pub fn plain(cells: &[Cell]) -> String {
    cells.iter().flat_map(|cell| std::iter::once(cell.character).chain(cell.over)).collect()
}
