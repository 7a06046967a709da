//! Form fields and notes that have a value but no picture of it, which a viewer is expected to draw.

use hayro::hayro_interpret::util::RectExt;
use hayro::hayro_syntax::object::{self, Array, Dict, Name, Object};
use kurbo::{Point, Rect};
use rstar::{AABB, RTree};

use super::capture::Capture;
use super::glyph::Glyph;
use super::paths::{Shape, ShapeKind};
use crate::pdf::Page;
use crate::pdf::annotations::{is_hidden, is_printed};
use crate::pdf::page::left_out;
use crate::pdf::strings::decode_string;

const RADIO_FLAG: u32 = 1 << 15;
const PUSH_BUTTON_FLAG: u32 = 1 << 16;
const PASSWORD_FLAG: u32 = 1 << 13;
const DEEPEST_FIELD: usize = 16;
const SIZE: f64 = 10.0;
const ADVANCE: f64 = 5.0;
const PADDING: f64 = 2.0;

pub fn add_undrawn_values(page: &Page, capture: &mut Capture) {
    let annotations = page.source.raw().get::<Array>(b"Annots").unwrap_or_default();
    let mut fields: Vec<(Rect, String)> = Vec::new();
    for annotation in annotations.iter::<Dict>().filter(|annotation| !is_hidden(annotation)) {
        let Some(bounds) = annotation.get::<object::Rect>(b"Rect") else { continue };
        let bounds = page.upright().transform_rect_bbox(bounds.to_kurbo());
        let (text, button) = (value(&annotation), button(&annotation));
        if !is_printed(&annotation) {
            if text.is_some() || matches!(button, Some(ShapeKind::Button { is_ticked: true, .. })) {
                page.warn(
                    "A field or note in the PDF is marked as not for printing, and is left out.",
                );
            }
        } else if let Some(text) = text {
            fields.push((bounds, text));
        } else if let Some(kind) = button {
            capture.add_shape(Shape { bounds, kind, lightness: 0.0 });
        } else if !annotation.contains_key(b"AP") {
            add_markup(&annotation, bounds, page, capture);
        }
    }
    if fields.is_empty() {
        return;
    }
    let letters = capture.glyphs.iter().filter(|glyph| glyph.text.contains(char::is_alphanumeric));
    let drawn =
        RTree::bulk_load(letters.map(|glyph| glyph.centre().into()).collect::<Vec<(f64, f64)>>());
    for (bounds, text) in fields {
        let area = AABB::from_corners((bounds.x0, bounds.y0), (bounds.x1, bounds.y1));
        if drawn.locate_in_envelope(area).next().is_none() {
            draw(&text, bounds, capture);
        }
    }
}

fn value(annotation: &Dict) -> Option<String> {
    let text = if annotation.get::<Name>(b"Subtype").as_deref() == Some(b"FreeText") {
        annotation.get::<object::String>(b"Contents")?
    } else {
        let is_text = matches!(inherited::<Name>(annotation, "FT")?.as_str(), "Tx" | "Ch");
        let is_secret = inherited::<u32>(annotation, "Ff").unwrap_or(0) & PASSWORD_FLAG != 0;
        inherited::<object::String>(annotation, "V").filter(|_| is_text && !is_secret)?
    };
    Some(decode_string(text.as_bytes())).filter(|text| !text.trim().is_empty())
}

/// A check box or a radio button says itself whether it is on, whatever it looks like.
fn button(widget: &Dict) -> Option<ShapeKind> {
    let flags = inherited::<u32>(widget, "Ff").unwrap_or(0);
    if inherited::<Name>(widget, "FT")?.as_str() != "Btn" || flags & PUSH_BUTTON_FLAG != 0 {
        return None;
    }
    let is_round = flags & RADIO_FLAG != 0;
    let states = widget.get::<Dict>(b"AP").and_then(|looks| looks.get::<Dict>(b"N"));
    // The buttons of a group share a value, which names the one that is on.
    let is_own =
        |value: &Name| states.as_ref().map_or(!is_round, |states| states.contains_key(value));
    let state = widget.get::<Name>(b"AS").or_else(|| inherited::<Name>(widget, "V").filter(is_own));
    let is_ticked = state.is_some_and(|state| !matches!(state.as_str(), "Off" | ""));
    Some(ShapeKind::Button { is_round, is_ticked })
}

fn add_markup(annotation: &Dict, bounds: Rect, page: &Page, capture: &mut Capture) {
    let share = match annotation.get::<Name>(b"Subtype").as_deref() {
        Some(b"StrikeOut") => 0.55,
        Some(b"Underline" | b"Squiggly") => 0.9,
        Some(b"Ink" | b"Line" | b"Square" | b"Circle" | b"Polygon" | b"PolyLine" | b"Stamp") => {
            return page.warn(left_out("a form field or note"));
        }
        _ => return,
    };
    let corners: Vec<f64> =
        annotation.get::<Array>(b"QuadPoints").unwrap_or_default().iter().collect();
    let lines = corners.as_chunks::<8>().0.iter().map(|&[a, b, c, d, e, f, g, h]| {
        page.upright()
            .transform_rect_bbox(Rect::new(a, b, c, d).abs().union(Rect::new(e, f, g, h).abs()))
    });
    for line in lines.chain(corners.is_empty().then_some(bounds)) {
        let y = line.y0 + share * line.height();
        capture.add_shape(Shape {
            bounds: Rect { y0: y, y1: y, ..line },
            kind: ShapeKind::Rule,
            lightness: 0.0,
        });
    }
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
