//! CUPS raster, versions 1 to 3 in either byte order. PWG raster is a kind of version 2, and so is
//! Apple raster, but for its headers.

use std::io::{self, BufRead, ErrorKind, Read};

use image::GrayImage;

use super::Document;
use super::picture::{self, Picture};
use crate::{Error, Request};

const VERSION_1_HEADER: usize = 420;
const LATER_HEADER: usize = 1796;
const APPLE_HEADER: usize = 32;
/// Compression lets a small file ask for days of work.
const MOST_JOB_PIXELS: u64 = 20_000_000_000;

/// Where the header's 32-bit fields are.
mod field {
    pub const DPI_ACROSS: usize = 276;
    pub const DPI_DOWN: usize = 280;
    pub const WIDTH: usize = 372;
    pub const HEIGHT: usize = 376;
    pub const BITS_PER_COLOUR: usize = 384;
    pub const BITS_PER_PIXEL: usize = 388;
    pub const BYTES_PER_LINE: usize = 392;
    pub const COLOUR_ORDER: usize = 396;
    pub const COLOUR_SPACE: usize = 400;
}

/// Calls `visit` with the number and the picture of each page that is wanted.
pub fn each_page<R: Request>(
    document: &mut Document,
    request: &mut R,
    mut visit: impl FnMut(u32, &Picture, &mut R) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut pages = Pages::start(document.reader()?)?;
    let (mut number, mut pixels) = (0, 0);
    while let Some(page) = pages.next_page()? {
        (number, pixels) = (number + 1, pixels + page.grey.len() as u64);
        if pixels > MOST_JOB_PIXELS {
            return Err(Error::Limit("The raster has too many pages. Print it in parts.".into()));
        }
        if request.wants(number) {
            visit(number, &page, request)?;
        }
    }
    Ok(())
}

struct Pages<R> {
    source: R,
    version: u8,
    is_big_endian: bool,
    is_apple: bool,
}

impl<R: BufRead> Pages<R> {
    fn start(mut source: R) -> Result<Self, Error> {
        let mut magic = [0; 4];
        source.read_exact(&mut magic).map_err(unreadable)?;
        if &magic == b"UNIR" {
            // The rest of the name, and a count of pages that writers may leave at zero.
            source.read_exact(&mut [0; 8]).map_err(unreadable)?;
            return Ok(Self { source, version: 2, is_big_endian: true, is_apple: true });
        }
        let is_big_endian = magic[0] == b'R';
        let version = match if is_big_endian { magic[3] } else { magic[0] } {
            b't' => 1,
            b'2' => 2,
            _ => 3,
        };
        Ok(Self { source, version, is_big_endian, is_apple: false })
    }

    fn next_page(&mut self) -> Result<Option<Picture>, Error> {
        if self.source.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut header = vec![
            0;
            match self.version {
                _ if self.is_apple => APPLE_HEADER,
                1 => VERSION_1_HEADER,
                _ => LATER_HEADER,
            }
        ];
        self.source.read_exact(&mut header).map_err(unreadable)?;
        let from_bytes = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let word = |offset: usize| from_bytes(header.as_chunks().0[offset / 4]);
        let is_apple = self.is_apple;
        let number = |field| if is_apple { apple_field(field, word) } else { word(field) };
        let (width, height) = (number(field::WIDTH), number(field::HEIGHT));
        picture::check_pixels(width, height)?;
        let format = Format::new(number, self.is_big_endian)?;
        let line_bytes = (width as usize * format.pixel_bits()).div_ceil(8);
        let dpi = (number(field::DPI_ACROSS), number(field::DPI_DOWN));
        if [width, height, dpi.0, dpi.1].contains(&0)
            || number(field::BYTES_PER_LINE) as usize != line_bytes
        {
            return Err(damaged("a page's sizes are impossible"));
        }
        let pixels = self.read_pixels(&format, line_bytes, width as usize, height as usize);
        let grey = GrayImage::from_raw(width, height, pixels.map_err(unreadable)?);
        Ok(grey.map(|grey| Picture { grey, dpi: Some((dpi.0.into(), dpi.1.into())) }))
    }

    fn read_pixels(
        &mut self,
        format: &Format,
        line_bytes: usize,
        width: usize,
        height: usize,
    ) -> io::Result<Vec<u8>> {
        let (mut line, mut pixels) = (vec![0; line_bytes], Vec::new());
        while pixels.len() < width * height {
            let repeats = if self.version == 2 {
                let repeats = read_byte(&mut self.source)?;
                unpack(&mut self.source, &mut line, format)?;
                repeats
            } else {
                self.source.read_exact(&mut line).map(|()| 0)?
            };
            pixels.extend((0..width).map(|x| format.grey(&line, x)));
            (0..repeats).for_each(|_| pixels.extend_from_within(pixels.len() - width..));
        }
        pixels.truncate(width * height);
        Ok(pixels)
    }
}

/// What a CUPS header would have in `field`, from the words of an Apple one.
fn apple_field(field: usize, word: impl Fn(usize) -> u32) -> u32 {
    let [pixel_bits, space, ..] = word(0).to_be_bytes().map(u32::from);
    // sGray, sRGB, CIELab, Adobe RGB, grey, RGB and CMYK.
    let spaces = [(18, 1), (19, 3), (16, 3), (20, 3), (0, 1), (1, 3), (6, 4)];
    let (space, colours) = spaces.get(space as usize).copied().unwrap_or((u32::MAX, 1));
    match field {
        field::DPI_ACROSS | field::DPI_DOWN => word(20),
        field::WIDTH => word(12),
        field::HEIGHT => word(16),
        field::BITS_PER_COLOUR => pixel_bits / colours,
        field::BITS_PER_PIXEL => pixel_bits,
        field::BYTES_PER_LINE => word(12).saturating_mul(pixel_bits).div_ceil(8),
        field::COLOUR_SPACE => space,
        _ => 0,
    }
}

/// One line of version 2, whose runs count whole pixels, or bytes where pixels are smaller.
fn unpack(source: &mut impl Read, mut line: &mut [u8], format: &Format) -> io::Result<()> {
    let unit = format.pixel_bits().div_ceil(8);
    while !line.is_empty() {
        let code = usize::from(read_byte(source)?);
        if code == 128 {
            line.fill(if format.is_ink { 0 } else { 0xff });
            break;
        }
        let count = if code < 128 { code + 1 } else { 257 - code };
        let run = line.split_off_mut(..count * unit).ok_or(ErrorKind::InvalidData)?;
        if code < 128 {
            source.read_exact(&mut run[..unit])?;
            (1..count).for_each(|index| run.copy_within(..unit, index * unit));
        } else {
            source.read_exact(run)?;
        }
    }
    Ok(())
}

struct Format {
    colours: usize,
    bits: usize,
    /// Whether larger values are darker.
    is_ink: bool,
    /// Of 16-bit values.
    high_byte: usize,
}

impl Format {
    fn new(number: impl Fn(usize) -> u32, is_big_endian: bool) -> Result<Self, Error> {
        let (space, bits) = (number(field::COLOUR_SPACE), number(field::BITS_PER_COLOUR) as usize);
        let (colours, is_ink) = match space {
            0 | 18 => (1, false),
            3 | 12..=14 => (1, true),
            1 | 19 | 20 => (3, false),
            4 => (3, true),
            6 => (4, true),
            _ => (0, false),
        };
        let is_readable = match (colours, bits) {
            (1, 1 | 2 | 4 | 8 | 16) => true,
            (3 | 4, 8 | 16) => number(field::COLOUR_ORDER) == 0,
            _ => false,
        };
        if !is_readable || number(field::BITS_PER_PIXEL) as usize != colours * bits {
            return Err(Error::Document(format!(
                "The raster's colour space {space} at {bits} bits can't be read. Send it as grey, or as chunked RGB or CMYK at 8 bits."
            )));
        }
        Ok(Self { colours, bits, is_ink, high_byte: usize::from(!is_big_endian) })
    }

    fn pixel_bits(&self) -> usize {
        self.colours * self.bits
    }

    fn grey(&self, line: &[u8], x: usize) -> u8 {
        let light = |colour: usize| {
            let at = (x * self.colours + colour) * self.bits;
            let value = match self.bits {
                16 => line[at / 8 + self.high_byte],
                bits => (line[at / 8] << (at % 8) >> (8 - bits)) * (255 / (255 >> (8 - bits))),
            };
            u32::from(if self.is_ink { 255 - value } else { value })
        };
        let mixed = || (54 * light(0) + 183 * light(1) + 19 * light(2)) >> 8;
        (match self.colours {
            1 => light(0),
            3 => mixed(),
            _ => mixed() * light(3) / 255,
        }) as u8
    }
}

fn read_byte(source: &mut impl Read) -> io::Result<u8> {
    let mut byte = [0];
    source.read_exact(&mut byte).map(|()| byte[0])
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => damaged("it ends early"),
        ErrorKind::InvalidData => damaged("a line is longer than its page is wide"),
        _ => error.into(),
    }
}

fn damaged(why: &str) -> Error {
    Error::Document(format!("The raster is damaged: {why}. Print the document again."))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A page of 4 by 2 pixels.
    fn raster(magic: &[u8; 4], space: u32, bits: u32, colours: u32, data: &[u8]) -> Vec<u8> {
        let mut header = vec![0; if magic.contains(&b't') { 420 } else { 1796 }];
        let to_bytes = if magic[0] == b'R' { u32::to_be_bytes } else { u32::to_le_bytes };
        let line = (4 * bits * colours).div_ceil(8);
        let sizes = [(276, 300), (280, 203), (372, 4), (376, 2), (392, line)];
        let colour = [(384, bits), (388, bits * colours), (400, space)];
        for (offset, value) in sizes.into_iter().chain(colour) {
            header[offset..offset + 4].copy_from_slice(&to_bytes(value));
        }
        [magic, &header[..], data].concat()
    }

    fn read(bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let mut pages = Pages::start(bytes)?;
        let page = pages.next_page()?.ok_or_else(|| damaged("no page"))?;
        assert_eq!(page.dpi, Some((300.0, 203.0)));
        assert!(pages.next_page()?.is_none());
        Ok(page.grey.into_raw())
    }

    #[test]
    fn one_picture_in_every_version_order_and_depth() {
        let wide = [0xff, 0, 0xff, 0, 0, 0xff, 0, 0xff].repeat(2);
        for bytes in [
            raster(b"RaSt", 3, 1, 1, &[0xc0, 0xc0]),
            raster(b"tSaR", 0, 2, 1, &[0x0f, 0x0f]),
            raster(b"RaS3", 18, 4, 1, &[0, 0xff, 0, 0xff]),
            raster(b"3SaR", 18, 16, 1, &wide),
            raster(b"RaS2", 18, 8, 1, &[1, 0xfd, 0, 0, 255, 255]),
            raster(b"RaS2", 19, 8, 3, &[1, 1, 0, 0, 0, 1, 255, 255, 255]),
            raster(b"2SaR", 6, 8, 4, &[1, 1, 0, 0, 0, 255, 128]),
        ] {
            assert_eq!(read(&bytes).unwrap(), [0, 0, 255, 255, 0, 0, 255, 255]);
        }
    }

    #[test]
    fn a_cut_or_overlong_or_strange_raster_is_refused() {
        let good = raster(b"RaS2", 18, 8, 1, &[1, 3, 0]);
        assert!((0..good.len()).all(|length| read(&good[..length]).is_err()));
        let message = |bytes: Vec<u8>| read(&bytes).unwrap_err().to_string();
        assert!(message(raster(b"RaS2", 18, 8, 1, &[1, 4, 0])).contains("longer than"));
        assert!(message(raster(b"RaS3", 16, 8, 3, &[0; 24])).contains("colour space 16"));
    }
}
