//! Tells rules from other paths, however they were drawn.

use kurbo::{BezPath, PathEl, PathSeg, Rect, Shape as _};

const HAIRLINE: f64 = 1.6;
const THICKEST_RULE: f64 = 4.5;
/// A stroke that strays less than this from level or upright is a rule.
const STRAY: f64 = 0.6;
const LARGEST_CORNER: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShapeKind {
    /// Its bounds have no height or no width.
    Rule,
    /// A filled rectangle, perhaps with round corners.
    Panel {
        is_opaque: bool,
    },
    /// The outline of a small square.
    Square,
    /// Any other path.
    Drawing,
    Image,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub bounds: Rect,
    pub kind: ShapeKind,
    /// From 0 for black to 1 for white.
    pub lightness: f32,
}

/// The middle line of a rectangle that is thin and long.
pub fn as_rule(bounds: Rect, lightness: f32) -> Option<Shape> {
    let (thickness, length) = (bounds.size().min_side(), bounds.size().max_side());
    let middle = bounds.center();
    // A speck is taken for a dot of a level line.
    let bounds = if bounds.width() >= bounds.height() || length < HAIRLINE {
        Rect::new(bounds.x0, middle.y, bounds.x1, middle.y)
    } else {
        Rect::new(middle.x, bounds.y0, middle.x, bounds.y1)
    };
    let is_rule = thickness < HAIRLINE || (thickness <= THICKEST_RULE && length > 3.0 * thickness);
    is_rule.then_some(Shape { bounds, kind: ShapeKind::Rule, lightness })
}

pub fn filled(path: &BezPath, lightness: f32, is_opaque: bool) -> Vec<Shape> {
    let parts: Vec<&[PathEl]> = subpaths(path).collect();
    if let [outer, inner] = parts[..]
        && is_boxy(outer)
        && is_boxy(inner)
        && outer.bounding_box().contains_rect(inner.bounding_box())
        && inner.bounding_box().inset(THICKEST_RULE).contains_rect(outer.bounding_box())
    {
        return stroked(&outer.bounding_box().to_path(0.1), lightness);
    }
    let bounds = path.bounding_box();
    let rules: Option<Vec<Shape>> =
        parts.iter().map(|part| as_rule(part.bounding_box(), lightness)).collect();
    rules.unwrap_or_else(|| {
        let is_panel = parts.len() == 1 && is_boxy(parts[0]);
        let is_opaque = is_opaque && path.area().abs() > 0.99 * bounds.area();
        let kind = if is_panel { ShapeKind::Panel { is_opaque } } else { ShapeKind::Drawing };
        vec![Shape { bounds, kind, lightness }]
    })
}

pub fn stroked(path: &BezPath, lightness: f32) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for part in subpaths(path) {
        let (straight, bent): (Vec<PathSeg>, Vec<PathSeg>) = kurbo::segments(part.iter().copied())
            .partition(|segment| segment.bounding_box().size().min_side() < STRAY);
        let is_corner =
            |segment: &PathSeg| segment.bounding_box().size().max_side() < LARGEST_CORNER;
        let is_round_box = bent.len() <= 8
            && bent.iter().all(is_corner)
            && part.bounding_box().size().max_side() > 2.0 * LARGEST_CORNER
            && is_boxy(part);
        let bounds = part.bounding_box();
        if is_tick_box(bounds) && is_boxy(part) {
            shapes.push(Shape { bounds, kind: ShapeKind::Square, lightness });
        } else if bent.is_empty() {
            shapes
                .extend(straight.iter().filter_map(|side| as_rule(side.bounding_box(), lightness)));
        } else if is_round_box {
            shapes.extend(stroked(&bounds.to_path(0.1), lightness));
        } else {
            shapes.push(Shape { bounds, kind: ShapeKind::Drawing, lightness });
        }
    }
    shapes
}

/// Whether it has the size and shape of a box to tick.
pub fn is_tick_box(bounds: Rect) -> bool {
    (6.0..13.0).contains(&bounds.width()) && (bounds.width() - bounds.height()).abs() < 0.5
}

fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    parts.filter(|part| part.len() > 1 && matches!(part[0], PathEl::MoveTo(_)))
}

fn is_boxy(part: &[PathEl]) -> bool {
    let closed: BezPath = part.iter().copied().chain([PathEl::ClosePath]).collect();
    closed.area().abs() > 0.9 * part.bounding_box().area()
}
