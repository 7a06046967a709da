//! Bitmaps, as the grey that they would be on white paper and the right way up.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageDecoder, ImageError, ImageReader, Limits, Luma};
use platen_protocol::units::Mm;

use super::Document;
use crate::Error;

/// Also the limit of a picture inside a PDF or an SVG, and of a rendered page.
pub const MOST_PIXELS: u64 = 100_000_000;
/// What CSS takes a pixel to be.
const ASSUMED_DPI: f64 = 96.0;

pub struct Picture {
    pub grey: GrayImage,
    /// Across and down, if the file says.
    pub dpi: Option<(f64, f64)>,
}

impl Picture {
    pub fn open(document: &mut Document) -> Result<Self, Error> {
        Self::decode(&document.bytes()?)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        Self::decode_at(bytes, png_dpi(bytes).or_else(|| jpeg_dpi(bytes)))
    }

    pub(crate) fn decode_at(bytes: &[u8], dpi: Option<(f64, f64)>) -> Result<Self, Error> {
        let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
        reader.limits(Limits::default());
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        check_pixels(width, height)?;
        if width == 0 || height == 0 || is_cut_jpeg(bytes) {
            return Err(damaged("it ends early"));
        }
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let decoded = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
        let mut grey = DynamicImage::from(on_white(decoded));
        grey.apply_orientation(orientation);
        let is_turned = grey.width() != width;
        let dpi = dpi.filter(|(x, y)| *x >= 10.0 && *y >= 10.0);
        Ok(Self {
            grey: grey.into_luma8(),
            dpi: dpi.map(|(x, y)| if is_turned { (y, x) } else { (x, y) }),
        })
    }

    pub fn size(&self) -> (Mm, Mm) {
        let (across, down) = self.dpi.unwrap_or((ASSUMED_DPI, ASSUMED_DPI));
        (
            Mm::from_inches(f64::from(self.grey.width()) / across),
            Mm::from_inches(f64::from(self.grey.height()) / down),
        )
    }
}

pub fn check_pixels(width: u32, height: u32) -> Result<(), Error> {
    if u64::from(width) * u64::from(height) <= MOST_PIXELS {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "A picture of {width} by {height} pixels is past the limit of {} million. Make it smaller.",
        MOST_PIXELS / 1_000_000
    )))
}

/// The grey of opaque RGBA bytes, by the sRGB weights.
pub(super) fn grey_from_rgba(width: u32, height: u32, rgba: &[u8]) -> GrayImage {
    let grey = |[red, green, blue, _]: &[u8; 4]| {
        ((54 * u32::from(*red) + 183 * u32::from(*green) + 19 * u32::from(*blue)) >> 8) as u8
    };
    GrayImage::from_raw(width, height, rgba.as_chunks().0.iter().map(grey).collect())
        .unwrap_or_default()
}

fn on_white(picture: DynamicImage) -> GrayImage {
    if !picture.color().has_alpha() {
        return picture.into_luma8();
    }
    let picture = picture.into_luma_alpha8();
    GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [grey, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        Luma([255 - ((255 - grey) * alpha / 255) as u8])
    })
}

fn unreadable(error: ImageError) -> Error {
    match error {
        ImageError::Limits(_) => {
            Error::Limit("The picture needs too much memory. Make it smaller.".to_owned())
        }
        ImageError::Unsupported(what) => Error::Document(format!(
            "This kind of picture can't be read: {}. Save it as PNG or JPEG.",
            what.to_string().trim_end_matches('.')
        )),
        other => damaged(other.to_string().trim_end_matches(['.', '\n'])),
    }
}

pub(crate) fn damaged(why: &str) -> Error {
    Error::Document(format!("The picture is damaged: {why}. Save it again, as PNG or JPEG."))
}

fn png_dpi(bytes: &[u8]) -> Option<(f64, f64)> {
    let number = |bytes: &[u8]| Some(u32::from_be_bytes(*bytes.first_chunk()?));
    let mut chunk = bytes.strip_prefix(b"\x89PNG\r\n\x1a\n")?;
    while chunk.get(4..8)? != b"pHYs" {
        chunk = chunk.get(12 + number(chunk)? as usize..)?;
    }
    let per_inch = |per_metre: u32| (f64::from(per_metre) * 0.254).round() / 10.0;
    (*chunk.get(16)? == 1)
        .then_some((per_inch(number(&chunk[8..])?), per_inch(number(&chunk[12..])?)))
}

fn jpeg_dpi(bytes: &[u8]) -> Option<(f64, f64)> {
    let [
        0xff,
        0xd8,
        0xff,
        0xe0,
        _,
        _,
        b'J',
        b'F',
        b'I',
        b'F',
        0,
        _,
        _,
        unit @ (1 | 2),
        x0,
        x1,
        y0,
        y1,
        ..,
    ] = *bytes
    else {
        return None;
    };
    let per_inch =
        |density| f64::from(u16::from_be_bytes(density)) * if unit == 2 { 2.54 } else { 1.0 };
    Some((per_inch([x0, x1]), per_inch([y0, y1])))
}

/// The decoder would fill a cut JPEG's missing part with grey.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(b"\xff\xd8") else { return false };
    // Skip to the scan, since a thumbnail in the headers has an end mark of its own.
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == b"\xff\xd9")
}

#[cfg(test)]
mod tests {
    use image::{ImageFormat, Rgba, RgbaImage};

    use super::*;

    fn saved(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        picture.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    fn left_half_black() -> GrayImage {
        GrayImage::from_fn(32, 16, |x, _| Luma([if x < 16 { 0 } else { 255 }]))
    }

    #[test]
    fn transparent_is_white_at_any_depth() {
        let rgba = RgbaImage::from_fn(32, 16, |x, _| Rgba([0, 0, 0, if x < 16 { 255 } else { 0 }]));
        let deep = DynamicImage::from(rgba.clone()).into_rgba16();
        for bytes in [
            saved(rgba.clone(), ImageFormat::Png),
            saved(deep, ImageFormat::Png),
            saved(rgba, ImageFormat::Gif),
        ] {
            assert_eq!(Picture::decode(&bytes).unwrap().grey, left_half_black());
        }
    }

    #[test]
    fn a_jpeg_is_turned_as_its_tag_says() {
        let plain = saved(left_half_black(), ImageFormat::Jpeg);
        let quarter_turn = b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        let grey =
            Picture::decode(&[&plain[..2], quarter_turn, &plain[2..]].concat()).unwrap().grey;
        assert_eq!(grey.dimensions(), (16, 32));
        assert!(grey.get_pixel(8, 2).0[0] < 20 && grey.get_pixel(8, 30).0[0] > 235);
    }

    #[test]
    fn cut_files_and_huge_claims_are_refused() {
        let message = |bytes: &[u8]| Picture::decode(bytes).err().unwrap().to_string();
        let (png, jpeg) = (
            saved(left_half_black(), ImageFormat::Png),
            saved(left_half_black(), ImageFormat::Jpeg),
        );
        assert!(message(&png[..png.len() - 25]).contains("damaged"));
        assert!(message(&jpeg[..jpeg.len() - 4]).contains("damaged"));
        assert!(message(b"P5 60000 60000 255\n").contains("past the limit"));
    }

    #[test]
    fn a_pngs_resolution_is_read() {
        let chunks =
            b"\x89PNG\r\n\x1a\n\0\0\0\x01tEXtxCRC!\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x1f\x38\x01";
        assert_eq!(png_dpi(chunks), Some((300.0, 203.0)));
    }
}
