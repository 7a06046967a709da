//! TIFF, whose pages are pictures of their own, as from a scanner or a fax.

use std::io::Cursor;

use ::tiff::TiffResult;
use ::tiff::decoder::Decoder;
use ::tiff::decoder::ifd::Value;
use ::tiff::tags::Tag;

use crate::picture::{Picture, damaged};
use crate::{Document, Error, Request};

const MOST_PAGES: usize = 10_000;

struct Page {
    /// Where in the file its directory is.
    offset: u64,
    dpi: Option<(f64, f64)>,
}

/// Calls `visit` with the number and the picture of each page that is wanted.
pub fn each_page<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(u32, &Picture, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut bytes = document.bytes()?;
    let pages = pages(&bytes).map_err(|error| damaged(&error.to_string()))?;
    if pages.len() > MOST_PAGES {
        return Err(Error::Limit(format!("The TIFF has more than {MOST_PAGES} pages. Split it.")));
    }
    for (number, Page { offset, dpi }) in (1..).zip(pages) {
        if request.wants(number) {
            // The picture library reads the first page only, so each is made the first in turn.
            let first = if bytes[2..4].contains(&b'+') { 8..16 } else { 4..8 };
            let is_big_endian = bytes[0] == b'M';
            bytes[first.clone()].copy_from_slice(&offset.to_le_bytes()[..first.len()]);
            if is_big_endian {
                bytes[first].reverse();
            }
            visit(number, &Picture::decode_at(&bytes, dpi)?, request)?;
        }
    }
    Ok(())
}

fn pages(bytes: &[u8]) -> TiffResult<Vec<Page>> {
    let (mut decoder, mut pages) = (Decoder::new(Cursor::new(bytes))?, Vec::new());
    loop {
        let is_a_thumbnail = decoder
            .find_tag_unsigned::<u32>(Tag::NewSubfileType)?
            .is_some_and(|kind| kind & 1 == 1);
        let per_inch = match decoder.find_tag_unsigned::<u16>(Tag::ResolutionUnit)? {
            Some(1) => 0.0,
            Some(3) => 2.54,
            _ => 1.0,
        };
        let mut resolution = |tag| match decoder.find_tag(tag) {
            Ok(Some(Value::Rational(dots, units @ 1..))) => {
                Some(f64::from(dots) / f64::from(units) * per_inch)
            }
            _ => None,
        };
        let dpi = resolution(Tag::XResolution).zip(resolution(Tag::YResolution));
        pages.extend(
            decoder.ifd_pointer().filter(|_| !is_a_thumbnail).map(|at| Page { offset: at.0, dpi }),
        );
        if !decoder.more_images() || pages.len() > MOST_PAGES {
            return Ok(pages);
        }
        decoder.next_image()?;
    }
}
