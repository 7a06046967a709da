//! Whether a glyph is bold, italic or monospaced.
//!
//! hayro names a glyph's font only if it is an embedded TrueType or CID font. The others are found
//! in the page's resources and loaded again, so that their glyphs can be recognised.

use std::collections::{HashMap, HashSet};

use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_interpret::font::{Glyph, OutlineFontData};
use hayro::hayro_syntax::object::{Dict, Name};
use hayro_font::{FontCache, FontGlyph, GlyphIdentifier};
use skrifa::FontRef;
use skrifa::raw::TableProvider;

use super::symbols::Symbols;
use crate::pdf::Page;
use crate::pdf::resources::{font_name, fonts};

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
    /// Whether its glyphs are numbered as they were first used, as in Ghostscript's bitmap fonts.
    pub is_scrambled: bool,
    /// Whether its characters are known only by their codes, which may be arbitrary.
    pub is_doubtful: bool,
    pub symbols: Option<Symbols>,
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
            symbols: Symbols::of_font(&name),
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
    /// By name.
    doubtful: HashSet<String>,
}

impl Faces {
    pub fn of(page: &Page) -> Self {
        let mut faces = Self::default();
        let (cache, settings) = (FontCache::new(), InterpreterSettings::default());
        for source in fonts(page.source) {
            let kind = source.get::<Name>(b"Subtype");
            let kind = kind.as_ref().map_or("", Name::as_str);
            let descriptor = source.get::<Dict>(b"FontDescriptor").unwrap_or_default();
            let face = Face::described(&source);
            // Ghostscript makes up a table of characters from the codes.
            if kind == "TrueType"
                && (!source.contains_key(b"ToUnicode") || page.is_made_by("Ghostscript"))
            {
                faces.doubtful.insert(font_name(&source));
            }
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
        let numbers = glyph_numbers(source);
        let is_scrambled = numbers
            .as_ref()
            .is_some_and(|all| all.iter().all(|&number| usize::from(number) < all.len()));
        let face = Face { is_numbered: numbers.is_some(), is_scrambled, scale, ..face };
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
                    let name = font.postscript_name.as_deref().unwrap_or_default();
                    let mut face = Face::named(name);
                    face.is_doubtful = self.doubtful.contains(name) && face.symbols.is_none();
                    face.is_bold |= is_heavy(&font, name);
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

/// Without an OS/2 table the weight comes from one bit, which Qt and ReportLab set in every font.
/// That bit is believed only if the name is a serial number, and so says nothing.
fn is_heavy(font: &OutlineFontData, name: &str) -> bool {
    font.weight.is_some_and(|weight| weight >= LIGHTEST_BOLD)
        && (name.contains(|letter: char| letter.is_ascii_digit())
            || FontRef::new((*font.data).as_ref()).is_ok_and(|font| font.os2().is_ok()))
}

/// The glyphs of a Type 3 font, if all are named like `a65`.
fn glyph_numbers(font: &Dict) -> Option<Vec<u8>> {
    let glyphs = font.get::<Dict>(b"CharProcs")?;
    glyphs.keys().map(|name| name.as_str().strip_prefix('a')?.parse().ok()).collect()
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
