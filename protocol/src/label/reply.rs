//! What the printer's replies mean. Their lengths vary with the firmware, so only the start is read.

use std::fmt;

use super::frame::split_number;
use crate::text::one_line;
use crate::units::Mm;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ready,
    Printing,
    Feeding,
    /// Someone stopped the label at the printer.
    Cancelled,
    Stopped(Trouble),
}

/// A status code that stops printing until someone acts, or the head cools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trouble(pub u8);

impl Status {
    pub fn parse(data: &[u8]) -> Option<Self> {
        Some(match *data.first()? {
            0 => Self::Ready,
            1 => Self::Printing,
            2..12 => Self::Feeding,
            12 => Self::Cancelled,
            code => Self::Stopped(Trouble(code)),
        })
    }
}

impl Trouble {
    /// The IPP state reason, the condition, and the remedy.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self.0 {
            30 => ("com.platen.battery-low", "battery low", "Charge the printer"),
            31 => ("com.platen.voltage-high", "voltage too high", "Use the printer's own charger"),
            32 => ("other", "no print head", "Have the head's cable checked"),
            33 => ("fuser-over-temp", "head too hot", "Let it cool"),
            34 => ("cover-open", "cover open", "Close the cover"),
            35 => ("media-empty", "no paper", "Load a roll"),
            36 => ("cover-open", "head open", "Latch the print head"),
            37 | 38 | 40 | 41 => ("marker-supply-empty", "ribbon fault", "Check the ribbon"),
            39 => ("fuser-under-temp", "head too cold", "Let the printer warm up"),
            50 => ("cover-open", "label bay open", "Close the bay"),
            _ => ("other", "unknown fault", "Switch the printer off and on"),
        }
    }

    pub fn reason(self) -> &'static str {
        self.words().0
    }

    /// Whether the label under the head may have been taken out or moved.
    pub fn disturbs_the_paper(self) -> bool {
        matches!(self.0, 34..=38 | 40 | 41 | 50)
    }

    pub fn message(self) -> String {
        let (_, condition, remedy) = self.words();
        format!("The label printer has stopped: {condition} (status {}). {remedy}.", self.0)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ready => "ready",
            Self::Printing => "printing",
            Self::Feeding => "feeding",
            Self::Cancelled => "cancelled",
            Self::Stopped(trouble) => trouble.words().1,
        })
    }
}

/// Totals over the printer's life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub inked_rows: u32,
    pub blank_rows: u32,
    pub pages: u32,
}

impl Counters {
    pub fn parse(data: &[u8]) -> Option<Self> {
        let [_moved, inked, blank, pages, ..] = data.as_chunks().0 else { return None };
        let [inked_rows, blank_rows, pages] = [*inked, *blank, *pages].map(u32::from_be_bytes);
        Some(Self { inked_rows, blank_rows, pages })
    }

    /// What was added after `earlier`. A count that went back, as in a late reply, added nothing.
    #[must_use]
    pub fn since(self, earlier: Self) -> Self {
        let rise = |now: u32, then: u32| now.wrapping_sub(then).cast_signed().max(0).unsigned_abs();
        Self {
            inked_rows: rise(self.inked_rows, earlier.inked_rows),
            blank_rows: rise(self.blank_rows, earlier.blank_rows),
            pages: rise(self.pages, earlier.pages),
        }
    }

    pub fn rows(self) -> u32 {
        self.inked_rows.saturating_add(self.blank_rows)
    }
}

/// The `index`th big-endian 16-bit word.
pub fn word(data: &[u8], index: usize) -> Option<u16> {
    data.as_chunks().0.get(index).copied().map(u16::from_be_bytes)
}

pub fn paper_width(widths: &[u8]) -> Option<Mm> {
    word(widths, 1).map(|tenths| Mm(f64::from(tenths) / 10.0))
}

/// In bytes.
pub fn free_buffer(data: &[u8]) -> Option<usize> {
    split_number(data).map(|(units, _)| if units == 1 { 1000 } else { units * 500 })
}

pub fn capability_flags(data: &[u8]) -> u32 {
    let number = |bytes: &[u8]| bytes.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
    match data.get(4..8) {
        Some(flags) => number(flags),
        None => 1 | number(&data[..data.len().min(4)]) & 0x10,
    }
}

/// A name, version or maker: GBK, up to a zero byte.
pub fn text(data: &[u8]) -> String {
    let bytes = data.split(|&byte| byte == 0).next().unwrap_or_default();
    one_line(encoding_rs::GBK.decode_without_bom_handling(bytes).0.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dp27ps_widths_and_counters() {
        let widths = [2, 0x40, 2, 0x3a, 0, 0, 0, 0, 0];
        assert_eq!((word(&widths, 0), paper_width(&widths)), (Some(576), Some(Mm(57.0))));
        let counters = [0, 1, 0xb6, 0x4b, 0, 1, 0x76, 0xce, 0, 0, 0x71, 0x58, 0, 0, 0, 0xde];
        assert_eq!(Counters::parse(&counters).unwrap().pages, 222);
        assert_eq!(Counters::parse(&counters[..15]), None);
    }

    #[test]
    fn counters_wrap_but_do_not_go_back() {
        let pages = |pages| Counters { pages, ..Counters::default() };
        assert_eq!(pages(0).since(pages(u32::MAX)).pages, 1);
        assert_eq!(pages(4).since(pages(5)).pages, 0);
    }

    #[test]
    fn buffers_flags_and_names() {
        assert_eq!([0, 1, 50].map(|units| free_buffer(&[units]).unwrap()), [0, 1000, 25_000]);
        assert_eq!(capability_flags(&[0, 0, 0, 0, 0, 0, 2, 0xb0, 9]), 0x2b0);
        assert_eq!(capability_flags(&[0, 0, 2, 0xb0]), 0x11);
        assert_eq!(text(b"\xb5\xc0\xd5\xe9\0stale"), "道臻");
    }
}
