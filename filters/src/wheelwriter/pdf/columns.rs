//! Keeps a table's cells in their columns, and shares the sheet's width among those.

use std::collections::BTreeMap;

use kurbo::Rect;
use platen_documents::pdf::text::Align;
use platen_protocol::units::CarriageSteps;

use super::sections::Section;
use super::text_block::Text;

/// Columns are widened by this many characters at a time, in tables of no more than so many boxes.
const WIDENING: i32 = 2;
const MOST_BOXES_WIDENED: usize = 2000;

/// Adds a box for each gutter, and returns the pairs of a gutter and a cell, the left one first.
pub fn add_gutters(section: &Section, boxes: &mut Vec<(Rect, Align)>) -> Vec<(usize, usize)> {
    let (mut numbers, mut links) = (BTreeMap::new(), Vec::new());
    for (index, member) in section.members.iter().enumerate() {
        let Some(cell) = member.cell().filter(|cell| cell.has_other_rows) else { continue };
        let [left, right] = cell.gutters.map(|gutter| {
            let x = gutter?;
            Some(*numbers.entry(x.to_bits()).or_insert_with(|| {
                boxes.push((Rect::new(x, 0.0, x, 0.0), Align::Left));
                boxes.len() - 1
            }))
        });
        links.extend(
            left.map(|gutter| (gutter, index))
                .into_iter()
                .chain(right.map(|gutter| (index, gutter))),
        );
    }
    links
}

/// Gives the room that is left to the columns whose cells would wrap, the nearly whole ones first.
pub fn share_out(
    section: &Section,
    texts: &[Option<Text>],
    space: CarriageSteps,
    mut widths: Vec<CarriageSteps>,
    fits: impl Fn(&[CarriageSteps]) -> bool,
) -> Vec<CarriageSteps> {
    let mut columns: BTreeMap<_, Vec<(usize, CarriageSteps)>> = BTreeMap::new();
    for (index, (member, text)) in section.members.iter().zip(texts).enumerate() {
        if let Some((cell, text)) = member.cell().zip(text.as_ref())
            && text.natural > widths[index]
            && (cell.has_other_rows || !text.is_prose)
            && texts.len() <= MOST_BOXES_WIDENED
        {
            columns
                .entry((cell.is_spanning, cell.table, cell.first_column))
                .or_default()
                .push((index, text.natural));
        }
    }
    let mut columns: Vec<_> = columns.into_values().collect();
    columns
        .sort_by_key(|cells| cells.iter().map(|&(index, natural)| natural - widths[index]).max());
    let mut widen = |cells: &[(usize, CarriageSteps)], by: CarriageSteps| {
        let widest = cells.iter().map(|&(index, _)| widths[index]).max().unwrap_or_default();
        let mut wider = widths.clone();
        cells.iter().for_each(|&(index, natural)| wider[index] = natural.min(widest + by));
        let is_better = wider != widths && fits(&wider);
        if is_better {
            widths = wider;
        }
        is_better
    };
    for cells in &columns {
        widen(cells, CarriageSteps::ZERO);
    }
    while !columns.is_empty() {
        columns.retain(|cells| widen(cells, space * WIDENING) || widen(cells, space));
    }
    widths
}
