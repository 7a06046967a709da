//! Takes a page through each step from glyphs to columns.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::capture::Capture;
use super::glyph::Glyph;
use super::origins::Origins;
use super::symbols::ICON;
use super::{
    Band, Block, Column, Line, UNKNOWN, bidi, columns, fields, graphics, hyphens, lines, turned,
    visibility, words,
};
use crate::pdf::Page;
use crate::pdf::tags::Tags;
use crate::{Error, Request};

/// Fewer unknown glyphs may be a logo or a row of check boxes, even on a page with little else.
const FEWEST_ILLEGIBLE: usize = 40;

pub struct PageText {
    /// From 1.
    pub number: u32,
    /// The page, turned so that most of its text is upright.
    pub bounds: Rect,
    /// Between the page's margins.
    pub frame: Rect,
    /// From top to bottom.
    pub bands: Vec<Band>,
    /// Lines that run in another direction than the rest, such as a watermark.
    pub turned: Vec<Line>,
    /// Whether a picture lies behind the text, as a scan does.
    pub has_backdrop: bool,
    /// How many glyphs are [`UNKNOWN`].
    pub unknown_glyphs: usize,
    /// How far clockwise the text ran before the page was turned.
    quarter_turns: u8,
    to_upright: Affine,
    pub(super) origins: Origins,
    pub(in crate::pdf) tags: Arc<Tags>,
    /// Where the tagged figures are, with their elements.
    pub(super) tagged_figures: Vec<(usize, Rect)>,
}

impl PageText {
    /// Reads a page. Characters that can't be known get a warning, or a refusal if they are most.
    pub fn read(page: &Page, request: &mut impl Request) -> Result<Self, Error> {
        let mut capture = Capture::of(page)?;
        fields::add_undrawn_values(page, &mut capture);
        let text = Self::arrange(page, capture)?;
        if text.unknown_glyphs > 0 {
            request.warn(
                "A font in the PDF doesn't say which characters some of its shapes are, so each has a stand-in. Export the document again, or run it through OCR.",
            );
        }
        Ok(text)
    }

    fn arrange(page: &Page, capture: Capture) -> Result<Self, Error> {
        let (number, shown) = (page.number, page.bounds());
        let Capture { glyphs, mut shapes, figures, .. } = capture;
        let mut glyphs = visibility::legible(glyphs, &shapes);
        let unknown_glyphs = glyphs.iter().filter(|glyph| glyph.text.contains(UNKNOWN)).count();
        let known_glyphs = glyphs.iter().filter(|glyph| glyph.text != " ").count() - unknown_glyphs;
        if (unknown_glyphs >= FEWEST_ILLEGIBLE && unknown_glyphs > known_glyphs)
            || unknown_glyphs > 4 * (known_glyphs + 1)
        {
            return Err(Error::Document(format!(
                "The text of page {number} can't be read, because its font doesn't say which characters its shapes are. Export the document as PDF from its own program, or run it through OCR."
            )));
        }

        for glyph in glyphs.iter_mut().filter(|glyph| glyph.text.starts_with(ICON)) {
            glyph.text = "•".to_owned();
            page.warn(
                "The PDF has icons or symbols that aren't characters, so each is read as a bullet.",
            );
        }

        let quarter_turns = usual_quarter_turns(&glyphs);
        let turn = Affine::rotate(-f64::from(quarter_turns) * std::f64::consts::FRAC_PI_2);
        let to_upright = turn.then_translate(-turn.transform_rect_bbox(shown).origin().to_vec2());
        let bounds = to_upright.transform_rect_bbox(shown);
        for glyph in &mut glyphs {
            glyph.origin = to_upright * glyph.origin;
            glyph.degrees = (glyph.degrees - 90 * i32::from(quarter_turns)).rem_euclid(360);
        }
        for shape in &mut shapes {
            shape.bounds = to_upright.transform_rect_bbox(shape.bounds);
        }

        let turned::Sorted { level, heads, apart } = turned::sort_out(glyphs);
        let (mut words, origins) = words::assemble(level);
        let graphics = graphics::sort_out(shapes, &mut words, &origins.scripts, bounds);
        let mut lines = lines::assemble(words, &graphics.rules, &origins);
        bidi::reorder(&mut lines);
        lines.extend(heads);
        hyphens::judge(&mut lines, page);
        let (frame, bands) =
            columns::arrange(lines, graphics.rules, graphics.figures, bounds, &origins);
        Ok(Self {
            number,
            bounds,
            frame,
            bands,
            turned: apart,
            has_backdrop: graphics.has_backdrop,
            unknown_glyphs,
            quarter_turns,
            to_upright,
            origins,
            tags: Arc::clone(page.tags()),
            tagged_figures: figures
                .into_iter()
                .map(|(element, bounds)| (element, to_upright.transform_rect_bbox(bounds)))
                .collect(),
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.bands.iter().flat_map(|band| &band.columns)
    }

    /// In reading order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.columns().flat_map(|column| &column.blocks)
    }

    pub fn has_text(&self) -> bool {
        self.blocks().next().is_some() || !self.turned.is_empty()
    }

    pub fn has_pictures(&self) -> bool {
        self.has_backdrop || self.columns().any(|column| !column.figures.is_empty())
    }

    /// Part of the upright page on white, stretched to this many pixels.
    pub fn render(
        &self,
        page: &Page,
        part: Rect,
        (width, height): (u32, u32),
    ) -> Result<image::GrayImage, Error> {
        use image::imageops::{rotate90, rotate180, rotate270};
        let part = self.to_upright.inverse().transform_rect_bbox(part);
        Ok(match self.quarter_turns {
            0 => page.pixels(part, width, height)?,
            1 => rotate270(&page.pixels(part, height, width)?),
            2 => rotate180(&page.pixels(part, width, height)?),
            _ => rotate90(&page.pixels(part, height, width)?),
        })
    }
}

fn usual_quarter_turns(glyphs: &[Glyph]) -> u8 {
    let count =
        |turns: &u8| glyphs.iter().filter(|glyph| glyph.degrees == 90 * i32::from(*turns)).count();
    // Of equal counts the last wins.
    (0..4).rev().max_by_key(count).unwrap_or(0)
}
