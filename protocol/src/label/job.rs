//! A label printer's part of a job stream: its header settings and its page items.
//!
//! A page is a run of row commands as wide as the head. The backend opens and ends it.

use super::frame::{Frame, command, push_number};
use super::head::{Dots, Head};
use super::model::Paging;
use super::rows::{self, ESCAPE, Error};
use super::setting::{Setting, Value};
use crate::stream::{self, Header};

/// The most that the row count's two-byte form holds: 1.38 m at 300 dpi.
pub const MOST_ROWS: Dots = Dots(16_383);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub head: Head,
    /// As much of the label's width as the head covers.
    pub label_width: Dots,
    /// The printer's own settings stand for any that aren't here.
    pub values: Vec<Value>,
}

impl Settings {
    pub fn write(&self, header: &mut Header) {
        header.set("dpi", self.head.dpi);
        header.set("head-dots", self.head.width.0);
        header.set("alignment", self.head.alignment);
        header.set("encodings", self.head.encodings);
        header.set("label-dots", self.label_width.0);
        self.values.iter().for_each(|value| header.set(value.setting.name(), value));
    }

    pub fn read(header: &Header) -> Result<Self, stream::Error> {
        let head = Head {
            dpi: header.required("dpi")?,
            width: Dots(header.required("head-dots")?),
            alignment: header.required("alignment")?,
            encodings: header.required("encodings")?,
        };
        let label_width = Dots(header.required("label-dots")?);
        if !head.is_possible() || !(Dots(1)..=head.width).contains(&label_width) {
            return Err(stream::Error::Damaged("no printer has its sizes".to_owned()));
        }
        let mut values = Vec::new();
        for setting in Setting::FOR_JOBS {
            if let Some(text) = header.optional::<String>(setting.name())? {
                let wrong = || format!("its {} is \"{text}\"", setting.name());
                values.push(setting.parse(&text).ok_or_else(|| stream::Error::Damaged(wrong()))?);
            }
        }
        Ok(Self { head, label_width, values })
    }
}

/// A point between two commands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Boundary {
    pub offset: usize,
    /// The rows before it.
    pub rows: u32,
}

/// A checked page, with the commands that open and end it.
#[derive(Clone, Debug)]
pub struct Label {
    pub bytes: Vec<u8>,
    /// Where sending may pause, in order. The last is the end of `bytes`.
    pub boundaries: Vec<Boundary>,
    pub rows: u32,
    pub inked_rows: u32,
}

impl Label {
    pub fn new(page: &[u8], head: &Head, paging: Paging, values: &[Value]) -> Result<Self, Error> {
        let (mut boundaries, mut at, mut inked_rows) = (Vec::new(), Boundary::default(), 0);
        rows::decode(page, head, |stretch| {
            at = Boundary {
                offset: at.offset + stretch.bytes,
                rows: at.rows.saturating_add(stretch.times),
            };
            if at.rows <= MOST_ROWS.0 && stretch.times > 0 {
                boundaries.push(at);
                inked_rows += stretch.times * u32::from(stretch.row.iter().any(|&dots| dots != 0));
            }
        })?;
        match at.rows {
            0 => return Err(Error::Empty),
            rows if rows > MOST_ROWS.0 => return Err(Error::TooLong(MOST_ROWS.0)),
            _ => {}
        }
        let opening = opening(head, paging, values, at.rows);
        let bytes = [&opening, page, &page_end(paging)].concat();
        boundaries.iter_mut().for_each(|boundary| boundary.offset += opening.len());
        boundaries.push(Boundary { offset: bytes.len(), rows: at.rows });
        Ok(Self { bytes, boundaries, rows: at.rows, inked_rows })
    }
}

fn opening(head: &Head, paging: Paging, values: &[Value], rows: u32) -> Vec<u8> {
    let settings = values.iter().flat_map(|value| value.frame().encode());
    let counting = |command, number| {
        let mut data = Vec::new();
        push_number(&mut data, number);
        Frame { command, data }.encode_unchecked()
    };
    match paging {
        Paging::FormFeed => settings.chain([ESCAPE, b'@']).collect(),
        Paging::Frames => [
            Frame::new(command::PAGE_START, &[]).encode_unchecked(),
            counting(command::PAGE_WIDTH, head.width.bytes()),
            counting(command::PAGE_ROWS, rows as usize),
            settings.collect(),
        ]
        .concat(),
    }
}

/// Only ever one of the two: together they would skip a label.
pub fn page_end(paging: Paging) -> Vec<u8> {
    match paging {
        Paging::FormFeed => vec![0x0c],
        Paging::Frames => Frame::new(command::PAGE_END, &[]).encode_unchecked(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::label::model::MODELS;
    use crate::text::hex;

    const HEAD: Head = MODELS[0].head;

    #[test]
    fn settings_survive_the_header() {
        let values = vec![Setting::Gap.parse("2.5").unwrap(), Setting::Speed.parse("5").unwrap()];
        let settings = Settings { head: HEAD, label_width: Dots(472), values };
        let mut header = Header::new("label");
        settings.write(&mut header);
        assert_eq!(Settings::read(&header).unwrap(), settings);
        header.set("darkness", 16);
        assert!(Settings::read(&header).is_err());
    }

    #[test]
    fn a_page_is_opened_and_ended_once_in_either_style() {
        let dark = [Setting::Darkness.parse("15").unwrap()];
        let wire = |paging| hex(&Label::new(b"\x1b\x4a\xc8", &HEAD, paging, &dark).unwrap().bytes);
        assert_eq!(wire(Paging::FormFeed), "1f 43 01 0e ad 1b 40 1b 4a c8 0c");
        assert_eq!(
            wire(Paging::Frames),
            "1f 20 00 88 1f 27 01 48 88 1f 26 02 c0 c8 88 1f 43 01 0e ad 1b 4a c8 1f 28 00 88"
        );
    }

    #[test]
    fn a_page_may_not_empty_the_roll() {
        let refusal = |page: &[u8]| Label::new(page, &HEAD, Paging::Frames, &[]).unwrap_err();
        assert_eq!(refusal(&b"\x1b\x4a\xff".repeat(65)), Error::TooLong(16_383));
        assert_eq!(refusal(b""), Error::Empty);
    }
}
