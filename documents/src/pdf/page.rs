//! One page of a PDF, to interpret or to render.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{
    Context, Device, InterpreterCache, InterpreterSettings, InterpreterWarning, interpret_page,
};
use hayro::hayro_syntax;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use image::GrayImage;
use kurbo::{Affine, Rect};
use platen_protocol::units::Mm;

use super::strings::decode_string;
use super::substitute_fonts::{self, FontCheck};
use super::tags::Tags;
use crate::{Error, picture};

/// What a document's pages have in common.
pub struct Shared<'a> {
    pdf: &'a hayro_syntax::Pdf,
    cache: InterpreterCache<'a>,
    tags: OnceCell<Arc<Tags>>,
    divides_words: Cell<bool>,
}

impl<'a> Shared<'a> {
    pub fn new(pdf: &'a hayro_syntax::Pdf) -> Self {
        Self {
            pdf,
            cache: InterpreterCache::new(),
            tags: OnceCell::new(),
            divides_words: Cell::new(false),
        }
    }
}

/// A page as a viewer prints it: cropped, turned, and measured in points from its top left corner.
pub struct Page<'a> {
    /// From 1.
    pub number: u32,
    pub source: &'a hayro_syntax::page::Page<'a>,
    shared: Rc<Shared<'a>>,
    warnings: Arc<Mutex<Vec<String>>>,
    are_fonts_checked: Cell<bool>,
}

impl<'a> Page<'a> {
    pub(super) fn new(
        number: u32,
        source: &'a hayro_syntax::page::Page<'a>,
        shared: Rc<Shared<'a>>,
    ) -> Self {
        Self {
            number,
            source,
            shared,
            warnings: Arc::default(),
            are_fonts_checked: Cell::new(false),
        }
    }

    pub(super) fn warn(&self, message: impl Into<String>) {
        add_warning(&self.warnings, message.into());
    }

    /// What couldn't be drawn so far.
    pub(super) fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn tags(&self) -> &Arc<Tags> {
        self.shared.tags.get_or_init(|| Arc::new(Tags::of(self.shared.pdf)))
    }

    /// Whether this page or one before it has been seen to divide words at the ends of lines.
    pub(super) fn divides_words(&self) -> &Cell<bool> {
        &self.shared.divides_words
    }

    /// Whether the name of the program that made the file has `part` in it.
    pub(super) fn is_made_by(&self, part: &str) -> bool {
        let metadata = self.shared.pdf.metadata();
        let mut makers = [&metadata.creator, &metadata.producer].into_iter().flatten();
        makers.any(|name| decode_string(name).contains(part))
    }

    pub fn bounds(&self) -> Rect {
        let (width, height) = self.source.render_dimensions();
        Rect::new(0.0, 0.0, width.into(), height.into()).scale_from_origin(self.unit())
    }

    /// How many points one of the page's own units is.
    fn unit(&self) -> f64 {
        let unit = self.source.raw().get::<f64>(b"UserUnit");
        unit.filter(|unit| (1e-3..=75_000.0).contains(unit)).unwrap_or(1.0)
    }

    pub fn size(&self) -> (Mm, Mm) {
        (Mm::from_points(self.bounds().width()), Mm::from_points(self.bounds().height()))
    }

    /// Draws the page and its annotations on `device`. What lies outside [`Self::bounds`] is drawn too.
    pub fn interpret(&self, device: &mut impl Device<'a>) {
        self.check_fonts();
        self.draw_on(device);
    }

    /// The same for a reader of text, to whom the shapes of missing fonts don't matter.
    pub(super) fn draw_on(&self, device: &mut impl Device<'a>) {
        let mut context = Context::new(
            self.upright(),
            self.bounds(),
            &self.shared.cache,
            self.source.xref(),
            self.settings(),
        );
        interpret_page(self.source, &mut context, device);
    }

    /// Part of the page on white, stretched to this many pixels.
    pub fn render(&self, part: Rect, width: u32, height: u32) -> Result<GrayImage, Error> {
        self.check_fonts();
        self.pixels(part, width, height)
    }

    fn check_fonts(&self) {
        if !self.are_fonts_checked.replace(true)
            && let Some(mut check) = FontCheck::of(self.source)
        {
            self.draw_on(&mut check);
            check.warnings().for_each(|warning| self.warn(warning));
        }
    }

    pub(super) fn pixels(&self, part: Rect, width: u32, height: u32) -> Result<GrayImage, Error> {
        picture::check_pixels(width, height)?;
        let (Ok(across @ ..=0xff00), Ok(down @ ..=0xff00)) =
            (u16::try_from(width), u16::try_from(height))
        else {
            return Err(Error::Limit(format!(
                "Page {} would be {width} by {height} dots, which is too long. Print it smaller.",
                self.number
            )));
        };
        let to_pixels = Affine::scale_non_uniform(
            f64::from(width) / part.width(),
            f64::from(height) / part.height(),
        ) * Affine::translate(-part.origin().to_vec2());
        let mut context = RenderContext::new(across, down);
        hayro::render_into(
            self.source,
            &RenderCache::new(),
            &self.settings(),
            &RenderSettings::default(),
            &mut context,
            to_pixels * self.upright(),
        );
        context.flush();
        let mut pixmap = Pixmap::new(across, down);
        let on_white =
            RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
        context.render_with(&mut pixmap, &mut Resources::default(), on_white);
        Ok(picture::grey_from_rgba(width, height, pixmap.data_as_u8_slice()))
    }

    pub(super) fn upright(&self) -> Affine {
        Affine::scale(self.unit()) * self.source.initial_transform(true).to_kurbo()
    }

    fn settings(&self) -> InterpreterSettings {
        let warnings = Arc::clone(&self.warnings);
        let note = move |warning| {
            let what = match warning {
                InterpreterWarning::UnsupportedFont => "a font",
                InterpreterWarning::ImageDecodeFailure => "a picture",
                _ => "a form field or note",
            };
            add_warning(&warnings, left_out(what));
        };
        InterpreterSettings {
            warning_sink: Arc::new(note),
            font_resolver: Arc::new(substitute_fonts::resolve),
            ..Default::default()
        }
    }
}

pub fn left_out(what: &str) -> String {
    format!(
        "The PDF has {what} that can't be read, which is left out. Print it to a new PDF from a viewer."
    )
}

fn add_warning(warnings: &Mutex<Vec<String>>, message: String) {
    let mut warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner);
    if !warnings.contains(&message) {
        warnings.push(message);
    }
}
