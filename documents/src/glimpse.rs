//! What a file's first bytes show of its encoding and its markup.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// A file's first bytes as text, well enough to tell its format.
pub fn glimpse(head: &[u8]) -> String {
    marked(head).unwrap_or(UTF_8).decode(head).0.into_owned()
}

/// The encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16.
pub fn marked(head: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Some(encoding);
    }
    let pairs = head.as_chunks::<2>().0;
    let zeros =
        |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    // Even in other scripts, spaces and line ends have a zero byte, and always on one side.
    // Beside the zero, a binary file's small numbers would be control codes.
    let is_binary =
        |side: usize| pairs.iter().any(|pair| pair[side] == 0 && (1..7).contains(&pair[1 - side]));
    let is_high_byte = |side: usize| {
        zeros(side) * 10 > pairs.len() && zeros(1 - side) * 20 < zeros(side) && !is_binary(side)
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| is_high_byte(*side))
        .map(|(_, encoding)| encoding)
}

/// The local name of an XML document's first element.
pub fn root_element(mut text: &str) -> Option<&str> {
    loop {
        let tag = text.trim_start().strip_prefix('<')?;
        let end = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'!', ..] if tag.split('>').next()?.contains('[') => "]>",
            [b'!' | b'?', ..] => ">",
            _ => {
                return tag
                    .split(|c: char| c.is_whitespace() || c == '>' || c == '/')
                    .next()?
                    .rsplit(':')
                    .next();
            }
        };
        text = tag.split_once(end)?.1;
    }
}
