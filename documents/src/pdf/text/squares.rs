//! Finds the small squares that are drawn as four separate lines.

use kurbo::Rect;

use super::paths::{self, Shape, ShapeKind, is_tick_box};
use super::visibility::Index;

/// Adds a square wherever four short rules make one and touch no other rule.
pub fn join_sides(shapes: &mut Vec<Shape>) {
    let rules = || shapes.iter().enumerate().filter(|(_, shape)| shape.kind == ShapeKind::Rule);
    let index = Index::new(rules().map(|(number, rule)| (number, rule.bounds)));
    let square = |(_, top): (usize, &Shape)| {
        let Rect { x0, y0, x1, .. } = top.bounds;
        let bounds = Some(Rect::new(x0, y0, x1, y0 + x1 - x0)).filter(|it| is_tick_box(*it))?;
        let rules: Vec<Rect> =
            index.touching(bounds.inset(1.5)).map(|rule| shapes[rule].bounds).collect();
        let has = |side: &Shape| {
            rules.iter().any(|rule| {
                rule.center().distance(side.bounds.center()) < 1.5
                    && rule.size().max_side() > 0.7 * bounds.width()
            })
        };
        (rules.iter().all(|rule| bounds.inset(2.0).contains_rect(*rule))
            && paths::sides(bounds, 0.0).iter().all(has))
        .then_some(Shape { bounds, kind: ShapeKind::Square, ..*top })
    };
    let squares: Vec<Shape> = rules().filter_map(square).collect();
    shapes.extend(squares);
}
