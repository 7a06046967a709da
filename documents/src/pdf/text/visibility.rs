//! Keeps the glyphs that a reader of the page would see, each once.

use std::collections::HashMap;

use kurbo::{Point, Rect};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::glyph::Glyph;
use super::paths::{Shape, ShapeKind};

/// Paint this light can't be told from the paper.
pub const WHITE: f32 = 0.97;
/// No real page has more boxes at one place; looking no further keeps a search short.
const DEEPEST_PILE: usize = 64;
/// A glyph drawn again within this many ems is the same glyph.
const SAME_PLACE: f64 = 0.1;

/// Rectangles that can be found by place.
pub struct Index(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl Index {
    pub fn new(boxes: impl Iterator<Item = (usize, Rect)>) -> Self {
        let entry = |(number, Rect { x0, y0, x1, y1 })| {
            GeomWithData::new(Rectangle::from_corners([x0, y0], [x1, y1]), number)
        };
        Self(RTree::bulk_load(boxes.map(entry).collect()))
    }

    pub fn all_touching(&self, area: Rect) -> impl Iterator<Item = usize> {
        let area = AABB::from_corners([area.x0, area.y0], [area.x1, area.y1]);
        self.0.locate_in_envelope_intersecting(area).map(|found| found.data)
    }

    pub fn touching(&self, area: Rect) -> impl Iterator<Item = usize> {
        self.all_touching(area).take(DEEPEST_PILE)
    }

    pub fn at(&self, point: Point) -> impl Iterator<Item = usize> {
        self.touching(Rect::from_points(point, point))
    }
}

/// Leaves out what is painted over, white on white, or unpainted. Unpainted text on a picture is
/// kept, since that is how OCR records what a scan says.
pub fn legible(mut glyphs: Vec<Glyph>, shapes: &[Shape]) -> Vec<Glyph> {
    let areas = shapes.iter().enumerate().filter(|(_, shape)| shape.kind != ShapeKind::Rule);
    let index = Index::new(areas.map(|(number, shape)| (number, shape.bounds)));
    glyphs.retain(|glyph| {
        let mut here = index.at(glyph.centre());
        let Some(lightness) = glyph.lightness else {
            return here.any(|number| shapes[number].kind == ShapeKind::Image);
        };
        let (mut is_covered, mut has_ground) = (false, false);
        for number in here {
            let shape = &shapes[number];
            has_ground |= shape.lightness < WHITE;
            is_covered |= number >= glyph.shapes_before
                && shape.kind == ShapeKind::Panel { is_opaque: true }
                && shape.bounds.size().min_side() > 0.6 * glyph.size;
        }
        !is_covered && (lightness < WHITE || has_ground)
    });
    without_doubles(glyphs)
}

/// A glyph that is drawn twice, or filled and then outlined, is a bold one.
fn without_doubles(glyphs: Vec<Glyph>) -> Vec<Glyph> {
    let mut kept: Vec<Glyph> = Vec::with_capacity(glyphs.len());
    let mut squares: HashMap<(char, i32, i32), usize> = HashMap::with_capacity(glyphs.len());
    for glyph in glyphs {
        let Some(letter) = glyph.text.chars().next() else { continue };
        let reach = SAME_PLACE * glyph.size;
        let square = |place: f64| (place / (2.0 * reach)).floor() as i32;
        let Point { x, y } = glyph.origin;
        let corners = [(-reach, -reach), (-reach, reach), (reach, -reach), (reach, reach)];
        let twin = corners
            .iter()
            .filter_map(|(dx, dy)| squares.get(&(letter, square(x + dx), square(y + dy))).copied())
            .find(|&twin| {
                kept[twin].text == glyph.text && kept[twin].origin.distance(glyph.origin) < reach
            });
        if let Some(twin) = twin {
            kept[twin].face.is_bold |= glyph.lightness.is_some() && kept[twin].lightness.is_some();
        } else {
            squares.insert((letter, square(x), square(y)), kept.len());
            kept.push(glyph);
        }
    }
    kept
}
