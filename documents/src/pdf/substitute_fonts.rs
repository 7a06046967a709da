//! Finds fonts for those that a PDF names but doesn't hold, and says where they fall short.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use hayro::hayro_interpret::font::{FontData, FontQuery, Glyph, GlyphId, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::{BfString, CidFamily};
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};
use hayro::hayro_syntax::object::{Array, Dict, Name};
use hayro::hayro_syntax::page::Page;
use kurbo::BezPath;
use skrifa::{FontRef, MetadataProvider};

use super::resources::{font_name, fonts};
use crate::fonts::{self, Wanted};

/// The families that every reader of PDF has, by the starts of their names.
const STANDARD: [&str; 6] = ["Helvetica", "Arial", "Times", "Courier", "Symbol", "ZapfDingbats"];
const MOST_NAMED: usize = 5;

/// hayro asks for composite fonts by name. For a simple one it picks a standard font itself.
pub fn resolve(query: &FontQuery) -> Option<(FontData, u32)> {
    let query = match query {
        FontQuery::Standard(font) => return Some(font.get_font_data()),
        FontQuery::Fallback(query) => query,
    };
    let (language, sample) = match query.character_collection.as_ref().map(|it| &it.family) {
        Some(CidFamily::AdobeGB1) => (Some("zh-cn"), '这'),
        Some(CidFamily::AdobeCNS1) => (Some("zh-tw"), '這'),
        Some(CidFamily::AdobeJapan1) => (Some("ja"), 'あ'),
        Some(CidFamily::AdobeKorea1) => (Some("ko"), '한'),
        _ => (None, ' '),
    };
    let name = query.post_script_name.as_deref().unwrap_or_default();
    let wanted = Wanted { language: language.map(str::to_owned), ..wanted(name) };
    let face = fonts::having(sample, &wanted).unwrap_or_else(|| fonts::best(&wanted));
    Some((Arc::new(face.data), face.index))
}

/// The family and style in a PostScript name such as `TimesNewRomanPS-BoldMT`.
pub fn wanted(name: &str) -> Wanted {
    let family = name.split(['-', ',', '_']).next().unwrap_or_default();
    Wanted {
        weight: if name.contains("Bold") { fonts::BOLD } else { fonts::REGULAR },
        is_italic: name.contains("Italic") || name.contains("Oblique"),
        ..Wanted::family(family.trim_end_matches("MT").trim_end_matches("PS"))
    }
}

/// A device that looks for letters which the substitutes lack.
pub struct FontCheck {
    /// The fonts that aren't embedded, and whether each is composite.
    absent: HashMap<String, bool>,
    incomplete: BTreeSet<String>,
}

impl FontCheck {
    /// `None` if every font is embedded.
    pub fn of(page: &Page) -> Option<Self> {
        let absent = fonts(page).into_iter().filter_map(|font| {
            let inner =
                font.get::<Array>(b"DescendantFonts").and_then(|all| all.iter::<Dict>().next());
            let descriptor =
                inner.as_ref().unwrap_or(&font).get::<Dict>(b"FontDescriptor").unwrap_or_default();
            let is_embedded = font.get::<Name>(b"Subtype").as_deref() == Some(b"Type3")
                || ["FontFile", "FontFile2", "FontFile3"]
                    .iter()
                    .any(|key| descriptor.contains_key(key));
            (!is_embedded).then(|| (font_name(&font), inner.is_some()))
        });
        let absent: HashMap<String, bool> = absent.collect();
        (!absent.is_empty()).then_some(Self { absent, incomplete: BTreeSet::new() })
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let is_standard = |name: &str| STANDARD.iter().any(|family| name.starts_with(family));
        let simple =
            self.absent.iter().filter(|(name, is_composite)| !**is_composite && !is_standard(name));
        let replaced: BTreeSet<String> = simple.map(|(name, _)| name.clone()).collect();
        [
            (&self.incomplete, "Some of its characters are missing or wrong. Install it, or export"),
            (&replaced, "A standard font stands in for it. For its own shapes, export"),
        ]
        .map(|(names, effect)| {
            let list: Vec<&str> = names.iter().take(MOST_NAMED).map(String::as_str).collect();
            (!list.is_empty()).then(|| {
                format!("The PDF uses a font that it doesn't hold ({}). {effect} the PDF with its fonts embedded.", list.join(", "))
            })
        })
        .into_iter()
        .flatten()
    }
}

impl<'a> Device<'a> for FontCheck {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, _: DrawProps<'a>, mode: &DrawMode) {
        for glyph in run.glyphs().iter().filter(|_| !matches!(mode, DrawMode::Invisible)) {
            let Glyph::Outline(glyph) = &**glyph else { return };
            let character = match glyph.as_unicode() {
                Some(BfString::Char(character)) => Some(character),
                _ => None,
            };
            if character.is_some_and(|it| it.is_whitespace() || it.is_control()) {
                continue;
            }
            let Some(font) = glyph.font_data() else {
                if character.is_some() && glyph.glyph_id() == GlyphId::NOTDEF {
                    self.incomplete.extend(self.absent.keys().cloned());
                }
                continue;
            };
            let Some(name) = font.postscript_name.filter(|name| self.absent.contains_key(name))
            else {
                return;
            };
            // The standard fonts are bare outlines with no character map, and are Latin.
            let is_there =
                character.is_some_and(|it| match FontRef::from_index((*font.data).as_ref(), 0) {
                    Ok(font) => font.charmap().map(it).is_some(),
                    Err(_) => it <= 'ÿ' || "–—‘’“”•…€™".contains(it),
                });
            if !is_there {
                self.incomplete.insert(name);
            }
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
