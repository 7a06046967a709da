//! Shrinks a template's text that would run off the label or into a code. Places are in SVG units.

use kurbo::{Affine, Point, Rect};
use platen_documents::svg::{affine, rect};
use resvg::usvg::{Node, Text};

const STEP: f64 = 0.98;
const LEAST_SCALE: f64 = 0.01;

pub struct Room {
    pub label: Rect,
    /// What shrunk text keeps from the label's edges.
    pub margin: f64,
    pub codes: Vec<Rect>,
}

pub struct Shrinking {
    /// To follow the text's own transform. It is empty if the text fits.
    pub transform: String,
    /// Of its type, afterwards. It is 0 for text that no shrinking brings onto the label.
    pub size: f64,
}

impl Room {
    /// Text shrinks towards its anchor, so it keeps its alignment.
    pub fn shrinking(&self, text: &Text) -> Option<Shrinking> {
        let (first, to_label) = (text.chunks().first()?, affine(text.abs_transform()));
        let ink = to_label.transform_rect_bbox(rect(text.stroke_bounding_box()));
        let own_anchor =
            Point::new(first.x().unwrap_or(0.0).into(), first.y().unwrap_or(0.0).into());
        let anchor = to_label * own_anchor;
        let is_clear = |ink: Rect, within: Rect| {
            let mut codes = self.codes.iter().filter(|code| !code.contains(anchor));
            within.contains_rect(ink) && codes.all(|code| code.intersect(ink).is_zero_area())
        };
        if is_clear(ink, self.label) {
            return None;
        }
        let inner = self.label.inset(-self.margin);
        // On a side where the designer put the text in the margin, it may stay there.
        let side = |inner: f64, outer: f64, is_inside: bool| if is_inside { inner } else { outer };
        let roomy = inner.inset(-self.margin);
        let within = Rect::new(
            side(inner.x0, self.label.x0, anchor.x > roomy.x0),
            side(inner.y0, self.label.y0, anchor.y > roomy.y0),
            side(inner.x1, self.label.x1, anchor.x < roomy.x1),
            side(inner.y1, self.label.y1, anchor.y < roomy.y1),
        );
        let scales = std::iter::successors(Some(STEP), |scale| Some(scale * STEP));
        let scale = scales.take_while(|&scale| scale > LEAST_SCALE).find(|&scale| {
            is_clear(Affine::scale_about(scale, anchor).transform_rect_bbox(ink), within)
        });
        let Some(scale) = scale else {
            return Some(Shrinking { transform: String::new(), size: 0.0 });
        };
        let size = first.spans().first().map_or(0.0, |span| f64::from(span.font_size().get()));
        let Point { x, y } = own_anchor;
        Some(Shrinking {
            transform: format!("translate({x} {y}) scale({scale}) translate({} {})", -x, -y),
            size: size * scale * to_label.determinant().abs().sqrt(),
        })
    }
}

/// A shape's box on the label, and the way that its own rightward direction points there.
pub fn place_of(node: &Node) -> Option<(Rect, kurbo::Vec2)> {
    let Node::Path(path) = node else { return None };
    let to_label = affine(path.abs_transform());
    let rightward = to_label * Point::new(1.0, 0.0) - to_label * Point::ZERO;
    Some((to_label.transform_rect_bbox(rect(path.data().bounds())), rightward))
}
