//! Small shapes that are read as text: the bullets that browsers draw, and boxes to tick.

use kurbo::{Rect, Vec2};

use super::paths::{Shape, ShapeKind, is_tick_box};
use super::visibility::{Index, WHITE};
use super::{Span, Style, Word, near};

const LARGEST_SIGN: f64 = 13.0;

/// Takes them out of `shapes`, and returns them as words. `index` is that of `words`.
pub fn take(shapes: &mut Vec<Shape>, words: &[Word], index: &Index) -> Vec<Word> {
    let is_small = |(_, bounds): &(usize, Rect)| bounds.size().max_side() < LARGEST_SIGN;
    let small = Index::new(shapes.iter().map(|shape| shape.bounds).enumerate().filter(is_small));
    let (mut signs, mut is_taken) = (Vec::new(), vec![false; shapes.len()]);
    for (number, shape @ &Shape { bounds, .. }) in shapes.iter().enumerate() {
        let is_candidate = !is_taken[number]
            && shape.kind != ShapeKind::Rule
            && shape.lightness < WHITE
            && is_small(&(number, bounds))
            && near(bounds.width(), bounds.height(), 1.0);
        let Some(label) = is_candidate.then(|| label(bounds, words, index)).flatten() else {
            continue;
        };
        let is_within = |other: &usize| bounds.inset(1.5).contains_rect(shapes[*other].bounds);
        let parts: Vec<usize> = small.touching(bounds).filter(is_within).collect();
        let is_ticked =
            parts.iter().any(|&part| shapes[part].bounds.width() < 0.9 * bounds.width());
        let text = match shape.kind {
            _ if bounds.width() < 0.6 * label.size => "•",
            // A monospaced form keeps its boxes where they are drawn.
            _ if !is_tick_box(bounds) || label.cell.is_some() => continue,
            ShapeKind::Square | ShapeKind::Panel { .. } if is_ticked => "[x]",
            ShapeKind::Square => "[ ]",
            _ => continue,
        };
        parts.into_iter().for_each(|part| is_taken[part] = true);
        let spans = vec![Span { text: text.to_owned(), style: Style::default() }];
        signs.push(Word {
            spans,
            left: bounds.x0,
            right: bounds.x1,
            cell: None,
            is_spaced: true,
            ..*label
        });
    }
    let mut is_taken = is_taken.into_iter();
    shapes.retain(|_| is_taken.next() == Some(false));
    signs
}

/// The word that follows a sign on its line, unless there is one on the sign.
fn label<'a>(sign: Rect, words: &'a [Word], index: &Index) -> Option<&'a Word> {
    let middle = Rect { y0: sign.center().y, y1: sign.center().y, ..sign };
    let beside = middle.union(middle + Vec2::new(18.0, 0.0));
    let word = &words[index.touching(beside).min()?];
    (word.left > sign.x1 && sign.center().y < word.baseline).then_some(word)
}
