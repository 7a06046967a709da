//! Reads a sheet's marks back as lines of text.

use std::collections::BTreeMap;

use super::Mark;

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
        text.extend(row_text(&row));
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
