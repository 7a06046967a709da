//! Finds fonts that misname their characters, and reads their glyphs by shape.
//!
//! PostScript that was made from a PDF numbers its glyphs arbitrarily, and has no table that says
//! what they are. The font that they came from is often installed, with the very same outlines.

use std::collections::{BTreeMap, HashMap};

use hayro::hayro_interpret::font::{OutlineFontData, OutlineGlyph};
use hayro::hayro_interpret::hayro_cmap::BfString;
use kurbo::{Affine, BezPath, Moments, ParamCurveMoments as _, Rect, Shape as _};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, MetadataProvider};

use super::symbols::ICON;
use super::{UNKNOWN, near, paths, spelling};
use crate::fonts;
use crate::pdf::substitute_fonts::wanted;

/// Lengths here are in thousandths of an em.
const SAME_SHAPE: f64 = 1.5;
const TALLEST_STOP: f64 = 400.0;
/// Fewer unknown glyphs aren't worth the search of the installed fonts.
const FEWEST_SOUGHT: usize = 4;
const MOST_FONTS_SOUGHT: usize = 16;
const SOUGHT: [std::ops::RangeInclusive<char>; 4] =
    ['!'..='\u{52f}', '\u{1e00}'..='\u{2265}', '\u{25a0}'..='\u{2718}', 'ﬀ'..='ﬄ'];

struct Sample {
    code: u32,
    /// What the PDF calls it.
    name: Option<char>,
    is_unknown: bool,
    outline: BezPath,
}

struct Font {
    name: String,
    has_symbols: bool,
    samples: Vec<(usize, Sample)>,
}

/// One of each glyph that is unknown, or may be misnamed.
#[derive(Default)]
pub struct Doubts {
    fonts: BTreeMap<u128, Font>,
    numbers: HashMap<(u128, u32, u32), usize>,
}

impl Doubts {
    /// Returns the glyph's number.
    pub fn note(
        &mut self,
        glyph: &OutlineGlyph,
        font: &OutlineFontData,
        is_unknown: bool,
        has_symbols: bool,
    ) -> usize {
        let next = self.numbers.len();
        let key = (font.cache_key, glyph.glyph_id().to_u32(), glyph.char_code());
        *self.numbers.entry(key).or_insert_with(|| {
            let name = match glyph.as_unicode() {
                Some(BfString::Char(character)) => Some(character),
                Some(BfString::String(text)) => text.chars().next(),
                None => None,
            };
            let sample =
                Sample { code: glyph.char_code(), name, is_unknown, outline: glyph.outline() };
            let new = || Font {
                name: font.postscript_name.clone().unwrap_or_default(),
                has_symbols,
                samples: Vec::new(),
            };
            self.fonts.entry(font.cache_key).or_insert_with(new).samples.push((next, sample));
            next
        })
    }

    /// The new text of each glyph that needs one, by its number.
    pub fn corrections(self) -> HashMap<usize, String> {
        let (mut corrections, mut sought) = (HashMap::new(), 0);
        for Font { name, has_symbols, mut samples } in self.fonts.into_values() {
            let is_misnamed = !has_symbols && is_misnamed(&samples);
            samples.retain(|(_, sample)| is_misnamed || sample.is_unknown);
            let found = if has_symbols {
                samples.iter().map(|(_, sample)| sign(&sample.outline, samples.len())).collect()
            } else if (is_misnamed || samples.len() >= FEWEST_SOUGHT) && sought < MOST_FONTS_SOUGHT
            {
                sought += 1;
                recognise(&name, &samples)
            } else {
                Vec::new()
            };
            for (index, (number, sample)) in samples.iter().enumerate() {
                let character = if sample.outline.is_empty() {
                    Some(' ')
                } else {
                    found.get(index).copied().flatten()
                };
                corrections
                    .insert(*number, spelling::plain(&character.unwrap_or(UNKNOWN).to_string()));
            }
        }
        corrections
    }
}

/// Whether it uses control codes for text, or has short capitals and tall full stops.
fn is_misnamed(samples: &[(usize, Sample)]) -> bool {
    let samples = || samples.iter().map(|(_, sample)| sample);
    let low = || samples().filter(|sample| sample.code < 32);
    let nameless = low().filter(|sample| sample.name.is_none_or(char::is_control)).count();
    let named =
        || samples().filter_map(|sample| Some((sample.name?, sample.outline.bounding_box())));
    let letters = named().filter(|(name, _)| name.is_ascii_alphanumeric());
    let tallest = letters.map(|(_, bounds)| bounds.y1).fold(0.0, f64::max);
    let verdicts: Vec<bool> = named()
        .filter_map(|(name, bounds)| match name {
            'A'..='Z' | '!' | '#'..='&' | '(' | ')' => Some(bounds.y1 < 0.79 * tallest),
            '.' | ',' | '-' | '\'' | '"' => Some(bounds.height() > TALLEST_STOP),
            _ => None,
        })
        .collect();
    let wrong = verdicts.iter().filter(|is_wrong| **is_wrong).count();
    nameless * 2 > low().count() || (wrong >= 2 && wrong * 4 >= verdicts.len())
}

/// A nameless glyph of a symbol font: a box, or an ornament if the font has no other to tell it from.
fn sign(outline: &BezPath, glyphs: usize) -> Option<char> {
    match paths::subpaths(outline).map(paths::is_boxy).collect::<Vec<_>>()[..] {
        [true, true] => Some('☐'),
        [true, _, ..] => Some('☒'),
        _ => (glyphs == 1).then_some(ICON),
    }
}

/// Each sample's character in the installed font of this name.
fn recognise(name: &str, samples: &[(usize, Sample)]) -> Vec<Option<char>> {
    let face = fonts::best(&wanted(name));
    let Ok(font) = FontRef::from_index(face.data, face.index) else { return Vec::new() };
    let (map, outlines) = (font.charmap(), font.outline_glyphs());
    let em = font.metrics(Size::unscaled(), LocationRef::default()).units_per_em;
    let known = SOUGHT.into_iter().flatten().filter_map(|character| {
        let (id, mut pen) = (map.map(character)?, Pen::default());
        outlines.get(id)?.draw(Size::unscaled(), &mut pen).ok()?;
        Some((
            character,
            id.to_u32(),
            fingerprint(&(Affine::scale(1000.0 / f64::from(em)) * pen.0)),
        ))
    });
    let known: Vec<_> = known.collect();
    let alike = |(_, sample): &(usize, Sample)| -> Vec<char> {
        let own = fingerprint(&sample.outline);
        let alike = known
            .iter()
            .filter(|(_, _, its)| its.iter().zip(own).all(|(a, b)| near(*a, b, SAME_SHAPE)));
        let in_place = alike.clone().find(|(_, id, _)| *id == sample.code);
        in_place.map_or_else(
            || alike.map(|(character, ..)| *character).collect(),
            |(character, ..)| vec![*character],
        )
    };
    let candidates: Vec<Vec<char>> = samples.iter().map(alike).collect();
    // Latin, Greek and Cyrillic share shapes, so those can't be told apart in a font that mixes them.
    let is_other = |character: &char| ('\u{370}'..='\u{52f}').contains(character);
    let has_other = candidates.iter().filter_map(|all| all.first()).any(is_other);
    let choose = |all: &Vec<char>| {
        all.first()
            .copied()
            .filter(|first| !has_other || is_other(first) || !all.iter().any(is_other))
    };
    candidates.iter().map(choose).collect()
}

/// An outline's bounds, the side of a square of its area, and its centre of mass. They must be exact,
/// since another version of a font may draw the same shape with fewer curves.
fn fingerprint(outline: &BezPath) -> [f64; 7] {
    let (area, Moments { moment_x, moment_y, .. }) = (outline.area(), outline.moments());
    let Rect { x0, y0, x1, y1 } = outline.bounding_box();
    [x0, y0, x1, y1, area.abs().sqrt(), moment_x / area, moment_y / area]
}

#[derive(Default)]
struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to((cx, cy), (x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.curve_to((cx0, cy0), (cx1, cy1), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_measures_the_same_however_it_is_cut_into_curves() {
        // A parabola's arch has two thirds of its box's area, with the centre at two fifths of its height.
        let expected = [0.0, 0.0, 600.0, 400.0, 400.0, 300.0, 160.0];
        for arch in ["M0 0Q300 800 600 0Z", "M600 0Q450 400 300 400Q150 400 0 0Z"] {
            let measured = fingerprint(&BezPath::from_svg(arch).unwrap());
            assert!(measured.iter().zip(expected).all(|(a, b)| near(*a, b, 1e-6)), "{measured:?}");
        }
    }
}
