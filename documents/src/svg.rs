//! SVG, parsed within limits and without reading any file that it names.

use std::sync::atomic::{AtomicBool, Ordering};

use image::GrayImage;
use kurbo::{Affine, Rect};
use platen_protocol::units::Mm;
use resvg::usvg::{self, Group, ImageHrefResolver, Node, Resolvers};
use tiny_skia::{Color, Pixmap, Transform};

use super::fonts::{self, SvgFonts};
use super::{Document, picture, text};
use crate::svg_styles::in_older_css;
use crate::{Error, Request};

/// The tree's unit is the CSS pixel.
pub const UNITS_PER_INCH: f64 = 96.0;
const MOST_DEPTH: usize = 200;

pub struct Svg {
    pub tree: usvg::Tree,
}

impl Svg {
    pub fn open(document: &mut Document, request: &mut impl Request) -> Result<Self, Error> {
        Self::parse(&text::decode(document, request)?, request)
    }

    pub fn parse(source: &str, request: &mut impl Request) -> Result<Self, Error> {
        check_depth(source)?;
        let (links_a_file, has_bad_picture) = (AtomicBool::new(false), AtomicBool::new(false));
        let embedded = ImageHrefResolver::default_data_resolver();
        let image_href = ImageHrefResolver {
            resolve_string: Box::new(|_, _, _| {
                links_a_file.store(true, Ordering::Relaxed);
                None
            }),
            resolve_data: Box::new(|mime, data, options, resolvers| {
                let kind = is_safe_picture(&data)
                    .then(|| embedded(mime, data, options, resolvers))
                    .flatten();
                has_bad_picture.fetch_or(kind.is_none(), Ordering::Relaxed);
                kind
            }),
        };
        let tree = usvg::Tree::from_str(
            &in_older_css(source.trim_start()),
            &usvg::Options::default(),
            &Resolvers { image_href, font: &SvgFonts },
        )
        .map_err(unreadable)?;
        if links_a_file.into_inner() {
            request.warn(
                "The SVG links to a picture in another file, which is left out. Embed the picture.",
            );
        }
        if has_bad_picture.into_inner() {
            request.warn("The SVG holds a picture that is damaged or too large, which is left out. Embed it as a smaller PNG or JPEG.");
        }
        if source.contains("<flowRoot") {
            request.warn("The SVG has flowed text, which is not standard and is left out. Convert it to plain text or to paths.");
        }
        if let Some(character) = first_missing_character(tree.root()) {
            request.warn(match fonts::having(character, &fonts::Wanted::family("sans-serif")) {
                Some(_) => format!("The SVG's \"{character}\" needs another font than the rest of its line, and a box stands for it. Give it a text element of its own."),
                None => fonts::lack_warning(character),
            });
        }
        Ok(Self { tree })
    }

    pub fn size(&self) -> (Mm, Mm) {
        let length = |units: f32| Mm::from_inches(f64::from(units) / UNITS_PER_INCH);
        (length(self.tree.size().width()), length(self.tree.size().height()))
    }

    /// The whole drawing on white, stretched to this many pixels.
    pub fn render(&self, width: u32, height: u32) -> Result<GrayImage, Error> {
        self.render_part(Rect::new(0.0, 0.0, 1.0, 1.0), width, height)
    }

    /// The same for a part of it, which is given as shares of its width and height.
    pub fn render_part(&self, part: Rect, width: u32, height: u32) -> Result<GrayImage, Error> {
        picture::check_pixels(width, height)?;
        let Some(mut pixmap) = Pixmap::new(width, height) else {
            return Ok(GrayImage::new(width, height));
        };
        pixmap.fill(Color::WHITE);
        let size = self.tree.size();
        let [across, down] = [f64::from(width) / part.width(), f64::from(height) / part.height()];
        let place =
            Transform::from_scale(across as f32 / size.width(), down as f32 / size.height())
                .post_translate(-(part.x0 * across) as f32, -(part.y0 * down) as f32);
        resvg::render(&self.tree, place, &mut pixmap.as_mut());
        Ok(picture::grey_from_rgba(width, height, pixmap.data()))
    }
}

pub fn affine(transform: usvg::Transform) -> Affine {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = transform;
    Affine::new([sx, ky, kx, sy, tx, ty].map(f64::from))
}

pub fn rect(rect: usvg::Rect) -> Rect {
    Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}

/// The first character that is drawn as a box.
fn first_missing_character(group: &Group) -> Option<char> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => first_missing_character(inner),
        Node::Text(text) => {
            let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            // Of the glyphs that share a cluster, only the last has its text.
            glyphs.skip_while(|glyph| glyph.id.0 != 0).find_map(|glyph| glyph.text.chars().next())
        }
        _ => None,
    })
}

fn unreadable(error: usvg::Error) -> Error {
    match error {
        usvg::Error::ElementsLimitReached
        | usvg::Error::ParsingFailed(usvg::roxmltree::Error::NodesLimitReached) => Error::Limit(
            "The SVG has more than a million elements, counting each reuse. Simplify it."
                .to_owned(),
        ),
        usvg::Error::InvalidSize => {
            Error::Document("The SVG has no usable size. Give it a width and a height.".to_owned())
        }
        usvg::Error::ParsingFailed(error) => {
            Error::Document(format!("The SVG is damaged: {error}. Save it again."))
        }
        other => Error::Document(format!("The SVG is damaged: {other}. Save it again.")),
    }
}

/// The XML parser recurses, so depth must be known before it runs.
pub fn check_depth(xml: &str) -> Result<(), Error> {
    let mut depth = 0_usize;
    for tag in xml.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?'])) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !is_self_closing(tag) {
            depth += 1;
        }
        if depth > MOST_DEPTH {
            return Err(Error::Limit(format!(
                "The document's elements are nested more than {MOST_DEPTH} deep. Ungroup some of them."
            )));
        }
    }
    Ok(())
}

fn is_self_closing(tag: &str) -> bool {
    let mut quote = None;
    let end = tag.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.is_some_and(|end| tag[..end].ends_with('/'))
}

/// A bitmap within the pixel limit, or an SVG within the depth limit.
fn is_safe_picture(data: &[u8]) -> bool {
    let reader = image::ImageReader::new(std::io::Cursor::new(data)).with_guessed_format();
    match reader.ok().and_then(|reader| reader.into_dimensions().ok()) {
        Some((width, height)) => picture::check_pixels(width, height).is_ok(),
        None => str::from_utf8(data).is_ok_and(|xml| check_depth(xml).is_ok()),
    }
}
