//! Areas of the sheet, and cutting strokes at their edges.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use kurbo::{Line, ParamCurveNearest, Point, Rect};
use platen_documents::drawing::FillRule;
use rstar::{AABB, RTree, primitives};

use super::plan::Stroke;
use crate::Error;

/// Within this many millimetres, a point is on an edge.
const ON_EDGE: f64 = 0.005;
/// A polygon with more edges gets an index.
const FEW_EDGES: usize = 48;
/// Edges looked at for one page: some ten seconds' worth.
const MOST_WORK: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Outside,
    Edge,
    Inside,
}

/// What is inside any of the polygons, and inside `within` too.
pub struct Region {
    pub polygons: Vec<Polygon>,
    pub within: Option<Rc<Region>>,
}

pub struct Polygon {
    /// Each ends where it began.
    pub rings: Vec<Stroke>,
    rule: FillRule,
    within: Option<Rc<Region>>,
    pub bounds: Rect,
    edge_count: usize,
    index: OnceCell<RTree<primitives::Line<[f64; 2]>>>,
}

pub fn bounds<'a>(strokes: impl IntoIterator<Item = &'a Stroke>) -> Rect {
    let boxes = strokes.into_iter().flatten().map(|&at| Rect::from_points(at, at));
    boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
}

pub fn envelope(rect: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([rect.x0, rect.y0], [rect.x1, rect.y1])
}

impl Polygon {
    pub fn new(mut rings: Vec<Stroke>, rule: FillRule, within: Option<Rc<Region>>) -> Self {
        for ring in rings.iter_mut().filter(|ring| ring.first() != ring.last()) {
            ring.push(ring[0]);
        }
        let (bounds, edge_count) = (bounds(&rings), rings.iter().map(Vec::len).sum());
        Self { rings, rule, within, bounds, edge_count, index: OnceCell::new() }
    }

    fn edges(&self) -> impl Iterator<Item = Line> {
        self.rings.iter().flat_map(|ring| ring.windows(2)).map(|ends| Line::new(ends[0], ends[1]))
    }
}

impl Region {
    pub fn of(polygon: Polygon) -> Self {
        Self { polygons: vec![polygon], within: None }
    }

    pub fn rectangle(Rect { x0, y0, x1, y1 }: Rect) -> Self {
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
        Self::of(Polygon::new(vec![corners.to_vec()], FillRule::NonZero, None))
    }
}

/// Cuts strokes, and gives up on a drawing that would take too long.
#[derive(Default)]
pub struct Scissors {
    work: Cell<u64>,
}

impl Scissors {
    pub fn spend(&self, work: usize) -> Result<(), Error> {
        self.count(work);
        if self.work.get() <= MOST_WORK {
            return Ok(());
        }
        Err(Error::Limit(
            "The drawing has too many shapes that overlap or are clipped. Simplify it, or print with HiddenLines=Draw.".to_owned(),
        ))
    }

    fn count(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    /// The parts of `strokes` that are not on the `unwanted` side of the region's edge.
    pub fn cut(
        &self,
        strokes: Vec<Stroke>,
        region: &Region,
        unwanted: Side,
    ) -> Result<Vec<Stroke>, Error> {
        let mut kept = Vec::new();
        for stroke in strokes {
            self.spend(stroke.len())?;
            let mut is_near_an_edge = false;
            self.edges_near(region, bounds([&stroke]), &mut |_| is_near_an_edge = true);
            if is_near_an_edge && stroke.len() > 1 {
                self.cut_one(&stroke, region, unwanted, &mut kept)?;
            } else if self.side(region, stroke[0]) != unwanted {
                kept.push(stroke);
            }
        }
        Ok(kept)
    }

    fn cut_one(
        &self,
        stroke: &Stroke,
        region: &Region,
        unwanted: Side,
        kept: &mut Vec<Stroke>,
    ) -> Result<(), Error> {
        let mut is_drawing = false;
        for ends in stroke.windows(2) {
            let line = Line::new(ends[0], ends[1]);
            let at = |share: f64| if share == 1.0 { line.p1 } else { line.p0.lerp(line.p1, share) };
            let mut cuts = vec![0.0, 1.0];
            let reach = Rect::from_points(line.p0, line.p1);
            self.edges_near(region, reach, &mut |edge| cuts.extend(crossing(line, edge)));
            cuts.sort_by(f64::total_cmp);
            for span in cuts.windows(2).filter(|span| span[0] < span[1]) {
                self.spend(1)?;
                let (from, to) = (at(span[0]), at(span[1]));
                let side = self.side(region, from.midpoint(to));
                // A line that only touches the edge must not leave a dot there.
                let is_scrap = cuts.len() > 2 && from.distance(to) < 4.0 * ON_EDGE;
                let is_speck = is_scrap && side == Side::Edge && !is_drawing;
                let was_drawing = std::mem::replace(&mut is_drawing, side != unwanted && !is_speck);
                match kept.last_mut() {
                    Some(last) if is_drawing && was_drawing => last.push(to),
                    _ if is_drawing => kept.push(vec![from, to]),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// Shows `visit` at least the edges that come into `rect`.
    pub fn edges_near(&self, region: &Region, rect: Rect, visit: &mut dyn FnMut(Line)) {
        for polygon in &region.polygons {
            self.own_edges_near(polygon, rect, visit);
            if let Some(within) = &polygon.within {
                self.edges_near(within, rect, visit);
            }
        }
        if let Some(within) = &region.within {
            self.edges_near(within, rect, visit);
        }
    }

    fn own_edges_near(&self, polygon: &Polygon, rect: Rect, visit: &mut dyn FnMut(Line)) {
        let rect = rect.inflate(ON_EDGE, ON_EDGE);
        self.count(1);
        if !polygon.bounds.overlaps(rect) {
            return;
        }
        if polygon.edge_count <= FEW_EDGES {
            self.count(polygon.edge_count);
            let is_near = |edge: &Line| Rect::from_points(edge.p0, edge.p1).overlaps(rect);
            return polygon.edges().filter(is_near).for_each(visit);
        }
        let index = polygon.index.get_or_init(|| {
            let edge = |Line { p0, p1 }| primitives::Line::new([p0.x, p0.y], [p1.x, p1.y]);
            RTree::bulk_load(polygon.edges().map(edge).collect())
        });
        self.count(FEW_EDGES);
        for edge in index.locate_in_envelope_intersecting(envelope(rect)) {
            self.count(4);
            visit(Line::new((edge.from[0], edge.from[1]), (edge.to[0], edge.to[1])));
        }
    }

    fn side(&self, region: &Region, point: Point) -> Side {
        let narrowed = |side: Side, within: &Option<Rc<Region>>| match within {
            Some(within) if side != Side::Outside => side.min(self.side(within, point)),
            _ => side,
        };
        let sides =
            region.polygons.iter().map(|one| narrowed(self.own_side(one, point), &one.within));
        narrowed(sides.max().unwrap_or(Side::Outside), &region.within)
    }

    /// Counts the edges that a ray to the right crosses.
    fn own_side(&self, polygon: &Polygon, point: Point) -> Side {
        let (mut winding, mut is_on_edge) = (0, false);
        let ray = Rect::new(point.x, point.y, polygon.bounds.x1.max(point.x), point.y);
        self.own_edges_near(polygon, ray, &mut |edge| {
            is_on_edge |= edge.nearest(point, 0.0).distance_sq <= ON_EDGE * ON_EDGE;
            let turn = (edge.p1 - edge.p0).cross(point - edge.p0);
            match (edge.p0.y <= point.y, edge.p1.y <= point.y) {
                (true, false) if turn > 0.0 => winding += 1,
                (false, true) if turn < 0.0 => winding -= 1,
                _ => {}
            }
        });
        match polygon.rule {
            _ if is_on_edge => Side::Edge,
            FillRule::NonZero if winding != 0 => Side::Inside,
            FillRule::EvenOdd if winding % 2 != 0 => Side::Inside,
            _ => Side::Outside,
        }
    }
}

/// How far along `line`, from 0 to 1, it meets `edge`.
fn crossing(line: Line, edge: Line) -> Option<f64> {
    let (along, across, apart) = (line.p1 - line.p0, edge.p1 - edge.p0, edge.p0 - line.p0);
    let [share, share_of_edge] =
        [across, along].map(|other| apart.cross(other) / along.cross(across));
    let slack = ON_EDGE / across.hypot();
    ((0.0..1.0).contains(&share) && (-slack..=1.0 + slack).contains(&share_of_edge))
        .then_some(share)
}
