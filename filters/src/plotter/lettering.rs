//! Letters a drawing's text in the single-stroke font, where its own font put each letter.

use kurbo::{Affine, BezPath};
use platen_documents::drawing::Letterer;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::font::Font;
use super::region::bounds;

/// The font's capitals are 21 units high, and those of most typefaces 0.7 em.
const EMS_PER_UNIT: f64 = 0.7 / 21.0;
/// How much of its advance a letter's ink usually takes.
const INKED_SHARE: f64 = 0.72;
/// In ems. The space beside a letter whose advance isn't known.
const SIDES: f64 = 0.2;

impl Letterer for Font {
    fn strokes(&mut self, text: &str, advance: Option<f64>) -> Option<BezPath> {
        // A ligature is drawn as its letters.
        let spelled = |c: char| {
            if ('\u{fb00}'..='\u{fb06}').contains(&c) {
                [c].into_iter().nfkc().collect()
            } else {
                vec![c]
            }
        };
        let characters: Vec<char> =
            text.chars().flat_map(spelled).filter(|c| !c.is_whitespace()).collect();
        let clusters: Vec<&[char]> =
            characters.chunk_by(|_, next| is_combining_mark(*next)).collect();
        let (mut path, mut left) = (BezPath::new(), 0.0);
        for cluster in &clusters {
            let strokes = self.glyph(cluster.iter().collect()).to_vec();
            if cluster.iter().any(|character| self.missing.contains(character)) {
                return None;
            }
            let own = bounds(&strokes).width() * EMS_PER_UNIT;
            let room = advance
                .filter(|advance| *advance > 0.0)
                .map_or(own + SIDES, |advance| advance / clusters.len() as f64);
            let stretch = (INKED_SHARE * room / own).clamp(0.5, if own > 0.45 { 1.5 } else { 1.0 });
            let place = Affine::scale_non_uniform(stretch * EMS_PER_UNIT, EMS_PER_UNIT)
                .then_translate((left + room / 2.0, 0.0).into());
            for stroke in strokes {
                path.move_to(place * stroke[0]);
                stroke[usize::from(stroke.len() > 1)..]
                    .iter()
                    .for_each(|&point| path.line_to(place * point));
            }
            left += room;
        }
        Some(path)
    }
}
