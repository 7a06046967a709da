//! A text a line at a time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::BufReader;

use super::cell::{Item, Typed};
use super::encoding::{self, Chunks};
use super::spelling::Spelling;
use super::terminal::Terminal;
use crate::{Document, Error, Request};

/// The document's lines. Blank lines and page breaks at its end are left out.
///
/// The whole file has been checked to be text by the time this returns.
pub fn typescript<'a>(
    document: &'a mut Document,
    request: &mut impl Request,
    spelling: Spelling,
) -> Result<Typescript<'a>, Error> {
    let (chunks, overprints) = encoding::open(document, request, None)?;
    Ok(Typescript {
        chunks: Some(chunks),
        terminal: Terminal::new(spelling, overprints),
        ready: VecDeque::new(),
    })
}

/// The same in the simple spelling, with no more than bold and underline.
pub fn lines<'a>(
    document: &'a mut Document,
    request: &mut impl Request,
) -> Result<Lines<'a>, Error> {
    typescript(document, request, Spelling::Simple).map(Lines)
}

pub struct Typescript<'a> {
    chunks: Option<Chunks<BufReader<&'a File>>>,
    terminal: Terminal,
    ready: VecDeque<Typed>,
}

impl Iterator for Typescript<'_> {
    type Item = Result<Typed, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.chunks.as_mut()?.next() {
                Some(Ok(chunk)) => self.terminal.feed(&chunk),
                Some(Err(error)) => return Some(Err(error)),
                None => {
                    self.chunks = None;
                    self.terminal.finish();
                }
            }
            match self.terminal.take_lines() {
                Ok(lines) => self.ready = lines,
                Err(error) => {
                    self.chunks = None;
                    return Some(Err(error));
                }
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

pub struct Lines<'a>(Typescript<'a>);

impl Iterator for Lines<'_> {
    type Item = Result<Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(Item::from))
    }
}
