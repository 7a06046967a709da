//! Small shapes that are read as text: boxes to tick, ticks, and the bullets that browsers draw.

use kurbo::Rect;

use super::paths::{self, LARGEST_TICK_BOX, Shape, ShapeKind, is_tick_box};
use super::visibility::{Index, WHITE};
use super::{Span, Style, UNKNOWN, Word, near, squares};

/// Characters that tick a box when they stand in it.
const MARKS: &str = "xX×✓✔✕✖✗✘√•●■◼▪◆★*/";
const EMPTY_BOXES: &str = "☐□❏❑❒◻○◯";
/// In points, from a sign to the word that it belongs to.
const FURTHEST_LABEL: f64 = 18.0;
/// From one radio button to the next.
const FURTHEST_BUTTON: f64 = 150.0;
/// Paints whose lightnesses differ by less look alike. A disabled control is hardly darker than its ground.
const CONTRAST: f32 = 0.08;
/// A box whose ground is between these is a swatch of colour.
const SOLID: f32 = 0.3;
const DARK: f32 = 0.6;
const MOST_ASKED_IN_ROW: usize = 256;

/// Takes the signs out of `shapes`, and puts them among `words`, unsorted.
pub fn read(shapes: &mut Vec<Shape>, words: &mut Vec<Word>) {
    if shapes.is_empty() && !words.iter().any(is_empty_box) {
        return;
    }
    squares::join_sides(shapes);
    let mut page = Signs {
        shape_index: Index::new(shapes.iter().map(|shape| shape.bounds).enumerate()),
        word_index: Index::new(words.iter().map(Word::bounds).enumerate()),
        taken_shapes: vec![false; shapes.len()],
        taken_words: vec![false; words.len()],
        signs: Vec::new(),
        shapes,
        words,
    };
    page.read_all();
    let Signs { taken_shapes, taken_words, signs, .. } = page;
    let (mut taken_shapes, mut taken_words) = (taken_shapes.into_iter(), taken_words.into_iter());
    shapes.retain(|_| taken_shapes.next() == Some(false));
    words.retain(|_| taken_words.next() == Some(false));
    words.extend(signs);
    // The other squares are cells.
    let squares: Vec<Shape> =
        shapes.extract_if(.., |shape| shape.kind == ShapeKind::Square).collect();
    shapes.extend(squares.iter().flat_map(|square| paths::sides(square.bounds, square.lightness)));
}

fn only_character(word: &Word) -> Option<char> {
    word.characters().next().filter(|_| word.characters().nth(1).is_none())
}

fn is_empty_box(word: &Word) -> bool {
    only_character(word).is_some_and(|only| EMPTY_BOXES.contains(only))
}

struct Signs<'a> {
    shapes: &'a [Shape],
    words: &'a [Word],
    shape_index: Index,
    word_index: Index,
    taken_shapes: Vec<bool>,
    taken_words: Vec<bool>,
    signs: Vec<Word>,
}

impl<'a> Signs<'a> {
    /// What is surest goes first, and takes the shapes that lie in it.
    fn read_all(&mut self) {
        let (shapes, words) = (self.shapes, self.words);
        for (number, shape) in shapes.iter().enumerate() {
            if let ShapeKind::Button { is_round, is_ticked } = shape.kind {
                let Rect { x0, y0, y1, .. } = shape.bounds;
                let bounds = Rect::new(x0, y0, shape.bounds.x1.min(x0 + 1.5 * (y1 - y0)), y1);
                self.taken_shapes[number] = true;
                self.add(bounds, box_text(is_round, is_ticked));
            }
        }
        for (number, word) in words.iter().enumerate().filter(|(_, word)| is_empty_box(word)) {
            if !self.taken_words[number] && self.paint_in(word.bounds()).0 {
                self.add(word.bounds(), if word.ends_with("○◯") { "◉" } else { "☒" });
            }
        }
        let is_outline = |shape: &Shape| matches!(shape.kind, ShapeKind::Square | ShapeKind::Ring);
        for outlines in [true, false] {
            for (number, shape) in shapes.iter().enumerate() {
                if is_outline(shape) == outlines
                    && !self.taken_shapes[number]
                    && shape.lightness < WHITE
                    && shape.kind != ShapeKind::Rule
                    && shape.bounds.size().max_side() < LARGEST_TICK_BOX
                    && let Some(text) = self.text_of(shape, outlines)
                {
                    self.add(shape.bounds, text);
                }
            }
        }
    }

    fn text_of(&self, shape: &Shape, is_outline: bool) -> Option<&'static str> {
        let Shape { bounds, kind, lightness } = *shape;
        let is_even = near(bounds.width(), bounds.height(), 1.0);
        if !(is_even || is_tick_box(bounds) || kind == ShapeKind::Tick)
            || self.words_in(bounds).any(|word| !self.is_mark(word))
        {
            return None;
        }
        let around = || self.shape_index.touching(bounds).map(|other| &self.shapes[other]);
        let is_in_picture = around().any(|other| {
            other.kind == ShapeKind::Drawing
                && other.lightness < DARK
                && other.bounds.size().min_side() > 2.0 * LARGEST_TICK_BOX
        });
        let nearest = self.nearest_in_row(bounds);
        if is_in_picture && nearest.is_none_or(|word| distance(word, bounds) > FURTHEST_LABEL) {
            return None;
        }
        let is_round = matches!(kind, ShapeKind::Ring | ShapeKind::Disc);
        let is_filled = matches!(kind, ShapeKind::Panel { .. } | ShapeKind::Disc);
        if is_tick_box(bounds)
            && (is_outline || (is_filled && self.has_inlay(bounds)))
            && !self.is_in_grid(bounds)
        {
            let (has_mark, ground) = self.paint_in(bounds);
            let is_ticked = has_mark || (is_outline && ground < SOLID);
            let is_box =
                is_ticked || (ground > DARK && (!is_round || self.is_radio_button(bounds)));
            return is_box.then(|| box_text(is_round, is_ticked));
        }
        match kind {
            ShapeKind::Tick => Some("✓"),
            ShapeKind::Slash { rises } => around()
                .any(|other| {
                    other.kind == ShapeKind::Slash { rises: !rises }
                        && bounds.contains(other.bounds.center())
                })
                .then_some("X"),
            _ => {
                let is_by = |word: &Word| {
                    bounds.width() < 0.55 * word.size && bounds.center().y < word.baseline
                };
                // A dot alone in a table's cell is a mark too.
                let near_by = self
                    .shape_index
                    .touching(bounds.inset(1.5 * bounds.width()))
                    .map(|other| &self.shapes[other]);
                let is_alone = near_by
                    .filter(|other| other.kind == kind && !other.bounds.contains(bounds.center()))
                    .count()
                    == 0;
                let is_dot = is_filled && lightness < DARK && bounds.width() > 2.5 && is_alone;
                (is_even
                    && self.word_after(bounds).or(nearest.filter(|_| is_dot)).is_some_and(is_by))
                .then_some("•")
            }
        }
    }

    /// Whether an empty circle has words beside it or is one of a row, as a punched hole isn't.
    fn is_radio_button(&self, bounds: Rect) -> bool {
        let is_parted = |word: &Word| {
            let between = Rect { x0: bounds.center().x, x1: word.left, ..row_through(bounds) };
            self.shape_index
                .touching(between.abs())
                .any(|shape| self.shapes[shape].kind == ShapeKind::Rule)
        };
        let beside = self
            .shape_index
            .touching(bounds.inflate(FURTHEST_BUTTON, 0.0))
            .map(|shape| &self.shapes[shape]);
        let mut rings = beside
            .filter(|shape| shape.kind == ShapeKind::Ring)
            .map(|ring| ring.bounds.center() - bounds.center());
        self.nearest_in_row(bounds).is_some_and(|word| {
            let reach = if word.left > bounds.x0 { FURTHEST_LABEL } else { FURTHEST_LABEL / 2.0 };
            (distance(word, bounds) < reach && !is_parted(word))
                || rings.any(|apart| apart.x.abs() > bounds.width())
        })
    }

    /// Whether another square shares a side with it, as in a row of boxes for letters.
    fn is_in_grid(&self, bounds: Rect) -> bool {
        self.shape_index.touching(bounds.inset(0.5)).map(|other| &self.shapes[other]).any(|other| {
            other.kind == ShapeKind::Square
                && near(other.bounds.y0, bounds.y0, 1.0)
                && !bounds.contains(other.bounds.center())
        })
    }

    /// The shapes that lie in a box or stick out of it a little, in the order of drawing.
    fn parts(&self, bounds: Rect) -> Vec<usize> {
        let side = bounds.size().max_side();
        let mut parts: Vec<usize> = self.shape_index.touching(bounds.inset(1.0)).collect();
        parts.retain(|&part| {
            let Shape { bounds: its, kind, .. } = self.shapes[part];
            let longest =
                if matches!(kind, ShapeKind::Drawing | ShapeKind::Tick | ShapeKind::Slash { .. }) {
                    2.2 * side
                } else {
                    side + 4.0
                };
            bounds.inset(1.5).contains(its.center()) && its.size().max_side() < longest
        });
        parts.sort_unstable();
        parts
    }

    /// Whether something else is painted on a filled shape, which makes it a box and no swatch.
    fn has_inlay(&self, bounds: Rect) -> bool {
        let parts = self.parts(bounds);
        let lightnesses = || parts.iter().map(|&part| self.shapes[part].lightness);
        lightnesses().fold(0.0, f32::max) - lightnesses().fold(1.0, f32::min) > CONTRAST
            || self.words_in(bounds).next().is_some()
    }

    /// Whether a box has a mark in it, and how light its ground is.
    fn paint_in(&self, bounds: Rect) -> (bool, f32) {
        let middle = bounds.inset(-0.2 * bounds.size().min_side());
        let (mut ground, mut has_mark) = (1.0, false);
        for part in self.parts(bounds).into_iter().map(|part| &self.shapes[part]) {
            match part.kind {
                ShapeKind::Panel { .. } | ShapeKind::Disc
                    if part.bounds.width() > 0.7 * bounds.width() =>
                {
                    (ground, has_mark) = (part.lightness, false);
                }
                ShapeKind::Square | ShapeKind::Ring | ShapeKind::Edging => {}
                _ => {
                    has_mark |=
                        part.bounds.overlaps(middle) && (part.lightness - ground).abs() > CONTRAST
                }
            }
        }
        let is_written = |word: usize| self.is_mark(word) && !is_empty_box(&self.words[word]);
        (has_mark || self.words_in(bounds).any(is_written), ground)
    }

    fn words_in(&self, bounds: Rect) -> impl Iterator<Item = usize> {
        self.word_index.touching(bounds.inset(-0.3 * bounds.size().min_side()))
    }

    fn is_mark(&self, word: usize) -> bool {
        is_empty_box(&self.words[word])
            || only_character(&self.words[word])
                .is_some_and(|only| only == UNKNOWN || MARKS.contains(only))
    }

    fn nearest_in_row(&self, bounds: Rect) -> Option<&'a Word> {
        let row = self.word_index.all_touching(row_through(bounds)).take(MOST_ASKED_IN_ROW);
        let beside = row.map(|word| &self.words[word]).filter(|word| distance(word, bounds) > -1.0);
        beside.min_by(|a, b| distance(a, bounds).total_cmp(&distance(b, bounds)))
    }

    fn word_after(&self, bounds: Rect) -> Option<&'a Word> {
        let beside = Rect { x0: bounds.x1, x1: bounds.x1 + FURTHEST_LABEL, ..row_through(bounds) };
        Some(&self.words[self.word_index.touching(beside).min()?])
            .filter(|word| word.left > bounds.x1)
    }

    fn add(&mut self, bounds: Rect, text: &str) {
        self.parts(bounds).into_iter().for_each(|part| self.taken_shapes[part] = true);
        let marks: Vec<usize> = self
            .words_in(bounds)
            .filter(|&word| only_character(&self.words[word]).is_some())
            .collect();
        marks.into_iter().for_each(|word| self.taken_words[word] = true);
        let alone = (bounds.center().y + 0.3 * bounds.height(), bounds.height());
        let beside = self.word_after(bounds).or_else(|| self.nearest_in_row(bounds));
        let (baseline, size) = beside.map_or(alone, |word| (word.baseline, word.size));
        self.signs.push(Word {
            spans: vec![Span { text: text.to_owned(), style: Style::default() }],
            left: bounds.x0,
            right: bounds.x1,
            baseline,
            own_baseline: baseline,
            size,
            cell: None,
            is_spaced: true,
        });
    }
}

fn box_text(is_round: bool, is_ticked: bool) -> &'static str {
    match (is_round, is_ticked) {
        (false, false) => "[ ]",
        (false, true) => "[x]",
        (true, false) => "( )",
        (true, true) => "(x)",
    }
}

fn row_through(bounds: Rect) -> Rect {
    Rect::new(-1e6, bounds.center().y, 1e6, bounds.center().y)
}

fn distance(word: &Word, bounds: Rect) -> f64 {
    (word.left - bounds.x1).max(bounds.x0 - word.right)
}
