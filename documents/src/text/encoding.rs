//! Finds a text's encoding, and refuses files that aren't text.

use std::fs::File;
use std::io::{BufRead, BufReader};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8};

use crate::Document;
use crate::glimpse::marked;
use crate::{Error, Request};

const MOST_TEXT_BYTES: u64 = 64 << 20;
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

pub fn open<'a>(
    document: &'a mut Document,
    request: &mut impl Request,
) -> Result<Chunks<BufReader<&'a File>>, Error> {
    if document.size()? > MOST_TEXT_BYTES {
        return Err(Error::Limit(format!(
            "The text is larger than {} MiB. Print it in parts.",
            MOST_TEXT_BYTES >> 20
        )));
    }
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
        encoding = guess(document)?;
        census = Census::take(chunks(document, encoding)?)?;
        request.warn(format!("The text is not UTF-8, and was read as {}. If letters are wrong, name its encoding with -o {OPTION}=NAME.", encoding.name()));
    }
    if census.is_binary() {
        let message = "This file has zero bytes or control codes, so it is not text, and it is not a PDF, SVG, PNG, JPEG, GIF, BMP or PNM. Print it from its own program, or save it as PDF.";
        return Err(Error::Document(message.to_owned()));
    }
    if let Some(line) = census.first_malformed_line {
        request.warn(format!("The text has {} damaged or non-{} characters, the first on line {line}. Save it again as UTF-8.", census.malformed, encoding.name()));
    }
    chunks(document, encoding)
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
        match character {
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

    fn is_binary(&self) -> bool {
        self.has_inner_zero
            || (self.controls > 1 && self.controls * 100 > self.characters * MOST_CONTROLS_PERCENT)
    }
}
