//! Letters as single strokes, from the NewStroke font (CC0).
//!
//! The crate that carries the font misplaces turned and raised glyphs, and drops a second accent.
//! So only glyphs known to be sound are taken from it, and the others are put together here.

use std::collections::HashMap;

use kurbo::{Affine, Point};
use unicode_normalization::UnicodeNormalization;
use vector_text_core::Renderer;
use vector_text_newstroke::NewstrokeRenderer;

use super::accents;
use super::plan::Stroke;
use super::region::bounds;

/// In the font's units, in which a capital is 21 high.
pub const CELL_WIDTH: f64 = 20.0;
pub const ASCENT: f64 = 26.0;
pub const DESCENT: f64 = 8.0;
const BASELINE: f64 = 9.0;
const WIDEST_LETTER: f64 = 15.0;
const SOUND_SIGNS: &str = "¢£¤¥¦§¨©«¬®¯°±´µ¶·¸»‐‑‒–—―‖’‚”„†‡•‰′″‹›€←↑→∂∆∈∏∑−√∞≈≠≡≤≥ƠơƯưҐґ";

/// Sets the font at a fixed pitch, so that columns line up.
#[derive(Default)]
pub struct Font {
    glyphs: HashMap<String, Vec<Stroke>>,
    /// The characters that were spelled with others, or drawn as a box.
    pub missing: Vec<char>,
}

impl Font {
    /// A character and the combining marks after it, about the middle of the cell's baseline.
    pub fn glyph(&mut self, cluster: String) -> &[Stroke] {
        self.glyphs.entry(cluster).or_insert_with_key(|cluster| build(cluster, &mut self.missing))
    }
}

fn build(cluster: &str, missing: &mut Vec<char>) -> Vec<Stroke> {
    let mut lack = |character| missing.extend(Some(character).filter(|c| !missing.contains(c)));
    let mut characters: Vec<char> = cluster.chars().collect();
    let Some(&first) = characters.first() else { return Vec::new() };
    if characters.len() > 1 || letter(first).is_none() {
        characters = cluster.nfd().collect();
    }
    let (base, marks) = match characters.split_first() {
        Some(('i' | 'і', marks)) if marks.iter().any(|&mark| accents::is_above(mark)) => {
            ('ı', marks)
        }
        Some((&base, marks)) if !accents::is_known(base) => (base, marks),
        _ => (' ', &characters[..]),
    };
    let Some(strokes) = letter(base) else {
        lack(first);
        return centred(stand_in(first));
    };
    let mut strokes = centred(strokes);
    for &mark in marks {
        match accents::draw(mark, bounds(&strokes)) {
            Some(accent) => strokes.extend(accent),
            None => lack(mark),
        }
    }
    strokes
}

fn letter(character: char) -> Option<Vec<Stroke>> {
    let turned = |middle: f64| Affine::new([-1.0, 0.0, 0.0, -1.0, 0.0, 2.0 * middle]);
    let raised = Affine::scale(0.55).then_translate((0.0, -11.0).into());
    let (source, transform) = match character {
        '¡' => ('!', turned(-7.0)),
        '¿' => ('?', turned(-7.0)),
        '‘' => ('’', turned(-19.0)),
        '“' => ('”', turned(-19.0)),
        '↓' => ('↑', turned(-8.0)),
        '…' => return Some(render("...")),
        'Э' => ('Є', Affine::FLIP_X),
        'э' => ('є', Affine::FLIP_X),
        '¹' | '²' | '³' | 'ª' | 'º' | '⁰'..='⁹' => (character.nfkc().next()?, raised),
        _ => (character, Affine::IDENTITY),
    };
    is_sound(source).then(|| transformed(render(&source.to_string()), transform))
}

fn is_sound(character: char) -> bool {
    let is_letter =
        matches!(character, ' '..='~' | 'À'..='ſ' | 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω' | 'Ѐ'..='џ');
    (is_letter && !"ďģĲĳľŉЂ".contains(character)) || SOUND_SIGNS.contains(character)
}

fn render(text: &str) -> Vec<Stroke> {
    let points = NewstrokeRenderer::render_text(text, ());
    let point = |at: &vector_text_core::Point| Point::new(at.x.into(), f64::from(at.y) - BASELINE);
    points.chunk_by(|_, next| next.pen).map(|run| run.iter().map(point).collect()).collect()
}

fn stand_in(character: char) -> Vec<Stroke> {
    let spelling = deunicode::deunicode_char(character).map(str::trim);
    match spelling.filter(|spelling| (1..=3).contains(&spelling.len())) {
        Some(spelling) => render(spelling),
        None => {
            let corners = [(0.0, 0.0), (12.0, 0.0), (12.0, -21.0), (0.0, -21.0), (0.0, 0.0)];
            vec![corners.map(Point::from).to_vec()]
        }
    }
}

fn centred(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let ink = bounds(&strokes);
    let squeeze = Affine::scale_non_uniform((WIDEST_LETTER / ink.width()).min(1.0), 1.0);
    transformed(strokes, squeeze * Affine::translate((-ink.center().x, 0.0)))
}

fn transformed(mut strokes: Vec<Stroke>, transform: Affine) -> Vec<Stroke> {
    strokes.iter_mut().flatten().for_each(|point| *point = transform * *point);
    strokes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sound_glyph_has_ink_near_its_line() {
        for character in ('!'..='\u{2fff}').filter(|&character| letter(character).is_some()) {
            let strokes = build(&character.to_string(), &mut Vec::new());
            let ink = bounds(&strokes);
            assert!(
                !strokes.is_empty() && ink.y0 >= -33.0 && ink.y1 <= 11.0,
                "{character}: {ink:?}"
            );
        }
    }

    #[test]
    fn every_accent_of_a_latin_letter_adds_ink_or_is_reported() {
        let points = |text: String| {
            let mut missing = Vec::new();
            let count = build(&text, &mut missing).concat().len();
            missing.is_empty().then_some(count)
        };
        for character in ('À'..='ɏ').chain('Ḁ'..='ỹ') {
            let mut parts: Vec<char> = character.nfd().collect();
            // An accent takes the place of the dot.
            if parts.len() == 1 || matches!(parts[0], 'i' | 'j') {
                continue;
            }
            parts.pop();
            let (with, without) = (points(character.into()), points(parts.iter().collect()));
            assert!(with.is_none() || with > without, "{character}");
        }
    }
}
