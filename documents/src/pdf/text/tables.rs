//! Finds the tables among a column's blocks, ruled or not.

use std::collections::HashSet;

use kurbo::Rect;

use super::grid::Table;
use super::surroundings::IN_LINE;
use super::visibility::Index;
use super::{Align, Block, Column, near};

/// In points. Rows this near are one table's; further ones must line up, and then all the better.
const NEAR_ROW: f64 = 12.0;
const FURTHEST_ROW: f64 = 26.0;
const FURTHEST_MATCHING_ROW: f64 = 60.0;
/// How many lines may stand between two parts of a table.
const MOST_SUBHEADS: usize = 3;

/// Blocks that no level cut can part, or several such strips together.
struct Strip {
    blocks: Vec<usize>,
    bounds: Rect,
    /// To the nearest point, the sides and middles of the blocks that aren't at its left.
    edges: Vec<[i32; 3]>,
    is_row: bool,
}

struct Group {
    blocks: Vec<usize>,
    bounds: Rect,
    edges: HashSet<(usize, i32)>,
    rows: usize,
    /// The first strip after it.
    end: usize,
}

impl Column {
    /// From top to bottom. Words that stand side by side on one line make a table of one row.
    pub fn tables(&self) -> Vec<Table> {
        let strips = strips(&self.blocks);
        if !strips.iter().any(|strip| strip.is_row) {
            return Vec::new();
        }
        let rules = Index::new(self.rules.iter().copied().enumerate());
        let mut groups: Vec<Group> = Vec::new();
        for (index, strip) in strips.iter().enumerate() {
            let taken = groups.last().map_or(0, |group| group.end);
            if !groups
                .last()
                .is_some_and(|group| group.goes_on_to(&strips[taken..=index], self, &rules))
            {
                if !strip.is_row {
                    continue;
                }
                // A head may stand alone over its column.
                let has_head = index > taken
                    && is_cell_of(&strips[index - 1], strip.bounds, self)
                    && strip.bounds.y0 - strips[index - 1].bounds.y1 < NEAR_ROW;
                groups.push(Group {
                    blocks: Vec::new(),
                    bounds: strip.bounds,
                    edges: HashSet::new(),
                    rows: 0,
                    end: index - usize::from(has_head),
                });
            }
            if let Some(group) = groups.last_mut() {
                strips[group.end..=index].iter().for_each(|strip| group.add(strip));
            }
        }
        groups.into_iter().filter_map(|group| Table::new(group.blocks, self, &rules)).collect()
    }

    pub(super) fn as_one_table(&self) -> Option<Table> {
        Table::new(
            (0..self.blocks.len()).collect(),
            self,
            &Index::new(self.rules.iter().copied().enumerate()),
        )
    }

    /// Gives the cells of each table's column one alignment, where their widths allow several.
    pub(super) fn line_up_cells(&mut self) {
        for table in self.tables() {
            let mut columns = vec![Vec::new(); table.columns.len()];
            for cell in table.cells.iter().filter(|cell| cell.columns.len() == 1) {
                let Block { lines, empty_places, .. } = &self.blocks[cell.block];
                if lines.len() == 1 && *empty_places == 0 && !lines[0].has_marker() {
                    columns[cell.columns.start].push(cell.block);
                }
            }
            columns.iter().for_each(|cells| line_up(cells, &mut self.blocks));
        }
    }
}

fn line_up(cells: &[usize], blocks: &mut [Block]) {
    let largest_group = |align: Align| {
        let mut anchors: Vec<(f64, usize)> =
            cells.iter().map(|&cell| (align.anchor(blocks[cell].bounds), cell)).collect();
        anchors.sort_by(|a, b| a.0.total_cmp(&b.0));
        let group = |first: usize| {
            &anchors[first..anchors.partition_point(|other| other.0 < anchors[first].0 + IN_LINE)]
        };
        let group =
            (0..anchors.len()).map(group).max_by_key(|group| group.len()).unwrap_or_default();
        let already = group.iter().filter(|(_, cell)| blocks[*cell].align == align).count();
        (group.iter().map(|(_, cell)| *cell).collect::<Vec<_>>(), already, align)
    };
    let groups = [Align::Centre, Align::Right, Align::Left].map(largest_group);
    if let Some((group, _, align)) =
        groups.into_iter().max_by_key(|(group, already, _)| (group.len(), *already))
        && group.len() > 1
    {
        group.into_iter().for_each(|cell| blocks[cell].align = align);
    }
}

fn strips(blocks: &[Block]) -> Vec<Strip> {
    let mut order: Vec<usize> = (0..blocks.len()).collect();
    order.sort_by(|&a, &b| blocks[a].bounds.y0.total_cmp(&blocks[b].bounds.y0));
    let mut strips: Vec<Strip> = Vec::new();
    for block in order {
        let bounds = blocks[block].bounds;
        match strips.last_mut() {
            Some(strip) if bounds.y0 < strip.bounds.y1 - 1.0 => {
                strip.blocks.push(block);
                strip.bounds = strip.bounds.union(bounds);
            }
            _ => {
                strips.push(Strip { blocks: vec![block], bounds, edges: Vec::new(), is_row: false })
            }
        }
    }
    for strip in &mut strips {
        let all = || strip.blocks.iter().map(|&block| blocks[block].bounds);
        let first_end = all().map(|bounds| bounds.x1).fold(f64::MAX, f64::min);
        let inner = all().filter(|bounds| bounds.x0 >= first_end || strip.blocks.len() == 1);
        strip.edges = inner
            .map(|bounds| [bounds.x0, bounds.center().x, bounds.x1].map(|x| x.round() as i32))
            .collect();
        strip.is_row = all().any(|bounds| bounds.x0 >= first_end);
    }
    strips
}

/// Whether a strip could be a row of `table` with one cell filled, which isn't the first.
fn is_cell_of(strip: &Strip, table: Rect, column: &Column) -> bool {
    strip.bounds.x0 > table.x0 + FURTHEST_ROW
        && strip.bounds.x1 < table.x1 + FURTHEST_ROW
        && strip.bounds.width() < (column.right - column.left) / 3.0
}

impl Group {
    fn add(&mut self, strip: &Strip) {
        self.blocks.extend(&strip.blocks);
        self.bounds = self.bounds.union(strip.bounds);
        self.edges.extend(
            strip
                .edges
                .iter()
                .filter(|_| strip.is_row)
                .flat_map(|edges| edges.iter().copied().enumerate()),
        );
        self.rows += usize::from(strip.is_row);
        self.end += 1;
    }

    /// Whether the last of `strips` is more of this table. The others lie between.
    fn goes_on_to(&self, strips: &[Strip], column: &Column, rules: &Index) -> bool {
        let [between @ .., strip] = strips else { return false };
        if between.len() > MOST_SUBHEADS {
            return false;
        }
        let is_shared = |edges: &&[i32; 3]| {
            (0..3).any(|side| (-1..=1).any(|off| self.edges.contains(&(side, edges[side] + off))))
        };
        let shared = strip.edges.iter().filter(is_shared).count();
        let all = self.bounds.union(strip.bounds);
        let gap = Rect::new(all.x0, self.bounds.y1, all.x1, strip.bounds.y0);
        let is_ruled = rules
            .touching(gap.abs())
            .map(|rule| column.rules[rule])
            .any(|rule| rule.width() == 0.0 && rule.y0 < gap.y0 && rule.y1 > gap.y1);
        let blocks = |strip: &Strip| {
            strip.blocks.iter().map(|&block| &column.blocks[block]).collect::<Vec<_>>()
        };
        let has_value = || blocks(strip).iter().any(|block| block.lines[0].is_values());
        let is_framed_at = |y: f64| {
            [(column.left - FURTHEST_ROW, all.x0), (all.x1, column.right + FURTHEST_ROW)]
                .iter()
                .all(|&(from, to)| {
                    rules
                        .touching(Rect::new(from, y, to, y).abs())
                        .any(|rule| column.rules[rule].width() == 0.0)
                })
        };
        // A frame begins a table of its own, unless no more than heads came before it.
        if !is_ruled
            && self.rows > 3
            && is_framed_at(strip.bounds.center().y)
            && !is_framed_at(self.bounds.y1 - 2.0)
        {
            return false;
        }
        if between.is_empty() {
            // Once a table's columns are plain to see, a row that ignores them begins something else.
            let may_differ = self.rows < 4 || has_value();
            let is_near = (gap.height() < NEAR_ROW && may_differ)
                || (gap.height() < FURTHEST_ROW
                    && shared > 0
                    && (may_differ || shared * 2 >= strip.edges.len()));
            if is_ruled || (is_near && (strip.is_row || is_cell_of(strip, self.bounds, column))) {
                return true;
            }
        }
        let is_subhead = |other: &Strip| {
            other.bounds.width() < 0.7 * all.width()
                && blocks(other).iter().all(|block| block.lines.len() <= 2)
        };
        // A row may have nothing but its name.
        let white = gap.height() - between.iter().map(|other| other.bounds.height()).sum::<f64>();
        let is_unbroken = white < FURTHEST_ROW * (between.len() + 1) as f64
            && near(strip.bounds.x0, self.bounds.x0, FURTHEST_ROW);
        strip.is_row
            && (is_ruled
                || (shared >= 2 && shared * 3 >= strip.edges.len() * 2)
                || ((is_unbroken || shared == strip.edges.len()) && has_value()))
            && between.iter().all(is_subhead)
            && gap.height() < FURTHEST_MATCHING_ROW + FURTHEST_ROW * between.len() as f64
    }
}
