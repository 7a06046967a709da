//! Shortens a round trip through strokes, by exchanging two or three of its gaps at a time.
//!
//! Stroke `s` has the ends `2s` and `2s + 1`, which stay side by side in the tour: the pen enters
//! at an even place and leaves at an odd one. Stroke 0 is home.

use std::collections::VecDeque;

use kurbo::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// New gaps are tried only between each end and this many of its nearest.
const NEIGHBOURS: usize = 10;
const LEAST_GAIN: f64 = 1e-6;
/// Bounds the time on a huge drawing by counting work, which unlike a clock is repeatable.
const MOST_SWAPS: usize = 1_000_000_000;

/// An end's number. It is narrow because reversing is bound by memory.
type End = u32;

/// Pairs of ends to [`Tour::join`] in turn, and what that saves.
struct Exchange {
    joins: Vec<(End, End)>,
    gain: f64,
}

pub struct Tour {
    points: Vec<Point>,
    neighbours: Vec<Vec<End>>,
    order: Vec<End>,
    places: Vec<u32>,
    swaps: usize,
}

impl Tour {
    /// Begins with the ends in the order given.
    pub fn new(points: Vec<Point>) -> Self {
        let located = (0..).zip(&points).map(|(end, at)| GeomWithData::new([at.x, at.y], end));
        let tree = RTree::bulk_load(located.collect());
        let nearest = |(end, at): (End, &Point)| {
            let others = tree.nearest_neighbor_iter([at.x, at.y]).map(|other| other.data);
            others.filter(|other| other / 2 != end / 2).take(NEIGHBOURS).collect()
        };
        let neighbours = (0..).zip(&points).map(nearest).collect();
        let order: Vec<End> = (0..points.len() as End).collect();
        Self { points, neighbours, places: order.clone(), order, swaps: 0 }
    }

    /// The end at which each stroke is entered, in order from home.
    pub fn entrances(&self) -> impl Iterator<Item = usize> {
        let next = |&entrance: &End| Some(self.across(entrance ^ 1));
        let entrances = std::iter::successors(Some(0), next).skip(1);
        entrances.take_while(|&end| end != 0).map(|end| end as usize)
    }

    pub fn improve(&mut self) {
        let mut queue = VecDeque::from(self.order.clone());
        let mut is_queued = vec![true; queue.len()];
        while let Some(end) = queue.pop_front().filter(|_| self.swaps < MOST_SWAPS) {
            is_queued[end as usize] = false;
            for (a, b) in self.best_exchange(end).joins {
                for touched in [a, b, self.across(a), self.across(b)] {
                    if !std::mem::replace(&mut is_queued[touched as usize], true) {
                        queue.push_back(touched);
                    }
                }
                self.join(a, b);
            }
        }
    }

    fn place(&self, end: End) -> usize {
        self.places[end as usize] as usize
    }

    fn is_exit(&self, end: End) -> bool {
        self.place(end) % 2 == 1
    }

    /// The end on the other side of this one's gap.
    fn across(&self, end: End) -> End {
        let step = if self.is_exit(end) { 1 } else { self.order.len() - 1 };
        self.order[(self.place(end) + step) % self.order.len()]
    }

    fn distance(&self, a: End, b: End) -> f64 {
        self.points[a as usize].distance_squared(self.points[b as usize]).sqrt()
    }

    /// How far `end` is from `start`, setting out along `start`'s own stroke.
    fn steps(&self, start: End, end: End) -> usize {
        let (from, to) = if self.is_exit(start) { (end, start) } else { (start, end) };
        (self.place(to) + self.order.len() - self.place(from)) % self.order.len()
    }

    /// Ends near `from` that a new gap can reach for less than `gain`. With each come the end that
    /// it is parted from, and the gain after that.
    fn candidates(&self, from: End, gain: f64) -> impl Iterator<Item = (End, End, f64)> {
        let near = self.neighbours[from as usize].iter();
        near.map(move |&to| (to, gain - self.distance(from, to)))
            .take_while(|(_, gain)| *gain > LEAST_GAIN)
            .map(|(to, gain)| (to, self.across(to), gain + self.distance(to, self.across(to))))
    }

    /// In Lin and Kernighan's names: the gaps t1-t2, t3-t4 and t5-t6 give way to t2-t3, t4-t5 and
    /// t6-t1.
    fn best_exchange(&self, t2: End) -> Exchange {
        let t1 = self.across(t2);
        let mut best = Exchange { joins: Vec::new(), gain: LEAST_GAIN };
        let mut offer = |gain: f64, joins: &[(End, End)]| {
            if gain > best.gain {
                best = Exchange { joins: joins.to_vec(), gain };
            }
        };
        let faces_like_t2 = |end| self.is_exit(end) == self.is_exit(t2);
        for (t3, t4, gain) in self.candidates(t2, self.distance(t1, t2)) {
            if faces_like_t2(t3) {
                offer(gain - self.distance(t4, t1), &[(t2, t3)]);
            }
            let is_new = |(t5, ..): &(End, End, f64)| ![t1, t2, t3].contains(t5);
            for (t5, t6, gain) in self.candidates(t4, gain).filter(is_new) {
                let gain = gain - self.distance(t6, t1);
                let is_between = self.steps(t2, t5) < self.steps(t2, t3);
                // The other cases would leave two separate rounds.
                match (faces_like_t2(t3), is_between, faces_like_t2(t5)) {
                    (true, true, false) | (true, false, true) => offer(gain, &[(t2, t3), (t4, t5)]),
                    (false, true, true) => offer(gain, &[(t2, t5), (t2, t3)]),
                    (false, true, false) => offer(gain, &[(t1, t5), (t2, t3), (t1, t6)]),
                    _ => {}
                }
            }
        }
        best
    }

    /// Puts a gap between two exits or two entrances, and another between the ends that they leave.
    fn join(&mut self, a: End, b: End) {
        let count = self.order.len();
        let [a, b] = [a, b].map(|end| (self.place(end) + usize::from(self.is_exit(end))) % count);
        let length = (b + count - a) % count;
        // Reversing either side gives the same round.
        let (mut low, length) = if 2 * length <= count { (a, length) } else { (b, count - length) };
        let mut high = (low + length) % count;
        for _ in 0..length / 2 {
            high = if high == 0 { count - 1 } else { high - 1 };
            self.order.swap(low, high);
            self.places[self.order[low] as usize] = low as u32;
            self.places[self.order[high] as usize] = high as u32;
            low = if low + 1 == count { 0 } else { low + 1 };
        }
        self.swaps += length / 2;
    }
}
