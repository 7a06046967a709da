//! Reads a sheet's marks back as lines of text.

use std::collections::BTreeMap;

use super::mark::Mark;

/// What accents and other built characters are made of.
const SPECKS: &str = ".,'-_`´¨~°";

pub fn of(marks: &[Mark]) -> String {
    let mut text = String::new();
    let mut last_y = None;
    for (y, mut row) in rows(marks) {
        let line = if row.iter().all(|mark| mark.width == 8) { 12 } else { 16 };
        let gap = last_y.map_or(y, |last| y - last) + line / 2;
        text.extend(std::iter::repeat_n('\n', (gap / line - 1).max(0) as usize));
        row.sort_by_key(|mark| mark.x);
        text.extend(row_text(&without_underlines(&row)));
        text.push('\n');
        last_y = Some(y);
    }
    text
}

/// The marks by baseline. Specks just above or below a line of letters belong to that line.
fn rows(marks: &[Mark]) -> BTreeMap<i32, Vec<Mark>> {
    let mut rows: BTreeMap<i32, Vec<Mark>> = BTreeMap::new();
    let (specks, letters): (Vec<Mark>, _) =
        marks.iter().partition(|mark| SPECKS.contains(mark.letter));
    letters.into_iter().for_each(|mark| rows.entry(mark.y).or_default().push(mark));
    let lines: Vec<i32> = rows.keys().copied().collect();
    for speck in specks {
        let (above, below) = match speck.letter {
            '_' => (3, 0),
            '\'' => (3, 8),
            _ => (12, 3),
        };
        let near = &lines[lines.partition_point(|&line| line < speck.y - below)..];
        let near = near.iter().take_while(|&&line| line <= speck.y + above);
        let line = near.min_by_key(|&&line| (line - speck.y).abs());
        rows.entry(*line.unwrap_or(&speck.y)).or_default().push(speck);
    }
    rows
}

/// An underline's strokes needn't be in step with the letters above them. `row` is sorted.
fn without_underlines(row: &[Mark]) -> Vec<Mark> {
    let letters: Vec<&Mark> = row.iter().filter(|mark| mark.letter != '_').collect();
    let is_under_a_letter = |stroke: &Mark| {
        let middle = stroke.x + stroke.width / 2;
        let before = letters[..letters.partition_point(|letter| letter.x <= middle)].last();
        before.is_some_and(|letter| middle <= letter.x + letter.width)
    };
    row.iter().filter(|mark| mark.letter != '_' || !is_under_a_letter(mark)).copied().collect()
}

fn row_text(row: &[Mark]) -> Vec<char> {
    let pitch = row.iter().map(|mark| mark.width).max().unwrap_or(1);
    let mut letters = Vec::new();
    let mut cell: Option<Mark> = None;
    for &mark in row {
        let gap = cell.map_or(i32::MAX, |cell| mark.x - cell.x);
        let (narrower, before) =
            cell.map_or((mark.width, 0), |cell| (cell.width.min(mark.width), cell.width));
        if gap < narrower / 2 {
            let outranks = |shown: char| {
                shown == '_' || (mark.letter.is_alphanumeric() && !shown.is_alphanumeric())
            };
            if let Some(shown) = letters.last_mut().filter(|shown| outranks(**shown)) {
                *shown = mark.letter;
                cell = Some(mark);
            }
            continue;
        }
        if gap > before * 5 / 4 {
            let column = ((mark.x + pitch / 2) / pitch) as usize;
            letters.resize(column.max(letters.len() + usize::from(cell.is_some())), ' ');
        }
        letters.push(mark.letter);
        cell = Some(mark);
    }
    letters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_underline_never_comes_between_letters() {
        let mark = |x, letter| Mark { y: 12, x, letter, width: 10, is_heavy: false };
        for offset in 0..10 {
            let letters = (0..).zip("word".chars()).map(|(at, letter)| mark(20 + at * 10, letter));
            let strokes = (1..6).map(|at| mark(at * 10 + offset, '_'));
            let text = of(&letters.chain(strokes).collect::<Vec<_>>());
            assert!(text.contains("word"), "{offset}: {text}");
        }
    }
}
