//! Gives each block of a table its row and its columns.

use std::collections::BTreeSet;
use std::ops::Range;

use kurbo::Rect;

use super::visibility::Index;
use super::{Align, Block, Column};

/// More than these are scattered words.
const MOST_COLUMNS: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Where each column's text lies, from left to right. There are two at least.
    pub columns: Vec<Range<f64>>,
    /// By line, and from the left in each. Several may share a place.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Its place in [`Column::blocks`].
    pub block: usize,
    pub row: usize,
    pub columns: Range<usize>,
}

/// A column in the making.
struct Lane {
    span: Range<f64>,
    /// The lines that have something in it.
    lines: BTreeSet<usize>,
    is_ranged_right: bool,
    /// Whether it has a value below the first line, as no head does.
    has_values: bool,
}

impl Table {
    /// `rules` is the index of the column's.
    pub(super) fn new(mut members: Vec<usize>, column: &Column, rules: &Index) -> Option<Self> {
        let blocks = &column.blocks;
        let first = |block: usize| &blocks[block].lines[0];
        members.sort_by(|&a, &b| first(a).baseline.total_cmp(&first(b).baseline));
        let mut lines: Vec<Vec<usize>> = Vec::new();
        for block in members {
            match lines.last_mut() {
                Some(line)
                    if first(block).baseline - first(line[0]).baseline
                        < 0.4 * first(block).size =>
                {
                    line.push(block)
                }
                _ => lines.push(vec![block]),
            }
        }
        lines.iter_mut().for_each(|line| {
            line.sort_by(|&a, &b| blocks[a].bounds.x0.total_cmp(&blocks[b].bounds.x0))
        });
        let bounds =
            lines.iter().flatten().map(|&block| blocks[block].bounds).reduce(|a, b| a.union(b))?;
        let mut lanes = lanes(&lines, blocks)?;
        join_heads_to_their_figures(&mut lanes, |from, to| {
            let between = Rect { x0: from, x1: to, ..bounds };
            rules.all_touching(between).any(|rule| column.rules[rule].width() == 0.0)
        });
        let cell = |&block: &usize| Cell {
            block,
            row: 0,
            columns: overlapped(&lanes, blocks[block].bounds),
        };
        let mut lines: Vec<Vec<Cell>> =
            lines.iter().map(|line| line.iter().map(cell).collect()).collect();
        let mut levels: Vec<f64> = rules
            .all_touching(bounds)
            .map(|rule| column.rules[rule])
            .filter(|rule| rule.width() > 0.0)
            .map(|rule| rule.y0)
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        number_rows(&mut lines, &levels, blocks);
        let columns: Vec<_> = lanes.into_iter().map(|lane| lane.span).collect();
        (columns.len() > 1).then(|| Self { columns, cells: lines.concat() })
    }
}

fn overlapped(lanes: &[Lane], bounds: Rect) -> Range<usize> {
    let start =
        lanes.partition_point(|lane| lane.span.end <= bounds.x0 && lane.span.start < bounds.x0);
    start
        ..lanes
            .partition_point(|lane| lane.span.start < bounds.x1 || lane.span.end <= bounds.x1)
            .max(start)
}

/// The fullest lines show where the columns are. A block that lies in two of them spans them.
fn lanes(lines: &[Vec<usize>], blocks: &[Block]) -> Option<Vec<Lane>> {
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_by_key(|&line| std::cmp::Reverse(lines[line].len()));
    let mut lanes: Vec<Lane> = Vec::new();
    for line in order {
        for block in lines[line].iter().map(|&block| &blocks[block]) {
            let Rect { x0, x1, .. } = block.bounds;
            let found = overlapped(&lanes, block.bounds);
            if found.is_empty() {
                lanes.insert(
                    found.start,
                    Lane {
                        span: x0..x1,
                        lines: BTreeSet::new(),
                        is_ranged_right: true,
                        has_values: false,
                    },
                );
            }
            if found.len() <= 1 {
                let lane = &mut lanes[found.start];
                lane.span = lane.span.start.min(x0)..lane.span.end.max(x1);
                lane.lines.insert(line);
                lane.has_values |= line > 0 && block.lines[0].is_values();
                lane.is_ranged_right &= block.align == Align::Right;
            }
            if lanes.len() > MOST_COLUMNS {
                return None;
            }
        }
    }
    Some(lanes)
}

/// A head at the left of a wide column isn't over figures at its right, but the two are one column.
/// Where it is in doubt which of two heads is theirs, the figures keep a column of their own.
fn join_heads_to_their_figures(lanes: &mut Vec<Lane>, is_ruled: impl Fn(f64, f64) -> bool) {
    let is_head_of = |head: &Lane, body: &Lane| {
        !head.has_values
            && head.lines.last() < body.lines.first()
            && head.lines.first().is_some_and(|&line| line < 3)
    };
    let may_pair = |left: &Lane, right: &Lane| {
        (is_head_of(left, right) || is_head_of(right, left))
            && !is_ruled(left.span.end, right.span.start)
    };
    let (mut start, mut pairs) = (0, Vec::new());
    for run in lanes.chunk_by(may_pair) {
        // The names of the rows need no head.
        let skipped = usize::from(
            start == 0
                && run.len() % 2 == 1
                && run.get(1).is_some_and(|next| is_head_of(next, &run[0])),
        );
        let rest = &run[skipped..];
        let are_ranged_right = rest
            .as_chunks::<2>()
            .0
            .iter()
            .all(|[head, body]| is_head_of(head, body) && body.is_ranged_right);
        if rest.len() % 2 == 0 || are_ranged_right {
            pairs.extend((0..rest.len() / 2).map(|pair| start + skipped + 2 * pair));
        }
        start += run.len();
    }
    for at in pairs.into_iter().rev() {
        let right = lanes.remove(at + 1);
        lanes[at].span.end = right.span.end;
    }
}

/// Lines are one row if they are the lines of its cells. `levels` are the heights of the rules.
fn number_rows(lines: &mut [Vec<Cell>], levels: &[f64], blocks: &[Block]) {
    let is_value = |cell: &Cell| blocks[cell.block].lines[0].is_values();
    let is_ruled_by_row = levels.len() >= 2 && lines.len() <= 5 * (levels.len() + 1);
    let first_values = lines.iter().position(|line| line.iter().any(is_value));
    let (mut number, mut row, mut bottom, mut band) = (0, Vec::<Cell>::new(), f64::MIN, 0);
    for (index, line) in lines.iter_mut().enumerate() {
        let first = &blocks[line[0].block].lines[0];
        let own_band = levels.partition_point(|&level| level < first.baseline);
        let clashes = |cell: &Cell| {
            let mut above = row.iter().filter(|other| {
                other.columns.start < cell.columns.end && cell.columns.start < other.columns.end
            });
            above.any(|other| other.columns != cell.columns || (is_value(other) && is_value(cell)))
        };
        let is_close = first.bounds.y0 < bottom + 0.45 * first.size;
        let is_in_head = first_values.is_some_and(|values| index < values)
            && (own_band == 0
                && !levels.is_empty()
                && levels[0] < first.baseline + 4.0 * first.size
                || first.is_bold());
        let carries_on = !line.iter().any(is_value)
            && line.iter().all(|cell| blocks[cell.block].lines[0].starts_small())
            && line.len() < row.len();
        let is_same_row = own_band == band
            && (first.bounds.y0 < bottom - 0.3 * first.size
                || is_ruled_by_row
                || (is_close && (is_in_head || carries_on)))
            && row.len() <= 4 * MOST_COLUMNS
            && !line.iter().any(clashes);
        if index > 0 && !is_same_row {
            number += 1;
            row.clear();
        }
        for cell in line {
            cell.row = number;
            bottom = bottom.max(blocks[cell.block].bounds.y1);
            row.push(cell.clone());
        }
        band = own_band;
    }
}
