//! One page of a PDF, to interpret or to render.

use std::sync::{Arc, Mutex, PoisonError};

use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{
    Context, Device, InterpreterCache, InterpreterSettings, InterpreterWarning, interpret_page,
};
use hayro::hayro_syntax::{self, metadata::Metadata};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use image::GrayImage;
use kurbo::{Affine, Rect};
use platen_protocol::units::Mm;

use crate::{Error, picture};

/// A page as a viewer shows it: cropped, turned, and measured in points from its top left corner.
pub struct Page<'a> {
    /// From 1.
    pub number: u32,
    pub source: &'a hayro_syntax::page::Page<'a>,
    pub(super) metadata: &'a Metadata,
    cache: InterpreterCache<'a>,
    troubles: Arc<Mutex<Vec<&'static str>>>,
}

impl<'a> Page<'a> {
    pub(super) fn new(
        number: u32,
        source: &'a hayro_syntax::page::Page<'a>,
        metadata: &'a Metadata,
        cache: InterpreterCache<'a>,
    ) -> Self {
        Self { number, source, metadata, cache, troubles: Arc::default() }
    }

    /// What couldn't be drawn so far.
    pub(super) fn take_troubles(&self) -> Vec<&'static str> {
        std::mem::take(&mut self.troubles.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn bounds(&self) -> Rect {
        let (width, height) = self.source.render_dimensions();
        Rect::new(0.0, 0.0, width.into(), height.into())
    }

    pub fn size(&self) -> (Mm, Mm) {
        (Mm::from_points(self.bounds().width()), Mm::from_points(self.bounds().height()))
    }

    /// Draws the page and its annotations on `device`. What lies outside [`Self::bounds`] is drawn too.
    pub fn interpret(&self, device: &mut impl Device<'a>) {
        let mut context = Context::new(
            self.upright(),
            self.bounds(),
            &self.cache,
            self.source.xref(),
            self.settings(),
        );
        interpret_page(self.source, &mut context, device);
    }

    /// Part of the page on white, stretched to this many pixels.
    pub fn render(&self, part: Rect, width: u32, height: u32) -> Result<GrayImage, Error> {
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

    fn upright(&self) -> Affine {
        self.source.initial_transform(true).to_kurbo()
    }

    fn settings(&self) -> InterpreterSettings {
        let troubles = Arc::clone(&self.troubles);
        let note = move |warning| {
            let what = match warning {
                InterpreterWarning::UnsupportedFont => "a font",
                InterpreterWarning::ImageDecodeFailure => "a picture",
                _ => "a form field or note",
            };
            let mut troubles = troubles.lock().unwrap_or_else(PoisonError::into_inner);
            if !troubles.contains(&what) {
                troubles.push(what);
            }
        };
        InterpreterSettings { warning_sink: Arc::new(note), ..Default::default() }
    }
}
