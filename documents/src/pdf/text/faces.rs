//! Whether a glyph is bold, italic or monospaced.
//!
//! hayro names a glyph's font only if it is an embedded TrueType or CID font. The others are found
//! in the page's resources and loaded again, so that their glyphs can be recognised.

use std::collections::{HashMap, HashSet};

use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_interpret::font::Glyph;
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro::hayro_syntax::page::Resources;
use hayro_font::{FontCache, FontGlyph, GlyphIdentifier};

use crate::pdf::Page;

const FIXED_PITCH_FLAG: u32 = 1;
const ITALIC_FLAG: u32 = 1 << 6;
const FORCE_BOLD_FLAG: u32 = 1 << 18;
const LIGHTEST_BOLD: u32 = 600;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Face {
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_monospaced: bool,
    /// Whether it is one of pdfTeX's bitmap fonts, whose glyphs are named only by number.
    pub is_numbered: bool,
    /// Whether its glyphs hang from their origin, as TeX's large brackets and sums do.
    pub hangs: bool,
    /// The true size over the stated size, if a Type 3 font has units of its own.
    pub scale: Option<f64>,
}

impl Face {
    fn named(name: &str) -> Self {
        let name = name.rsplit('+').next().unwrap_or_default().to_ascii_lowercase();
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        // TeX's fonts have short names, such as CMBX10 and SFTI1000.
        let tex = ["cm", "sf", "ec"].iter().find_map(|family| name.strip_prefix(family));
        let shape = tex.unwrap_or_default().trim_end_matches(|last: char| last.is_ascii_digit());
        let is = |shapes: &[&str]| shapes.contains(&shape);
        Self {
            is_bold: has(&["bold", "black", "heavy", "-demi", "l-medi"])
                || is(&["b", "bx", "bxti", "bxsl", "ssbx", "bi", "bl", "sx", "so", "xc", "rb"]),
            is_italic: (has(&["ital", "obli", "slant"])
                && !has(&["mathital", "digital", "capital"]))
                || name.ends_with("-it")
                || name.ends_with("boldit")
                || is(&["ti", "sl", "bxti", "bxsl", "ssi", "itt", "sltt", "bi", "bl", "si", "so"]),
            is_monospaced: (has(&["mono", "courier", "consol", "menlo", "nimbusmon"])
                && !has(&["monotype"]))
                || is(&["tt", "itt", "sltt"]),
            hangs: is(&["ex"]) || has(&["mathextension"]),
            ..Self::default()
        }
    }

    fn described(font: &Dict) -> Self {
        let descriptor = font.get::<Dict>(b"FontDescriptor").unwrap_or_default();
        let name = font.get::<Name>(b"BaseFont").or_else(|| descriptor.get(b"FontName"));
        let flags = descriptor.get::<u32>(b"Flags").unwrap_or(0);
        let name = name.as_ref().map_or("", Name::as_str);
        let mut face = Self::named(name);
        face.is_bold |= flags & FORCE_BOLD_FLAG != 0
            || descriptor.get::<u32>(b"FontWeight").is_some_and(|weight| weight >= LIGHTEST_BOLD);
        // The variables of a formula slant, but not for emphasis.
        face.is_italic |= flags & ITALIC_FLAG != 0
            && !["CMMI", "CMSY", "Math", "Symbol"].iter().any(|part| name.contains(part));
        face.is_monospaced |= flags & FIXED_PITCH_FLAG != 0;
        face
    }
}

#[derive(Default)]
pub struct Faces {
    /// By outline and width, since fonts that aren't embedded share stand-in outlines.
    outlined: HashMap<(GlyphIdentifier, Option<u32>), Face>,
    /// Type 3 glyphs, by code and width.
    drawn: HashMap<(u32, u32), Face>,
}

impl Faces {
    pub fn of(page: &Page) -> Self {
        let mut faces = Self::default();
        let (cache, settings) = (FontCache::new(), InterpreterSettings::default());
        for source in fonts(page) {
            let kind = source.get::<Name>(b"Subtype");
            let kind = kind.as_ref().map_or("", Name::as_str);
            let descriptor = source.get::<Dict>(b"FontDescriptor").unwrap_or_default();
            let face = Face::described(&source);
            let is_named_by_hayro = kind == "Type0" || descriptor.contains_key(b"FontFile2");
            if is_named_by_hayro || (kind != "Type3" && face == Face::default()) {
                continue;
            }
            if let Some(font) =
                cache.font(&source, &settings.font_resolver, &settings.cmap_resolver)
            {
                let glyphs = (0..256).map(|code| font.glyph(font.map_code(code), code));
                faces.learn(&source, face, glyphs.collect());
            }
        }
        faces
    }

    fn learn(&mut self, source: &Dict, face: Face, glyphs: Vec<FontGlyph>) {
        let mut widths = Vec::new();
        for glyph in glyphs {
            match glyph {
                FontGlyph::Outline(glyph) => {
                    let width = glyph.advance_width().map(f32::to_bits);
                    self.outlined.insert((glyph.identifier(), width), face);
                }
                FontGlyph::Type3(glyph) => widths.push((glyph.char_code(), glyph.advance_width())),
            }
        }
        widths.retain(|(_, width)| *width > 0.0);
        // A usual letter is half an em wide.
        let ems = super::median(widths.iter().map(|(_, width)| f64::from(*width) / 500.0));
        let scale = ems.filter(|ems| !(0.4..3.0).contains(ems));
        let face = Face { is_numbered: has_numbered_glyphs(source), scale, ..face };
        for (code, width) in widths {
            let known = self.drawn.entry((code, width.to_bits())).or_insert(face);
            known.is_bold &= face.is_bold;
            known.is_italic &= face.is_italic;
        }
    }

    pub fn face(&self, glyph: &Glyph) -> Face {
        match glyph {
            Glyph::Type3(glyph) => {
                let width = glyph.advance_width().unwrap_or(0.0).to_bits();
                self.drawn.get(&(glyph.char_code(), width)).copied().unwrap_or_default()
            }
            Glyph::Outline(glyph) => match glyph.font_data() {
                Some(font) => {
                    let mut face = Face::named(&font.postscript_name.unwrap_or_default());
                    face.is_bold |= font.weight.is_some_and(|weight| weight >= LIGHTEST_BOLD);
                    face.is_italic |= font.is_italic;
                    face.is_monospaced |= font.is_monospace;
                    face
                }
                None => {
                    let key = (glyph.identifier(), glyph.advance_width().map(f32::to_bits));
                    self.outlined.get(&key).copied().unwrap_or_default()
                }
            },
        }
    }
}

fn has_numbered_glyphs(font: &Dict) -> bool {
    let is_number = |name: Name| {
        name.as_str().strip_prefix('a').is_some_and(|number| number.parse::<u8>().is_ok())
    };
    font.get::<Dict>(b"CharProcs").is_some_and(|glyphs| glyphs.keys().all(is_number))
}

/// The fonts of the page, of the forms that it draws, and of its annotations.
fn fonts<'a>(page: &Page<'a>) -> Vec<Dict<'a>> {
    let annotations = page.source.raw().get::<Array>(b"Annots").unwrap_or_default();
    let mut forms: Vec<Stream> = annotations
        .iter::<Dict>()
        .filter_map(|annotation| annotation.get::<Dict>(b"AP")?.get(b"N"))
        .collect();
    let (mut fonts, mut seen_forms, mut seen) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut visit = |resources: &Resources<'a>, forms: &mut Vec<Stream<'a>>| {
        if seen.insert((resources.fonts.data(), resources.x_objects.data())) {
            fonts.extend(values(&resources.fonts).filter_map(Object::into_dict));
            forms.extend(values(&resources.x_objects).filter_map(Object::into_stream));
        }
    };
    visit(page.source.resources(), &mut forms);
    while let Some(form) = forms.pop() {
        if let Some(resources) = form.dict().get(b"Resources")
            && seen_forms.insert(form.obj_id())
        {
            visit(&Resources::new(resources), &mut forms);
        }
    }
    let mut distinct = HashSet::new();
    fonts.retain(|font| distinct.insert(font.data()));
    fonts
}

fn values<'a>(dictionary: &Dict<'a>) -> impl Iterator<Item = Object<'a>> {
    dictionary.keys().filter_map(|key| dictionary.get(key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_the_face() {
        for (name, expected) in [
            ("BAAAAA+LiberationSerif-BoldItalic", (true, true, false)),
            ("Courier-Oblique", (false, true, true)),
            ("NimbusRomNo9L-Medi", (true, false, false)),
            ("Roboto-Medium", (false, false, false)),
            ("XYZABC+CMBX12", (true, false, false)),
            ("SFTI1000", (false, true, false)),
            ("CMTT10", (false, false, true)),
            ("CMMI10", (false, false, false)),
            ("MonotypeCorsiva", (false, false, false)),
        ] {
            let face = Face::named(name);
            assert_eq!((face.is_bold, face.is_italic, face.is_monospaced), expected, "{name}");
        }
    }
}
