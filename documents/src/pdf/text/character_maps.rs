//! Reads an embedded font's own character map backwards, for PDFs that don't name their glyphs.
//!
//! CUPS's `texttopdf` writes such files, so text from a driverless client arrives this way.

use std::collections::HashMap;

use hayro::hayro_interpret::font::Glyph;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// A font has at most 65,535 glyphs, but a damaged map can claim billions of characters.
const MOST_MAPPINGS: usize = 100_000;

#[derive(Default)]
pub struct CharacterMaps(HashMap<u128, HashMap<u32, char>>);

impl CharacterMaps {
    pub fn character(&mut self, glyph: &Glyph) -> Option<char> {
        let Glyph::Outline(glyph) = glyph else { return None };
        let font = glyph.font_data()?;
        let map = self.0.entry(font.cache_key).or_insert_with(|| reversed((*font.data).as_ref()));
        map.get(&glyph.glyph_id().to_u32()).copied()
    }
}

fn reversed(font: &[u8]) -> HashMap<u32, char> {
    let mut characters = HashMap::new();
    let Ok(font) = FontRef::new(font) else { return characters };
    for (code, glyph) in font.charmap().mappings().take(MOST_MAPPINGS) {
        // Codes come in rising order, and of those that share a glyph the first is the usual one.
        if let Some(character) =
            char::from_u32(code).filter(|it| !it.is_control() && glyph != GlyphId::NOTDEF)
        {
            characters.entry(glyph.to_u32()).or_insert(character);
        }
    }
    characters
}
