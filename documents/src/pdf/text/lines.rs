//! Cuts each row of words at the gaps that are gutters and not just wide spaces.

use std::collections::HashSet;

use kurbo::Rect;

use super::visibility::Index;
use super::{Line, Word, median, near};

/// In ems: no narrower gap is a gutter, unless it lacks the space character that others have.
const NARROWEST_GUTTER: f64 = 0.6;
const WIDEST_SPACE: f64 = 2.5;
/// A gutter shows in this many rows above and below.
const ROWS_AROUND: usize = 4;

/// The lines, in the order of the words.
pub fn assemble(words: Vec<Word>, rules: &[Rect]) -> Vec<Line> {
    let upright = rules.iter().copied().filter(|rule| rule.width() == 0.0);
    let rows: Vec<&[Word]> = words.chunk_by(|a, b| a.baseline == b.baseline).collect();
    let mut cutter = Cutter {
        rules: Index::new(upright.enumerate()),
        has_spaces: writes_spaces(&words),
        spaces: rows.iter().map(|row| usual_space(row)).collect(),
        edges: HashSet::new(),
        channels: Index::new(rows.iter().enumerate().flat_map(|(number, row)| {
            row.windows(2).filter_map(channel).map(move |gap| (number, gap))
        })),
    };
    for (number, row) in rows.iter().enumerate() {
        cutter.note_edges(number, row);
    }
    let mut lines = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        let mut start = 0;
        for end in 1..=row.len() {
            if end == row.len() || cutter.cuts(number, row, start, end) {
                lines.push(Line::new(row[start..end].to_vec()));
                start = end;
            }
        }
    }
    lines
}

/// Whether the PDF has space characters between its words, as word processors and browsers write.
pub fn writes_spaces<'a>(words: impl IntoIterator<Item = &'a Word>) -> bool {
    let (spaced, all) = words
        .into_iter()
        .fold((0, 0), |(spaced, all), word| (spaced + usize::from(word.is_spaced), all + 1));
    spaced * 4 > all
}

fn usual_space(row: &[Word]) -> f64 {
    let spaced = row.windows(2).filter(|pair| pair[0].is_spaced);
    median(spaced.map(|pair| pair[1].left - pair[0].right)).unwrap_or(0.0)
}

/// The middle of a gap that is wider than an em.
fn channel(pair: &[Word]) -> Option<Rect> {
    let (em, y) = (pair[0].size, pair[0].baseline);
    (pair[1].left - pair[0].right > em)
        .then(|| Rect::new(pair[0].right + 0.3 * em, y, pair[1].left - 0.3 * em, y))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Left,
    Right,
}

struct Cutter {
    rules: Index,
    has_spaces: bool,
    /// How wide a space character is in each row, or zero.
    spaces: Vec<f64>,
    /// The sides of words that face a wide gap, by row and by place in quarter points.
    edges: HashSet<(Side, usize, i32)>,
    /// The widest gaps, by row.
    channels: Index,
}

impl Cutter {
    fn is_wide(&self, number: usize, word: &Word, next: &Word) -> bool {
        let is_unspaced = self.has_spaces
            && !word.is_spaced
            && next.left - word.right > 1.3 * self.spaces[number];
        let narrowest = if is_unspaced { 0.2 } else { NARROWEST_GUTTER };
        next.left - word.right >= narrowest * word.size.min(next.size)
    }

    fn note_edges(&mut self, number: usize, row: &[Word]) {
        for (index, word) in row.iter().enumerate() {
            if index == 0 || self.is_wide(number, &row[index - 1], word) {
                self.edges.insert((Side::Left, number, (word.left * 4.0) as i32));
            }
            if row.get(index + 1).is_none_or(|next| self.is_wide(number, word, next)) {
                self.edges.insert((Side::Right, number, (word.right * 4.0) as i32));
            }
        }
    }

    /// How many rows nearby have an edge in line with this one.
    fn echoes(&self, side: Side, number: usize, place: f64) -> usize {
        let place = (place * 4.0) as i32;
        let has_edge = |row| (-1..=1).any(|off| self.edges.contains(&(side, row, place + off)));
        let around = number.saturating_sub(ROWS_AROUND)..=number + ROWS_AROUND;
        around.filter(|&row| row != number && has_edge(row)).count()
    }

    /// Whether the line that began at word `start` ends before word `end`.
    fn cuts(&self, number: usize, row: &[Word], start: usize, end: usize) -> bool {
        let (word, next) = (&row[end - 1], &row[end]);
        let (gap, em) = (next.left - word.right, word.size.min(next.size));
        let height = word.baseline - 0.3 * em;
        if gap > 0.0
            && self
                .rules
                .touching(Rect::new(word.right, height, next.left, height))
                .next()
                .is_some()
        {
            return true;
        }
        let is_item = end - start == 1 && word.is_marker() && gap < 3.5 * em;
        let is_led =
            (word.filler().is_some() || next.filler().is_some()) && gap < WIDEST_SPACE * em;
        if is_item || is_led || !self.is_wide(number, word, next) {
            return false;
        }
        if let (Some(cell), Some(_)) = (word.cell, next.cell) {
            return gap > 3.5 * cell;
        }
        let gap_before = |index: usize| Some(row.get(index)?.left - row[index - 1].right);
        let beside =
            [(end - start > 1).then(|| gap_before(end - 1)).flatten(), gap_before(end + 1)];
        let is_even = beside.iter().flatten().any(|&other| near(other, gap, 0.05 * gap));
        let usual =
            beside.into_iter().flatten().fold(em / 3.0 + gap * f64::from(is_even), f64::min);
        let stands_out = gap > 2.0 * usual && !word.ends_with(".,:;?!");
        let echoes = self
            .echoes(Side::Left, number, next.left)
            .max(self.echoes(Side::Right, number, word.right))
            .max(
                self.echoes(Side::Right, number, next.right)
                    * usize::from(end + 1 < row.len() || gap > em),
            );
        let is_stretched = is_even && word.is_spaced;
        let is_alone = beside.iter().flatten().all(|&other| gap > 2.5 * other || other > 2.5 * gap);
        let is_channel = channel(&row[end - 1..]).is_some_and(|gap| {
            let around = self.channels.touching(gap.inflate(0.0, 3.5 * em));
            around.filter(|&other| other != number).count() >= 2
        });
        echoes >= 2 + usize::from(is_stretched)
            || is_channel
            || (echoes == 1 && stands_out)
            || (gap > WIDEST_SPACE * em && !is_stretched)
            || (gap > 0.9 * em && is_alone && (stands_out || gap > 1.3 * em))
    }
}
