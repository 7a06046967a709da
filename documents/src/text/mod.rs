//! Plain text, however it was saved.
//!
//! Encodings, line ends, accents and kinds of space are settled here, so that every family sees
//! the same text for the same words.

mod cell;
mod encoding;
mod terminal;

use std::collections::VecDeque;
use std::fs::File;
use std::io::BufReader;

use unicode_normalization::UnicodeNormalization;

use super::Document;
use crate::{Error, Request};
pub use cell::{Cell, Item, Style, plain};
use encoding::Chunks;
use terminal::Terminal;

/// The document a line at a time. Blank lines and page breaks at its end are left out.
///
/// The whole file has been checked to be text by the time this returns.
pub fn lines<'a>(
    document: &'a mut Document,
    request: &mut impl Request,
) -> Result<Lines<'a>, Error> {
    let chunks = encoding::open(document, request)?;
    Ok(Lines {
        chunks: Some(chunks),
        parser: vte::Parser::new(),
        terminal: Terminal::default(),
        ready: VecDeque::new(),
    })
}

/// The whole document for formats with a syntax of their own, such as Markdown and XML: decoded,
/// with composed accents and `\n` line ends, but with its tabs and escapes left in.
pub fn decode(document: &mut Document, request: &mut impl Request) -> Result<String, Error> {
    let text = encoding::open(document, request)?.collect::<Result<String, _>>()?;
    let text = text
        .trim_end_matches(['\0', '\x1a'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(if unicode_normalization::is_nfc(&text) { text } else { text.nfc().collect() })
}

pub struct Lines<'a> {
    chunks: Option<Chunks<BufReader<&'a File>>>,
    parser: vte::Parser,
    terminal: Terminal,
    ready: VecDeque<Item>,
}

impl Iterator for Lines<'_> {
    type Item = Result<Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.chunks.as_mut()?.next() {
                Some(Ok(chunk)) => self.terminal.feed(&mut self.parser, &chunk),
                Some(Err(error)) => return Some(Err(error)),
                None => {
                    self.chunks = None;
                    self.terminal.finish();
                }
            }
            match self.terminal.take_items() {
                Ok(items) => self.ready = items,
                Err(error) => {
                    self.chunks = None;
                    return Some(Err(error));
                }
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

#[cfg(test)]
mod tests;
