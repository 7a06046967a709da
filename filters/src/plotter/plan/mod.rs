//! Turns one pen's strokes into few lines and little pen-up travel, with the same ink.
//!
//! Nothing here reads a clock or depends on a hash's order, so every run gives the same plan.

mod fit;
mod graph;
mod order;
mod overlap;
mod round;
mod stroke;
mod tour;
mod trails;

pub use stroke::Stroke;

/// How far ink may be from the document's line, in millimetres, and each step's share of that.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance(pub f64);

impl Tolerance {
    pub fn flattening(self) -> f64 {
        0.1 * self.0
    }

    fn overlap(self) -> f64 {
        0.03 * self.0
    }

    fn welding(self) -> f64 {
        0.05 * self.0
    }

    fn fitting(self) -> f64 {
        0.82 * self.0
    }

    /// A gap whose middle is still within tolerance of its ends, after the other steps.
    fn bridging(self) -> f64 {
        0.8 * self.0
    }
}

/// The strokes to draw, in order, for a pen that starts and ends at home.
pub fn plan(strokes: Vec<Stroke>, tolerance: Tolerance) -> Vec<Stroke> {
    let strokes = overlap::remove(strokes, tolerance.overlap());
    let graph = graph::Graph::weld(strokes, tolerance.welding());
    plan_in_order(order::order(trails::find(graph)), tolerance)
}

/// The same for strokes that keep their order and direction, and are drawn as often as they come.
pub fn plan_in_order(strokes: Vec<Stroke>, tolerance: Tolerance) -> Vec<Stroke> {
    bridge(strokes, tolerance.bridging())
        .into_iter()
        .map(|stroke| fit::fit(&stroke, tolerance.fitting()))
        .collect()
}

/// Keeps the pen down across gaps that are too small to see.
fn bridge(strokes: Vec<Stroke>, widest: f64) -> Vec<Stroke> {
    let mut joined: Vec<Stroke> = Vec::new();
    for stroke in strokes {
        match joined.last_mut() {
            Some(last) if last[last.len() - 1].distance(stroke[0]) <= widest => last.extend(stroke),
            _ => joined.push(stroke),
        }
    }
    joined
}

#[cfg(test)]
mod tests;
