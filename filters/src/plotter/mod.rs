//! Sets documents for an Open Plot machine.

mod accents;
mod flatten;
mod font;
mod frame;
mod hatch;
mod limit;
mod oplot;
mod pages;
mod pens;
mod placement;
pub mod plan;
mod region;
mod setup;
mod text;
mod trace;

use kurbo::Point;
use platen_documents::{Document, Format, artwork};
use platen_protocol::plotter::job::{Item, Pen};
use platen_protocol::plotter::{LINE_BYTES, Line, Position};
use platen_protocol::units::Mm;

use crate::{Error, Job};
use limit::{MOST_LINES, too_many_lines};
use plan::{Stroke, Tolerance};
use setup::Bed;

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let bed = Bed::new(job)?;
    bed.settings.write(&mut job.header);
    if oplot::is_oplot(document) {
        return oplot::pass(document, bed.settings.area, job);
    }
    let mut plot = Plot { tolerance: setup::tolerance(job.options)?, lines: 0 };
    let format = Format::of(document, job)?;
    if format == Format::Plain || format.is_marked_up() {
        return text::write(document, &bed, job, |number, strokes, job| {
            plot.add_page(number, vec![(None, strokes)], job)
        });
    }
    let style = setup::Style::new(job.options)?;
    artwork::each_page(document, job, |number, artwork, job| {
        let ink = trace::page(artwork, &bed, &style, job)?;
        plot.add_page(number, pens::share_out(ink, style.changes_pens, job), job)
    })
}

struct Plot {
    tolerance: Tolerance,
    lines: usize,
}

impl Plot {
    /// A layer without a pen is drawn with whichever is in the machine.
    fn add_page(
        &mut self,
        number: u32,
        layers: Vec<(Option<Pen>, Vec<Stroke>)>,
        job: &mut Job,
    ) -> Result<(), Error> {
        let position = |at: &Point| Position { x: Mm(at.x), y: Mm(at.y) };
        let mut data = Vec::new();
        for (pen, strokes) in layers.into_iter().filter(|(_, strokes)| !strokes.is_empty()) {
            data.extend(pen.into_iter().flat_map(|pen| Item::Pen(pen).encode()));
            for stroke in plan::plan(strokes, self.tolerance) {
                // A dot is a mark to where the pen already is.
                let marks = stroke[usize::from(stroke.len() > 1)..].iter().map(position);
                let lines =
                    [Line::Move(position(&stroke[0]))].into_iter().chain(marks.map(Line::Mark));
                data.extend(lines.flat_map(|line| Item::Line(line).encode()));
            }
        }
        if data.is_empty() {
            job.warn("A page has nothing that a pen could draw, and is passed over.");
            return Ok(());
        }
        self.lines += data.len() / LINE_BYTES;
        if self.lines > MOST_LINES {
            return Err(too_many_lines());
        }
        job.add_page(number, &data)
    }
}
