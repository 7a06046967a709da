//! Covers a graph with as few strokes as can be, going straight on at crossings.
//!
//! Edge `e` has the ends `2e` and `2e + 1`. Pairing two ends at a node says that the pen comes in
//! by one and leaves by the other, so a node with an odd number of them is where a stroke stops.

use kurbo::{Point, Vec2};

use super::graph::Graph;
use super::stroke::Stroke;

const UNPAIRED: u32 = u32::MAX;
/// With more ends than this at a node, trying every pair would be slow.
const MOST_COMPARED: usize = 12;

pub fn find(graph: Graph) -> Vec<Stroke> {
    let mut ends: Vec<u32> = (0..2 * graph.edges.len() as u32).collect();
    let node = |end: &u32| graph.edges.as_flattened()[*end as usize];
    ends.sort_by_key(node);
    let junctions = || ends.chunk_by(|a, b| node(a) == node(b));

    let mut pairing = Pairing { graph: &graph, partners: vec![UNPAIRED; ends.len()] };
    junctions().for_each(|ends| pairing.pair_straightest(ends));
    pairing.splice_loops(junctions().filter(|ends| ends.len() > 2));

    let mut strokes = Vec::new();
    pairing.each_trail(|trail| {
        let later = trail.iter().map(|&end| pairing.point(end ^ 1));
        strokes.push(std::iter::once(pairing.point(trail[0])).chain(later).collect());
    });
    let mut is_dot = vec![true; graph.nodes.len()];
    ends.iter().for_each(|end| is_dot[node(end) as usize] = false);
    strokes.extend(graph.nodes.iter().zip(is_dot).filter(|(_, dot)| *dot).map(|(at, _)| vec![*at]));
    strokes
}

struct Pairing<'a> {
    graph: &'a Graph,
    partners: Vec<u32>,
}

impl Pairing<'_> {
    fn point(&self, end: u32) -> Point {
        self.graph.nodes[self.graph.edges.as_flattened()[end as usize] as usize]
    }

    fn heading(&self, end: u32) -> Vec2 {
        (self.point(end ^ 1) - self.point(end)).normalize()
    }

    fn partner(&self, end: u32) -> u32 {
        self.partners[end as usize]
    }

    fn pair(&mut self, a: u32, b: u32) {
        for (end, partner) in [(a, b), (b, a)].into_iter().filter(|(end, _)| *end != UNPAIRED) {
            self.partners[end as usize] = partner;
        }
    }

    fn pair_straightest(&mut self, ends: &[u32]) {
        if let [a, b] = *ends {
            return self.pair(a, b);
        }
        let mut ends = ends.to_vec();
        let mut pairs: Vec<(u32, u32)> = if ends.len() > MOST_COMPARED {
            ends.sort_by(|&a, &b| self.heading(a).atan2().total_cmp(&self.heading(b).atan2()));
            ends.iter().copied().zip(ends[ends.len().div_ceil(2)..].iter().copied()).collect()
        } else {
            let all = ends.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b)));
            all.filter(|(a, b)| a < b).collect()
        };
        let bend = |&(a, b): &(u32, u32)| self.heading(a).dot(self.heading(b));
        pairs.sort_by(|one, other| bend(one).total_cmp(&bend(other)));
        for (a, b) in pairs {
            if self.partner(a) == UNPAIRED && self.partner(b) == UNPAIRED {
                self.pair(a, b);
            }
        }
    }

    /// Makes each closed trail a detour of some trail that it touches.
    fn splice_loops<'a>(&mut self, junctions: impl Iterator<Item = &'a [u32]>) {
        let (mut trail_of, mut is_closed) = (vec![0; self.graph.edges.len()], Vec::new());
        self.each_trail(|trail| {
            trail.iter().for_each(|&end| trail_of[end as usize / 2] = is_closed.len());
            is_closed.push(self.partner(trail[0]) != UNPAIRED);
        });
        let mut merged_into: Vec<usize> = (0..is_closed.len()).collect();
        for ends in junctions {
            for &other in &ends[1..] {
                let [a, b] =
                    [ends[0], other].map(|end| root(&mut merged_into, trail_of[end as usize / 2]));
                if a != b && (is_closed[a] || is_closed[b]) {
                    let left_over = (self.partner(ends[0]), self.partner(other));
                    self.pair(ends[0], other);
                    self.pair(left_over.0, left_over.1);
                    (merged_into[b], is_closed[a]) = (a, is_closed[a] && is_closed[b]);
                }
            }
        }
    }

    /// Shows `visit` each trail, as the ends by which the pen enters its edges.
    fn each_trail(&self, mut visit: impl FnMut(&[u32])) {
        let mut is_drawn = vec![false; self.graph.edges.len()];
        let all = 0..self.partners.len() as u32;
        let mut trail = Vec::new();
        // What is left once the open trails are drawn is closed.
        for mut end in all.clone().filter(|&end| self.partner(end) == UNPAIRED).chain(all) {
            trail.clear();
            while end != UNPAIRED && !std::mem::replace(&mut is_drawn[end as usize / 2], true) {
                trail.push(end);
                end = self.partner(end ^ 1);
            }
            if !trail.is_empty() {
                visit(&trail);
            }
        }
    }
}

fn root(merged_into: &mut [usize], mut trail: usize) -> usize {
    while merged_into[trail] != trail {
        merged_into[trail] = merged_into[merged_into[trail]];
        trail = merged_into[trail];
    }
    trail
}
