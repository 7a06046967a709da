//! Braille as a text file: how to tell it from print, and how its cells are spelled.

use platen_documents::Document;
use platen_documents::text::{self, Item};
use platen_protocol::braille::Cell;
use platen_protocol::braille::cell::unicode_pattern;

use super::changes::Changes;
use super::louis::DisplayTable;
use super::tables;
use super::word::FULL;
use crate::options::Options;
use crate::{Error, Job};

const EXTENSIONS: [&str; 3] = ["brf", "brl", "bra"];
const TYPES: [&str; 2] = ["application/vnd.cups-brf", "application/vnd.cups-ubrl"];
const LATIN_1_NO_BREAK_SPACE: u8 = 0xa0;
/// Some programs that write BRF in lower case shift `_` along with the rest.
const LOWER_CASE_UNDERSCORE: u8 = 0x7f;
/// BRF has at least this many words that print would hardly have, and one in so many of all.
const FEWEST_TELLING_WORDS: usize = 3;
const MOST_WORDS_FOR_EACH_TELLING: usize = 20;

pub enum Spelling {
    /// North American braille ASCII, in either case.
    Ascii,
    Table(DisplayTable),
}

impl Spelling {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let files = tables::display_tables(options)?;
        if files.is_empty() {
            return Ok(Self::Ascii);
        }
        DisplayTable::compile(&files).map(Self::Table).map_err(|why| {
            Error::Document(format!(
                "liblouis can't use the display table: {why}. Choose another with -o LibLouis=TABLE.dis."
            ))
        })
    }

    /// The subject of a sentence.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ascii => "Braille ASCII",
            Self::Table(_) => "The display table",
        }
    }

    /// Unicode braille is taken too. Anything else becomes a full cell.
    pub fn cell(&self, character: char, changes: &mut Changes) -> Cell {
        let cell = match (unicode_pattern(character), self) {
            (Some(dots), _) => Some(changes.cell(dots)),
            (None, _) if character == ' ' => Some(Cell::BLANK),
            (None, Self::Ascii) => Cell::from_ascii(character),
            (None, Self::Table(table)) => {
                let cases =
                    [character, character.to_ascii_lowercase(), character.to_ascii_uppercase()];
                cases.into_iter().find_map(|own| table.dots(own)).map(|dots| changes.cell(dots))
            }
        };
        cell.unwrap_or_else(|| {
            changes.stand_ins.insert(character.into(), FULL.unicode().into());
            FULL
        })
    }
}

/// Whether its name or its type says that it is BRF. Browsers add `.txt` to a download.
pub fn is_labelled(document: &Document) -> bool {
    let name = document.name().to_ascii_lowercase();
    let inner = name.strip_suffix(".txt").and_then(|name| name.rsplit_once('.'));
    document.is_labelled(&EXTENSIONS, &TYPES)
        || inner.is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

/// Whether a text begins as BRF does: in one case, with braille's capital signs, numbers and
/// punctuation, and without the commas and full stops of print.
pub fn looks_like(head: &[u8]) -> bool {
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let has = |is_of_case: fn(&u8) -> bool| head.iter().any(is_of_case);
    let is_plain = head.iter().all(|&byte| byte.is_ascii() || byte == LATIN_1_NO_BREAK_SPACE);
    if !is_plain || (has(u8::is_ascii_lowercase) && has(u8::is_ascii_uppercase)) {
        return false;
    }
    let (mut words, mut print, mut capitals, mut others) = (0, 0, 0, 0);
    for word in head.to_ascii_lowercase().split(u8::is_ascii_whitespace).filter(|w| !w.is_empty()) {
        words += 1;
        let is_digit = |byte: &u8| (b'a'..=b'j').contains(byte);
        match word {
            [.., b'a'..=b'z' | b'0'..=b'9', b',' | b'.']
            | [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => print += 1,
            [b',', rest @ ..] | [b'8' | b'7', b',', rest @ ..] if is_capitalised(rest) => {
                capitals += 1
            }
            [b'#', digits @ ..] if !digits.is_empty() && digits.iter().all(is_digit) => others += 1,
            [.., b'a'..=b'z', b'1' | b'4'] => others += 1,
            _ => {}
        }
    }
    let telling = capitals + others;
    capitals > 0
        && others > 0
        && telling >= FEWEST_TELLING_WORDS.max(words / MOST_WORDS_FOR_EACH_TELLING)
        && print * 4 < telling
}

/// Whether this could follow a capital sign, and is not the rest of a row with commas between.
fn is_capitalised(rest: &[u8]) -> bool {
    let word = rest.strip_prefix(b",").unwrap_or(rest);
    !word.is_empty() && !word.contains(&b',')
}

/// Whether a text has Unicode braille and no print. Of most texts, only a line is read.
pub fn is_unicode_braille(document: &mut Document, job: &mut Job) -> Result<bool, Error> {
    let mut has_braille = false;
    for item in text::lines(document, job)? {
        let Item::Line(cells) = item? else { continue };
        if cells
            .iter()
            .any(|cell| cell.character != ' ' && unicode_pattern(cell.character).is_none())
        {
            return Ok(false);
        }
        has_braille |= !cells.is_empty();
    }
    Ok(has_braille)
}

/// Settles two bytes that the text reader would guess an encoding from, or drop.
pub fn as_plain_ascii(document: &mut Document) -> Result<Option<Document>, Error> {
    let settled = |byte| match byte {
        LATIN_1_NO_BREAK_SPACE => Some(b' '),
        LOWER_CASE_UNDERSCORE => Some(b'_'),
        _ => byte.is_ascii().then_some(byte),
    };
    let bytes: Option<Vec<u8>> = document.bytes()?.into_iter().map(settled).collect();
    bytes.map(|bytes| Document::from_reader(&bytes[..])).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brf_is_told_from_print_in_one_case() {
        for brf in ["  ,! ,POND IS #AB YE>S OLD4", ",she sd1 8,come 9 %e sd40 ,x was l4\r\n\x0c"] {
            assert!(looks_like(brf.as_bytes()), "{brf}");
        }
        for print in [
            "MEET AT GATE B4, THEN GO TO A1. BRING #2 PENCILS.",
            "#fff #abc #bad mp4 ipv4 h1",
            ",a,b1\n,c,d4\n,e,f1\n",
            "select a1\n ,b\n ,c\nfrom t where x > 100",
            "The ,pond is #ab years old4 ,now",
        ] {
            assert!(!looks_like(print.as_bytes()), "{print}");
        }
    }
}
