//! Breaks lines of text to a measure, which is in the same unit as the widths of the cells.

use platen_documents::text::Cell;

/// So that a line isn't broken by the rounding of the size that was chosen to fit it.
const SLACK: f64 = 1e-6;

/// Each line as it was written, with the width of each of its cells.
pub struct Paragraphs<'a>(Vec<(&'a [Cell], Vec<f64>)>);

impl<'a> Paragraphs<'a> {
    pub fn measure(lines: &'a [Vec<Cell>], mut advance: impl FnMut(Cell) -> f64) -> Self {
        let mut widths = |line: &[Cell]| line.iter().map(|&cell| advance(cell)).collect();
        Self(lines.iter().map(|line| (&line[..], widths(line))).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn widest_line(&self) -> f64 {
        self.widest_between(|_| false)
    }

    pub fn widest_word(&self) -> f64 {
        self.widest_between(may_end_a_line)
    }

    pub fn widest_letter(&self) -> f64 {
        self.widest_between(|_| true)
    }

    fn widest_between(&self, is_a_break: impl Fn(Cell) -> bool) -> f64 {
        let mut widest = SLACK;
        for (cells, widths) in &self.0 {
            let mut width = 0.0;
            for (&cell, advance) in cells.iter().zip(widths) {
                width += advance;
                if cell.character != ' ' {
                    widest = widest.max(width);
                }
                if is_a_break(cell) {
                    width = 0.0;
                }
            }
        }
        widest
    }

    pub fn wrap(&self, measure: f64) -> Vec<&'a [Cell]> {
        let mut lines = Vec::new();
        for (cells, widths) in &self.0 {
            let mut start = 0;
            loop {
                let end = start + line_length(&cells[start..], &widths[start..], measure);
                let line = &cells[start..end];
                let inked = line.iter().rposition(|cell| cell.character != ' ');
                lines.push(&line[..inked.map_or(0, |last| last + 1)]);
                start = end;
                if start == cells.len() {
                    break;
                }
            }
        }
        lines
    }
}

/// How many cells go on the next line. Spaces may hang past its end.
fn line_length(cells: &[Cell], widths: &[f64], measure: f64) -> usize {
    let (mut width, mut last_break) = (0.0, None);
    for (index, (&cell, advance)) in cells.iter().zip(widths).enumerate() {
        width += advance;
        if width > measure + SLACK && cell.character != ' ' {
            return last_break.unwrap_or(index.max(1));
        }
        if may_end_a_line(cell) {
            last_break = Some(index + 1);
        }
    }
    cells.len()
}

/// Chinese and Japanese have no spaces, and break between characters.
fn may_end_a_line(cell: Cell) -> bool {
    matches!(cell.character, ' ' | '\u{3000}'..='\u{9fff}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use platen_documents::text::plain;

    fn wrapped(text: &str, measure: f64) -> Vec<String> {
        let lines: Vec<Vec<Cell>> =
            text.lines().map(|line| line.chars().map(Cell::plain).collect()).collect();
        Paragraphs::measure(&lines, |_| 1.0).wrap(measure).into_iter().map(plain).collect()
    }

    #[test]
    fn lines_break_at_spaces_and_inside_a_word_only_if_it_cannot_fit() {
        assert_eq!(wrapped("rye flour  1 kg\n\nx", 9.0), ["rye flour", "1 kg", "", "x"]);
        assert_eq!(wrapped("a wholemeal", 4.0), ["a", "whol", "emea", "l"]);
        assert_eq!(wrapped("ab", 0.5), ["a", "b"]);
    }
}
