//! Breaks a block into typed lines: its own lines if they fit, and new ones if they don't.

use platen_documents::pdf::text::{Align, Block, Line};
use platen_protocol::units::CarriageSteps;

use super::fit::{Fit, across};
use super::words::{Indents, TypedLine, TypedWord, wrap};

/// Shorter lines have too few spaces to be justified evenly.
const SHORTEST_JUSTIFIED: i32 = 48;
/// A single line with this many words is prose, which wraps sooner than push its neighbours.
const FEWEST_PROSE_WORDS: usize = 7;

/// A block, measured in the wheel's letters.
pub struct Text<'a> {
    pub block: &'a Block,
    pub align: Align,
    pub is_at_pitch: bool,
    pub is_prose: bool,
    /// The width that keeps its lines as they are.
    pub natural: CarriageSteps,
    pub longest_word: CarriageSteps,
    /// Its own lines, from its left edge.
    lines: Vec<TypedLine>,
}

impl<'a> Text<'a> {
    /// In a listing every letter has its column, so nothing is centred or ranged right.
    pub fn new(block: &'a Block, is_in_listing: bool, fit: &Fit) -> Self {
        let is_at_pitch = block.lines.iter().all(|line| fit.is_at_pitch(line));
        let align = if is_at_pitch || is_in_listing { Align::Left } else { block.align };
        let first = &block.lines[0];
        let is_wordy = first.words.len() >= FEWEST_PROSE_WORDS && first.cell().is_none();
        let lines: Vec<TypedLine> =
            block.lines.iter().map(|line| traced(line, block, align, fit)).collect();
        let words = lines.iter().flat_map(|line| &line.0);
        let padding = fit.setup.advance() * block.empty_places as i32;
        Self {
            block,
            align,
            is_at_pitch,
            is_prose: !is_at_pitch && (block.lines.len() > 1 || is_wordy || has_filler(block)),
            natural: lines.iter().map(|line| line.span().end).max().unwrap_or_default() + padding,
            longest_word: words.map(|word| word.width).max().unwrap_or_default() + padding,
            lines,
        }
    }

    /// Whether its lines are stretched to the width that it is given.
    pub fn is_elastic(&self, fit: &Fit) -> bool {
        let is_widened = fit.horizontal.scale > 1.0 && self.block.lines.len() > 1;
        !self.is_at_pitch && (is_widened || self.is_justified(fit) || has_filler(self.block))
    }

    fn is_justified(&self, fit: &Fit) -> bool {
        let is_asked = fit.choices.justifies && self.is_prose && self.align == Align::Left;
        is_asked || self.block.is_justified
    }

    /// The least width that it can be read in, with compound words in parts.
    pub fn narrowest(&self, fit: &Fit) -> CarriageSteps {
        let parts =
            self.lines.iter().flat_map(|line| &line.0).map(|word| word.longest_part(fit.setup));
        if self.block.empty_places > 0 {
            self.longest_word
        } else {
            parts.max().unwrap_or_default()
        }
    }

    /// The lines in a box from `left`, and whether they are the block's own.
    pub fn compose(
        &self,
        left: CarriageSteps,
        width: CarriageSteps,
        fit: &Fit,
    ) -> (Vec<TypedLine>, bool) {
        // Short lines can't be justified to a wider measure, and would waste narrower margins.
        let is_refilled = self.block.lines.len() > 1
            && self.block.lines[0].cell().is_none()
            && (self.is_justified(fit) || fit.horizontal.scale > 1.0);
        let is_kept = self.natural <= width && !is_refilled;
        let mut lines = if is_kept { self.lines.clone() } else { self.rewrapped(width, fit) };
        let is_traced = is_kept && self.block.lines[0].cell().is_some();
        let is_wide = fit.choices.justifies || width >= fit.space() * SHORTEST_JUSTIFIED;
        let (count, has_marker) = (lines.len(), self.block.lines[0].has_marker());
        let own_width = fit.x(self.block.bounds.x1) - fit.x(self.block.bounds.x0);
        for (index, line) in lines.iter_mut().enumerate() {
            let is_last = index + 1 == count;
            if !is_traced && self.block.lines.len() == 1 {
                line.fill_to(own_width.min(width), fit.setup);
            }
            if self.is_justified(fit) && is_wide && !is_last && !is_traced {
                line.justify(usize::from(index == 0 && has_marker), width, fit.space() * 2);
            }
            let slack = width
                - if is_kept && count == 1 {
                    self.natural.max(line.span().end)
                } else {
                    line.span().end
                };
            line.shift(left + self.before(slack));
        }
        (lines, is_kept)
    }

    /// How much of `width` lies before the place where the block is lined up.
    pub fn before(&self, width: CarriageSteps) -> CarriageSteps {
        before(self.align, width)
    }

    fn rewrapped(&self, width: CarriageSteps, fit: &Fit) -> Vec<TypedLine> {
        let words = self.block.words();
        let typed = words.iter().map(|word| {
            let mut typed = TypedWord::new(word, fit.setup);
            typed.refill(filler_width(&typed, self.block).min(width), fit.setup);
            (fit.space(), typed)
        });
        wrap(typed, self.indents(width), width, fit.setup)
    }

    fn indents(&self, width: CarriageSteps) -> Indents {
        let start = |line: &TypedLine| line.span().start;
        let first = &self.lines[0];
        let tab = first
            .0
            .get(1)
            .filter(|_| self.align == Align::Left && self.block.lines[0].has_marker());
        let tab = tab.map(|word| word.left);
        let rest = self.lines.get(1).map_or(tab.unwrap_or(start(first)), start);
        let deepest = CarriageSteps(width.0 / 3);
        Indents {
            first: start(first).min(deepest),
            tab: tab.unwrap_or_default().min(deepest),
            rest: rest.min(deepest),
        }
    }
}

pub fn before(align: Align, width: CarriageSteps) -> CarriageSteps {
    match align {
        Align::Left => CarriageSteps::ZERO,
        Align::Centre => CarriageSteps(width.0 / 2),
        Align::Right => width,
    }
}

fn has_filler(block: &Block) -> bool {
    block.lines.iter().flat_map(|line| &line.words).any(|word| word.filler().is_some())
}

/// In a paragraph a blank keeps its length. Alone on a line, it takes what the words leave.
fn filler_width(word: &TypedWord, block: &Block) -> CarriageSteps {
    word.filler.filter(|_| block.lines.len() > 1).map_or(CarriageSteps::ZERO, |(_, length)| length)
}

/// A line with the words that it had. Monospaced words keep their columns too.
fn traced(line: &Line, block: &Block, align: Align, fit: &Fit) -> TypedLine {
    let origin = if align == Align::Left { block.bounds.x0 } else { line.bounds.x0 };
    let cell = line.cell().filter(|&cell| cell > 0.5);
    let scale = match cell {
        Some(cell) if !fit.is_at_pitch(line) => fit.setup.advance().mm().points() / cell,
        _ => 1.0,
    };
    let mut words: Vec<TypedWord> = Vec::new();
    for (index, word) in line.words.iter().enumerate() {
        let mut typed = TypedWord::new(word, fit.setup);
        if cell.is_none() {
            typed.refill(filler_width(&typed, block), fit.setup);
        }
        let own = across((word.left - origin) * scale);
        typed.left = match words.last().map(TypedWord::right) {
            None => own.max(
                hanging_indent(line, block, fit).filter(|_| align == Align::Left).unwrap_or(own),
            ),
            // Rounding may take a step from a space.
            Some(end) if cell.is_some() => own.max(end + fit.space() - CarriageSteps(1)),
            Some(end) if index == 1 && line.has_marker() => own.max(end + fit.space()),
            Some(end) => end + fit.space(),
        };
        words.push(typed);
    }
    TypedLine(words)
}

/// Where the text of a list's item begins when typed, if `line` hangs under that.
fn hanging_indent(line: &Line, block: &Block, fit: &Fit) -> Option<CarriageSteps> {
    let first = &block.lines[0];
    let [marker, text, ..] = &first.words[..] else { return None };
    let hangs = line.baseline > first.baseline
        && first.has_marker()
        && (text.left - line.bounds.x0).abs() < 1.5;
    hangs.then(|| {
        across(marker.left - block.bounds.x0) + fit.setup.width(&marker.text()) + fit.space()
    })
}
