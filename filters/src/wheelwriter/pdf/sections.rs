//! Divides a column into sections whose parts must be fitted across the sheet together.

use std::collections::HashSet;

use kurbo::Rect;
use platen_documents::pdf::text::{Align, Block, Column, Figure};

/// In points: rows further apart aren't of one table, and a rule further off isn't the table's.
const FURTHEST_ROW: f64 = 26.0;
const FURTHEST_RULE: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    Block(&'a Block),
    UprightRule(Rect),
    /// One with no words on it.
    Figure(&'a Figure),
}

impl Member<'_> {
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Block(block) => block.bounds,
            Self::UprightRule(rule) => *rule,
            Self::Figure(figure) => figure.bounds,
        }
    }

    pub fn align(&self) -> Align {
        match self {
            Self::Block(block) => block.align,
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
    is_table: bool,
    /// Whether it has upright rules.
    is_boxed: bool,
    /// To the nearest point, where those of its members that aren't at its left are lined up.
    edges: HashSet<i32>,
}

impl<'a> Section<'a> {
    pub fn new(members: Vec<Member<'a>>) -> Self {
        let bounds =
            members.iter().map(Member::bounds).reduce(|a, b| a.union(b)).unwrap_or_default();
        let inner = members
            .iter()
            .filter(|member| member.bounds().x0 > bounds.x0 + 1.0 || members.len() == 1);
        let edges =
            inner.map(|member| member.align().anchor(member.bounds()).round() as i32).collect();
        let is_boxed = members.iter().any(|member| matches!(member, Member::UprightRule(_)));
        Self { is_table: members.len() > 1, is_boxed, members, bounds, edges, ..Self::default() }
    }

    fn is_continued_by(&self, strip: &Self, column: &Column) -> bool {
        let is_near = strip.bounds.y0 - self.bounds.y1 < FURTHEST_ROW;
        if let Some((cell, its)) = self.cell.zip(strip.cell) {
            return is_near
                && (cell - its).abs() < 0.01
                && is_on_grid(strip.bounds.x0 - self.bounds.x0, cell);
        }
        // A row may have one cell filled.
        let is_cell = strip.bounds.x0 > self.bounds.x0 + FURTHEST_ROW
            && strip.bounds.x1 < self.bounds.x1 + 1.0
            && strip.bounds.width() < (column.right - column.left) / 3.0;
        let is_in_line = strip.bounds.y0 - self.bounds.y1 < FURTHEST_RULE
            || strip
                .edges
                .iter()
                .any(|edge| (-1..=1).any(|off| self.edges.contains(&(edge + off))));
        is_near
            && self.is_table
            && is_in_line
            && self.is_boxed == strip.is_boxed
            && (strip.is_table || is_cell)
    }

    /// Parts it near the middle into a left and a right section, between columns if it can.
    pub fn halves(mut self) -> [Self; 2] {
        self.members.sort_by(|a, b| a.bounds().x0.total_cmp(&b.bounds().x0));
        let (middle, mut reached) = (self.members.len() / 2, f64::NEG_INFINITY);
        let mut is_clean = |member: &Member| {
            let bounds = member.bounds();
            let is_clean = reached < bounds.x0;
            reached = reached.max(bounds.x1);
            is_clean
        };
        let clean = (0..self.members.len()).filter(|&at| is_clean(&self.members[at]));
        let even = clean.filter(|&at| at > 0 && at.abs_diff(middle) <= middle * 2 / 3);
        let cut = even.min_by_key(|at| at.abs_diff(middle)).unwrap_or(middle);
        let right = self.members.split_off(cut);
        [self.members, right].map(|members| {
            let half = Self::new(members);
            let clipped = |rule: &Rect| Rect {
                x0: rule.x0.max(half.bounds.x0),
                x1: rule.x1.min(half.bounds.x1),
                ..*rule
            };
            let rules = self.level_rules.iter().map(clipped).filter(|rule| rule.x0 < rule.x1);
            Self { level_rules: rules.collect(), ..half }
        })
    }
}

/// The sections from the top down. Upright rules are cut off at `bottom`.
pub fn divide(column: &Column, bottom: f64) -> Vec<Section<'_>> {
    let (upright, level): (Vec<Rect>, Vec<Rect>) =
        column.rules.iter().partition(|rule| rule.width() == 0.0);
    let upright = upright.into_iter().filter(|rule| rule.x0 <= column.right + 1.0);
    let mut members: Vec<Member> = column.blocks.iter().map(Member::Block).collect();
    members
        .extend(upright.map(|rule| {
            Member::UprightRule(Rect { y1: rule.y1.min(bottom).max(rule.y0), ..rule })
        }));
    members.extend(
        column.figures.iter().filter(|figure| figure.labels.is_empty()).map(Member::Figure),
    );
    members.sort_by(|a, b| a.bounds().y0.total_cmp(&b.bounds().y0));

    let mut sections: Vec<Section> = Vec::new();
    for mut strip in strips(members) {
        strip.cell = listing_cell(&strip, column);
        match sections.last_mut() {
            Some(section) if section.is_continued_by(&strip, column) => {
                section.cell = section.cell.and(strip.cell);
                section.is_table |= strip.is_table;
                section.bounds = section.bounds.union(strip.bounds);
                section.edges.extend(strip.edges);
                section.members.append(&mut strip.members);
            }
            _ => sections.push(strip),
        }
    }
    with_rules(sections, level)
}

/// Groups of members that are side by side.
fn strips(members: Vec<Member>) -> Vec<Section> {
    let (mut strips, mut bottom) = (Vec::<Vec<Member>>::new(), f64::NEG_INFINITY);
    for member in members {
        match strips.last_mut() {
            Some(strip) if member.bounds().y0 < bottom - 1.0 => strip.push(member),
            _ => strips.push(vec![member]),
        }
        bottom = bottom.max(member.bounds().y1);
    }
    strips.into_iter().map(Section::new).collect()
}

fn is_on_grid(distance: f64, cell: f64) -> bool {
    (distance / cell - (distance / cell).round()).abs() < 0.2
}

fn listing_cell(strip: &Section, column: &Column) -> Option<f64> {
    let mut cells = strip.members.iter().map(|member| {
        let Member::Block(block @ Block { lines, .. }) = member else { return None };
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
