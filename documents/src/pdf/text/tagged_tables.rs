//! The tables that a page's tags state.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::passage::{Passage, Placed};
use super::{Block, Column, PageText, rows};
use crate::pdf::tags::Role;

/// On one page. Any more are found by their looks.
const MOST_TAGGED_TABLES: usize = 100;

impl PageText {
    /// Tags give a table's rows and cells. Its columns come from its looks, because some programs
    /// leave no tag for an empty cell. Returns them with the blocks that they took.
    pub(super) fn tagged_tables(
        &self,
        columns: &[&Column],
        is_reversed: bool,
    ) -> (Vec<Placed>, Vec<Vec<bool>>) {
        let nearest = |block: &Block, role| self.tags.nearest(self.tag(block)?.cell?, role);
        let all = || {
            columns.iter().enumerate().flat_map(|(number, column)| {
                column.blocks.iter().enumerate().map(move |(index, block)| (number, index, block))
            })
        };
        let mut tables: BTreeMap<usize, Vec<(usize, usize, &Block)>> = BTreeMap::new();
        for member in all() {
            nearest(member.2, Role::Table)
                .into_iter()
                .for_each(|table| tables.entry(table).or_default().push(member));
        }
        let mut is_taken: Vec<Vec<bool>> =
            columns.iter().map(|column| vec![false; column.blocks.len()]).collect();
        let mut placed = Vec::new();
        for mut members in tables.into_values().take(MOST_TAGGED_TABLES) {
            let (column, _, first) = members[0];
            let bounds = members
                .iter()
                .fold(first.bounds, |all, (.., block)| all.union(block.bounds))
                .inflate(first.lines[0].size, 0.0);
            // Boxes and fields have no tags of their own.
            members.extend(all().filter(|&(number, index, block)| {
                !is_taken[number][index]
                    && bounds.contains(block.bounds.center())
                    && self.tag(block).is_none()
            }));
            let own = Column {
                blocks: members.iter().map(|(.., block)| (*block).clone()).collect(),
                rules: columns[column].rules.clone(),
                figures: Vec::new(),
                ..*columns[column]
            };
            let Some(mut table) = own.as_one_table() else { continue };
            let rows_by_looks: HashMap<usize, usize> = table
                .cells
                .iter()
                .filter_map(|cell| Some((cell.row, nearest(&own.blocks[cell.block], Role::Row)?)))
                .collect();
            let (mut row, mut places, mut body) = (0, HashMap::new(), usize::MAX);
            for cell in &mut table.cells {
                let block = &own.blocks[cell.block];
                row = nearest(block, Role::Row)
                    .or(rows_by_looks.get(&cell.row).copied())
                    .unwrap_or(row);
                cell.row = row;
                if let Some(element) = self.tag(block).and_then(|tag| tag.cell) {
                    cell.columns = places.entry(element).or_insert(cell.columns.clone()).clone();
                    if self.tags.elements[element].role != (Role::Cell { is_header: true }) {
                        body = body.min(row);
                    }
                }
            }
            let heads: HashSet<usize> =
                table.cells.iter().map(|cell| cell.row).filter(|&row| row < body).collect();
            let mut rows =
                rows::from_grid(&table, is_reversed, |block| self.text(&own.blocks[block], &own));
            if (1..rows.rows.len()).contains(&heads.len()) {
                rows.header_rows = heads.len();
            }
            members.iter().for_each(|&(number, index, _)| is_taken[number][index] = true);
            placed.push(Placed {
                passage: Passage::Table(rows),
                column,
                top: first.lines[0].baseline,
                order: self.tag(first).map(|tag| tag.order),
            });
        }
        (placed, is_taken)
    }
}
