//! Tells the colour behind text from pictures and drawings.

use std::collections::{HashMap, HashSet};

use kurbo::Rect;

use super::Word;
use super::paths::{Shape, ShapeKind};
use super::visibility::Index;

/// Anything lighter than this is a tint, such as a watermark. A rectangle is shading from `PALE` on.
const TINT: f32 = 0.85;
const PALE: f32 = 0.6;
/// A picture with more words on it is a background.
const MOST_LABELS: usize = 40;
/// Rectangles on one base make a chart if they have this many lengths.
const FEWEST_BARS: usize = 3;

/// Takes it out of `areas`, and returns whether any of it was a picture.
pub fn remove(areas: &mut Vec<Shape>, words: &[Word], index: &Index, page: Rect) -> bool {
    let is_panel = |shape: &Shape| matches!(shape.kind, ShapeKind::Panel { .. });
    let (mut has_backdrop, mut behind_words) = (false, HashSet::new());
    areas.retain(|shape| {
        let on_it = index.touching(shape.bounds).map(|word| words[word].bounds());
        let labels: Vec<Rect> = on_it.filter(|word| shape.bounds.contains(word.center())).collect();
        let Some(first) = labels.first() else { return true };
        let is_backdrop = labels.len() > MOST_LABELS || shape.bounds.area() > page.area() / 2.0;
        // A button, a badge or a banner is hardly taller than its words.
        let is_banner = shape.bounds.height() < 3.5 * first.height()
            && shape.bounds.width() > shape.bounds.height();
        has_backdrop |= (is_backdrop || is_banner) && shape.kind == ShapeKind::Image;
        behind_words.extend(is_panel(shape).then_some(shape.lightness.to_bits()));
        !(is_backdrop || is_banner || is_panel(shape))
    });

    let mut lengths: HashMap<Base, HashSet<i32>> = HashMap::new();
    for (base, length) in areas.iter().filter(|shape| is_panel(shape)).flat_map(as_bar) {
        lengths.entry(base).or_default().insert(length);
    }
    areas.retain(|shape| {
        let is_bar = || as_bar(shape).iter().any(|(base, _)| lengths[base].len() >= FEWEST_BARS);
        let is_like_shading =
            shape.lightness > PALE || behind_words.contains(&shape.lightness.to_bits());
        shape.lightness <= TINT && (!is_panel(shape) || !is_like_shading || is_bar())
    });
    has_backdrop
}

/// Whether a bar is upright, where it starts and how thick it is.
type Base = (bool, i32, i32);

/// A rectangle as a level bar and as an upright one, with its length.
fn as_bar(&Shape { bounds, .. }: &Shape) -> [(Base, i32); 2] {
    let [left, bottom, width, height] =
        [bounds.x0, bounds.y1, bounds.width(), bounds.height()].map(|it| it.round() as i32);
    [((false, left, height), width), ((true, bottom, width), height)]
}
