//! Tells documents apart by their first bytes. Names and MIME types are only hints.

use crate::glimpse::{glimpse, root_element};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Anything that is none of the others. [`crate::Format`] tells these apart.
    Text,
    Pdf,
    Svg,
    /// PNG, JPEG, GIF, BMP, PNM, TIFF or WebP.
    Picture,
    /// CUPS, PWG or Apple raster.
    Raster,
}

const RASTER_MAGIC: [&[u8]; 7] =
    [b"UNIRAST\0", b"RaSt", b"tSaR", b"RaS2", b"2SaR", b"RaS3", b"3SaR"];
/// PDF readers allow this much before the header.
const PDF_PREAMBLE: usize = 1024;

impl Kind {
    pub(super) fn of(head: &[u8]) -> Self {
        let is_binary = head.contains(&0);
        if is_pdf(head) {
            Self::Pdf
        } else if is_picture(head, is_binary) {
            Self::Picture
        } else if is_binary && RASTER_MAGIC.iter().any(|magic| head.starts_with(magic)) {
            Self::Raster
        } else if root_element(&glimpse(head)) == Some("svg") {
            Self::Svg
        } else {
            Self::Text
        }
    }
}

fn is_pdf(head: &[u8]) -> bool {
    let has = |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).any(|window| window == mark);
    // Prose may mention the header, but it won't go on to define an object.
    head.starts_with(b"%PDF-")
        || (has(&head[..head.len().min(PDF_PREAMBLE)], b"%PDF-") && has(head, b" 0 obj"))
}

pub(crate) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', b'*' | b'+', 0, ..] | [b'M', b'M', 0, b'*' | b'+', ..])
}

fn is_picture(head: &[u8], is_binary: bool) -> bool {
    match head {
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => true,
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => true,
        _ if is_tiff(head) => true,
        [b'G', b'I', b'F', b'8', ..] => is_binary,
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => true,
        [b'P', b'1'..=b'6', space, rest @ ..] if space.is_ascii_whitespace() => {
            let lines = rest.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
            let words = lines
                .flat_map(|line| line.split(u8::is_ascii_whitespace))
                .filter(|word| !word.is_empty());
            words.take(2).filter(|word| word.iter().all(u8::is_ascii_digit)).count() == 2
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_that_begins_like_another_format_is_text() {
        for prose in [
            "BMW service",
            "P1 is urgent",
            "GIF89a is old",
            "RaSt stop",
            "A file starts with %PDF-1.4",
            "<p>an <svg> tag</p>",
        ] {
            assert_eq!(Kind::of(prose.as_bytes()), Kind::Text, "{prose}");
        }
    }

    #[test]
    fn formats_are_known_after_their_preambles() {
        let svg = "\u{feff}<?xml version='1.0'?>\n<!-- a > b --><!DOCTYPE svg [<!ENTITY a 'b'>]>\n<s:svg\n>";
        assert_eq!(Kind::of(svg.as_bytes()), Kind::Svg);
        assert_eq!(
            Kind::of(&svg.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
            Kind::Svg
        );
        assert_eq!(Kind::of(b"\r\n%PDF-1.7\n1 0 obj"), Kind::Pdf);
        assert_eq!(Kind::of(b"P1\n# made by hand\n2 1\n0 1"), Kind::Picture);
        assert_eq!(Kind::of(b"RaS2PwgRaster\0"), Kind::Raster);
    }
}
