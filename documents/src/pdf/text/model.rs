//! The parts of a page, from the smallest to the largest.

use kurbo::Rect;

pub use crate::style::{Align, Script, Style};

/// What stands for a glyph whose font doesn't say which character it is.
pub const UNKNOWN: char = char::REPLACEMENT_CHARACTER;
/// How far a line's box reaches above and below its baseline, in ems.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.2;
/// Signs that go with a number.
const UNITS: &str = ",+%$£€¥()/:";
const BULLETS: &str = "•◦▪▫■□●○‣⁃∙·◆◇❖➢➤►▸✓✔☐☑☒◉";

/// Letters of one style.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub spans: Vec<Span>,
    pub left: f64,
    pub right: f64,
    /// That of its row, which words that are nearly level share.
    pub baseline: f64,
    pub own_baseline: f64,
    /// The font's size: one em.
    pub size: f64,
    /// The width of every letter, in a monospaced font.
    pub cell: Option<f64>,
    /// Whether the PDF has a space character after it. TeX and groff write none.
    pub is_spaced: bool,
}

impl Word {
    pub fn characters(&self) -> impl DoubleEndedIterator<Item = char> {
        self.spans.iter().flat_map(|span| span.text.chars())
    }

    pub fn text(&self) -> String {
        self.characters().collect()
    }

    pub fn bounds(&self) -> Rect {
        let (top, bottom) =
            (self.baseline - ASCENT * self.size, self.baseline + DESCENT * self.size);
        Rect::new(self.left, top, self.right, bottom)
    }

    /// The character that it repeats, if it is a leader or a blank to fill in.
    pub fn filler(&self) -> Option<char> {
        let first = self.characters().next().filter(|first| "._".contains(*first))?;
        (self.characters().all(|other| other == first) && self.characters().count() > 4)
            .then_some(first)
    }

    pub(in crate::pdf) fn is_bullet(&self) -> bool {
        self.characters().count() == 1 && self.characters().all(|only| BULLETS.contains(only))
    }

    /// Whether it looks like the label of a list's item: a bullet, a dash, `2.`, `(b)` or `[7]`.
    pub(in crate::pdf) fn is_marker(&self) -> bool {
        if self.characters().nth(7).is_some() {
            return false;
        }
        let text = self.text();
        let label = text.trim_start_matches(['(', '[']).strip_suffix(['.', ')', ']']);
        let counts = |label: &str| {
            (label.starts_with(|first: char| first.is_ascii_digit())
                && label.chars().all(|letter| letter.is_ascii_digit() || letter == '.'))
                || label.chars().all(|letter| "ivx".contains(letter))
                || label.len() == 1
        };
        self.is_bullet()
            || ["-", "–", "—", "*"].contains(&text.as_str())
            || label.is_some_and(|label| !label.is_empty() && counts(label))
    }

    pub(in crate::pdf) fn is_tick_box(&self) -> bool {
        ["[ ]", "[x]", "( )", "(x)", "☐", "☑", "☒", "◉"]
            .iter()
            .any(|text| self.characters().eq(text.chars()))
    }

    /// Whether it is a number, a mark or a dash for nothing, which says little without its head.
    pub fn is_value(&self) -> bool {
        let level = self.spans.iter().filter(|span| span.style.script == Script::Normal);
        let characters = level.flat_map(|span| span.text.chars());
        let is_telling = |it: char| it.is_ascii_digit() || ".-−–—…✓✔✗✘".contains(it);
        (characters.clone().all(|it| is_telling(it) || UNITS.contains(it))
            && characters.clone().any(is_telling))
            || self.characters().eq(['X'])
            || self.is_tick_box()
    }

    /// Whether it ends a sentence, apart from closing quotes and the marks of notes.
    pub(in crate::pdf) fn ends_sentence(&self) -> bool {
        let level = self.spans.iter().filter(|span| span.style.script == Script::Normal);
        let last = level.flat_map(|span| span.text.chars()).rfind(|it| !"\"'”’»)".contains(*it));
        last.is_some_and(|last| ".:?!。؟।".contains(last))
    }

    pub(super) fn ends_with(&self, characters: &str) -> bool {
        self.characters().next_back().is_some_and(|last| characters.contains(last))
    }

    pub(super) fn append(&mut self, spans: impl IntoIterator<Item = Span>) {
        for span in spans {
            match self.spans.last_mut() {
                Some(last) if last.style == span.style => last.text.push_str(&span.text),
                _ => self.spans.push(span),
            }
        }
    }
}

/// What a line's end becomes when the next line is joined to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Space,
    /// Nothing: the line ends in a hyphen or dash that belongs to the text.
    Joined,
    /// The line ends in a hyphen that is there only because a word was divided.
    Divided,
}

/// Words on one baseline with no gutter between them. It has at least one.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub words: Vec<Word>,
    pub bounds: Rect,
    pub baseline: f64,
    /// The size of most of its words.
    pub size: f64,
    pub ending: Ending,
}

impl Line {
    pub(super) fn new(words: Vec<Word>) -> Self {
        let baseline = words[0].baseline;
        let size = super::median(words.iter().map(|word| word.size)).unwrap_or_default();
        let right = words.iter().map(|word| word.right).fold(words[0].left, f64::max);
        let bounds =
            Rect::new(words[0].left, baseline - ASCENT * size, right, baseline + DESCENT * size);
        Self { words, bounds, baseline, size, ending: Ending::Space }
    }

    pub fn text(&self) -> String {
        self.words.iter().map(Word::text).collect::<Vec<_>>().join(" ")
    }

    /// The width of every letter, if all are in one monospaced size.
    pub fn cell(&self) -> Option<f64> {
        let cell = self.words[0].cell?;
        let is_same = |word: &Word| word.cell.is_some_and(|its| super::near(its, cell, 0.05));
        self.words.iter().all(is_same).then_some(cell)
    }

    /// Whether its first word labels an item of a list.
    pub fn has_marker(&self) -> bool {
        self.words.len() > 1 && self.words[0].is_marker()
    }

    /// Whether it has nothing but values and their signs.
    pub fn is_values(&self) -> bool {
        let is_unit = |word: &Word| word.characters().all(|it| UNITS.contains(it));
        self.words.iter().all(|word| word.is_value() || is_unit(word))
            && self.words.iter().any(Word::is_value)
    }

    pub(super) fn last_word(&self) -> &Word {
        &self.words[self.words.len() - 1]
    }

    pub(in crate::pdf) fn is_bold(&self) -> bool {
        self.words.iter().flat_map(|word| &word.spans).all(|span| span.style.is_bold)
    }

    pub(super) fn starts_small(&self) -> bool {
        self.words[0].characters().next().is_some_and(char::is_lowercase)
    }

    /// Whether it starts in a script without capitals, where any line may carry on a sentence.
    pub(super) fn is_uncased(&self) -> bool {
        let first = self.words[0].characters().next();
        first.is_some_and(|first| {
            first.is_alphabetic() && !first.is_lowercase() && !first.is_uppercase()
        })
    }

    /// How many words it has. Chinese, Japanese and Thai have one in every few characters.
    pub(super) fn word_count(&self) -> usize {
        let unspaced = if self.is_uncased() { self.bounds.width() / self.size / 3.0 } else { 0.0 };
        self.words.len().max(unspaced as usize)
    }
}

/// A paragraph, a heading or a table's cell: lines that were broken only for lack of room.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// At least one.
    pub lines: Vec<Line>,
    pub bounds: Rect,
    pub align: Align,
    /// Whether its lines were stretched to end level.
    pub is_justified: bool,
    /// For a number lined up on its decimal point, how many characters fewer than the column's
    /// longest fraction it has. It is ranged right, and `bounds` takes in the empty places.
    pub empty_places: usize,
}

impl Block {
    pub fn of_line(line: Line) -> Self {
        Self {
            bounds: line.bounds,
            lines: vec![line],
            align: Align::Left,
            is_justified: false,
            empty_places: 0,
        }
    }
}

/// A picture or a drawing.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub bounds: Rect,
    /// Where words lie on it. They are in blocks too.
    pub labels: Vec<Rect>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub left: f64,
    pub right: f64,
    /// In reading order.
    pub blocks: Vec<Block>,
    /// Level and upright lines, as rectangles of no height or no width.
    pub rules: Vec<Rect>,
    pub figures: Vec<Figure>,
}

/// A stretch of the page with one column, or with several that are read one after the other.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub columns: Vec<Column>,
}

impl Band {
    pub fn bounds(&self) -> Rect {
        let parts = self.columns.iter().flat_map(|column| {
            let blocks = column.blocks.iter().map(|block| block.bounds);
            let figures = column.figures.iter().map(|figure| figure.bounds);
            blocks.chain(figures).chain(column.rules.iter().copied())
        });
        parts.reduce(|a, b| a.union(b)).unwrap_or_default()
    }
}
