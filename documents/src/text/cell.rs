//! Lines of text as a printing terminal has them: a character in each column.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub bold: bool,
    /// Italics too, as a typist would.
    pub underline: bool,
}

/// One column of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub character: char,
    /// Another character struck over it after a backspace, as in nroff's bullet.
    pub over: Option<char>,
    pub style: Style,
}

impl Cell {
    pub fn plain(character: char) -> Self {
        Self { character, over: None, style: Style::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    /// Tabs are expanded, and blanks at the end are gone.
    Line(Vec<Cell>),
    PageBreak,
}

/// A line's characters without their styles.
pub fn plain(cells: &[Cell]) -> String {
    cells.iter().flat_map(|cell| std::iter::once(cell.character).chain(cell.over)).collect()
}
