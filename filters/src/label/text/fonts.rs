//! Shapes and draws lines through SVG text, which brings kerning, right-to-left scripts and
//! fallback fonts with it. DejaVu Sans is built in, so a label looks the same on every machine.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use image::GrayImage;
use platen_documents::text::{Cell, plain};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{self, FontdbResolver, ImageHrefResolver, Node, Resolvers, Text, Tree};
use tiny_skia::{Pixmap, Rect, Transform};

use crate::label::stock::Size;
use crate::{Error, Job};

/// In ems.
pub const MONO_ADVANCE: f64 = 1233.0 / 2048.0;
const SPACE_ADVANCE: f64 = 651.0 / 2048.0;
const ASCENT: f64 = 0.93;
/// SVG units to the em.
const EM: f64 = 100.0;
/// Capitals fill a label's height at this many times it. A full stop shouldn't.
const MOST_EMS_TO_THE_HEIGHT: f64 = 1.4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

pub struct Fonts {
    is_mono: bool,
    built_in: FontdbResolver,
    /// Loaded when a character is first missed.
    installed: FontdbResolver,
    advances: HashMap<(char, bool), f64>,
}

impl Fonts {
    pub fn new(is_mono: bool) -> Self {
        let installed = || {
            let mut fonts = built_in();
            fonts.load_system_fonts();
            fonts
        };
        Self {
            is_mono,
            built_in: FontdbResolver::new(built_in),
            installed: FontdbResolver::new(installed),
            advances: HashMap::new(),
        }
    }

    /// In ems, without kerning.
    pub fn advance(&mut self, cell: Cell) -> f64 {
        let key = (cell.character, cell.style.bold);
        if let Some(&known) = self.advances.get(&key) {
            return known;
        }
        let advance = match (cell.character, self.is_mono) {
            (' ', true) => MONO_ADVANCE,
            (' ', false) => SPACE_ADVANCE,
            // There are thousands of these, all square, and each would mean a search of all fonts.
            ('\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}', _) => 1.0,
            _ => self.shape(&[&[cell]], Align::Left, 1.0).map_or(0.0, |tree| {
                texts(&tree).map(|text| f64::from(text.bounding_box().width()) / EM).sum()
            }),
        };
        *self.advances.entry(key).or_insert(advance)
    }

    pub fn lay_out(
        &self,
        lines: &[&[Cell]],
        align: Align,
        pitch: f64,
        job: &mut Job,
    ) -> Result<Block, Error> {
        let tree = self.shape(lines, align, pitch).map_err(|error| {
            Error::Document(format!("The text can't be set: {error}. Print it as a PDF."))
        })?;
        if let Some(missing) = missing(&tree) {
            job.warn(format!("No installed font has \"{missing}\", so a box stands for it. Install a font for its script, such as fonts-noto."));
        }
        Ok(Block { tree, align })
    }

    fn shape(&self, lines: &[&[Cell]], align: Align, pitch: f64) -> Result<Tree, usvg::Error> {
        let svg = markup(lines, align, pitch, self.is_mono);
        let parse = |font: &FontdbResolver| {
            let resolvers = Resolvers { image_href: ImageHrefResolver::default(), font };
            Tree::from_str(&svg, &usvg::Options::default(), &resolvers)
        };
        let tree = parse(&self.built_in)?;
        if missing(&tree).is_some() { parse(&self.installed) } else { Ok(tree) }
    }
}

fn built_in() -> Database {
    let mut fonts = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans_mono::regular()] {
        fonts.load_font_source(Source::Binary(Arc::new(font)));
    }
    fonts
}

fn texts(tree: &Tree) -> impl Iterator<Item = &Text> {
    tree.root().children().iter().filter_map(|node| match node {
        Node::Text(text) => Some(&**text),
        _ => None,
    })
}

/// The first character that no font has.
fn missing(tree: &Tree) -> Option<&str> {
    let mut glyphs = texts(tree).flat_map(Text::layouted).flat_map(|span| &span.positioned_glyphs);
    glyphs.find(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.as_str())
}

/// Every line is anchored at x = 0, and the first line's top is at y = 0.
fn markup(lines: &[&[Cell]], align: Align, pitch: f64, is_mono: bool) -> String {
    let anchor = ["start", "middle", "end"][align as usize];
    let family = if is_mono { "DejaVu Sans Mono" } else { "DejaVu Sans" };
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1" font-family="{family}" font-size="{EM}" text-anchor="{anchor}">"#
    );
    for (index, line) in lines.iter().enumerate() {
        let baseline = (ASCENT + pitch * index as f64) * EM;
        let _ = write!(svg, r#"<text y="{baseline}" xml:space="preserve">"#);
        for run in line.chunk_by(|a, b| a.style == b.style) {
            let weight = if run[0].style.bold { "bold" } else { "normal" };
            let line = if run[0].style.underline { "underline" } else { "none" };
            let text = plain(run).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let text = text
                .replace(|it: char| it.is_control() || "\u{fffe}\u{ffff}".contains(it), "\u{fffd}");
            let _ = write!(
                svg,
                r#"<tspan font-weight="{weight}" text-decoration="{line}">{text}</tspan>"#
            );
        }
        svg += "</text>";
    }
    svg + "</svg>"
}

/// Shaped lines.
pub struct Block {
    tree: Tree,
    align: Align,
}

impl Block {
    /// With its ink as large as fits in `room`, and in the middle of it.
    pub fn render_filling(&self, room: Size) -> GrayImage {
        let Some(ink) = self.ink() else { return self.render(room, 1.0, 0.0, 0.0) };
        let [left, top, width, height] =
            [ink.x(), ink.y(), ink.width(), ink.height()].map(f64::from);
        let whole_dots = Size(room.0.floor(), room.1.floor());
        let scale =
            Size(width, height).scale_into(whole_dots).min(MOST_EMS_TO_THE_HEIGHT * room.1 / EM);
        let x = (whole_dots.0 - width * scale) * self.share() - left * scale;
        self.render(room, scale, x, (whole_dots.1 - height * scale) / 2.0 - top * scale)
    }

    /// In type of `size` dots.
    pub fn render_from_the_top(&self, room: Size, size: f64) -> GrayImage {
        self.render(room, size / EM, room.0 * self.share(), 0.0)
    }

    /// How much of the spare width goes on the left.
    fn share(&self) -> f64 {
        [0.0, 0.5, 1.0][self.align as usize]
    }

    fn ink(&self) -> Option<Rect> {
        let shapes = texts(&self.tree).flat_map(|text| text.flattened().children());
        let corners = shapes.filter_map(Node::bounding_box).flat_map(|bounds| {
            [(bounds.left(), bounds.top()).into(), (bounds.right(), bounds.bottom()).into()]
        });
        Rect::from_points(&corners.collect::<Vec<_>>())
    }

    fn render(&self, room: Size, scale: f64, x: f64, y: f64) -> GrayImage {
        let (width, height) = ((room.0 as u32).max(1), (room.1 as u32).max(1));
        let Some(mut pixmap) = Pixmap::new(width, height) else { return GrayImage::default() };
        let place = Transform::from_row(scale as f32, 0.0, 0.0, scale as f32, x as f32, y as f32);
        resvg::render(&self.tree, place, &mut pixmap.as_mut());
        // Colours are premultiplied, so this is their green on white.
        let on_white = pixmap.pixels().iter().map(|pixel| 255 - (pixel.alpha() - pixel.green()));
        GrayImage::from_raw(width, height, on_white.collect()).unwrap_or_default()
    }
}
