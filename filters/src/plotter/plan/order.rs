//! Chooses the order of strokes, the direction of each, and where each closed one starts.

use kurbo::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::round::End;
use super::stroke::Stroke;
use super::tour::Tour;

const HOME: Point = Point::ZERO;
/// How many of a closed stroke's points the first, greedy order may start it at.
const LOOP_ENTRANCES: usize = 4;
/// Restarting closed strokes makes other orders better, and the other way about.
const ROUNDS: usize = 4;
/// Past this many strokes, later rounds cost seconds and gain little.
const MOST_FOR_ROUNDS: usize = 20_000;

pub fn order(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let repeats =
        strokes.len() <= MOST_FOR_ROUNDS && strokes.iter().any(|stroke| is_closed(stroke));
    let mut strokes = nearest_first(strokes);
    for left in (0..if repeats { ROUNDS } else { 1 }).rev() {
        strokes = shorten(strokes, left == 0);
        restart_loops(&mut strokes);
        restart_loops(&mut strokes);
    }
    strokes
}

fn is_closed(stroke: &[Point]) -> bool {
    stroke.len() > 2 && stroke[0] == last(stroke)
}

fn last(stroke: &[Point]) -> Point {
    stroke[stroke.len() - 1]
}

/// Makes a stroke begin at one of its points: any of a closed stroke's, or else an end.
fn start_at(stroke: &mut Stroke, index: usize) {
    if is_closed(stroke) {
        stroke.pop();
        stroke.rotate_left(index);
        stroke.push(stroke[0]);
    } else if index > 0 {
        stroke.reverse();
    }
}

fn nearest_first(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let entrances = |number: usize, stroke: &Stroke| -> Vec<_> {
        let end = stroke.len() - 1;
        let indexes = match is_closed(stroke) {
            true => (0..end).step_by(end.div_ceil(LOOP_ENTRANCES)),
            false => (0..end + 1).step_by(end.max(1)),
        };
        indexes.map(|at| GeomWithData::new([stroke[at].x, stroke[at].y], (number, at))).collect()
    };
    let all = strokes.iter().enumerate().flat_map(|(number, stroke)| entrances(number, stroke));
    let mut waiting = RTree::bulk_load(all.collect());
    let (mut ordered, mut pen) = (Vec::with_capacity(strokes.len()), HOME);
    while let Some((number, index)) = waiting.nearest_neighbor([pen.x, pen.y]).map(|near| near.data)
    {
        let mut stroke = std::mem::take(&mut strokes[number]);
        for entrance in entrances(number, &stroke) {
            waiting.remove(&entrance);
        }
        start_at(&mut stroke, index);
        pen = last(&stroke);
        ordered.push(stroke);
    }
    ordered
}

fn shorten(mut strokes: Vec<Stroke>, is_thorough: bool) -> Vec<Stroke> {
    let ends = strokes.iter().flat_map(|stroke| [stroke[0], last(stroke)]);
    let mut tour = Tour::new([HOME, HOME].into_iter().chain(ends).collect());
    tour.improve();
    if is_thorough {
        tour.shake();
    }
    let take = |entrance: End| {
        let mut stroke = std::mem::take(&mut strokes[entrance as usize / 2 - 1]);
        if entrance % 2 == 1 {
            stroke.reverse();
        }
        stroke
    };
    tour.round.entrances().map(take).collect()
}

/// Starts each closed stroke at the point that is least out of the pen's way.
fn restart_loops(strokes: &mut [Stroke]) {
    let mut before = HOME;
    for number in 0..strokes.len() {
        let after = strokes.get(number + 1).map_or(HOME, |next| next[0]);
        let stroke = &mut strokes[number];
        if is_closed(stroke) {
            let detours = stroke[1..].iter().map(|at| before.distance(*at) + at.distance(after));
            let best = (1..).zip(detours).min_by(|a, b| a.1.total_cmp(&b.1));
            start_at(stroke, best.map_or(0, |(index, _)| index));
        }
        before = last(stroke);
    }
}
