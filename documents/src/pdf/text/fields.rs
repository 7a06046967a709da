//! Form fields that have a value but no picture of it, which a viewer is expected to draw.

use hayro::hayro_interpret::util::{RectExt, TransformExt};
use hayro::hayro_syntax::object::{self, Array, Dict, Name, Object};
use kurbo::{Point, Rect};
use rstar::{AABB, RTree};

use super::capture::{Capture, Glyph};
use crate::pdf::Page;
use crate::pdf::strings::decode_string;

const HIDDEN_FLAG: u32 = 1 << 1;
const PASSWORD_FLAG: u32 = 1 << 13;
const DEEPEST_FIELD: usize = 16;
const SIZE: f64 = 10.0;
const ADVANCE: f64 = 5.0;
const PADDING: f64 = 2.0;

pub fn add_undrawn_values(page: &Page, capture: &mut Capture) {
    let annotations = page.source.raw().get::<Array>(b"Annots").unwrap_or_default();
    let fields: Vec<(Rect, String)> =
        annotations.iter::<Dict>().filter_map(|widget| value(&widget)).collect();
    if fields.is_empty() {
        return;
    }
    let letters = capture.glyphs.iter().filter(|glyph| glyph.text.contains(char::is_alphanumeric));
    let drawn =
        RTree::bulk_load(letters.map(|glyph| glyph.centre().into()).collect::<Vec<(f64, f64)>>());
    for (bounds, text) in fields {
        let bounds = page.source.initial_transform(true).to_kurbo().transform_rect_bbox(bounds);
        let area = AABB::from_corners((bounds.x0, bounds.y0), (bounds.x1, bounds.y1));
        if drawn.locate_in_envelope(area).next().is_none() {
            draw(&text, bounds, capture);
        }
    }
}

fn value(widget: &Dict) -> Option<(Rect, String)> {
    let is_text = matches!(inherited::<Name>(widget, "FT")?.as_str(), "Tx" | "Ch");
    let is_secret = widget.get::<u32>(b"F").unwrap_or(0) & HIDDEN_FLAG != 0
        || inherited::<u32>(widget, "Ff").unwrap_or(0) & PASSWORD_FLAG != 0;
    let text = decode_string(inherited::<object::String>(widget, "V")?.as_bytes());
    let bounds = widget.get::<object::Rect>(b"Rect")?.to_kurbo();
    (is_text && !is_secret && !text.trim().is_empty()).then_some((bounds, text))
}

fn inherited<'a, T: TryFrom<Object<'a>>>(widget: &Dict<'a>, key: &str) -> Option<T> {
    let ancestors = std::iter::successors(Some(widget.clone()), |field| field.get(b"Parent"));
    ancestors.take(DEEPEST_FIELD).find_map(|field| field.get::<Object>(key))?.try_into().ok()
}

/// Squeezes the value into its box, so that none of it can be off the page.
fn draw(text: &str, bounds: Rect, capture: &mut Capture) {
    let lines: Vec<&str> = text.split(['\r', '\n']).filter(|line| !line.is_empty()).collect();
    let leading = (bounds.height() / lines.len() as f64).min(2.0 * SIZE);
    let size = SIZE.min(leading);
    for (row, line) in lines.iter().enumerate() {
        let advance = ADVANCE.min((bounds.width() - PADDING) / line.chars().count() as f64);
        let y = bounds.y0 + leading * (row as f64 + 0.5) + 0.3 * size;
        for (column, character) in line.chars().enumerate() {
            capture.add_glyph(Glyph {
                text: if character.is_control() { ' ' } else { character }.to_string(),
                origin: Point::new(bounds.x0 + PADDING + advance * column as f64, y),
                advance,
                size: size.min(advance * SIZE / ADVANCE),
                lightness: Some(0.0),
                ..Glyph::default()
            });
        }
    }
}
