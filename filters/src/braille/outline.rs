//! The indents of paragraphs within lists, quotations and notes, after BANA's Braille Formats.

use platen_documents::prose::Container;

use super::wrap::Shape;

/// The cells by which a quotation is set in, and a list if paragraphs have no indent.
const STEP: usize = 2;

#[derive(Clone, Copy)]
struct Level {
    /// Where the lines of its paragraphs run over.
    runover: usize,
    /// For an item or a note, where its label is.
    label: Option<usize>,
    /// Where its outermost list begins.
    list_margin: usize,
}

pub struct Outline {
    /// Of a paragraph's first line. With none, blank lines must show the paragraphs.
    pub indent: usize,
    /// The deepest indent that a line allows.
    deepest: usize,
    /// The containers that are open, after the page itself.
    levels: Vec<Level>,
    /// Whether something was nested too deep for its indent to show it.
    pub has_overflowed: bool,
}

impl Outline {
    pub fn new(indent: usize, width: usize) -> Self {
        let page = Level { runover: 0, label: None, list_margin: 0 };
        Self { indent, deepest: width / 2, levels: vec![page], has_overflowed: false }
    }

    /// Every item of a list runs over at the same cell, to the right of its deepest label.
    pub fn open(&mut self, container: &Container) {
        let outer = self.innermost();
        let levels = match container {
            Container::Quotation => {
                return self.levels.push(Level {
                    runover: outer.runover + STEP,
                    label: None,
                    ..outer
                });
            }
            Container::Item { levels, .. } => usize::from(*levels).max(1),
            Container::Note(_) => 1,
        };
        let list_margin = if outer.label.is_some() { outer.list_margin } else { outer.runover };
        let step = if self.indent == 0 { STEP } else { self.indent };
        let step = step.min(self.deepest.saturating_sub(list_margin) / levels).max(1);
        let label = outer.label.map_or(list_margin, |label| label + step);
        let runover = (list_margin + step * levels).max(label + step);
        self.has_overflowed |= label > self.deepest;
        self.levels.push(Level { runover, label: Some(label), list_margin });
    }

    pub fn close(&mut self) {
        if self.levels.len() > 1 {
            self.levels.pop();
        }
    }

    pub fn is_in_an_item(&self) -> bool {
        self.innermost().label.is_some()
    }

    pub fn margin(&self) -> usize {
        self.innermost().runover
    }

    pub fn paragraph(&self) -> Shape {
        Shape::Indented { first: self.margin() + self.indent, runover: self.margin() }
    }

    /// Of the paragraph that begins with the innermost label.
    pub fn labelled(&self) -> Shape {
        let Level { runover, label, .. } = self.innermost();
        Shape::Indented { first: label.unwrap_or(runover), runover }
    }

    fn innermost(&self) -> Level {
        self.levels[self.levels.len() - 1]
    }
}
