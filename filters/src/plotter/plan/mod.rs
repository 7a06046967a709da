//! Turns one pen's strokes into few lines and little pen-up travel, with the same ink.
//!
//! Nothing here reads a clock or depends on a hash's order, so every run gives the same plan.

mod graph;
mod order;
mod overlap;
mod round;
mod simplify;
mod stroke;
mod tour;
mod trails;

pub use stroke::Stroke;

/// How far ink may be from the document's line, in millimetres, and each step's share of that.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance(pub f64);

impl Tolerance {
    pub fn flattening(self) -> f64 {
        0.4 * self.0
    }

    fn overlap(self) -> f64 {
        0.1 * self.0
    }

    fn welding(self) -> f64 {
        0.1 * self.0
    }

    fn simplifying(self) -> f64 {
        0.4 * self.0
    }

    /// A gap whose middle is still within tolerance of its ends, after the steps before.
    fn bridging(self) -> f64 {
        0.8 * self.0
    }
}

/// The strokes to draw, in order, for a pen that starts and ends at home.
pub fn plan(strokes: Vec<Stroke>, tolerance: Tolerance) -> Vec<Stroke> {
    let strokes = overlap::remove(strokes, tolerance.overlap());
    let graph = graph::Graph::weld(strokes, tolerance.welding());
    let trails = trails::find(graph);
    let simplified = |stroke: &Stroke| simplify::simplify(stroke, tolerance.simplifying());
    bridge(order::order(trails), tolerance.bridging()).iter().map(simplified).collect()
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
