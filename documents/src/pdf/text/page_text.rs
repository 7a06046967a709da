//! Takes a page through each step from glyphs to columns.

use kurbo::{Affine, Rect};

use super::capture::{Capture, Glyph};
use super::{
    Band, Block, Column, Line, UNKNOWN, columns, fields, graphics, hyphens, lines, visibility,
    words,
};
use crate::pdf::Page;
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
        let Capture { glyphs, mut shapes, .. } = capture;
        let mut glyphs = visibility::legible(glyphs, &shapes);
        let unknown_glyphs = glyphs.iter().filter(|glyph| glyph.text.contains(UNKNOWN)).count();
        let known_glyphs = glyphs.iter().filter(|glyph| glyph.text != " ").count() - unknown_glyphs;
        if unknown_glyphs >= FEWEST_ILLEGIBLE && unknown_glyphs > known_glyphs {
            return Err(Error::Document(format!(
                "The text of page {number} can't be read, because its font doesn't say which characters its shapes are. Export the document as PDF from its own program, or run it through OCR."
            )));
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

        let (upright, turned) = glyphs.into_iter().partition(|glyph| glyph.degrees == 0);
        let mut words = words::assemble(upright);
        let graphics = graphics::sort_out(shapes, &mut words, bounds);
        let mut lines = lines::assemble(words, &graphics.rules);
        hyphens::judge(&mut lines, page);
        let (frame, bands) = columns::arrange(lines, graphics.rules, graphics.figures, bounds);
        Ok(Self {
            number,
            bounds,
            frame,
            bands,
            turned: turned_lines(turned),
            has_backdrop: graphics.has_backdrop,
            unknown_glyphs,
            quarter_turns,
            to_upright,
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
            0 => page.render(part, width, height)?,
            1 => rotate270(&page.render(part, height, width)?),
            2 => rotate180(&page.render(part, width, height)?),
            _ => rotate90(&page.render(part, height, width)?),
        })
    }
}

fn usual_quarter_turns(glyphs: &[Glyph]) -> u8 {
    let count =
        |turns: &u8| glyphs.iter().filter(|glyph| glyph.degrees == 90 * i32::from(*turns)).count();
    // Of equal counts the last wins.
    (0..4).rev().max_by_key(count).unwrap_or(0)
}

/// Reads the glyphs of each direction as a page of their own.
fn turned_lines(mut glyphs: Vec<Glyph>) -> Vec<Line> {
    for glyph in &mut glyphs {
        glyph.origin = Affine::rotate(-f64::from(glyph.degrees).to_radians()) * glyph.origin;
    }
    glyphs.sort_by_key(|glyph| glyph.degrees);
    glyphs
        .chunk_by(|a, b| a.degrees == b.degrees)
        .flat_map(|same| lines::assemble(words::assemble(same.to_vec()), &[]))
        .collect()
}
