//! Chooses fonts as `fc-match` does. DejaVu Sans is built in, so there is always one.
//!
//! A face is read when it is first chosen, and is kept until the process ends.

use std::collections::HashMap;
use std::ffi::CString;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use fontconfig::{CharSet, Fontconfig, Pattern, UnicodeCoverage};
use resvg::usvg::{self, FontData, FontFamily, FontKey, FontStyle};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// These families look the same on every machine.
pub const BUILT_IN_SANS: &str = "DejaVu Sans";
pub const BUILT_IN_MONO: &str = "DejaVu Sans Mono";
pub const REGULAR: u16 = 400;
pub const BOLD: u16 = 700;
const LEAST_BOLD: u16 = 600;
/// Fontconfig's weights for CSS's 100 to 900.
const FONTCONFIG_WEIGHTS: [i32; 9] = [0, 40, 50, 80, 100, 180, 200, 205, 210];
/// Fontconfig's widths for CSS's stretches, from the narrowest.
const FONTCONFIG_WIDTHS: [u8; 9] = [50, 63, 75, 87, 100, 113, 125, 150, 200];

/// What a document asks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wanted {
    /// From the most wanted. `serif`, `sans-serif` and `monospace` are understood.
    pub families: Vec<String>,
    /// As in CSS.
    pub weight: u16,
    pub is_italic: bool,
    /// As a percentage of the normal width.
    pub width: u8,
    /// A tag such as `zh-cn` or `ja`, which decides between the forms of Chinese characters.
    pub language: Option<String>,
}

impl Wanted {
    pub fn family(name: &str) -> Self {
        let families = vec![name.to_owned()];
        Self { families, weight: REGULAR, is_italic: false, width: 100, language: None }
    }
}

/// A TrueType or OpenType font.
pub struct Face {
    pub family: String,
    /// The whole file, and the face's place in it.
    pub data: &'static [u8],
    pub index: u32,
    key: FontKey,
}

impl Face {
    pub fn has(&self, character: char) -> bool {
        self.font().and_then(|font| font.charmap().map(character)).is_some()
    }

    /// In ems, before shaping.
    pub fn advance(&self, character: char) -> Option<f64> {
        let font = self.font()?;
        let glyph = font.charmap().map(character)?;
        let metrics = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        let em = font.metrics(Size::unscaled(), LocationRef::default()).units_per_em;
        Some(f64::from(metrics.advance_width(glyph)?) / f64::from(em.max(1)))
    }

    fn font(&self) -> Option<FontRef<'static>> {
        FontRef::from_index(self.data, self.index).ok()
    }
}

/// The nearest face to what is wanted, which may be of another family.
pub fn best(wanted: &Wanted) -> &'static Face {
    library().best(wanted)
}

/// The nearest face that has `character`, if any has.
pub fn having(character: char, wanted: &Wanted) -> Option<&'static Face> {
    library().having(character, wanted)
}

/// The warning for a character that is drawn as a box.
pub fn lack_warning(character: char) -> String {
    format!(
        "No installed font has \"{character}\" (U+{:04X}), so a box stands for it. Install a font for its script, such as fonts-noto.",
        u32::from(character)
    )
}

#[derive(Default)]
struct Library {
    faces: Vec<&'static Face>,
    /// By path and index. A file that isn't TrueType or OpenType has no face.
    files: HashMap<(String, u32), Option<&'static Face>>,
    matches: HashMap<Wanted, Match>,
}

/// The best face and then the fallbacks that were needed so far, and the characters that none has.
struct Match {
    faces: Vec<&'static Face>,
    lacking: Vec<char>,
}

fn library() -> MutexGuard<'static, Library> {
    static LIBRARY: LazyLock<Mutex<Library>> = LazyLock::new(Mutex::default);
    LIBRARY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Library {
    fn best(&mut self, wanted: &Wanted) -> &'static Face {
        self.matched(wanted).faces[0]
    }

    fn matched(&mut self, wanted: &Wanted) -> &mut Match {
        let known = self.matches.get(wanted).map(|known| known.faces[0]);
        let face = known.unwrap_or_else(|| {
            let first = wanted.families.first().map_or("", String::as_str);
            let is_bold = wanted.weight >= LEAST_BOLD;
            let is_built_in = wanted.width == 100
                && match first {
                    BUILT_IN_SANS => !(is_bold && wanted.is_italic),
                    BUILT_IN_MONO => !is_bold && !wanted.is_italic,
                    _ => false,
                };
            let installed = if is_built_in { None } else { self.installed(wanted, None) };
            installed.unwrap_or_else(|| self.built_in(wanted))
        });
        let first = || Match { faces: vec![face], lacking: Vec::new() };
        self.matches.entry(wanted.clone()).or_insert_with(first)
    }

    fn having(&mut self, character: char, wanted: &Wanted) -> Option<&'static Face> {
        let known = self.matched(wanted);
        let face = known.faces.iter().find(|face| face.has(character));
        if face.is_some() || known.lacking.contains(&character) {
            return face.copied();
        }
        let candidates = [self.installed(wanted, Some(character)), Some(self.built_in(wanted))];
        let face = candidates.into_iter().flatten().find(|face| face.has(character));
        match face {
            Some(face) => self.matched(wanted).faces.push(face),
            None => self.matched(wanted).lacking.push(character),
        }
        face
    }

    fn built_in(&mut self, wanted: &Wanted) -> &'static Face {
        let is_mono = wanted.families.iter().any(|it| it == BUILT_IN_MONO || it == "monospace");
        let (name, family, data) = match (is_mono, wanted.weight >= LEAST_BOLD) {
            (true, _) => ("mono", BUILT_IN_MONO, dejavu::sans_mono::regular()),
            (false, true) => ("bold", BUILT_IN_SANS, dejavu::sans::bold()),
            (false, false) if wanted.is_italic => {
                ("oblique", BUILT_IN_SANS, dejavu::sans::oblique())
            }
            (false, false) => ("sans", BUILT_IN_SANS, dejavu::sans::regular()),
        };
        let known = self.files.get(&(name.to_owned(), 0)).copied().flatten();
        known.unwrap_or_else(|| self.add(name, 0, family, data))
    }

    fn installed(&mut self, wanted: &Wanted, character: Option<char>) -> Option<&'static Face> {
        let fontconfig = Fontconfig::new()?;
        let mut pattern = pattern(&fontconfig, wanted, character)?;
        let sorted = pattern.sort_fonts(UnicodeCoverage::NoTrim).ok()?;
        sorted.iter().find_map(|font| {
            // The index's upper half names an instance of a variable font.
            let index = font.face_index().ok()? as u32 & 0xffff;
            self.read(font.filename().ok()?, index, font.get_string(fontconfig::FC_FAMILY).ok()?)
        })
    }

    fn read(&mut self, path: &str, index: u32, family: &str) -> Option<&'static Face> {
        if let Some(known) = self.files.get(&(path.to_owned(), index)) {
            return *known;
        }
        self.files.insert((path.to_owned(), index), None);
        let data = std::fs::read(path).ok()?;
        FontRef::from_index(&data, index).ok()?;
        Some(self.add(path, index, family, data.leak()))
    }

    fn add(&mut self, path: &str, index: u32, family: &str, data: &'static [u8]) -> &'static Face {
        let key = FontKey(self.faces.len() as u64);
        let face = &*Box::leak(Box::new(Face { family: family.to_owned(), data, index, key }));
        self.faces.push(face);
        self.files.insert((path.to_owned(), index), Some(face));
        face
    }
}

fn pattern<'a>(
    fontconfig: &'a Fontconfig,
    wanted: &Wanted,
    character: Option<char>,
) -> Option<Pattern<'a>> {
    let mut pattern = Pattern::new(fontconfig).ok()?;
    let families = wanted.families.iter().map(|family| (fontconfig::FC_FAMILY, family));
    for (property, text) in
        families.chain(wanted.language.iter().map(|it| (fontconfig::FC_LANG, it)))
    {
        pattern.add_string(property, &CString::new(text.as_str()).ok()?).ok()?;
    }
    let weight = FONTCONFIG_WEIGHTS[usize::from(wanted.weight.clamp(100, 900) - 50) / 100];
    let slant = if wanted.is_italic { fontconfig::FC_SLANT_ITALIC } else { 0 };
    pattern.add_integer(fontconfig::FC_WEIGHT, weight).ok()?;
    pattern.add_integer(fontconfig::FC_SLANT, slant).ok()?;
    pattern.add_integer(fontconfig::FC_WIDTH, wanted.width.into()).ok()?;
    if let Some(character) = character {
        let mut characters = CharSet::new(fontconfig).ok()?;
        characters.add_char(character).ok()?;
        pattern.add_charset(characters).ok()?;
    }
    Some(pattern)
}

/// Gives these fonts to the SVG library.
pub struct SvgFonts;

impl From<&usvg::Font> for Wanted {
    fn from(font: &usvg::Font) -> Self {
        let name = |family: &FontFamily| match family {
            FontFamily::Named(name) => name.clone(),
            generic => generic.to_string(),
        };
        Self {
            families: font.families().iter().map(name).collect(),
            weight: font.weight(),
            is_italic: font.style() != FontStyle::Normal,
            width: FONTCONFIG_WIDTHS[font.stretch() as usize],
            language: None,
        }
    }
}

impl usvg::FontResolver for SvgFonts {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(best(&font.into()).key)
    }

    fn select_fallback(&self, letter: char, font: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        having(letter, &font.into()).map(|face| face.key)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        library().faces.get(key.0 as usize).map(|face| FontData::new(face.data, face.index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_that_is_not_installed_gets_what_fc_match_gives() {
        for name in ["Arial", "Times New Roman", "monospace", "No Such Font"] {
            let mut command = std::process::Command::new("fc-match");
            let printed = command.args(["-f", "%{family[0]}", name]).output().unwrap().stdout;
            assert_eq!(best(&Wanted::family(name)).family.as_bytes(), printed, "{name}");
        }
    }

    #[test]
    fn a_character_comes_from_another_face_or_from_none() {
        let arial = Wanted::family("Arial");
        assert_eq!(having('a', &arial).unwrap().family, best(&arial).family);
        assert!(!best(&arial).has('☃') && having('☃', &arial).unwrap().has('☃'));
        assert!(having('\u{10fffd}', &arial).is_none());
        assert_eq!(best(&Wanted::family(BUILT_IN_MONO)).advance('i'), Some(1233.0 / 2048.0));
    }
}
