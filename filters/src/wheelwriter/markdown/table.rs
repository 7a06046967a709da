//! Tables, as columns with a rule under the headings.

use platen_protocol::units::{CarriageSteps, PlatenSteps};

use crate::Error;
use crate::wheelwriter::flow::{Alignment, Flow, Measure};
use crate::wheelwriter::line::{self, Token};

const GUTTER_CHARACTERS: i32 = 2;
const LEAST_COLUMN_CHARACTERS: i32 = 6;

pub struct Table {
    alignments: Vec<Alignment>,
    /// Row by row. The parser gives every row all its cells.
    pub cells: Vec<Vec<Token>>,
}

impl Table {
    pub fn new(alignments: &[pulldown_cmark::Alignment]) -> Self {
        let ours = |alignment: &pulldown_cmark::Alignment| match alignment {
            pulldown_cmark::Alignment::Center => Alignment::Centred,
            pulldown_cmark::Alignment::Right => Alignment::Right,
            _ => Alignment::Left,
        };
        Self { alignments: alignments.iter().map(ours).collect(), cells: Vec::new() }
    }

    pub fn set(&self, flow: &mut Flow, measure: Measure) -> Result<(), Error> {
        let advance = flow.setup.advance();
        let gutter = advance * GUTTER_CHARACTERS;
        let gutters = gutter * (self.alignments.len() as i32 - 1);
        let room = measure.right - measure.left - gutters;
        let Some(widths) = self.widths(room, advance * LEAST_COLUMN_CHARACTERS) else {
            return self.set_as_list(flow, measure);
        };
        flow.keep_together(flow.setup.leading * 2)?;
        for (index, row) in self.rows().enumerate() {
            self.set_row(flow, row, &widths, measure.left, gutter)?;
            if index == 0 {
                let right = widths.iter().fold(measure.left + gutters, |sum, &width| sum + width);
                let (sheet, block) = flow.block(PlatenSteps(flow.setup.line.0 / 2))?;
                sheet.horizontal_rule(measure.left, right, block.top + PlatenSteps(3));
            }
        }
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = &[Vec<Token>]> {
        self.cells.chunks(self.alignments.len().max(1))
    }

    /// Each column's own width, with the widest narrowed until all fit.
    fn widths(&self, room: CarriageSteps, least: CarriageSteps) -> Option<Vec<CarriageSteps>> {
        let mut natural = vec![CarriageSteps::ZERO; self.alignments.len()];
        for row in self.rows() {
            natural
                .iter_mut()
                .zip(row)
                .for_each(|(most, cell)| *most = line::width(cell).max(*most));
        }
        let fits = |&cap: &i32| natural.iter().map(|width| width.0.min(cap)).sum::<i32>() <= room.0;
        let cap = CarriageSteps((least.0..=room.0).rev().find(fits)?);
        Some(natural.into_iter().map(|width| width.min(cap)).collect())
    }

    fn set_row(
        &self,
        flow: &mut Flow,
        row: &[Vec<Token>],
        widths: &[CarriageSteps],
        left: CarriageSteps,
        gutter: CarriageSteps,
    ) -> Result<(), Error> {
        let mut rests: Vec<&[Token]> = row.iter().map(Vec::as_slice).collect();
        while rests.iter().any(|rest| !rest.is_empty()) {
            let mut x = left;
            for ((rest, &width), alignment) in rests.iter_mut().zip(widths).zip(&self.alignments) {
                let line;
                (line, *rest) = line::split(rest, width);
                flow.place(x + alignment.indent(width - line::width(line)), line)?;
                x += width + gutter;
            }
            flow.feed(flow.setup.leading);
        }
        Ok(())
    }

    fn set_as_list(&self, flow: &mut Flow, measure: Measure) -> Result<(), Error> {
        flow.job.warn(
            "A table has too many columns for the sheet, so its cells are typed one under another.",
        );
        for (index, row) in self.rows().enumerate() {
            if index > 0 {
                flow.gap();
            }
            row.iter().try_for_each(|cell| flow.paragraph(cell, measure))?;
        }
        Ok(())
    }
}
