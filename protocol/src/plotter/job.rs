//! The plotter's part of a job stream: its header settings and its page items.
//!
//! A page is a run of twelve-byte items: `move`, `mark` and `home` as the spec has them, in
//! millimetres whatever the dialect, and `pen `. The backend starts the machine, and homes it
//! before and after each page.

use std::fmt;

use super::line::padded;
use super::{Area, Dialect, LINE_BYTES, Line, LineError, Position};
use crate::stream::{self, Header};

const PEN: &[u8; 4] = b"pen ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The machine that the job was made for.
    pub area: Area,
    /// The paper, as it lies on the machine.
    pub sheet: Area,
    /// Whether a preview draws pen-up travel.
    pub shows_travel: bool,
}

impl Settings {
    pub fn write(&self, header: &mut Header) {
        header.set("area", self.area);
        header.set("sheet", self.sheet);
        header.set("show-travel", self.shows_travel);
    }

    pub fn read(header: &Header) -> Result<Self, stream::Error> {
        Ok(Self {
            area: header.required("area")?,
            sheet: header.required("sheet")?,
            shows_travel: header.optional("show-travel")?.unwrap_or(false),
        })
    }
}

/// A pen's red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pen(pub [u8; 3]);

impl Pen {
    pub const BLACK: Self = Self([0; 3]);

    /// The square of the distance between two colours.
    pub fn difference(self, other: Self) -> u32 {
        self.0.into_iter().zip(other.0).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    }

    /// The nearest of the colours that pens are sold in.
    pub fn name(self) -> &'static str {
        const NAMES: [(&str, [u8; 3]); 14] = [
            ("black", [0, 0, 0]),
            ("grey", [140, 140, 140]),
            ("white", [255, 255, 255]),
            ("red", [220, 20, 20]),
            ("orange", [255, 140, 0]),
            ("yellow", [255, 230, 0]),
            ("green", [0, 140, 40]),
            ("light green", [90, 230, 60]),
            ("turquoise", [0, 210, 210]),
            ("blue", [20, 70, 210]),
            ("dark blue", [0, 0, 130]),
            ("purple", [130, 20, 150]),
            ("pink", [255, 90, 200]),
            ("brown", [130, 70, 20]),
        ];
        let nearest = NAMES.iter().min_by_key(|(_, colour)| self.difference(Self(*colour)));
        nearest.map_or("", |(name, _)| name)
    }
}

impl fmt::Display for Pen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Line(Line),
    /// Wait at home until a person has put in this pen.
    Pen(Pen),
}

/// Completes "Line 3 ...".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ItemError {
    #[error(transparent)]
    Line(#[from] LineError),
    #[error("is cut short")]
    Partial,
    #[error("is a start line, which has no place in a page")]
    Start,
    #[error("goes to {0}, outside the machine's {1} mm")]
    Outside(Position, Area),
}

impl Item {
    pub fn encode(self) -> [u8; LINE_BYTES] {
        match self {
            Self::Line(line) => line.encode(Dialect::Spec),
            Self::Pen(Pen(colour)) => padded(PEN, &colour),
        }
    }

    /// An item, provided that it is safe to carry out within `area`.
    pub fn decode(bytes: &[u8], area: Area) -> Result<Self, ItemError> {
        let bytes: &[u8; LINE_BYTES] = bytes.try_into().map_err(|_| ItemError::Partial)?;
        if bytes.starts_with(PEN) {
            return Ok(Self::Pen(Pen([bytes[4], bytes[5], bytes[6]])));
        }
        let line = Line::decode(bytes)?;
        match line.target() {
            None => Err(ItemError::Start),
            Some(to) if !area.contains(to) => Err(ItemError::Outside(to, area)),
            Some(_) => Ok(Self::Line(line)),
        }
    }
}

/// A `pen ` item that also begins a layer. Its pen is asked for even if the colour is the same.
pub fn encode_layer(Pen([red, green, blue]): Pen, layer: u16) -> [u8; LINE_BYTES] {
    let [low, high] = layer.to_le_bytes();
    padded(PEN, &[red, green, blue, low, high])
}

/// The layer that the page's item at `index` begins, from 1, or 0 if it begins none.
pub fn layer_at(data: &[u8], index: usize) -> u16 {
    match data.chunks(LINE_BYTES).nth(index) {
        Some(item @ &[.., low, high, _, _, _]) if item.starts_with(PEN) => {
            u16::from_le_bytes([low, high])
        }
        _ => 0,
    }
}

/// The header setting that names a layer.
pub fn layer_setting(layer: u16) -> String {
    format!("layer-{layer}")
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line} {why}")]
pub struct Error {
    /// From 1.
    pub line: usize,
    pub why: ItemError,
}

pub fn decode_page(data: &[u8], area: Area) -> Result<Vec<Item>, Error> {
    let item = |(line, bytes)| Item::decode(bytes, area).map_err(|why| Error { line, why });
    (1..).zip(data.chunks(LINE_BYTES)).map(item).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plotter::Version;
    use crate::units::Mm;

    fn mark(x: f64, y: f64) -> Item {
        Item::Line(Line::Mark(Position { x: Mm(x), y: Mm(y) }))
    }

    #[test]
    fn a_page_and_its_settings_survive_the_stream() {
        let items = [Item::Pen(Pen([255, 0, 9])), mark(0.0, 203.0), Item::Line(Line::Home)];
        assert_eq!(decode_page(&items.map(Item::encode).concat(), Area::PUBLISHED).unwrap(), items);
        let sheet = "279.4x215.9".parse().unwrap();
        let settings = Settings { area: Area::PUBLISHED, sheet, shows_travel: true };
        let mut header = Header::new("plotter");
        settings.write(&mut header);
        assert_eq!(Settings::read(&header).unwrap(), settings);
    }

    #[test]
    fn pages_that_could_harm_the_machine_are_refused() {
        let refusal = |data: &[u8]| decode_page(data, Area::PUBLISHED).unwrap_err().to_string();
        assert_eq!(refusal(b"home\0\0\0\0\0\0\0\0h"), "line 2 is cut short");
        assert!(refusal(&mark(-0.1, 5.0).encode()).contains("outside the machine's 289x203 mm"));
        assert!(refusal(&mark(5.0, 203.5).encode()).contains("outside"));
        assert!(refusal(&mark(f64::NAN, 5.0).encode()).contains("not a finite number"));
        assert!(refusal(&Item::Line(Line::Start(Version::SPEC)).encode()).contains("start line"));
    }

    #[test]
    fn pens_have_everyday_names() {
        let names = [[9, 9, 9], [255, 0, 0], [0, 128, 0], [0, 0, 255]].map(|rgb| Pen(rgb).name());
        assert_eq!(names, ["black", "red", "green", "blue"]);
    }
}
