//! Page numbers: where they go, and their cells.

use platen_protocol::braille::Cell;
use platen_protocol::braille::job::Line;

use super::translate::Translator;
use crate::Error;
use crate::options::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// On a line of its own.
    Margin(Edge),
    /// At the end of the first or the last line of text.
    Inline(Edge),
}

const PLACES: [(&str, Option<Place>); 5] = [
    ("None", None),
    ("TopMargin", Some(Place::Margin(Edge::Top))),
    ("TopInline", Some(Place::Inline(Edge::Top))),
    ("BottomMargin", Some(Place::Margin(Edge::Bottom))),
    ("BottomInline", Some(Place::Inline(Edge::Bottom))),
];

/// Which sheet is meant.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub braille_page: u32,
    pub print_page: u32,
    /// How many sheets before this one have held part of the print page.
    pub continuation: usize,
}

#[derive(Clone)]
pub struct Numbering {
    braille: Option<Place>,
    print: Option<Place>,
    letters_continuations: bool,
    /// The number sign, if the code has one, and then the digits 0 to 9.
    numerals: Vec<Cell>,
}

impl Numbering {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        Ok(Self {
            braille: options.keyword("BraillePageNumber", &PLACES)?.flatten(),
            print: options.keyword("PrintPageNumber", &PLACES)?.flatten(),
            letters_continuations: options.flag("ContinuePages")?,
            numerals: "#JABCDEFGHI".chars().filter_map(Cell::from_ascii).collect(),
        })
    }

    /// Takes the table's own digits, which in French, for one, are not the first ten letters.
    pub fn use_digits_of(&mut self, translator: &Translator) -> Result<(), Error> {
        let numerals = translator.cells(&('0'..='9').collect::<Vec<_>>())?.unwrap_or_default();
        if (10..=12).contains(&numerals.len()) {
            self.numerals = numerals;
        }
        Ok(())
    }

    #[must_use]
    pub fn in_the_margins(self) -> Self {
        let own_line = |(Place::Margin(edge) | Place::Inline(edge))| Place::Margin(edge);
        Self { braille: self.braille.map(own_line), print: self.print.map(own_line), ..self }
    }

    pub fn has(&self, place: Place) -> bool {
        [self.braille, self.print].contains(&Some(place))
    }

    /// The numbers that go in `place`, the print page's first.
    pub fn label(&self, place: Place, position: Position) -> Line {
        let mut label = Line::default();
        if self.print == Some(place) {
            let continuation = position.continuation.checked_sub(1);
            if let Some(index) = continuation.filter(|_| self.letters_continuations) {
                let letters =
                    char::from(b'a' + (index % 26) as u8).to_string().repeat(index / 26 + 1);
                let cells: Vec<Cell> = letters.chars().filter_map(Cell::from_ascii).collect();
                label.put(0, &cells, &letters);
            }
            self.append(position.print_page, 0, &mut label);
        }
        if self.braille == Some(place) {
            self.append(position.braille_page, usize::from(!label.is_blank()), &mut label);
        }
        label
    }

    pub fn append(&self, number: u32, gap: usize, line: &mut Line) {
        let (sign, digits) = self.numerals.split_at(self.numerals.len() - 10);
        let print = number.to_string();
        let digits = print.bytes().map(|digit| digits[usize::from(digit - b'0')]);
        let cells: Vec<Cell> = sign.iter().copied().chain(digits).collect();
        line.put(line.cells.len() + gap, &cells, &print);
    }
}
