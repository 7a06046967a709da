//! Cells between blanks, with the print that they stand for.

use platen_protocol::braille::Cell;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    /// The blank cells before it.
    pub gap: usize,
    pub cells: Vec<Cell>,
    pub print: Vec<char>,
    /// For each cell, the index in `print` of what it stands for.
    sources: Vec<usize>,
}

/// Splits `cells` at blanks. Each comes with the index in `print` of what it stands for.
pub fn words(cells: &[(Cell, usize)], print: &[char]) -> Vec<Word> {
    let mut words = Vec::new();
    let mut gap = 0;
    let mut rest = cells;
    for run in cells.chunk_by(|a, b| a.0.is_blank() == b.0.is_blank()) {
        rest = &rest[run.len()..];
        if run[0].0.is_blank() {
            gap = run.len();
            continue;
        }
        let start = run[0].1;
        let next = rest.iter().find(|(cell, _)| !cell.is_blank());
        let mut own = &print[start..next.map_or(print.len(), |(_, source)| start.max(*source))];
        while let [before @ .., ' '] = own {
            own = before;
        }
        words.push(Word {
            gap,
            cells: run.iter().map(|(cell, _)| *cell).collect(),
            print: own.to_vec(),
            sources: run.iter().map(|(_, source)| source.saturating_sub(start)).collect(),
        });
    }
    words
}

/// Braille that came without its print is captioned with its ASCII spelling.
pub fn words_of_braille(cells: &[Cell]) -> Vec<Word> {
    let spelling: Vec<char> = cells.iter().map(|cell| cell.ascii()).collect();
    words(&cells.iter().copied().zip(0..).collect::<Vec<_>>(), &spelling)
}

impl Word {
    /// The index in the print at which `cell` begins something new: not within a contraction, nor
    /// after an indicator.
    pub fn print_at(&self, cell: usize) -> Option<usize> {
        let (previous, own) = (*self.sources.get(cell.checked_sub(1)?)?, *self.sources.get(cell)?);
        (previous < own && own < self.print.len()).then_some(own)
    }

    /// The print for a range of its cells.
    pub fn caption(&self, cells: std::ops::Range<usize>) -> String {
        let end = self.print.len();
        let source = |cell| self.sources.get(cell).map_or(end, |source: &usize| end.min(*source));
        self.print.get(source(cells.start)..source(cells.end)).unwrap_or_default().iter().collect()
    }
}
