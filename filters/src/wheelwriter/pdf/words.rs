//! Words measured in the wheel's letters, and lines made of them.

use std::ops::Range;

use platen_documents::pdf::text::{Script, Span, Word};
use platen_protocol::units::CarriageSteps;
use unicode_normalization::char::is_combining_mark;

use super::fit::across;
use crate::wheelwriter::Setup;
use crate::wrap::line_length;

/// A leader or a blank is never shorter than this many characters.
const SHORTEST_FILLER: i32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct TypedWord {
    pub spans: Vec<Span>,
    /// From the sheet's edge once its line is placed, and until then from the line's start.
    pub left: CarriageSteps,
    pub width: CarriageSteps,
    /// What a leader or a blank is made of, and how long it was on the page.
    pub filler: Option<(char, CarriageSteps)>,
}

impl TypedWord {
    pub fn new(word: &Word, setup: &Setup) -> Self {
        let filler = word.filler().map(|mark| (mark, across(word.right - word.left)));
        Self { filler, ..Self::of_spans(word.spans.clone(), setup) }
    }

    fn of_spans(spans: Vec<Span>, setup: &Setup) -> Self {
        let width = CarriageSteps(spans.iter().map(|span| setup.width(&span.text).0).sum());
        Self { spans, left: CarriageSteps::ZERO, width, filler: None }
    }

    pub fn right(&self) -> CarriageSteps {
        self.left + self.width
    }

    /// The width of its longest part, if it were cut after each slash and hyphen between letters.
    pub fn longest_part(&self, setup: &Setup) -> CarriageSteps {
        let [Span { text, .. }] = &self.spans[..] else { return self.width };
        if !text.contains(['/', '-']) || text.contains(|it: char| it.is_numeric()) {
            return self.width;
        }
        text.split_inclusive(['/', '-']).map(|part| setup.width(part)).max().unwrap_or(self.width)
    }

    /// Makes a filler as long as `width` allows. A leader's dots are spaced, which halves its time.
    pub fn refill(&mut self, width: CarriageSteps, setup: &Setup) {
        let Some((mark, _)) = self.filler else { return };
        let unit = if mark == '.' { ". " } else { "_" };
        self.width = width.max(setup.advance() * SHORTEST_FILLER);
        let count = (self.width.0 / setup.width(unit).0.max(1)).max(1);
        self.spans.truncate(1);
        self.spans[0].text = unit.repeat(count as usize);
        self.width = self.width.max(setup.width(&self.spans[0].text));
    }

    /// Cuts a word that is longer than `room`, after punctuation where it can.
    pub fn cut(self, room: CarriageSteps, setup: &Setup) -> Vec<Self> {
        if self.width <= room {
            return vec![self];
        }
        let letters = self.letters(room, setup);
        let (mut parts, mut rest) = (Vec::new(), &letters[..]);
        while !rest.is_empty() {
            let widths = || rest.iter().map(|letter| setup.width(&letter.text).0);
            let most = line_length(widths(), room.0, |_| true).unwrap_or(1);
            let is_pause = |at: usize| {
                "/-_.,".contains(&rest[at - 1].text)
                    && (at > most / 2 || widths().skip(at).take(2 * most).sum::<i32>() <= room.0)
            };
            let count = line_length(widths(), room.0, is_pause).unwrap_or(most);
            parts.push(Self::of_spans(rest[..count].to_vec(), setup));
            rest = &rest[count..];
        }
        parts
    }

    /// Each letter with its accents. A stand-in that is wider than `room` is spelled out.
    fn letters(&self, room: CarriageSteps, setup: &Setup) -> Vec<Span> {
        let mut letters: Vec<Span> = Vec::new();
        for Span { text, style } in &self.spans {
            for character in text.chars() {
                let glyph = setup.font.glyph(character);
                let letter = |character: char| Span { text: character.into(), style: *style };
                match (letters.last_mut(), &glyph.stand_in) {
                    (Some(last), _) if is_combining_mark(character) && glyph.width.0 == 0 => {
                        last.text.push(character);
                    }
                    (_, Some(stand_in)) if glyph.width > room => {
                        setup.font.note_replaced([character]);
                        letters.extend(stand_in.chars().map(letter));
                    }
                    _ => letters.push(letter(character)),
                }
            }
        }
        letters
    }
}

/// At least one word, from left to right.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedLine(pub Vec<TypedWord>);

impl TypedLine {
    pub fn span(&self) -> Range<CarriageSteps> {
        self.0[0].left..self.0[self.0.len() - 1].right()
    }

    pub fn shift(&mut self, by: CarriageSteps) {
        self.0.iter_mut().for_each(|word| word.left += by);
    }

    pub fn has(&self, script: Script) -> bool {
        self.0.iter().flat_map(|word| &word.spans).any(|span| span.style.script == script)
    }

    /// Widens the spaces after the first `fixed` words so that the line ends at `right`, unless
    /// each would grow by more than `most`.
    pub fn justify(&mut self, fixed: usize, right: CarriageSteps, most: CarriageSteps) {
        let (slack, gaps) = ((right - self.span().end).0, self.0.len() as i32 - 1 - fixed as i32);
        if gaps > 0 && (0..=most.0 * gaps).contains(&slack) {
            for (gap, word) in (0..).zip(&mut self.0[fixed..]) {
                word.left += CarriageSteps(slack * gap / gaps);
            }
        }
    }

    /// Lengthens its fillers in proportion, so that the line ends at `right`.
    pub fn fill_to(&mut self, right: CarriageSteps, setup: &Setup) {
        let length =
            |word: &TypedWord| word.filler.map_or(0, |(_, length)| i64::from(length.0.max(1)));
        let mut lengths: i64 = self.0.iter().map(length).sum();
        let (mut slack, mut moved) = (i64::from((right - self.span().end).0), CarriageSteps::ZERO);
        for word in &mut self.0 {
            word.left += moved;
            if word.filler.is_some() && slack > 0 {
                let share = slack * length(word) / lengths;
                (slack, lengths) = (slack - share, lengths - length(word));
                word.refill(word.width + CarriageSteps(share as i32), setup);
                moved += CarriageSteps(share as i32);
            }
        }
    }
}

/// Where the lines of a paragraph begin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indents {
    pub first: CarriageSteps,
    /// Where the word after a list's marker begins.
    pub tab: CarriageSteps,
    pub rest: CarriageSteps,
}

/// Fills lines of `width` with words, each after a gap of at least the one given with it.
pub fn wrap(
    words: impl IntoIterator<Item = (CarriageSteps, TypedWord)>,
    indents: Indents,
    width: CarriageSteps,
    setup: &Setup,
) -> Vec<TypedLine> {
    let mut all: Vec<(CarriageSteps, TypedWord)> = Vec::new();
    for (gap, word) in words {
        let deepest = if all.is_empty() { indents.first.max(indents.rest) } else { indents.rest };
        // A word that fits only without the indent goes without.
        let room = if word.width <= width { width } else { (width - deepest).max(setup.advance()) };
        all.extend(word.cut(room, setup).into_iter().map(|part| (gap, part)));
    }
    let (mut lines, mut rest) = (Vec::new(), &all[..]);
    while let [(_, first), ..] = rest {
        let (indent, tab) = if lines.is_empty() {
            (indents.first, indents.tab)
        } else {
            (indents.rest, CarriageSteps::ZERO)
        };
        let start = indent.min(width - first.width).max(CarriageSteps::ZERO);
        let lead = |at: usize| match at {
            0 => start,
            1 => rest[1].0.max(tab - start - first.width),
            _ => rest[at].0,
        };
        // A leader goes with the page number that follows it.
        let may_break_before = |at: usize| !matches!(rest[at - 1].1.filler, Some(('.', _)));
        let widths = (0..rest.len()).map(|at| (lead(at) + rest[at].1.width).0);
        let count =
            line_length(widths, width.0, may_break_before).unwrap_or_else(|fitting| fitting.max(1));
        let mut end = CarriageSteps::ZERO;
        let placed = |at: usize| {
            let word = TypedWord { left: end + lead(at), ..rest[at].1.clone() };
            end = word.right();
            word
        };
        lines.push(TypedLine((0..count).map(placed).collect()));
        rest = &rest[count..];
    }
    lines
}
