//! A page of a PDF, an SVG or a bitmap, for families that only need to see it.

use image::imageops::FilterType;
use image::{DynamicImage, GrayImage};
use platen_protocol::units::Mm;

use super::kind::is_tiff;
use super::pdf::{self, Pdf};
use super::picture::{self, Picture};
use super::svg::Svg;
use super::{Document, Kind, raster, tiff};
use crate::{Error, Request};

#[derive(Clone, Copy)]
pub enum Artwork<'a, 'pdf> {
    Pdf(&'a pdf::Page<'pdf>),
    Svg(&'a Svg),
    Picture(&'a Picture),
}

/// Calls `visit` with the number and the artwork of each page that is wanted.
pub fn each_page<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(u32, Artwork, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    match document.kind() {
        Kind::Pdf => Pdf::open(document)?
            .each_page(request, |page, request| visit(page.number, Artwork::Pdf(page), request)),
        Kind::Svg => visit(1, Artwork::Svg(&Svg::open(document, request)?), request),
        Kind::Picture if is_tiff(document.head()) => {
            tiff::each_page(document, request, |number, page, request| {
                visit(number, Artwork::Picture(page), request)
            })
        }
        Kind::Picture => visit(1, Artwork::Picture(&Picture::open(document)?), request),
        Kind::Raster => raster::each_page(document, request, |number, page, request| {
            visit(number, Artwork::Picture(page), request)
        }),
        Kind::Text => Err(Error::Document(
            "This device can't print text as a picture. Send a PDF, an SVG or an image.".to_owned(),
        )),
    }
}

impl Artwork<'_, '_> {
    /// Its true size. A bitmap that doesn't give its resolution counts as 96 dpi.
    pub fn size(&self) -> (Mm, Mm) {
        match self {
            Self::Pdf(page) => page.size(),
            Self::Svg(svg) => svg.size(),
            Self::Picture(picture) => picture.size(),
        }
    }

    /// All of it on white, stretched to this many pixels, and at least one each way.
    pub fn render(&self, width: u32, height: u32) -> Result<GrayImage, Error> {
        let (width, height) = (width.max(1), height.max(1));
        picture::check_pixels(width, height)?;
        match self {
            Self::Pdf(page) => page.render(page.bounds(), width, height),
            Self::Svg(svg) => svg.render(width, height),
            Self::Picture(picture) if picture.grey.dimensions() == (width, height) => {
                Ok(picture.grey.clone())
            }
            Self::Picture(picture) => Ok(DynamicImage::from(picture.grey.clone())
                .resize_exact(width, height, FilterType::Triangle)
                .into_luma8()),
        }
    }
}
