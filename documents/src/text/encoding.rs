//! Finds a text's encoding, and refuses files that aren't text.

use std::fs::File;
use std::io::{BufRead, BufReader};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8};
use unicode_normalization::UnicodeNormalization;

use super::diablo::{is_an_unfollowed_move, takes_an_argument};
use crate::Document;
use crate::glimpse::marked;
use crate::{Error, Request};

const MOST_MIB: u64 = 64;
const OPTION: &str = "TextEncoding";
/// Text has a stray control character now and then; a tenth of random bytes are such.
const MOST_CONTROLS_PERCENT: u64 = 2;

/// Decodes a file a buffer at a time.
pub struct Chunks<R> {
    source: R,
    decoder: Option<Decoder>,
}

impl<R: BufRead> Iterator for Chunks<R> {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut decoder = self.decoder.take()?;
        let bytes = match self.source.fill_buf() {
            Ok(bytes) => bytes,
            Err(error) => return Some(Err(error.into())),
        };
        let is_last = bytes.is_empty();
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len())?);
        let (_, read, _) = decoder.decode_to_string(bytes, &mut text, is_last);
        self.source.consume(read);
        self.decoder = (!is_last).then_some(decoder);
        Some(Ok(text))
    }
}

fn chunks<'a>(
    document: &'a mut Document,
    encoding: &'static Encoding,
) -> Result<Chunks<BufReader<&'a File>>, Error> {
    Ok(Chunks { source: document.reader()?, decoder: Some(encoding.new_decoder()) })
}

/// The whole document for formats with a syntax of their own, such as XML: decoded, with composed
/// accents and `\n` line ends, but with its tabs and escapes left in.
pub fn decode(document: &mut Document, request: &mut impl Request) -> Result<String, Error> {
    let text = decode_as_written(document, request, None)?;
    Ok(if unicode_normalization::is_nfc(&text) { text } else { text.nfc().collect() })
}

/// The same with accents as they were written. `declared` is the encoding that the text names.
pub fn decode_as_written(
    document: &mut Document,
    request: &mut impl Request,
    declared: Option<&'static Encoding>,
) -> Result<String, Error> {
    let text = open(document, request, declared)?.0.collect::<Result<String, _>>()?;
    let text = without_colours(text.trim_end_matches(['\0', '\x1a']));
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Text that was copied from a terminal may have its SGR escapes still in it.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next();
    let rests = pieces.map(|piece| {
        let after_numbers = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        after_numbers.strip_prefix('m').unwrap_or(piece)
    });
    first.into_iter().chain(rests).collect()
}

/// The text, and whether a carriage return alone means an overprint in it.
pub fn open<'a>(
    document: &'a mut Document,
    request: &mut impl Request,
    declared: Option<&'static Encoding>,
) -> Result<(Chunks<BufReader<&'a File>>, bool), Error> {
    document.check_size("text", MOST_MIB, "Print it in parts")?;
    if matches!(document.head(), [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(Error::Document(
            "The text is in UTF-32, which Platen doesn't read. Save it as UTF-8.".to_owned(),
        ));
    }
    let named = |label: &str| {
        let known = Encoding::for_label_no_replacement(label.as_bytes());
        known.ok_or_else(|| {
            Error::option(
                OPTION,
                label,
                "a name such as utf-8, windows-1252, iso-8859-2, koi8-r, macintosh or shift_jis",
            )
        })
    };
    let given = request.option(OPTION).map(named).transpose()?;
    let known = marked(document.head()).or(given);
    let mut encoding = known.unwrap_or(UTF_8);
    let mut census = Census::take(chunks(document, encoding)?)?;
    // Where most of what isn't ASCII fails as UTF-8, the file is in a legacy code page.
    if known.is_none() && census.malformed > census.beyond_ascii && !census.is_binary() {
        let declared = declared.filter(|declared| *declared != UTF_8);
        encoding = declared.map_or_else(|| guess(document), Ok)?;
        census = Census::take(chunks(document, encoding)?)?;
        if declared.is_none() {
            request.warn(format!("The text is not UTF-8, and was read as {}. If letters are wrong, name its encoding with -o {OPTION}=NAME.", encoding.name()));
        }
    }
    if census.is_binary() {
        let message = "This file has zero bytes or control codes, so it is not text, and it is no document or picture that Platen knows. Print it from its own program, or save it as PDF.";
        return Err(Error::Document(message.to_owned()));
    }
    if let Some(line) = census.first_malformed_line {
        request.warn(format!("The text has {} damaged or non-{} characters, the first on line {line}. Save it again as UTF-8.", census.malformed, encoding.name()));
    }
    if census.has_unfollowed_moves {
        request.warn("The text has a printer's codes for graphics, backward printing or vertical jumps, which aren't followed, so parts may be out of place. Have its program print for a plain printer.");
    }
    Ok((chunks(document, encoding)?, census.overprints()))
}

fn guess(document: &mut Document) -> Result<&'static Encoding, Error> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // Plain ASCII lines say nothing, and a few thousand others are plenty.
    let lines = document
        .reader()?
        .split(b'\n')
        .filter(|line| !line.as_ref().is_ok_and(|line| line.is_ascii()));
    for line in lines.take(2000) {
        detector.feed(&line?, false);
        detector.feed(b"\n", false);
    }
    Ok(detector.guess(None, Utf8Detection::Deny))
}

#[derive(Default)]
struct Census {
    characters: u64,
    newlines: u64,
    beyond_ascii: u64,
    malformed: u64,
    first_malformed_line: Option<u64>,
    controls: u64,
    /// The last two characters, the later last.
    recent: [char; 2],
    returns_with_feed: u64,
    returns_alone: u64,
    has_unfollowed_moves: bool,
    /// Zero bytes are allowed only as padding at the end.
    is_in_padding: bool,
    has_inner_zero: bool,
}

impl Census {
    fn take(chunks: impl Iterator<Item = Result<String, Error>>) -> Result<Self, Error> {
        let mut census = Self::default();
        for chunk in chunks {
            chunk?.chars().for_each(|character| census.count(character));
            if census.has_inner_zero {
                break;
            }
        }
        Ok(census)
    }

    fn count(&mut self, character: char) {
        self.has_inner_zero |= self.is_in_padding && character != '\0';
        self.characters += 1;
        let [earlier, last] = self.recent;
        self.recent = [last, character];
        let is_in_a_code = (last == '\x1b' && takes_an_argument(character))
            || (earlier == '\x1b' && takes_an_argument(last));
        self.has_unfollowed_moves |= last == '\x1b' && is_an_unfollowed_move(character);
        if last == '\r' && earlier != '\x1f' && character != '\r' {
            *if character == '\n' {
                &mut self.returns_with_feed
            } else {
                &mut self.returns_alone
            } += 1;
        }
        match character {
            _ if is_in_a_code => {}
            '\0' => self.is_in_padding = true,
            '\n' => self.newlines += 1,
            ' '..='~' | '\x07'..='\x0f' | '\x1a' | '\x1b' => {}
            char::REPLACEMENT_CHARACTER => {
                self.malformed += 1;
                self.first_malformed_line.get_or_insert(self.newlines + 1);
            }
            _ if character.is_ascii() => self.controls += 1,
            _ => self.beyond_ascii += 1,
        }
    }

    /// Where lines end in CR LF. An old Mac's text may have one at its end, from another editor.
    fn overprints(&self) -> bool {
        self.returns_with_feed * 2 > self.newlines
            && self.returns_alone <= self.returns_with_feed * 4
    }

    fn is_binary(&self) -> bool {
        self.has_inner_zero
            || (self.controls > 1 && self.controls * 100 > self.characters * MOST_CONTROLS_PERCENT)
    }
}
