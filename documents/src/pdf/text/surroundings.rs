//! Finds what is beside and above each line of a column.

use kurbo::Rect;

use super::origins::Origins;
use super::{Column, Line, Painter};
use crate::pdf::tags::Tag;

/// Edges this many points apart are in line.
pub const IN_LINE: f64 = 1.2;

/// What surrounds a line.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// The nearest things beside it, or else the column's edges.
    pub left: f64,
    pub right: f64,
    /// How many lines share its baseline, itself included.
    pub row_length: usize,
    /// The nearest line above, unless it has several.
    pub above: Option<usize>,
    pub is_under_rule: bool,
    /// Whether an upright rule is beside it.
    pub is_boxed: bool,
    /// The line that was drawn just before it.
    pub drawn_after: Option<usize>,
    pub tag: Option<Tag>,
}

pub fn settings(lines: &[Line], column: &Column, origins: &Origins) -> Vec<Setting> {
    let mut settings = Vec::new();
    for row in lines.chunk_by(|a, b| a.baseline == b.baseline) {
        let (left, right, row_length) = (column.left, column.right, row.len());
        let alone = Setting {
            left,
            right,
            row_length,
            above: None,
            is_under_rule: false,
            is_boxed: false,
            drawn_after: None,
            tag: None,
        };
        settings.extend(std::iter::repeat_n(alone, row.len()));
    }
    let mut drawn = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if let Some(origin) = origins.of_line(line) {
            settings[index].tag = origin.tag;
            drawn.push((origin.order, index));
        }
    }
    drawn.sort_unstable();
    drawn.windows(2).for_each(|pair| settings[pair[1].1].drawn_after = Some(pair[0].1));
    find_sides(lines, column, &mut settings);
    find_lines_above(lines, column, &mut settings);
    settings
}

fn find_sides(lines: &[Line], column: &Column, settings: &mut [Setting]) {
    let upright = column.rules.iter().copied().filter(|rule| rule.width() == 0.0);
    let figures = column.figures.iter().map(|figure| figure.bounds);
    let boxes: Vec<Rect> =
        lines.iter().map(|line| line.bounds).chain(upright).chain(figures).collect();
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a].x0.total_cmp(&boxes[b].x0));
    let mut painter = Painter::default();
    for right in order {
        for left in painter.paint(boxes[right].y0, boxes[right].y1, right) {
            if boxes[left].x1 > boxes[right].x0 + IN_LINE {
                continue;
            }
            if let Some(setting) = settings.get_mut(left) {
                setting.right = setting.right.min(boxes[right].x0);
                setting.is_boxed |= boxes[right].width() == 0.0;
            }
            if let Some(setting) = settings.get_mut(right) {
                setting.left = setting.left.max(boxes[left].x1);
            }
        }
    }
}

fn find_lines_above(lines: &[Line], column: &Column, settings: &mut [Setting]) {
    let mut rules: Vec<&Rect> = column.rules.iter().filter(|rule| rule.width() > 0.0).collect();
    rules.sort_by(|a, b| b.y0.total_cmp(&a.y0));
    let (mut text, mut ruled) = (Painter::default(), Painter::default());
    for (index, line) in lines.iter().enumerate() {
        while let Some(rule) = rules.pop_if(|rule| rule.y0 < line.baseline) {
            ruled.paint(rule.x0, rule.x1, rule.y0);
        }
        let Rect { x0, x1, .. } = line.bounds;

        let over = text.paint(x0, x1, index);
        settings[index].above = over.iter().copied().max().filter(|&nearest| {
            over.iter()
                .all(|&other| other == nearest || lines[other].baseline < lines[nearest].baseline)
        });
        let from = settings[index].above.map_or(f64::MIN, |above| lines[above].baseline);
        settings[index].is_under_rule = ruled.paint(x0, x1, f64::MIN).iter().any(|&y| y > from);
    }
}
