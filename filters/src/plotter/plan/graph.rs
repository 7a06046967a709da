//! Strokes as a graph, in which points that coincide are one node and no edge comes twice.

use std::collections::HashMap;

use kurbo::Point;

use super::stroke::Stroke;

const NONE: u32 = u32::MAX;
/// A grid cell's side, in welding distances. Most points then have only their own cell to search.
const CELL: f64 = 8.0;

pub struct Graph {
    pub nodes: Vec<Point>,
    pub edges: Vec<[u32; 2]>,
}

impl Graph {
    pub fn weld(strokes: Vec<Stroke>, reach: f64) -> Self {
        let mut grid = Grid { nodes: Vec::new(), newest: HashMap::new(), older: Vec::new(), reach };
        let mut edges = Vec::new();
        for stroke in strokes {
            let nodes: Vec<u32> = stroke.into_iter().map(|point| grid.node(point)).collect();
            let pairs = nodes.windows(2).filter(|pair| pair[0] != pair[1]);
            edges.extend(pairs.map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]));
        }
        edges.sort_unstable();
        edges.dedup();
        Self { nodes: grid.nodes, edges }
    }
}

struct Grid {
    nodes: Vec<Point>,
    /// Each cell's nodes are a list, from its newest through `older`.
    newest: HashMap<(i32, i32), u32>,
    older: Vec<u32>,
    reach: f64,
}

impl Grid {
    fn node(&mut self, point: Point) -> u32 {
        self.near(point).unwrap_or_else(|| {
            let (node, cell) = (self.nodes.len() as u32, (self.cell(point.x), self.cell(point.y)));
            self.older.push(self.newest.insert(cell, node).unwrap_or(NONE));
            self.nodes.push(point);
            node
        })
    }

    fn cell(&self, at: f64) -> i32 {
        (at / (CELL * self.reach)).floor() as i32
    }

    fn near(&self, point: Point) -> Option<u32> {
        let span = |at: f64| self.cell(at - self.reach)..=self.cell(at + self.reach);
        let cells = span(point.x).flat_map(|x| span(point.y).map(move |y| (x, y)));
        let older = |&node: &u32| Some(self.older[node as usize]).filter(|&older| older != NONE);
        cells
            .flat_map(|cell| std::iter::successors(self.newest.get(&cell).copied(), older))
            .find(|&node| self.nodes[node as usize].distance_squared(point) <= self.reach.powi(2))
    }
}
