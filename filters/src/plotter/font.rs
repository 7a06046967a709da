//! Letters as single strokes, from Vladimir Uryvaev's NewStroke font (CC0).

use std::collections::HashMap;

use kurbo::{Affine, Point};
use unicode_normalization::char::compose;
use vector_text_core::Renderer;
use vector_text_newstroke::NewstrokeRenderer;

use super::plan::Stroke;
use super::region::bounds;

/// The font's table ends here, and the crate doesn't check.
const FIRST_BEYOND: char = '\u{27ff}';
/// In the font's units, in which a capital is 21 high.
const BASELINE: f64 = 9.0;
pub const CELL_WIDTH: f64 = 20.0;
pub const ASCENT: f64 = 26.0;
pub const DESCENT: f64 = 8.0;
const WIDEST_LETTER: f64 = 15.0;

/// Sets the font at a fixed pitch, so that columns line up.
#[derive(Default)]
pub struct Font {
    glyphs: HashMap<char, Vec<Stroke>>,
    /// The characters that were spelled with others, or drawn as a box.
    pub missing: Vec<char>,
}

impl Font {
    /// About the middle of the cell's baseline.
    pub fn glyph(&mut self, character: char) -> &[Stroke] {
        self.glyphs.entry(character).or_insert_with(|| {
            let strokes = render(&character.to_string()).or_else(|| accent(character));
            let strokes = strokes.unwrap_or_else(|| {
                self.missing.push(character);
                stand_in(character)
            });
            centred(strokes)
        })
    }
}

fn render(text: &str) -> Option<Vec<Stroke>> {
    if text.chars().any(|character| character >= FIRST_BEYOND) {
        return None;
    }
    let points = NewstrokeRenderer::render_text(text, ());
    let point = |at: &vector_text_core::Point| Point::new(at.x.into(), f64::from(at.y) - BASELINE);
    let strokes = points.chunk_by(|_, next| next.pen).map(|run| run.iter().map(point).collect());
    Some(strokes.collect()).filter(|_| !points.is_empty() || text.trim().is_empty())
}

/// The font has no combining accents, so one is lifted off a letter that bears it.
fn accent(mark: char) -> Option<Vec<Stroke>> {
    "ouacsz".chars().find_map(|letter| {
        let mut strokes = render(&compose(letter, mark)?.to_string())?;
        strokes.drain(..render(&letter.to_string())?.len().min(strokes.len()));
        Some(strokes).filter(|strokes| !strokes.is_empty())
    })
}

fn stand_in(character: char) -> Vec<Stroke> {
    let spelling = deunicode::deunicode_char(character).map(str::trim);
    let spelling = spelling.filter(|spelling| (1..=3).contains(&spelling.len()));
    spelling.and_then(render).unwrap_or_else(|| {
        let corners = [(0.0, 0.0), (12.0, 0.0), (12.0, -21.0), (0.0, -21.0), (0.0, 0.0)];
        vec![corners.map(Point::from).to_vec()]
    })
}

fn centred(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let ink = bounds(&strokes);
    let squeeze = Affine::scale_non_uniform((WIDEST_LETTER / ink.width()).min(1.0), 1.0);
    let transform = squeeze * Affine::translate((-ink.center().x, 0.0));
    strokes.iter_mut().flatten().for_each(|point| *point = transform * *point);
    strokes
}
