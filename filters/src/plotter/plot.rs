//! Plans each page's passes and writes them to the job, with the time of each layer and pen.

use std::time::Duration;

use kurbo::Point;
use platen_documents::drawing::layers::Layer;
use platen_protocol::plotter::job::{Item, Pen, encode_layer, layer_setting};
use platen_protocol::plotter::timing::line_time;
use platen_protocol::plotter::{LINE_BYTES, Line, Position};
use platen_protocol::units::Mm;

use super::limit::{MOST_LINES, too_many_lines};
use super::pens::{self, Pass};
use super::plan::{self, Stroke, Tolerance};
use super::setup::{self, Pens};
use super::trace::Ink;
use crate::{Error, Job};

/// A job stream's header has room for only so many.
const MOST_NAMED_LAYERS: usize = 24;
const LONGEST_NAME: usize = 60;

pub struct Plot {
    tolerance: Tolerance,
    keeps_the_order: bool,
    lines: usize,
    /// What each time is for, in the order of the first page that has it.
    times: Vec<(String, Duration)>,
}

impl Plot {
    pub fn new(job: &Job) -> Result<Self, Error> {
        let keeps_the_order = job.options.choice("Order")? == "Document";
        Ok(Self {
            tolerance: setup::tolerance(job.options)?,
            keeps_the_order,
            lines: 0,
            times: Vec::new(),
        })
    }

    pub fn add_drawing(
        &mut self,
        number: u32,
        ink: Vec<Ink>,
        layers: &[Layer],
        pens: Pens,
        job: &mut Job,
    ) -> Result<(), Error> {
        let shares = if pens == Pens::PerLayer { Vec::new() } else { self.shares_of(layers, &ink) };
        let passes = pens::share_out(ink, pens, job);
        let named = passes.iter().filter_map(|pass| pass.layer).take(MOST_NAMED_LAYERS);
        named.for_each(|index| {
            job.header.set(&layer_setting(index as u16 + 1), name(&layers[index]))
        });
        let pen_name = |pen: Pen| format!("the {} pen ({pen})", pen.name());
        let purposes: Vec<Option<String>> = passes
            .iter()
            .map(|pass| {
                let pen = pen_name(pass.pen?);
                Some(pass.layer.map_or(format!("With {pen}"), |index| {
                    format!("Layer \"{}\", with {pen}", name(&layers[index]))
                }))
            })
            .collect();
        let times = self.add_page(number, passes, job)?;
        let whole: Duration = times.iter().sum();
        shares.into_iter().for_each(|(layer, share)| {
            self.add_time(format!("Layer \"{}\"", name(layer)), whole.mul_f64(share))
        });
        purposes
            .into_iter()
            .zip(times)
            .filter_map(|(purpose, time)| Some((purpose?, time)))
            .for_each(|(purpose, time)| self.add_time(purpose, time));
        Ok(())
    }

    /// Returns the modelled time of each pass.
    pub fn add_page(
        &mut self,
        number: u32,
        passes: Vec<Pass>,
        job: &mut Job,
    ) -> Result<Vec<Duration>, Error> {
        let (mut data, mut times) = (Vec::new(), Vec::new());
        for Pass { pen, layer, strokes } in
            passes.into_iter().filter(|pass| !pass.strokes.is_empty())
        {
            data.extend(
                pen.into_iter()
                    .flat_map(|pen| encode_layer(pen, layer.map_or(0, |index| index as u16 + 1))),
            );
            let strokes = if self.keeps_the_order { plan::plan_in_order } else { plan::plan }(
                strokes,
                self.tolerance,
            );
            data.extend(lines(&strokes).flat_map(|line| Item::Line(line).encode()));
            times.push(time(lines(&strokes)));
        }
        self.lines += data.len() / LINE_BYTES;
        if self.lines > MOST_LINES {
            return Err(too_many_lines());
        }
        if data.is_empty() {
            job.warn("A page has nothing that a pen could draw, and is passed over.");
        } else {
            job.add_page(number, &data)?;
        }
        Ok(times)
    }

    pub fn finish(self, job: &mut Job) {
        for (purpose, time) in self.times {
            job.header
                .add_note(format!("{purpose}: {:.1} min (modelled).", time.as_secs_f64() / 60.0));
        }
    }

    fn add_time(&mut self, purpose: String, time: Duration) {
        match self.times.iter_mut().find(|(known, _)| *known == purpose) {
            Some((_, sum)) => *sum += time,
            None => self.times.push((purpose, time)),
        }
    }

    /// Layers that share a pen are planned together, so each gets the share that its own strokes take.
    fn shares_of<'a>(&self, layers: &'a [Layer], ink: &[Ink]) -> Vec<(&'a Layer, f64)> {
        let mut seconds = vec![0.0; layers.len() + 1];
        for Ink { layer, stroke, .. } in ink.iter().filter(|_| !layers.is_empty()) {
            let fitted = plan::plan_in_order(vec![stroke.clone()], self.tolerance);
            let approach = line_time(Position::HOME, position(&fitted[0][0]))
                - line_time(Position::HOME, Position::HOME);
            seconds[layer.unwrap_or(layers.len())] +=
                time(lines(&fitted)).saturating_sub(approach).as_secs_f64();
        }
        let whole: f64 = seconds.iter().sum();
        layers
            .iter()
            .zip(seconds)
            .filter(|(_, own)| *own > 0.0)
            .map(|(layer, own)| (layer, own / whole))
            .collect()
    }
}

fn name(layer: &Layer) -> String {
    layer.name.chars().take(LONGEST_NAME).collect()
}

fn position(at: &Point) -> Position {
    Position { x: Mm(at.x), y: Mm(at.y) }
}

fn lines(strokes: &[Stroke]) -> impl Iterator<Item = Line> {
    strokes.iter().flat_map(|stroke| {
        // A dot is a mark to where the pen already is.
        let marks = stroke[usize::from(stroke.len() > 1)..].iter().map(position);
        [Line::Move(position(&stroke[0]))].into_iter().chain(marks.map(Line::Mark))
    })
}

fn time(lines: impl Iterator<Item = Line>) -> Duration {
    let mut at = Position::HOME;
    lines.filter_map(Line::target).map(|to| line_time(std::mem::replace(&mut at, to), to)).sum()
}
