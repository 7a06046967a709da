//! Removes the parts of straight lines that lie on other lines, such as a wall that two rooms share.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;

use kurbo::{Line, Point, Vec2};

use super::stroke::Stroke;

/// Shorter segments are pieces of curves. They repeat point for point, which welding finds.
const SHORTEST: f64 = 1.0;
/// Lines are looked up by direction, and by distance from the origin in millimetres.
const DIRECTIONS: i64 = 4096;
const DISTANCE_STEP: f64 = 0.5;
/// Places along a line are whole nanometres, so that they can be a map's keys.
const PLACES_PER_MM: f64 = 1e6;

pub fn remove(strokes: Vec<Stroke>, tolerance: f64) -> Vec<Stroke> {
    let mut drawn = Drawn { rulers: HashMap::new(), tolerance };
    let mut kept = Vec::with_capacity(strokes.len());
    for stroke in strokes {
        if stroke.len() == 1 {
            kept.push(stroke);
            continue;
        }
        let mut run: Stroke = Vec::new();
        for piece in stroke.windows(2).flat_map(|ends| drawn.add(Line::new(ends[0], ends[1]))) {
            if run.last() != Some(&piece.p0) {
                kept.push(std::mem::replace(&mut run, vec![piece.p0]));
            }
            run.push(piece.p1);
        }
        kept.push(run);
    }
    kept.retain(|stroke| !stroke.is_empty());
    kept
}

struct Drawn {
    rulers: HashMap<(i64, i64), Vec<Ruler>>,
    tolerance: f64,
}

impl Drawn {
    /// The parts of `line` that are new.
    fn add(&mut self, line: Line) -> Vec<Line> {
        let along = line.p1 - line.p0;
        if along.hypot() < SHORTEST {
            return vec![line];
        }
        let direction = (along.atan2() / PI * DIRECTIONS as f64).round() as i64;
        let reach = self.tolerance / 2.0;
        let key = |direction: i64, offset: i64| {
            let direction = direction.rem_euclid(DIRECTIONS);
            let axis = Vec2::from_angle(direction as f64 / DIRECTIONS as f64 * PI);
            let distance = axis.cross(line.midpoint().to_vec2());
            (direction, (distance / DISTANCE_STEP).round() as i64 + offset)
        };
        for (turn, offset) in [0, -1, 1].into_iter().flat_map(|a| [0, -1, 1].map(|b| (a, b))) {
            let mut rulers =
                self.rulers.get_mut(&key(direction + turn, offset)).into_iter().flatten();
            if let Some(ruler) = rulers.find(|ruler| ruler.holds(line, reach)) {
                return ruler.add(line);
            }
        }
        let ruler =
            Ruler { origin: line.p0, axis: along.normalize(), first: along.hypot(), inked: None };
        self.rulers.entry(key(direction, 0)).or_insert_with(|| Vec::with_capacity(1)).push(ruler);
        vec![line]
    }
}

/// An endless line, and the stretches of it that have ink.
struct Ruler {
    origin: Point,
    axis: Vec2,
    /// The length of the segment that it was made for. Most rulers never get another.
    first: f64,
    /// Each stretch's end by its start. They don't touch.
    inked: Option<BTreeMap<i64, i64>>,
}

impl Ruler {
    fn holds(&self, line: Line, reach: f64) -> bool {
        [line.p0, line.p1].iter().all(|&end| self.axis.cross(end - self.origin).abs() <= reach)
    }

    fn add(&mut self, line: Line) -> Vec<Line> {
        let place = |mm: f64| (mm * PLACES_PER_MM).round() as i64;
        let [from, to] = [line.p0, line.p1].map(|end| place(self.axis.dot(end - self.origin)));
        let inked = self.inked.get_or_insert_with(|| BTreeMap::from([(0, place(self.first))]));
        let point = |at: i64| match at {
            _ if at == to => line.p1,
            _ => line.p0.lerp(line.p1, (at - from) as f64 / (to - from) as f64),
        };
        let bare = ink(inked, from.min(to), from.max(to)).into_iter();
        if from < to {
            bare.rev().map(|(low, high)| Line::new(point(low), point(high))).collect()
        } else {
            bare.map(|(low, high)| Line::new(point(high), point(low))).collect()
        }
    }
}

/// Adds a stretch, and returns the parts of it that were bare, highest first.
fn ink(inked: &mut BTreeMap<i64, i64>, low: i64, high: i64) -> Vec<(i64, i64)> {
    let (mut bare, mut top, mut whole) = (Vec::new(), high, (low, high));
    while let Some((&start, &end)) =
        inked.range(..=high).next_back().filter(|(_, end)| **end >= low)
    {
        inked.remove(&start);
        bare.push((end, top));
        (top, whole) = (start, (whole.0.min(start), whole.1.max(end)));
    }
    bare.push((low, top));
    inked.insert(whole.0, whole.1);
    bare.retain(|(low, high)| low < high);
    bare
}
