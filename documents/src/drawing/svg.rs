//! Walks an SVG's tree. usvg has already resolved styles, units, markers, reuse and text.

use kurbo::{Affine, BezPath, Point};
use platen_protocol::units::Mm;
use resvg::usvg::{self, Group, Node};
use tiny_skia::PathSegment;

use super::canvas::{Canvas, Nib};
use super::{ClipPart, Colour, FillRule, Paint};
use crate::svg::{Svg, UNITS_PER_INCH, affine};

pub fn draw(svg: &Svg, canvas: &mut Canvas) {
    draw_group(
        svg.tree.root(),
        Affine::scale(Mm::from_inches(1.0 / UNITS_PER_INCH).0),
        1.0,
        canvas,
    );
}

fn draw_group(group: &Group, outer: Affine, opacity: f32, canvas: &mut Canvas) {
    let transform = outer * affine(group.transform());
    let mut opacity = opacity * group.opacity().get();
    if opacity == 0.0 || canvas.is_full() {
        return;
    }
    let has_effect = group.mask().is_some() || !group.filters().is_empty();
    if has_effect {
        canvas.ignore_effect();
    }
    if has_effect || group.blend_mode() != usvg::BlendMode::Normal {
        opacity *= Colour::SEE_THROUGH;
    }
    let (depth, outer_layer) = (canvas.clips.len(), canvas.layer);
    canvas.enter(group.id());
    push_clips(group, transform, canvas);
    for node in group.children() {
        match node {
            Node::Group(group) => draw_group(group, transform, opacity, canvas),
            Node::Text(text) => draw_text(text, transform, opacity, canvas),
            Node::Path(path) if path.is_visible() => draw_path(path, transform, opacity, canvas),
            Node::Image(image) if image.is_visible() => {
                if let usvg::ImageKind::SVG(tree) = image.kind() {
                    draw_group(tree.root(), transform, opacity, canvas);
                } else {
                    let size = image.size();
                    let size = kurbo::Size::new(size.width().into(), size.height().into());
                    canvas.picture(size.to_rect(), transform);
                }
            }
            Node::Path(_) | Node::Image(_) => {}
        }
    }
    canvas.clips.truncate(depth);
    canvas.layer = outer_layer;
}

fn draw_text(text: &usvg::Text, transform: Affine, opacity: f32, canvas: &mut Canvas) {
    let spans = text.layouted().iter().filter(|span| span.visible);
    let lettered = canvas.letters_anew().then(|| {
        spans.map(|span| Some((span, lettering(span, canvas)?))).collect::<Option<Vec<_>>>()
    });
    let Some(lettered) = lettered.flatten() else {
        return draw_group(text.flattened(), transform, opacity, canvas);
    };
    for (span, path) in lettered {
        let Some(paint) = span
            .fill
            .as_ref()
            .map(usvg::Fill::paint)
            .or(span.stroke.as_ref().map(usvg::Stroke::paint))
        else {
            continue;
        };
        let colour = colour(paint, canvas).faded(opacity);
        canvas.add(path, transform, Paint::Stroke, colour);
        for line in [&span.underline, &span.overline, &span.line_through].into_iter().flatten() {
            draw_path(line, transform, opacity, canvas);
        }
    }
}

/// Each letter goes where the document's font put it, and is as wide as the step to the next.
fn lettering(span: &usvg::layout::Span, canvas: &mut Canvas) -> Option<BezPath> {
    let mut path = BezPath::new();
    for (index, glyph) in
        span.positioned_glyphs.iter().enumerate().filter(|(_, glyph)| !glyph.text.trim().is_empty())
    {
        let units = affine(glyph.transform());
        let ems = units.pre_scale(f64::from(glyph.font_size()) / units.determinant().abs().sqrt());
        let next = span
            .positioned_glyphs
            .get(index + 1)
            .map(|next| ems.inverse() * affine(next.transform()) * Point::ZERO);
        let advance = next
            .filter(|next| next.y.abs() < 0.2 && (0.1..2.0).contains(&next.x))
            .map(|next| next.x);
        path.extend(ems * canvas.lettering(Some(&glyph.text), advance)?);
    }
    Some(path)
}

fn draw_path(path: &usvg::Path, transform: Affine, opacity: f32, canvas: &mut Canvas) {
    if let Some(fill) = path.fill() {
        let colour = colour(fill.paint(), canvas).faded(opacity * fill.opacity().get());
        canvas.add(outline(path), transform, Paint::Fill(rule(path)), colour);
    }
    if let Some(stroke) = path.stroke() {
        let colour = colour(stroke.paint(), canvas).faded(opacity * stroke.opacity().get());
        let nib = Nib {
            width: stroke.width().get(),
            has_butt_ends: stroke.linecap() == usvg::LineCap::Butt,
            dashes: stroke.dasharray().unwrap_or_default(),
            dash_offset: stroke.dashoffset(),
        };
        canvas.stroke(outline(path), transform, colour, nib);
    }
}

fn push_clips(group: &Group, transform: Affine, canvas: &mut Canvas) {
    for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
        // The clip's own parts are not subject to the clips around the group.
        let around = std::mem::take(&mut canvas.clips);
        let mut parts = Vec::new();
        collect_parts(clip.root(), transform * affine(clip.transform()), &mut parts, canvas);
        canvas.clips = around;
        canvas.push_clip(parts);
    }
}

fn collect_parts(group: &Group, outer: Affine, parts: &mut Vec<ClipPart>, canvas: &mut Canvas) {
    if canvas.is_full() {
        return;
    }
    let (transform, depth) = (outer * affine(group.transform()), canvas.clips.len());
    push_clips(group, transform, canvas);
    for node in group.children() {
        match node {
            Node::Group(group) => collect_parts(group, transform, parts, canvas),
            Node::Text(text) => collect_parts(text.flattened(), transform, parts, canvas),
            Node::Path(path) if path.is_visible() => {
                let within = canvas.clips.last().cloned();
                let rule = rule(path);
                parts.push(ClipPart { path: canvas.place(outline(path), transform), rule, within });
            }
            Node::Path(_) | Node::Image(_) => {}
        }
    }
    canvas.clips.truncate(depth);
}

fn colour(paint: &usvg::Paint, canvas: &mut Canvas) -> Colour {
    let rgb = |colour: usvg::Color| [colour.red, colour.green, colour.blue];
    let stops = match paint {
        usvg::Paint::Color(colour) => return Colour { rgb: rgb(*colour), opacity: 1.0 },
        usvg::Paint::LinearGradient(gradient) => gradient.stops(),
        usvg::Paint::RadialGradient(gradient) => gradient.stops(),
        usvg::Paint::Pattern(_) => &[],
    };
    canvas.ignore_pattern();
    if stops.is_empty() {
        return Colour::PATTERN;
    }
    let mean =
        |of: &dyn Fn(&usvg::Stop) -> f32| stops.iter().map(of).sum::<f32>() / stops.len() as f32;
    Colour {
        rgb: [0, 1, 2].map(|channel| mean(&|stop| rgb(stop.color())[channel].into()) as u8),
        opacity: mean(&|stop| stop.opacity().get()),
    }
}

fn rule(path: &usvg::Path) -> FillRule {
    match path.fill().map(usvg::Fill::rule) {
        Some(usvg::FillRule::EvenOdd) => FillRule::EvenOdd,
        _ => FillRule::NonZero,
    }
}

fn outline(path: &usvg::Path) -> BezPath {
    let point = |at: tiny_skia::Point| Point::new(at.x.into(), at.y.into());
    let mut outline = BezPath::with_capacity(path.data().len());
    for segment in path.data().segments() {
        match segment {
            PathSegment::MoveTo(to) => outline.move_to(point(to)),
            PathSegment::LineTo(to) => outline.line_to(point(to)),
            PathSegment::QuadTo(a, to) => outline.quad_to(point(a), point(to)),
            PathSegment::CubicTo(a, b, to) => outline.curve_to(point(a), point(b), point(to)),
            PathSegment::Close => outline.close_path(),
        }
    }
    outline
}
