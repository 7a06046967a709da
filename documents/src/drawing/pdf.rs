//! A hayro device that keeps a page's paths. Hidden layers never reach it.

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    self as hayro_interpret, BlendMode, ClipPath, Device, DrawMode, DrawProps, Image,
    ImageDrawProps, SoftMask,
};
use kurbo::{Affine, BezPath, Cap, Rect};
use platen_protocol::units::Mm;

use super::canvas::{Canvas, Nib};
use super::{ClipPart, Colour, FillRule, Paint};
use crate::pdf::Page;

const UNITS_PER_EM: f64 = 1000.0;

pub fn draw(page: &Page, canvas: &mut Canvas) {
    let to_mm = Affine::scale(Mm::from_points(1.0).0);
    page.interpret(&mut Recorder { canvas, to_mm, opacities: Vec::new() });
}

struct Recorder<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    to_mm: Affine,
    /// Of each open group, with those around it.
    opacities: Vec<f32>,
}

impl Recorder<'_, '_> {
    fn opacity(&mut self, is_masked: bool, blend_mode: BlendMode) -> f32 {
        if is_masked {
            self.canvas.ignore_effect();
        }
        let own =
            if is_masked || blend_mode != BlendMode::Normal { Colour::SEE_THROUGH } else { 1.0 };
        own * self.opacities.last().unwrap_or(&1.0)
    }

    /// A Type 3 font's units are its own, so its letters keep their shapes.
    fn lettering(&mut self, glyph: &Glyph) -> Option<BezPath> {
        if !self.canvas.letters_anew() {
            return None;
        }
        let Glyph::Outline(shape) = glyph else { return self.canvas.lettering(None, None) };
        let text = glyph.as_unicode().map(|text| match text {
            BfString::Char(character) => character.to_string(),
            BfString::String(text) => text,
        });
        self.canvas.lettering(
            text.as_deref(),
            shape.advance_width().map(|width| f64::from(width) / UNITS_PER_EM),
        )
    }

    fn colour(&mut self, props: &DrawProps) -> Colour {
        let colour = match &props.paint {
            hayro_interpret::Paint::Color(colour) => {
                let [red, green, blue, alpha] = colour.to_rgba().to_rgba8();
                Colour { rgb: [red, green, blue], opacity: f32::from(alpha) / 255.0 }
            }
            hayro_interpret::Paint::Pattern(_) => {
                self.canvas.ignore_pattern();
                Colour::PATTERN
            }
        };
        colour.faded(self.opacity(props.soft_mask.is_some(), props.blend_mode))
    }
}

impl<'a> Device<'a> for Recorder<'_, '_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let (transform, colour) = (self.to_mm * props.transform, self.colour(&props));
        if let DrawMode::Fill(fill) | DrawMode::FillAndStroke(fill, _) = mode {
            self.canvas.add(path.clone(), transform, Paint::Fill(rule(*fill)), colour);
        }
        if let DrawMode::Stroke(stroke) | DrawMode::FillAndStroke(_, stroke) = mode {
            let nib = Nib {
                width: stroke.line_width,
                has_butt_ends: stroke.line_cap == Cap::Butt,
                dashes: &stroke.dash_array,
                dash_offset: stroke.dash_offset,
            };
            self.canvas.stroke(path.clone(), transform, colour, nib);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return;
        }
        for glyph in run.glyphs() {
            if let Some(strokes) = self.lettering(glyph) {
                let (ems, colour) = (
                    glyph.transform().pre_scale_non_uniform(UNITS_PER_EM, -UNITS_PER_EM),
                    self.colour(&props),
                );
                self.canvas.add(strokes, self.to_mm * props.transform * ems, Paint::Stroke, colour);
                continue;
            }
            match &**glyph {
                Glyph::Outline(shape) => {
                    self.draw_path(&(glyph.transform() * shape.outline()), props.clone(), mode);
                }
                Glyph::Type3(program) => {
                    program.interpret(self, props.transform, glyph.transform(), &props.paint);
                }
            }
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let frame = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        self.canvas.picture(frame, self.to_mm * props.transform);
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        let path = self.canvas.place(clip.path.clone(), self.to_mm);
        self.canvas.push_clip(vec![ClipPart { path, rule: rule(clip.fill), within: None }]);
    }

    fn pop_clip(&mut self) {
        self.canvas.clips.pop();
    }

    fn push_transparency_group(
        &mut self,
        opacity: f32,
        mask: Option<SoftMask<'a>>,
        mode: BlendMode,
    ) {
        let around = self.opacity(mask.is_some(), mode);
        self.opacities.push(around * opacity);
    }

    fn pop_transparency_group(&mut self) {
        self.opacities.pop();
    }
}

fn rule(rule: hayro_interpret::FillRule) -> FillRule {
    match rule {
        hayro_interpret::FillRule::NonZero => FillRule::NonZero,
        hayro_interpret::FillRule::EvenOdd => FillRule::EvenOdd,
    }
}
