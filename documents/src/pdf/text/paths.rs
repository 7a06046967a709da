//! Tells rules from other paths, however they were drawn.

use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Rect, Shape as _};

const HAIRLINE: f64 = 1.6;
const THICKEST_RULE: f64 = 4.5;
/// A stroke that strays less than this from level or upright is a rule.
const STRAY: f64 = 0.6;
const LARGEST_CORNER: f64 = 12.0;
pub const LARGEST_TICK_BOX: f64 = 21.0;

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
    /// The outline of a small circle.
    Ring,
    /// A small filled circle.
    Disc,
    /// Another small path that keeps to the edges of its bounds, such as a bevel.
    Edging,
    /// A short stroke down and a longer one up.
    Tick,
    /// One short slanting stroke.
    Slash {
        rises: bool,
    },
    /// A form's check box or radio button.
    Button {
        is_round: bool,
        is_ticked: bool,
    },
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
        && let (all, hole) =
            (path.bounding_box(), outer.bounding_box().intersect(inner.bounding_box()))
        && hole.area() > 0.3 * all.area()
        && hole.inset(THICKEST_RULE).contains_rect(all)
    {
        return stroked(&all.to_path(0.1), lightness);
    }
    let bounds = path.bounding_box();
    if let [outer, inner] = parts[..]
        && is_round(outer)
        && is_round(inner)
        && inner.bounding_box().size().min_side() > 0.6 * outer.bounding_box().size().min_side()
    {
        return vec![Shape { bounds, kind: ShapeKind::Ring, lightness }];
    }
    let rules: Option<Vec<Shape>> =
        parts.iter().map(|part| as_rule(part.bounding_box(), lightness)).collect();
    rules.unwrap_or_else(|| {
        let is_panel = parts.len() == 1 && is_boxy(parts[0]);
        let is_opaque = is_opaque && path.area().abs() > 0.99 * bounds.area();
        let kind = match parts[..] {
            _ if is_panel => ShapeKind::Panel { is_opaque },
            [only] if is_round(only) => ShapeKind::Disc,
            _ if path.winding(bounds.center()) == 0 && is_edging(path.elements()) => {
                ShapeKind::Edging
            }
            _ => ShapeKind::Drawing,
        };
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
        } else if bent.is_empty() && !is_small_curve(part) {
            shapes
                .extend(straight.iter().filter_map(|side| as_rule(side.bounding_box(), lightness)));
        } else if is_round_box {
            shapes.extend(sides(bounds, lightness));
        } else {
            let kind = match part {
                [PathEl::MoveTo(from), PathEl::LineTo(to)] if is_tick_box(bounds) => {
                    ShapeKind::Slash { rises: (from.x < to.x) == (from.y > to.y) }
                }
                _ if is_round(part) => ShapeKind::Ring,
                _ if is_tick(part) => ShapeKind::Tick,
                _ if is_edging(part) => ShapeKind::Edging,
                _ => ShapeKind::Drawing,
            };
            shapes.push(Shape { bounds, kind, lightness });
        }
    }
    shapes
}

/// Whether it has the size and shape of a box to tick.
pub fn is_tick_box(bounds: Rect) -> bool {
    let size = bounds.size();
    size.min_side() >= 5.0 && size.max_side() < LARGEST_TICK_BOX.min(1.3 * size.min_side())
}

pub fn sides(Rect { x0, y0, x1, y1 }: Rect, lightness: f32) -> [Shape; 4] {
    [(x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1)].map(
        |(x0, y0, x1, y1)| Shape {
            bounds: Rect::new(x0, y0, x1, y1),
            kind: ShapeKind::Rule,
            lightness,
        },
    )
}

/// Some programs draw a curve in pieces so short that each passes for straight.
fn is_small_curve(part: &[PathEl]) -> bool {
    let size = part.bounding_box().size();
    size.min_side() >= HAIRLINE
        && size.max_side() < LARGEST_TICK_BOX
        && (part.len() > 10 || part.iter().any(|element| matches!(element, PathEl::CurveTo(..))))
}

fn is_round(part: &[PathEl]) -> bool {
    let bounds = part.bounding_box();
    let is_on_rim = |segment: PathSeg| {
        (segment.eval(0.5).distance(bounds.center()) / bounds.width() - 0.5).abs() < 0.04
    };
    (HAIRLINE..LARGEST_TICK_BOX).contains(&bounds.width())
        && part.len() > 2
        && kurbo::segments(part.iter().copied()).all(is_on_rim)
}

fn is_tick(part: &[PathEl]) -> bool {
    let [PathEl::MoveTo(first), PathEl::LineTo(foot), PathEl::LineTo(last)] = *part else {
        return false;
    };
    let (left, right) = if first.x < last.x { (first, last) } else { (last, first) };
    (left.x..right.x).contains(&foot.x)
        && left.y < foot.y
        && foot.y - right.y > 1.3 * (foot.y - left.y)
        && part.bounding_box().size().max_side() < LARGEST_TICK_BOX
}

fn is_edging(path: &[PathEl]) -> bool {
    let bounds = path.bounding_box();
    let middle = bounds.inset(-0.22 * bounds.size().min_side());
    let keeps_out =
        |segment: PathSeg| [0.25, 0.5, 0.75].iter().all(|&at| !middle.contains(segment.eval(at)));
    is_tick_box(bounds) && kurbo::segments(path.iter().copied()).all(keeps_out)
}

pub fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    parts.filter(|part| part.len() > 1 && matches!(part[0], PathEl::MoveTo(_)))
}

pub fn is_boxy(part: &[PathEl]) -> bool {
    let closed: BezPath = part.iter().copied().chain([PathEl::ClosePath]).collect();
    closed.area().abs() > 0.9 * part.bounding_box().area()
}
