//! Shares a page's strokes among pens.

use platen_protocol::plotter::job::Pen;

use super::plan::Stroke;
use super::setup::Pens;
use super::trace::Ink;
use crate::Job;

pub const MOST_PENS: usize = 12;
/// Colours that differ by no more than this, squared, would be the same pen.
pub const SAME_PEN: u32 = 24 * 24;

/// What is drawn between two pauses.
#[derive(Default)]
pub struct Pass {
    /// `None` for whichever is in the machine.
    pub pen: Option<Pen>,
    /// The index of its layer, if it has one to itself.
    pub layer: Option<usize>,
    pub strokes: Vec<Stroke>,
}

/// Passes come in the order in which the document first has ink for them.
pub fn share_out(ink: Vec<Ink>, pens: Pens, job: &mut Job) -> Vec<Pass> {
    let mut passes: Vec<Pass> = Vec::new();
    for Ink { pen, layer, stroke } in ink {
        let own = match pens {
            Pens::One => passes.first_mut(),
            Pens::PerLayer => passes.iter_mut().rfind(|pass| pass.layer == layer),
            Pens::PerColour => of_the_colour(pen, &mut passes, job),
        };
        match own {
            Some(pass) => pass.strokes.push(stroke),
            None => passes.push(Pass {
                pen: (pens != Pens::One).then_some(pen),
                layer: layer.filter(|_| pens == Pens::PerLayer),
                strokes: vec![stroke],
            }),
        }
    }
    passes
}

fn of_the_colour<'a>(colour: Pen, passes: &'a mut [Pass], job: &mut Job) -> Option<&'a mut Pass> {
    let is_full = passes.len() == MOST_PENS;
    let difference = |pass: &Pass| pass.pen.map_or(0, |pen| pen.difference(colour));
    let nearest = passes.iter_mut().min_by_key(|pass| difference(pass))?;
    let is_the_same = difference(nearest) <= SAME_PEN;
    if is_full && !is_the_same {
        job.warn(format!(
            "The drawing has more than {MOST_PENS} colours. Each of the rest is drawn with the nearest pen."
        ));
    }
    (is_the_same || is_full).then_some(nearest)
}
