//! Drops the points that a straight line passes closely enough, in one pass.

use kurbo::{Point, Vec2};

use super::stroke::Stroke;

pub fn simplify(stroke: &[Point], tolerance: f64) -> Stroke {
    let mut kept = vec![stroke[0]];
    let mut cone = Cone::at(stroke[0]);
    for pair in stroke.windows(2) {
        if !cone.admits(pair[1]) {
            kept.push(pair[0]);
            cone = Cone::at(pair[0]);
        }
        cone.narrow(pair[1], tolerance);
    }
    kept.extend(stroke[1..].last());
    kept
}

/// The lines from a point that pass within tolerance of every point since.
struct Cone {
    apex: Point,
    /// A direction, and the least and the greatest angle from it.
    sides: Option<(Vec2, f64, f64)>,
    /// A line that stopped short of this would lose the tip of a stroke that doubles back.
    length: f64,
}

impl Cone {
    fn at(apex: Point) -> Self {
        Self { apex, sides: None, length: 0.0 }
    }

    fn admits(&self, point: Point) -> bool {
        let ray = point - self.apex;
        self.sides.is_none_or(|(axis, least, greatest)| {
            ray.hypot() >= self.length && (least..=greatest).contains(&angle(axis, ray))
        })
    }

    fn narrow(&mut self, point: Point, tolerance: f64) {
        let ray = point - self.apex;
        if ray.hypot() > tolerance {
            self.length = ray.hypot();
            let spread = (tolerance / self.length).asin();
            let (axis, least, greatest) = self.sides.unwrap_or((ray, -spread, spread));
            let middle = angle(axis, ray);
            self.sides = Some((axis, least.max(middle - spread), greatest.min(middle + spread)));
        }
    }
}

fn angle(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}
