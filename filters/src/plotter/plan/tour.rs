//! Shortens a round trip through strokes, by exchanging a few of its gaps at a time.

use std::collections::VecDeque;

use fastrand::Rng;
use kurbo::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::round::{End, Round};

/// New gaps are tried only between each end and this many of its nearest.
const NEIGHBOURS: usize = 10;
const LEAST_GAIN: f64 = 1e-6;
/// Time is bounded by counting work, which unlike a clock is repeatable.
const MOST_SWAPS: usize = 1_000_000_000;
const UPSETS_PER_STROKE: usize = 12;
/// Of upsets times strokes, since each upset reverses part of the round.
const MOST_UPSET_WORK: usize = 50_000_000;
/// What the first upset may lose and still be kept, in mean gaps. The last may lose nothing.
const FIRST_ALLOWANCE: f64 = 0.35;
/// How many neighbours are stepped through to find an upset's four gaps.
const LONGEST_WALK: usize = 8;
const SEED: u64 = 1;

pub struct Tour {
    pub round: Round,
    points: Vec<Point>,
    /// Nearest first, each with its distance.
    neighbours: Vec<Vec<(End, f64)>>,
    /// The ends whose gaps have changed since they were last looked at.
    queue: VecDeque<End>,
    is_queued: Vec<bool>,
    /// The joins that undo those made.
    history: Vec<(End, End)>,
}

impl Tour {
    /// Begins with the ends in the order given.
    pub fn new(points: Vec<Point>) -> Self {
        let located = (0..).zip(&points).map(|(end, at)| GeomWithData::new([at.x, at.y], end));
        let tree = RTree::bulk_load(located.collect());
        let nearest = |(end, at): (End, &Point)| {
            let near = tree.nearest_neighbor_iter_with_distance_2([at.x, at.y]);
            let near = near.map(|(other, squared)| (other.data, squared.sqrt()));
            let mut others = Vec::with_capacity(NEIGHBOURS);
            others.extend(near.filter(|(other, _)| other / 2 != end / 2).take(NEIGHBOURS));
            others
        };
        Self {
            round: Round::new(points.len() as u32 / 2),
            neighbours: (0..).zip(&points).map(nearest).collect(),
            queue: VecDeque::new(),
            is_queued: vec![false; points.len()],
            history: Vec::new(),
            points,
        }
    }

    /// Makes exchanges until none gains.
    pub fn improve(&mut self) {
        self.ends().for_each(|end| self.enqueue(end));
        self.settle();
    }

    /// Upsets the tour in one place after another, and keeps each upset that settles well enough.
    pub fn shake(&mut self) {
        let strokes = self.points.len() / 2;
        let times = (UPSETS_PER_STROKE * strokes).min(MOST_UPSET_WORK / strokes);
        let gaps: f64 = self.ends().map(|end| self.distance(end, self.round.across(end))).sum();
        let allowance = FIRST_ALLOWANCE * gaps / self.points.len() as f64;
        let (mut rng, unshaken, mut total) = (Rng::with_seed(SEED), self.round.clone(), 0.0);
        for left in (0..times).rev() {
            self.history.clear();
            let gain = self.double_bridge(&mut rng) + self.settle();
            if gain + allowance * left as f64 / times as f64 >= 0.0 {
                total += gain;
            } else {
                self.history.iter().rev().for_each(|&(a, b)| self.round.join(a, b));
            }
        }
        if total < LEAST_GAIN {
            self.round = unshaken;
        }
    }

    fn ends(&self) -> std::ops::Range<End> {
        0..self.points.len() as End
    }

    fn distance(&self, a: End, b: End) -> f64 {
        self.points[a as usize].distance_squared(self.points[b as usize]).sqrt()
    }

    fn enqueue(&mut self, end: End) {
        if !std::mem::replace(&mut self.is_queued[end as usize], true) {
            self.queue.push_back(end);
        }
    }

    /// Returns the gain.
    fn settle(&mut self) -> f64 {
        let (mut gain, mut joins) = (0.0, Vec::new());
        while let Some(end) = self.queue.pop_front() {
            self.is_queued[end as usize] = false;
            if self.round.swaps < MOST_SWAPS {
                self.find_exchange(end, &mut joins);
                gain += self.apply(&joins);
            }
        }
        gain
    }

    /// Makes the joins, notes how to undo them, and returns the gain.
    fn apply(&mut self, joins: &[(End, End)]) -> f64 {
        let mut gain = 0.0;
        for &(a, b) in joins {
            let (left_by_a, left_by_b) = (self.round.across(a), self.round.across(b));
            gain += self.distance(a, left_by_a) + self.distance(b, left_by_b);
            gain -= self.distance(a, b) + self.distance(left_by_a, left_by_b);
            [a, b, left_by_a, left_by_b].into_iter().for_each(|end| self.enqueue(end));
            self.history.push((a, left_by_a));
            self.round.join(a, b);
        }
        gain
    }

    /// Changes four gaps that lie close together, in a way that no one exchange undoes.
    fn double_bridge(&mut self, rng: &mut Rng) -> f64 {
        let start = rng.u32(self.ends());
        let step = |&end: &End| rng.choice(&self.neighbours[end as usize]).map(|(next, _)| *next);
        let mut exits = Vec::with_capacity(4);
        for end in std::iter::successors(Some(start), step).take(LONGEST_WALK) {
            let exit = if self.round.is_exit(end) { end } else { self.round.across(end) };
            if exits.len() < 4 && !exits.contains(&exit) {
                exits.push(exit);
            }
        }
        exits.sort_by_key(|&exit| self.round.place(exit));
        let [a, b, c, d] = exits[..] else { return 0.0 };
        self.apply(&[(a, d), (d, c), (c, b), (b, self.round.across(d))])
    }

    /// Ends near `from` that a new gap can reach for less than `gain`. With each come the end that
    /// it is parted from, and the gain after that.
    fn candidates(&self, from: End, gain: f64) -> impl Iterator<Item = (End, End, f64)> {
        let near = self.neighbours[from as usize].iter();
        near.take_while(move |(_, distance)| gain - distance > LEAST_GAIN).map(
            move |&(to, distance)| {
                let parted = self.round.across(to);
                (to, parted, gain - distance + self.distance(to, parted))
            },
        )
    }

    /// The joins of the best exchange, if any gains. In Lin and Kernighan's names, the gaps t1-t2,
    /// t3-t4 and t5-t6 give way to t2-t3, t4-t5 and t6-t1.
    fn find_exchange(&self, t2: End, best: &mut Vec<(End, End)>) {
        let (t1, mut best_gain) = (self.round.across(t2), LEAST_GAIN);
        let faces_like_t2 = |end| self.round.is_exit(end) == self.round.is_exit(t2);
        best.clear();
        for (t3, t4, gain) in self.candidates(t2, self.distance(t1, t2)) {
            let closed = gain - self.distance(t4, t1);
            if closed > best_gain && faces_like_t2(t3) {
                (best_gain, *best) = (closed, vec![(t2, t3)]);
            }
            for (t5, t6, gain) in self.candidates(t4, gain) {
                let closed = gain - self.distance(t6, t1);
                if closed <= best_gain || [t1, t2, t3].contains(&t5) {
                    continue;
                }
                let is_between = self.round.comes_first(t2, t5, t3);
                *best = match (faces_like_t2(t3), is_between, faces_like_t2(t5)) {
                    (true, true, false) | (true, false, true) => vec![(t2, t3), (t4, t5)],
                    (false, true, true) => vec![(t2, t5), (t2, t3)],
                    (false, true, false) => vec![(t1, t5), (t2, t3), (t1, t6)],
                    // These would leave two separate rounds.
                    _ => continue,
                };
                best_gain = closed;
            }
        }
    }
}
