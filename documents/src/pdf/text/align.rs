//! Works out which edge of each block was lined up with something.

use std::collections::HashMap;

use kurbo::Rect;

use super::surroundings::{IN_LINE, Setting};
use super::{Align, Block, Column, Line, near};

/// How many lines above and below are asked.
const NEIGHBOURS: usize = 8;
/// Lines further apart than this many ems aren't of one table or list.
const FURTHEST_ROW: f64 = 4.0;
const ALIGNS: [Align; 3] = [Align::Right, Align::Centre, Align::Left];

impl Align {
    /// The place in `bounds` that is lined up.
    pub fn anchor(self, bounds: Rect) -> f64 {
        match self {
            Self::Left => bounds.x0,
            Self::Centre => bounds.center().x,
            Self::Right => bounds.x1,
        }
    }

    fn holds(self, a: Rect, b: Rect) -> bool {
        near(self.anchor(a), self.anchor(b), IN_LINE)
    }
}

/// Makes a block of each group of lines.
pub fn blocks(
    lines: &[Line],
    settings: &[Setting],
    groups: &[Vec<usize>],
    column: &Column,
) -> Vec<Block> {
    let mut is_single = vec![false; lines.len()];
    for group in groups {
        is_single[group[0]] = group.len() == 1;
    }
    let (mut above, mut below) = (vec![None; lines.len()], vec![None; lines.len()]);
    for (line, setting) in settings.iter().enumerate() {
        let is_near = |&other: &usize| {
            lines[line].baseline - lines[other].baseline < FURTHEST_ROW * lines[line].size
        };
        if let Some(other) = setting.above.filter(is_near) {
            above[line] = Some(other);
            below[other].get_or_insert(line);
        }
    }
    // A typescript's lines that start in one column were tabbed to it, wherever their middles are.
    let stop = |line: &Line| line.cell().map(|_| (line.bounds.x0 * 2.0).round() as i32);
    let mut stops: HashMap<i32, (f64, bool)> = HashMap::new();
    for (stop, width) in lines.iter().filter_map(|line| Some((stop(line)?, line.bounds.width()))) {
        let (first, has_others) = stops.entry(stop).or_insert((width, false));
        *has_others |= !near(*first, width, IN_LINE);
    }
    let block = |group: &Vec<usize>| {
        let own: Vec<Line> = group.iter().map(|&line| lines[line].clone()).collect();
        let mut bounds = own.iter().fold(own[0].bounds, |all, line| all.union(line.bounds));
        let mut empty_places = 0;
        let align = if let [line] = group[..] {
            let neighbours = [&above, &below].into_iter().flat_map(|links| {
                std::iter::successors(links[line], |&other| links[other]).take(NEIGHBOURS)
            });
            let neighbours: Vec<&Line> =
                neighbours.filter(|&other| is_single[other]).map(|other| &lines[other]).collect();
            match decimal_column(&lines[line], &neighbours) {
                Some((right, places)) => {
                    (bounds.x1, empty_places) = (right.max(bounds.x1), places);
                    Align::Right
                }
                None if !lines[line].is_values()
                    && stop(&lines[line]).is_some_and(|stop| stops[&stop].1) =>
                {
                    Align::Left
                }
                None => of_line(&lines[line], settings[line], &neighbours, column),
            }
        } else {
            of_paragraph(&own)
        };
        let is_justified = align == Align::Left && is_justified(&own, settings[group[0]]);
        Block { lines: own, bounds, align, is_justified, empty_places }
    };
    groups.iter().map(block).collect()
}

fn of_paragraph(lines: &[Line]) -> Align {
    let all = |align: Align, lines: &[Line]| {
        lines.iter().all(|line| align.holds(line.bounds, lines[0].bounds))
    };
    let indent = (lines[0].bounds.x0 - lines[1].bounds.x0).abs();
    if all(Align::Left, lines) || lines[0].has_marker() {
        Align::Left
    } else if all(Align::Centre, lines) {
        Align::Centre
    } else if all(Align::Right, lines)
        && (!all(Align::Left, &lines[1..]) || indent > 5.0 * lines[0].size)
    {
        Align::Right
    } else {
        Align::Left
    }
}

fn is_justified(lines: &[Line], room: Setting) -> bool {
    match lines {
        [first, _] => near(first.bounds.x1, room.right, 0.3),
        [full @ .., _] => {
            full.len() > 1 && full.iter().all(|line| near(line.bounds.x1, full[0].bounds.x1, 0.8))
        }
        [] => false,
    }
}

/// If a line is a number, where its decimal point is and how many characters there are from it on.
fn decimal_point(line: &Line) -> Option<(f64, usize)> {
    let [word] = &line.words[..] else { return None };
    let is_numeral = |letter: char| letter.is_ascii_digit() || ".,-−$£€".contains(letter);
    let text = (word.cell.is_none() && word.characters().all(is_numeral)).then(|| word.text())?;
    let fraction = text.rfind('.').map_or("", |point| &text[point..]);
    // Digits are of one width, and points and commas of half that.
    let width = |text: &str| {
        text.chars().map(|letter| if ".,".contains(letter) { 0.5 } else { 1.0 }).sum::<f64>()
    };
    Some((
        word.right - line.bounds.width() * width(fraction) / width(&text),
        fraction.chars().count(),
    ))
}

/// The right edge of a column of fractions of unequal length, and how far short of it `line` is.
fn decimal_column(line: &Line, neighbours: &[&Line]) -> Option<(f64, usize)> {
    let (point, places) = decimal_point(line)?;
    let numbers =
        neighbours.iter().filter_map(|other| Some((decimal_point(other)?, other.bounds.x1)));
    let mut column = vec![(places, line.bounds.x1)];
    for ((other_point, places), right) in numbers {
        if !near(other_point, point, IN_LINE) {
            return None;
        }
        column.push((places, right));
    }
    let (most, right) = column.iter().copied().max_by_key(|(places, _)| *places)?;
    column.iter().any(|(places, _)| *places < most).then_some((right, most - places))
}

fn of_line(line: &Line, room: Setting, neighbours: &[&Line], column: &Column) -> Align {
    let bounds = line.bounds;
    let frame = Rect::new(column.left, 0.0, column.right, 0.0);
    if line.has_marker() || line.words.iter().any(|word| word.filler().is_some()) {
        return Align::Left;
    }
    // A neighbour of the same width lines up in every way, and so says nothing.
    let telling: Vec<Rect> = neighbours
        .iter()
        .map(|other| other.bounds)
        .filter(|other| !near(other.width(), bounds.width(), 2.0 * IN_LINE))
        .collect();
    let votes = |align: Align| telling.iter().filter(|other| align.holds(**other, bounds)).count();
    // A space at the end of a line is centred with it.
    let leeway = if line.last_word().is_spaced { 0.35 * line.size } else { 0.0 };
    let is_centred_in =
        |room: Rect| near(room.center().x, bounds.center().x, leeway.max(2.0 * IN_LINE));
    let score = |align: &Align| {
        let by_frame = match align {
            Align::Left => 3 * usize::from(align.holds(frame, bounds)),
            Align::Centre
                if is_centred_in(frame)
                    && (room.row_length == 1 || bounds.x0 - room.left > 3.0 * line.size) =>
            {
                1 + usize::from(room.row_length == 1)
            }
            Align::Centre => usize::from(
                is_centred_in(Rect::new(room.left, 0.0, room.right, 0.0))
                    && !Align::Left.holds(frame, bounds),
            ),
            // A line that is only indented fills its column all the same.
            Align::Right if align.holds(frame, bounds) => {
                2 * usize::from(bounds.x0 - frame.x0 > 4.0 * line.size || line.words.len() < 5)
            }
            Align::Right => usize::from(
                room.right - bounds.x1 < 0.7 * line.size
                    && bounds.x0 - room.left > line.size
                    && room.right < column.right + IN_LINE,
            ),
        };
        2 * votes(*align) + by_frame
    };
    // Of equal scores the last wins.
    ALIGNS.into_iter().max_by_key(score).unwrap_or_default()
}
