//! Divides a column into sections whose parts must be fitted across the sheet together.

use kurbo::Rect;
use platen_documents::pdf::text::{Align, Block, Column, Figure};

use super::cells::{self, Cell};

/// In points: lines further apart aren't of one listing, and a rule further off isn't the table's.
const FURTHEST_LINE: f64 = 26.0;
const FURTHEST_RULE: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    Block(&'a Block, Option<Cell>),
    UprightRule(Rect),
    /// One with no words on it.
    Figure(&'a Figure),
}

impl Member<'_> {
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Block(block, _) => block.bounds,
            Self::UprightRule(rule) => *rule,
            Self::Figure(figure) => figure.bounds,
        }
    }

    pub fn cell(&self) -> Option<Cell> {
        if let Self::Block(_, cell) = self { *cell } else { None }
    }

    pub fn align(&self) -> Align {
        match self {
            Self::Block(block, _) => block.align,
            Self::UprightRule(_) => Align::Left,
            Self::Figure(_) => Align::Centre,
        }
    }
}

/// A table, a listing, or a block that has nothing beside it.
#[derive(Clone, Debug, Default)]
pub struct Section<'a> {
    pub members: Vec<Member<'a>>,
    pub level_rules: Vec<Rect>,
    pub bounds: Rect,
    /// The width of a letter, if it is all lines of monospaced text on one grid.
    pub cell: Option<f64>,
    /// Whether it is part of a table, whose columns needn't keep their distances.
    pub is_half: bool,
    is_table: bool,
}

impl<'a> Section<'a> {
    pub fn new(members: Vec<Member<'a>>) -> Self {
        let bounds =
            members.iter().map(Member::bounds).reduce(|a, b| a.union(b)).unwrap_or_default();
        Self { is_table: members.len() > 1, members, bounds, ..Self::default() }
    }

    fn is_listing_with(&self, strip: &Self) -> bool {
        self.cell.zip(strip.cell).is_some_and(|(cell, its)| {
            strip.bounds.y0 - self.bounds.y1 < FURTHEST_LINE
                && (cell - its).abs() < 0.01
                && is_on_grid(strip.bounds.x0 - self.bounds.x0, cell)
        })
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.members.iter().filter_map(Member::cell)
    }

    /// What it falls into without its upright rules, which take room and may tie a whole page together.
    pub fn unframed(&self) -> Option<Vec<Self>> {
        let mut members = self.members.clone();
        members.retain(|member| !matches!(member, Member::UprightRule(_)));
        (members.len() < self.members.len())
            .then(|| with_rules(strips(members), self.level_rules.clone()))
    }

    /// Parts it near the middle into a left and a right section. Both keep the names of the rows.
    pub fn halves(mut self) -> [Self; 2] {
        self.members.sort_by(|a, b| a.bounds().x0.total_cmp(&b.bounds().x0));
        let mut starts: Vec<usize> = self.cells().map(|cell| cell.first_column).collect();
        starts.sort_unstable();
        starts.dedup();
        let repeats_names = starts.len() > 2 && self.cells().any(|cell| cell.is_among_values);
        let (left, right) = if starts.len() > 1 {
            let cut = starts[(starts.len() + usize::from(repeats_names)) / 2];
            let is_right =
                |member: &&Member| member.cell().is_some_and(|cell| cell.first_column >= cut);
            let is_name = |member: &&Member| {
                repeats_names
                    && member.cell().is_some_and(|cell| cell.first_column == 0 && !cell.is_spanning)
            };
            let all = || self.members.iter();
            (
                all().filter(|it| !is_right(it)).copied().collect(),
                all().filter(|it| is_right(it) || is_name(it)).copied().collect(),
            )
        } else {
            let right = self.members.split_off(self.members.len() / 2);
            (self.members, right)
        };
        [left, right].map(|members| {
            let half = Self::new(members);
            let clipped = |rule: &Rect| Rect {
                x0: rule.x0.max(half.bounds.x0),
                x1: rule.x1.min(half.bounds.x1),
                ..*rule
            };
            let rules = self.level_rules.iter().map(clipped).filter(|rule| rule.x0 < rule.x1);
            Self { level_rules: rules.collect(), is_half: true, ..half }
        })
    }
}

/// The sections from the top down. Upright rules are cut off at `bottom`.
pub fn divide(column: &Column, bottom: f64) -> Vec<Section<'_>> {
    let (upright, level): (Vec<Rect>, Vec<Rect>) =
        column.rules.iter().partition(|rule| rule.width() == 0.0);
    let upright = upright.into_iter().filter(|rule| rule.x0 <= column.right + 1.0);
    let mut members: Vec<Member> = column
        .blocks
        .iter()
        .zip(cells::of(column))
        .map(|(block, cell)| Member::Block(block, cell))
        .collect();
    members
        .extend(upright.map(|rule| {
            Member::UprightRule(Rect { y1: rule.y1.min(bottom).max(rule.y0), ..rule })
        }));
    members.extend(
        column.figures.iter().filter(|figure| figure.labels.is_empty()).map(Member::Figure),
    );

    let mut sections: Vec<Section> = Vec::new();
    for mut strip in strips(members) {
        strip.cell = listing_cell(&strip, column);
        match sections.last_mut() {
            Some(section) if section.is_listing_with(&strip) => {
                section.is_table |= strip.is_table;
                section.bounds = section.bounds.union(strip.bounds);
                section.members.append(&mut strip.members);
            }
            _ => sections.push(strip),
        }
    }
    with_rules(sections, level)
}

/// Groups of members that are side by side, or in one table.
fn strips(mut members: Vec<Member>) -> Vec<Section> {
    members.sort_by(|a, b| a.bounds().y0.total_cmp(&b.bounds().y0));
    let (mut strips, mut bottom) = (Vec::<Vec<Member>>::new(), f64::NEG_INFINITY);
    for member in members {
        match strips.last_mut() {
            Some(strip) if member.bounds().y0 < bottom - 1.0 => strip.push(member),
            _ => strips.push(vec![member]),
        }
        bottom = bottom.max(member.cell().map_or(member.bounds().y1, |cell| cell.table_bottom));
    }
    strips.into_iter().map(Section::new).collect()
}

pub fn is_on_grid(distance: f64, cell: f64) -> bool {
    (distance / cell - (distance / cell).round()).abs() < 0.2
}

fn listing_cell(strip: &Section, column: &Column) -> Option<f64> {
    let mut cells = strip.members.iter().map(|member| {
        let Member::Block(block @ Block { lines, .. }, _) = member else { return None };
        let cell = lines[0].cell().filter(|&cell| lines.len() == 1 && cell > 0.5)?;
        let is_displayed =
            block.align != Align::Left && strip.bounds.x0 - column.left > 12.0 * cell;
        (!is_displayed && is_on_grid(block.bounds.x0 - strip.bounds.x0, cell)).then_some(cell)
    });
    let cell = cells.next()??;
    cells.all(|its| its.is_some_and(|its| (its - cell).abs() < 0.01)).then_some(cell)
}

/// Gives each rule to the section that it is in or the table that it borders, or else its own.
fn with_rules(mut sections: Vec<Section>, rules: Vec<Rect>) -> Vec<Section> {
    let mut alone = Vec::new();
    for rule in rules {
        let next = sections.partition_point(|section| section.bounds.y0 <= rule.y0);
        let owns = |&index: &usize| {
            sections.get(index).is_some_and(|section: &Section| {
                let reach = if section.is_table { FURTHEST_RULE } else { 1.5 };
                section.bounds.y0 - reach <= rule.y0 && rule.y0 <= section.bounds.y1 + reach
            })
        };
        let distance = |&index: &usize| {
            let Rect { y0, y1, .. } = sections[index].bounds;
            (y0 - rule.y0).max(rule.y0 - y1).round() as i64
        };
        match [next.wrapping_sub(1), next].into_iter().filter(owns).min_by_key(distance) {
            Some(owner) => {
                // Ruled lines make it a form, whose parts stay where they are.
                sections[owner].cell = None;
                sections[owner].level_rules.push(rule);
            }
            None => {
                alone.push(Section { level_rules: vec![rule], bounds: rule, ..Section::default() })
            }
        }
    }
    sections.append(&mut alone);
    sections.sort_by(|a, b| a.bounds.y0.total_cmp(&b.bounds.y0));
    // Rules at one height stay level with each other.
    sections.dedup_by(|next, section| {
        let is_level = section.members.is_empty()
            && next.members.is_empty()
            && section.bounds.y0 == next.bounds.y0;
        if is_level {
            section.level_rules.append(&mut next.level_rules);
        }
        is_level
    });
    sections
}
