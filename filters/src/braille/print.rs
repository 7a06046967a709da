//! A paragraph of print, as it goes to the translator.

use platen_protocol::braille::Cell;

use super::louis::{PLACEHOLDER, Typeform, UNDEFINED};
use super::word::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Character {
    pub value: char,
    pub typeform: Typeform,
    pub spacing: Spacing,
}

/// What a space does. It outlasts the character, which the table may not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Ordinary,
    NoBreak,
    /// It stands for several, which lined up columns.
    Wide,
}

/// Cells that are made elsewhere. liblouis sees a placeholder, and so still has a whole paragraph.
#[derive(Clone, Debug, Default)]
pub struct Inset {
    pub cells: Vec<(Cell, Role)>,
    pub caption: String,
}

impl Inset {
    pub fn new(cells: impl IntoIterator<Item = Cell>, role: Role, caption: &str) -> Self {
        Self {
            cells: cells.into_iter().map(|cell| (cell, role)).collect(),
            caption: caption.into(),
        }
    }
}

/// It has no space at its start, and no two together.
#[derive(Clone, Debug, Default)]
pub struct Print {
    pub characters: Vec<Character>,
    /// One for each placeholder, in their order.
    pub insets: Vec<Inset>,
}

impl Print {
    pub fn last(&self) -> Option<char> {
        self.characters.last().map(|last| last.value)
    }

    pub fn push_str(&mut self, text: &str, typeform: Typeform) {
        text.chars().for_each(|value| self.push(value, typeform));
    }

    pub fn push(&mut self, value: char, typeform: Typeform) {
        let value = match value {
            _ if is_for_layout(value) => return,
            '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => ' ',
            // liblouis gives meanings of its own to NUL and to U+FFFF.
            '\0' | '\u{ffff}' | PLACEHOLDER | UNDEFINED => char::REPLACEMENT_CHARACTER,
            _ => value,
        };
        let is_no_break = matches!(value, '\u{a0}' | '\u{2007}' | '\u{202f}');
        // French spaces these signs off, and not everyone types a no-break space there.
        let is_bound = is_no_break || (value == ' ' && self.last() == Some('«'));
        let spacing = if is_bound { Spacing::NoBreak } else { Spacing::Ordinary };
        if let (Some(space @ Character { value: ' ', .. }), '?' | '!' | ':' | ';' | '»') =
            (self.characters.last_mut(), value)
        {
            space.spacing = Spacing::NoBreak;
        }
        match self.characters.last_mut() {
            None if value.is_whitespace() => {}
            Some(last) if value.is_whitespace() && last.value.is_whitespace() => {
                if !is_no_break {
                    (last.value, last.spacing) = (' ', Spacing::Ordinary);
                }
            }
            _ => self.characters.push(Character { value, typeform, spacing }),
        }
    }

    /// Makes the space at the end two cells wide.
    pub fn widen_space(&mut self) {
        if let Some(last) = self.characters.last_mut().filter(|last| last.value == ' ') {
            last.spacing = Spacing::Wide;
        }
    }

    pub fn push_inset(&mut self, inset: Inset, typeform: Typeform) {
        let spacing = Spacing::Ordinary;
        self.characters.push(Character { value: PLACEHOLDER, typeform, spacing });
        self.insets.push(inset);
    }

    /// Before a space, keeps a table from taking the digits on both sides for one number.
    pub fn end_number(&mut self) {
        if let Some(last) = self.characters.last().filter(|last| last.value.is_ascii_digit()) {
            self.push_inset(Inset::default(), last.typeform);
        }
    }

    pub fn trim_end(&mut self) {
        self.characters.pop_if(|last| last.value.is_whitespace());
    }
}

/// Soft hyphens, word joiners and marks of direction only tell a screen where to put letters. Some
/// tables would emboss them, as a hyphen or by name.
fn is_for_layout(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'
            | '\u{2066}'..='\u{2069}' | '\u{feff}'
    )
}
