//! Finds few lines that stay within a tolerance of a stroke.
//!
//! Each line is the longest that passes close enough to every point since the last corner. On a
//! curve, corners that lie outside it make room for lines that cut inside it, which saves three in
//! ten. Ends, sharp corners and long straight sides keep their exact places.

use kurbo::{Point, Vec2};

use super::stroke::Stroke;

/// The cosine of the gentlest turn that is a corner.
const SHARP: f64 = 0.64;
/// In tolerances: the shortest sides that make a corner, and the shortest side that counts by itself.
const SHORTEST_ARM: f64 = 12.0;
const SHORTEST_SIDE: f64 = 100.0;
const HALVINGS: usize = 6;
/// How many points in a row may be no end for a line, before the search gives up on it.
const LOOK_AHEAD: usize = 64;

pub fn fit(stroke: &[Point], tolerance: f64) -> Stroke {
    if stroke.iter().all(|point| point.distance(stroke[0]) <= tolerance) {
        return vec![stroke[0]];
    }
    let corners = on_the_stroke(stroke, tolerance);
    let side = |from: usize| stroke[corners[from + 1]] - stroke[corners[from]];
    let is_straight = |from: usize| {
        corners[from + 1] == corners[from] + 1 && side(from).hypot() > SHORTEST_SIDE * tolerance
    };
    let is_pinned = |&at: &usize| {
        at == corners.len() - 1 || {
            let (before, after) = (side(at - 1), side(at));
            let has_arms = before.hypot().min(after.hypot()) > SHORTEST_ARM * tolerance;
            (has_arms && before.normalize().dot(after.normalize()) < SHARP)
                || is_straight(at - 1)
                || is_straight(at)
        }
    };
    let (mut fitted, mut from) = (vec![stroke[0]], 0);
    for to in (1..corners.len()).filter(is_pinned) {
        let free = (to - from > 1)
            .then(|| off_the_stroke(&stroke[corners[from]..=corners[to]], tolerance));
        match free.filter(|free| free.len() < to - from) {
            Some(free) => fitted.extend(free),
            None => fitted.extend(corners[from + 1..=to].iter().map(|&index| stroke[index])),
        }
        from = to;
    }
    fitted
}

/// The indexes of corners that are points of the stroke, its ends among them.
fn on_the_stroke(stroke: &[Point], tolerance: f64) -> Vec<usize> {
    let mut corners = vec![0];
    while let Some(&from) = corners.last().filter(|&&from| from + 1 < stroke.len()) {
        let (mut cone, mut furthest) = (Cone::at(stroke[from]), from + 1);
        for (index, &point) in stroke.iter().enumerate().skip(from + 1) {
            furthest = if cone.admits(point) { index } else { furthest };
            let Some(narrower) =
                cone.past(point, tolerance).filter(|_| index < furthest + LOOK_AHEAD)
            else {
                break;
            };
            cone = narrower;
        }
        corners.push(furthest);
    }
    corners
}

/// The corners after the first point. The last is the stroke's own.
fn off_the_stroke(stroke: &[Point], tolerance: f64) -> Stroke {
    let (mut corners, last) = (Stroke::new(), stroke.len() - 1);
    let (mut apex, mut next) = (stroke[0], 1);
    loop {
        let mut cone = Cone::at(apex);
        // The point after which the line ends, the cone there, and the line's end.
        let mut best = (next, cone, stroke[next]);
        for (index, &point) in stroke.iter().enumerate().skip(next) {
            if index == last && cone.admits(point) {
                corners.push(point);
                return corners;
            }
            let end = cone.end_near(point, tolerance).filter(|_| index < last);
            let Some(narrower) =
                cone.past(point, tolerance).filter(|_| index < best.0 + LOOK_AHEAD)
            else {
                break;
            };
            cone = narrower;
            best = end.map_or(best, |end| (index, cone, end));
        }
        let (index, cone, end) = best;
        apex = further_along(stroke[index], stroke[index + 1], index + 1 == last, cone, tolerance)
            .unwrap_or(end);
        next = index + 1;
        corners.push(apex);
    }
}

/// The furthest end for a line, beside the way from `from` to `to`.
fn further_along(
    from: Point,
    to: Point,
    is_last: bool,
    cone: Cone,
    tolerance: f64,
) -> Option<Point> {
    // So short a way may be a bridged gap, whose middle is already off the document's line. The last
    // is not gone all along, which would leave a line too short to move a motor.
    let (mut reached, mut missed, mut end) = (0.0, if is_last { 0.5 } else { 1.0 }, None);
    for _ in (0..HALVINGS).filter(|_| from.distance(to) > 2.0 * tolerance) {
        let share = f64::midpoint(reached, missed);
        match cone.end_near(from.lerp(to, share), tolerance) {
            Some(further) => (reached, end) = (share, Some(further)),
            None => missed = share,
        }
    }
    end
}

/// The lines from a point that pass within tolerance of every point since.
#[derive(Clone, Copy)]
struct Cone {
    apex: Point,
    /// The directions that bound it, the second a positive turn from the first.
    sides: Option<(Vec2, Vec2)>,
    /// A line that stopped short of this would lose the tip of a stroke that doubles back.
    length: f64,
}

impl Cone {
    fn at(apex: Point) -> Self {
        Self { apex, sides: None, length: 0.0 }
    }

    fn admits(&self, end: Point) -> bool {
        let ray = end - self.apex;
        self.sides.is_none_or(|sides| ray.hypot() >= self.length && is_between(ray, sides))
    }

    /// The nearest end to `point` that a line may have, if that is within tolerance of it.
    fn end_near(&self, point: Point, tolerance: f64) -> Option<Point> {
        let ray = point - self.apex;
        let Some((first, second)) = self.sides.filter(|sides| !is_between(ray, *sides)) else {
            return self.admits(point).then_some(point);
        };
        let side = if ray.dot(first) > ray.dot(second) { first } else { second };
        (ray.dot(side) >= self.length && ray.cross(side).abs() <= tolerance)
            .then(|| self.apex + side * ray.dot(side))
    }

    /// What is left of it for lines that pass `point` too.
    fn past(self, point: Point, tolerance: f64) -> Option<Self> {
        let ray = point - self.apex;
        let distance = ray.hypot();
        if distance <= tolerance {
            return Some(self);
        }
        let (along, sine) = (ray / distance, tolerance / distance);
        let (ahead, aside) = (along * (1.0 - sine * sine).sqrt(), along.turn_90() * sine);
        let own = (ahead - aside, ahead + aside);
        let earlier = self.sides.unwrap_or(own);
        let tighter = |new: Vec2, old: Vec2| {
            [(new, earlier), (old, own)]
                .into_iter()
                .find(|(side, other)| is_between(*side, *other))
                .map(|(side, _)| side)
        };
        let sides = Some((tighter(own.0, earlier.0)?, tighter(own.1, earlier.1)?));
        Some(Self { apex: self.apex, sides, length: self.length.max(distance) })
    }
}

fn is_between(ray: Vec2, (first, second): (Vec2, Vec2)) -> bool {
    first.cross(ray) >= 0.0 && ray.cross(second) >= 0.0 && ray.dot(first + second) > 0.0
}
