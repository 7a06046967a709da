//! Cuts each row of words at the gaps that are gutters and not just wide spaces.

use std::collections::HashSet;

use kurbo::Rect;

use super::origins::Origins;
use super::visibility::Index;
use super::{Line, Word, bidi, median, near};

/// In ems: no narrower gap is a gutter, unless it lacks the space character that others have.
const NARROWEST_GUTTER: f64 = 0.6;
const WIDEST_SPACE: f64 = 2.5;
/// A gutter shows in this many rows above and below.
const ROWS_AROUND: usize = 4;
const MOST_WORDS_ASKED: usize = 30;

/// The lines, in the order of the words.
pub fn assemble(words: Vec<Word>, rules: &[Rect], origins: &Origins) -> Vec<Line> {
    let upright = rules.iter().copied().filter(|rule| rule.width() == 0.0);
    let rows: Vec<&[Word]> = words.chunk_by(|a, b| a.baseline == b.baseline).collect();
    let mut cutter = Cutter {
        rules: Index::new(upright.enumerate()),
        origins,
        has_spaces: writes_spaces(&words) || is_mostly_cells(&rows),
        spaces: rows.iter().map(|row| usual_space(row)).collect(),
        edges: HashSet::new(),
        channels: Index::new(rows.iter().enumerate().flat_map(|(number, row)| {
            row.windows(2).filter_map(channel).map(move |gap| (number, gap))
        })),
    };
    for (number, row) in rows.iter().enumerate() {
        cutter.note_edges(number, row);
    }
    let cut = |(number, row): (usize, &&[Word])| {
        let mut starts = vec![0];
        for end in 1..row.len() {
            if cutter.cuts(number, row, starts[starts.len() - 1], end) {
                starts.push(end);
            }
        }
        starts.push(row.len());
        starts
    };
    let starts: Vec<Vec<usize>> = rows.iter().enumerate().map(cut).collect();
    let mut lines = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        let mut around =
            number.saturating_sub(ROWS_AROUND)..rows.len().min(number + ROWS_AROUND + 1);
        let is_by_table = around.any(|other| {
            starts[other].len() > 2
                && near(rows[other][0].baseline, row[0].baseline, 7.0 * row[0].size)
        });
        for words in starts[number].windows(2).map(|ends| &row[ends[0]..ends[1]]) {
            let cells =
                words.chunk_by(|word, next| !is_by_table || !cutter.parts_cells(words, word, next));
            lines.extend(cells.map(|cell| Line::new(cell.to_vec())));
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

/// Whether few words have a close neighbour, so that one space character shows that they are written.
fn is_mostly_cells(rows: &[&[Word]]) -> bool {
    let pairs = || rows.iter().flat_map(|row| row.windows(2));
    let close =
        pairs().filter(|pair| pair[1].left - pair[0].right < NARROWEST_GUTTER * pair[0].size);
    close.count() * 2 < pairs().count() && pairs().any(|pair| pair[0].is_spaced)
}

/// Whether `word` labels the item of a list that `next` begins, and isn't a cell of its own.
fn is_label_of(word: &Word, next: &Word, is_first: bool) -> bool {
    let widest = if is_first && !word.is_tick_box() { 3.5 } else { 1.7 };
    let is_cell = word.is_value()
        && next.is_value()
        && (!is_first || next.is_tick_box() || word.is_tick_box());
    next.left - word.right < widest * word.size.min(next.size) && word.is_marker() && !is_cell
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

struct Cutter<'a> {
    origins: &'a Origins,
    rules: Index,
    has_spaces: bool,
    /// How wide a space character is in each row, or zero.
    spaces: Vec<f64>,
    /// The sides of words that face a wide gap, by row and by place in quarter points.
    edges: HashSet<(Side, usize, i32)>,
    /// The widest gaps, by row.
    channels: Index,
}

impl Cutter<'_> {
    fn is_unspaced(&self, number: usize, word: &Word, next: &Word) -> bool {
        !word.is_spaced
            && (self.has_spaces || (word.is_value() && next.is_value()))
            && next.left - word.right > 1.3 * self.spaces[number]
    }

    fn is_wide(&self, number: usize, word: &Word, next: &Word) -> bool {
        let narrowest = if self.is_unspaced(number, word, next) { 0.2 } else { NARROWEST_GUTTER };
        next.left - word.right >= narrowest * word.size.min(next.size)
    }

    /// Whether a gap is a space beside code in a sentence, which has padding too.
    fn is_padded(&self, word: &Word, next: &Word) -> bool {
        let paragraph = |word: &Word| Some(self.origins.of(word)?.tag?.paragraph);
        word.is_spaced
            && next.left - word.right < word.size.max(next.size)
            && (word.cell.is_some() || next.cell.is_some())
            && paragraph(word) == paragraph(next)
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

    /// Whether a gap in `line`, which is in or near a table, is too wide for a space. Heads often
    /// line up with nothing, so that only this shows where they part.
    fn parts_cells(&self, line: &[Word], word: &Word, next: &Word) -> bool {
        let gap = (next.left - word.right) / word.size.max(next.size);
        if gap < 0.2 {
            return false;
        }
        let is_new_string =
            !word.is_spaced && self.origins.of(next).is_some_and(|origin| origin.starts_run);
        // Each cell is drawn whole, so much may have been drawn between two that are neighbours.
        let is_out_of_turn =
            self.origins.of(word).zip(self.origins.of(next)).is_some_and(|(a, b)| {
                a.order.abs_diff(b.order)
                    > word.characters().count() + next.characters().count() + 4
            });
        let is_wide = gap >= NARROWEST_GUTTER
            || is_out_of_turn
            || (is_new_string && (self.has_spaces || gap >= 0.4));
        let is_prose = || {
            let is_small = |word: &&Word| {
                word.characters().next().is_some_and(|it| it.is_alphabetic() && !it.is_uppercase())
            };
            let asked = &line[..line.len().min(MOST_WORDS_ASKED)];
            asked.len() >= 3 && asked.iter().filter(is_small).count() * 5 >= asked.len() * 2
        };
        is_wide
            && word.cell.zip(next.cell).is_none()
            && word.filler().or(next.filler()).is_none()
            && !is_label_of(word, next, true)
            && !self.is_padded(word, next)
            && (word.is_value() || !next.is_tick_box())
            && ((is_new_string && self.has_spaces && gap >= NARROWEST_GUTTER) || !is_prose())
    }

    /// Whether the line that began at word `start` ends before word `end`.
    fn cuts(&self, number: usize, row: &[Word], start: usize, end: usize) -> bool {
        let (word, next) = (&row[end - 1], &row[end]);
        let (gap, em) = (next.left - word.right, word.size.min(next.size));
        let height = word.baseline - 0.3 * em;
        let between = Rect::new(word.right, height, next.left, height);
        if self.origins.starts_cell(next)
            || (gap > 0.0 && self.rules.touching(between).next().is_some())
        {
            return true;
        }
        // A list that is read from the right has its labels there.
        let is_last_label = end + 1 == row.len()
            && gap < 3.5 * em
            && word.characters().any(bidi::is_right_to_left)
            && (next.is_bullet() || next.characters().next() == Some('.'));
        let is_item = is_last_label || (end - start == 1 && is_label_of(word, next, start == 0));
        let is_led =
            (word.filler().is_some() || next.filler().is_some()) && gap < WIDEST_SPACE * em;
        if is_item || is_led || self.is_padded(word, next) || !self.is_wide(number, word, next) {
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
