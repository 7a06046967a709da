//! The ways in which one text can be spelled in Unicode.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// Accents are composed, every space is an ordinary one, and joiners are gone.
    #[default]
    Simple,
    /// For devices that shape or translate text, and need all that the writer put in it.
    AsWritten,
}

impl Spelling {
    /// What stands for `character`, accents aside. `None` if it leaves no mark and takes no room.
    pub fn of(self, character: char) -> Option<char> {
        match character {
            ' '..='~' => Some(character),
            // Delete, the soft hyphen and the byte-order mark.
            '\x7f' | '\u{ad}' | '\u{feff}' => None,
            _ if is_no_break_space(character) && self == Self::AsWritten => Some(character),
            _ if character.is_whitespace() => Some(' '),
            _ if character.is_control() => None,
            // These only steer joining, direction or emoji.
            '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{fe00}'..='\u{fe0f}' => (self == Self::AsWritten).then_some(character),
            _ => Some(character),
        }
    }

    /// `text` in this spelling, except that no-break spaces stay, for a line breaker to see.
    pub fn apply(self, text: &str) -> String {
        let respell = |c: char| if is_no_break_space(c) { Some(c) } else { self.of(c) };
        let characters = text.chars().filter_map(respell);
        if self == Self::Simple && !text.is_ascii() {
            characters.nfc().collect()
        } else {
            characters.collect()
        }
    }
}

pub fn is_no_break_space(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}')
}
