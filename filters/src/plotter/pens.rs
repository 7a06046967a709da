//! Shares a page's strokes among pens.

use platen_protocol::plotter::job::Pen;

use super::plan::Stroke;
use crate::Job;

const MOST_PENS: usize = 12;
/// Colours that differ by no more than this, squared, would be the same pen.
const SAME_PEN: u32 = 24 * 24;

/// Pens come in the order in which the document first uses them.
pub fn share_out(
    ink: Vec<(Pen, Stroke)>,
    changes_pens: bool,
    job: &mut Job,
) -> Vec<(Option<Pen>, Vec<Stroke>)> {
    if !changes_pens {
        return vec![(None, ink.into_iter().map(|(_, stroke)| stroke).collect())];
    }
    let mut layers: Vec<(Pen, Vec<Stroke>)> = Vec::new();
    for (colour, stroke) in ink {
        let is_full = layers.len() == MOST_PENS;
        match layers.iter_mut().min_by_key(|(pen, _)| pen.difference(colour)) {
            Some((pen, strokes)) if pen.difference(colour) <= SAME_PEN => strokes.push(stroke),
            Some((_, strokes)) if is_full => {
                job.warn(format!(
                    "The drawing has more than {MOST_PENS} colours. Each of the rest is drawn with the nearest pen."
                ));
                strokes.push(stroke);
            }
            _ => layers.push((colour, vec![stroke])),
        }
    }
    layers.into_iter().map(|(pen, strokes)| (Some(pen), strokes)).collect()
}
