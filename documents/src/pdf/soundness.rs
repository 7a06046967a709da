//! Finds damage and excess that hayro would pass over, or spend hours and gigabytes on.

use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};

use flate2::read::{DeflateDecoder, ZlibDecoder};
use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};
use hayro::hayro_syntax::object::{Array, Name, Object};
use hayro::hayro_syntax::{Filter, Pdf};
use kurbo::BezPath;

use super::Page;
use crate::Error;
use crate::picture;

/// The PDF specification's notes have viewers look this far back for the end mark.
const ENDING_BYTES: usize = 1024;
const MOST_STREAM_BYTES: u64 = 400 << 20;
const MOST_OPERATIONS: usize = 2_000_000;

pub fn damaged(why: &str) -> Error {
    Error::Document(format!("The PDF is damaged: {why}. Download or export it again."))
}

pub fn check_ending(bytes: &[u8]) -> Result<(), Error> {
    let length = bytes
        .iter()
        .rposition(|byte| *byte != 0 && !byte.is_ascii_whitespace())
        .map_or(0, |last| last + 1);
    let ending = &bytes[length.saturating_sub(ENDING_BYTES)..length];
    if ending.windows(5).any(|window| window == b"%%EOF") {
        Ok(())
    } else {
        Err(damaged("it ends early"))
    }
}

/// Unpacks every compressed stream into nothing, to see that it is whole and of a sane size.
pub fn check_streams(pdf: &Pdf) -> Result<(), Error> {
    let streams = pdf.objects().into_iter().filter_map(Object::into_stream);
    for stream in streams.filter(|stream| stream.filters().first() == Some(&Filter::FlateDecode)) {
        // These may be clear in an encrypted file, where hayro would decrypt them into noise.
        if matches!(stream.dict().get::<Name>(b"Type").as_deref(), Some(b"XRef" | b"Metadata")) {
            continue;
        }
        let packed = stream.raw_data();
        let size = unpacked_size(ZlibDecoder::new(&*packed)).or_else(|error| match error.kind() {
            // Some writers leave off the checksum, and some write nothing at all.
            _ if packed.trim_ascii().is_empty() => Ok(0),
            io::ErrorKind::UnexpectedEof => {
                unpacked_size(DeflateDecoder::new(packed.get(2..).unwrap_or_default()))
            }
            _ => Err(error),
        });
        if size.map_err(|_| damaged("some of its compressed data is corrupt"))? > MOST_STREAM_BYTES
        {
            return Err(Error::Limit(format!(
                "Part of the PDF unpacks to over {} MiB. Export it at a lower resolution.",
                MOST_STREAM_BYTES >> 20
            )));
        }
    }
    Ok(())
}

fn unpacked_size(decoder: impl Read) -> io::Result<u64> {
    io::copy(&mut decoder.take(MOST_STREAM_BYTES + 1), &mut io::sink())
}

pub fn check_page(page: &Page) -> Result<(), Error> {
    let dictionary = page.source.raw();
    let is_missing = match dictionary.get::<Array>(b"Contents") {
        Some(parts) => {
            parts.iter::<Object>().filter_map(Object::into_stream).count()
                < parts.raw_iter().count()
        }
        None => dictionary.get_ref(b"Contents").is_some() && page.source.page_stream().is_none(),
    };
    if is_missing {
        return Err(damaged(&format!("the contents of page {} are missing", page.number)));
    }
    // A device can't ask the interpreter to stop, so the gauge unwinds out of it.
    let mut gauge = Gauge { page: page.number, operations: 0 };
    panic::catch_unwind(AssertUnwindSafe(|| page.draw_on(&mut gauge))).map_err(|payload| {
        match payload.downcast::<Error>() {
            Ok(error) => *error,
            Err(_) => damaged(&format!("page {} can't be drawn", page.number)),
        }
    })
}

/// Counts what a page draws. Forms that use each other can multiply a small file without end.
struct Gauge {
    page: u32,
    operations: usize,
}

impl Gauge {
    fn count(&mut self) {
        self.operations += 1;
        if self.operations > MOST_OPERATIONS {
            let message = format!(
                "Page {} of the PDF draws more than {MOST_OPERATIONS} things. Simplify it.",
                self.page
            );
            panic::resume_unwind(Box::new(Error::Limit(message)));
        }
    }
}

impl<'a> Device<'a> for Gauge {
    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.count();
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {
        self.count();
    }

    fn draw_image(&mut self, image: Image<'a, '_>, _: ImageDrawProps<'a>) {
        self.count();
        if let Err(error) = picture::check_pixels(image.width(), image.height()) {
            panic::resume_unwind(Box::new(error));
        }
    }

    fn push_clip_path(&mut self, _: &ClipPath) {
        self.count();
    }

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {
        self.count();
    }

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
