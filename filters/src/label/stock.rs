//! The labels or the roll in the printer, and where content goes on them.

use image::GrayImage;
use kurbo::{Rect, Vec2};
use platen_documents::artwork::Artwork;
use platen_protocol::label::head::{Dots, Encodings, Head};
use platen_protocol::label::job::{MOST_ROWS, Settings};
use platen_protocol::label::model::{MODELS, Model};
use platen_protocol::label::setting::{CONTINUOUS, Setting, Value};
use platen_protocol::units::Mm;

use super::bitmap::{self, BLACK, Size};
use super::codes::{Canvas, Code, LEAST_DOTS};
use crate::options::{Options, Orientation, parse_length};
use crate::{Error, Job};

/// The PPD's choice that leaves a setting as the printer has it.
const PRINTERS_OWN: &str = "Printer";
const LONGEST_CUT: Mm = Mm(1000.0);
/// The most white that is kept above and below the content on a roll.
const ROLL_MARGIN: Mm = Mm(2.0);
/// Labels wander a little as they feed.
const INSET: Mm = Mm(1.5);
/// A roll up to this wide is tape, which content may run along for as far as it needs.
const WIDEST_TAPE: Mm = Mm(24.5);
/// Printers take paper that is up to this much wider than their heads.
const MOST_OVERHANG: Mm = Mm(10.0);
const MOST_OFFSET: Mm = Mm(50.0);

/// What goes on one label, at its final size.
pub struct Content {
    /// Black and white.
    pub dots: GrayImage,
    pub codes: Vec<Code>,
    /// Whether the user asked for its edges to be cut off.
    pub may_be_cropped: bool,
    /// Whether white above it stays, on a roll.
    pub keeps_its_top: bool,
}

impl Content {
    pub fn new(dots: GrayImage, codes: Vec<Code>) -> Self {
        Self { dots, codes, may_be_cropped: false, keeps_its_top: false }
    }

    #[must_use]
    pub fn turned(self, turn: Orientation) -> Self {
        let size = Size::of(&self.dots);
        let codes = self.codes.into_iter().map(|code| code.turned(size, turn)).collect();
        Self { dots: bitmap::turned(self.dots, turn), codes, ..self }
    }
}

pub struct Stock {
    pub settings: Settings,
    /// The whole label, which may be wider than the head.
    pub label: Size,
    /// What is inside the margins and under the head.
    pub area: Size,
    /// Whether each label is as long as its content.
    pub is_roll: bool,
    /// The label's left edge and the area's corner, from the head's first dot and the first row.
    left_edge: f64,
    corner: Vec2,
    offset: Vec2,
}

impl Stock {
    pub fn new(job: &Job) -> Result<Self, Error> {
        let (options, head) = (job.options, head(job)?);
        let media = match Head::from_device_id(job.device) {
            Some(head) => options.media_up_to(Mm(head.mm(head.width).0.round()) + MOST_OVERHANG)?,
            None => options.media()?,
        };
        let dots = |length| i64::from(head.dots(length).0);
        let (width, length) = (dots(media.width), dots(media.height).min(MOST_ROWS.0.into()));
        let label_width = head.width.min(Dots(width as u32));
        // A label that is wider than the head is taken to stand out equally on both sides.
        let overhang = (width - i64::from(label_width.0)) / 2;
        let (indent, margins) = (i64::from(head.indent(label_width).0), media.margins);
        let [left, right] = [margins.left, margins.right].map(|it| (dots(it) - overhang).max(0));
        let across = (i64::from(label_width.0) - left - right).max(1);
        let down = (length - dots(margins.top) - dots(margins.bottom)).max(1);

        let values = values(job)?;
        let paper = values.iter().find(|value| value.setting == Setting::Paper);
        let paper = paper.map(Value::to_string).or(job.device.parsed(Setting::Paper.name()));
        Ok(Self {
            settings: Settings { head, label_width, values },
            label: Size(width as f64, length as f64),
            area: Size(across as f64, down as f64),
            is_roll: options.flag("CutToContent")? && paper.as_deref() == Some(CONTINUOUS),
            left_edge: (indent - overhang) as f64,
            corner: Vec2::new((indent + left) as f64, dots(margins.top) as f64),
            offset: Vec2::new(
                offset(options, "OffsetX", &head)?,
                offset(options, "OffsetY", &head)?,
            ),
        })
    }

    pub fn dots(&self, length: Mm) -> f64 {
        length.inches() * f64::from(self.settings.head.dpi)
    }

    pub fn mm(&self, dots: f64) -> f64 {
        dots / self.dots(Mm(1.0))
    }

    /// What words keep from the area's edges.
    pub fn inset(&self) -> f64 {
        self.dots(INSET).min(self.area.0.min(self.area.1) / 8.0)
    }

    pub fn is_tape(&self) -> bool {
        self.is_roll && self.label.0 <= self.dots(WIDEST_TAPE)
    }

    /// A page's own size, in dots.
    pub fn size_of(&self, artwork: Artwork) -> Size {
        Size(self.dots(artwork.size().0), self.dots(artwork.size().1))
    }

    /// The most that content can take up.
    pub fn room(&self) -> Size {
        let longest = self.dots(LONGEST_CUT).min(MOST_ROWS.0.into()).floor();
        if self.is_roll { Size(self.area.0, longest) } else { self.area }
    }

    /// The label, as wide as the head, with the content in the middle of the area, and the
    /// content's codes as they lie on it.
    pub fn compose(&self, content: &Content, job: &mut Job) -> (Canvas, Vec<Code>) {
        let (visible, kept) = (self.visible_part(content, job), self.kept_rows(content));
        let spare = Vec2::new(self.area.0 - visible.width(), self.area.1 - visible.height());
        let (mut place, mut length) =
            (self.corner + self.offset + (spare / 2.0).trunc(), self.label.1);
        if self.is_roll {
            place.y = self.corner.y + self.offset.y - kept.0;
            length = (place.y + kept.1).clamp(1.0, MOST_ROWS.0.into());
        }
        let part = bitmap::crop(&content.dots, visible);
        let mut dots = bitmap::blank(Size(self.settings.head.width.0.into(), length));
        bitmap::paste(&mut dots, &part, place.x, place.y);
        let head = Size::of(&dots).rect();
        if bitmap::ink_bounds(&part).is_some_and(|ink| !head.contains_rect(ink + place)) {
            job.warn("OffsetX or OffsetY moves part of the content off the label.");
        }
        let area = Size(self.area.0, if self.is_roll { length } else { self.area.1 }).rect();
        let printable = (area + self.corner + self.offset).intersect(head);
        let paper = Size(self.label.0, length).rect() + Vec2::new(self.left_edge, 0.0);
        let shift = place - visible.origin().to_vec2();
        let codes = content.codes.iter().map(|code| code.clone().moved(shift));
        (Canvas { dots, paper, printable }, codes.collect())
    }

    fn visible_part(&self, content: &Content, job: &mut Job) -> Rect {
        let (size, room) = (Size::of(&content.dots), self.room());
        let (width, height) = (size.0.min(room.0), size.1.min(room.1));
        let top = if self.is_roll { 0.0 } else { ((size.1 - height) / 2.0).floor() };
        let part = Rect::from_origin_size((((size.0 - width) / 2.0).floor(), top), (width, height));
        let is_cut = part != size.rect()
            && bitmap::ink_bounds(&content.dots).is_some_and(|ink| !part.contains_rect(ink));
        if is_cut && !content.may_be_cropped {
            job.warn("The page is larger than the label, and part of it is cut off. Use print-scaling=fit, or larger media.");
        }
        part
    }

    /// The rows of the content at which a piece of a roll begins and ends.
    fn kept_rows(&self, content: &Content) -> (f64, f64) {
        let (dots, margin) = (&content.dots, self.dots(ROLL_MARGIN).floor());
        let mut rows = dots.chunks(dots.width() as usize).map(|row| row.contains(&BLACK));
        let first = rows.clone().position(|has_ink| has_ink).unwrap_or(0) as f64 - margin;
        let end = rows.rposition(|has_ink| has_ink).unwrap_or(0) as f64 + 1.0 + margin;
        let (first, end) = (first.max(0.0), end.min(dots.height().into()).min(self.room().1));
        if content.keeps_its_top {
            return (0.0, end);
        }
        // A code needs its quiet zone, and room to be redrawn.
        content.codes.iter().fold((first, end), |(first, end), code| {
            let module = code.module().round().max(LEAST_DOTS);
            let sound = code.with_zone(code.size_at(module).rect(), module * code.quiet_zones()[0]);
            let (middle, reach) = (code.place.center().y, sound.height() / 2.0);
            (first.min((middle - reach).floor()), end.max((middle + reach).ceil()))
        })
    }
}

/// The head that the printer reported, or else that of the queue's model.
fn head(job: &Job) -> Result<Head, Error> {
    let reported = Head::from_device_id(job.device);
    let id = if reported.is_some() { job.device.clone() } else { job.options.ppd().device_id() };
    let model = id.get("MDL").and_then(Model::named);
    let head = reported.unwrap_or(model.unwrap_or(&MODELS[0]).head);
    let is_plain = match job.options.choice("RowEncoding")? {
        "Plain" => true,
        "Shortest" => false,
        _ => model.is_some_and(|model| model.distrusts_runs),
    };
    Ok(if is_plain { Head { encodings: Encodings::PLAIN, ..head } } else { head })
}

fn values(job: &Job) -> Result<Vec<Value>, Error> {
    let names = ["MediaType", "LabelGap", "Darkness", "PrintSpeed"];
    let mut values = Vec::new();
    for (name, setting) in names.into_iter().zip(Setting::FOR_JOBS) {
        let text = job.options.label_setting(name, job.device)?;
        let text = text.as_deref().filter(|text| !text.eq_ignore_ascii_case(PRINTERS_OWN));
        if let Some(text) = text {
            let expected = format!("{}, or {PRINTERS_OWN}", setting.expected());
            values.push(setting.parse(text).ok_or_else(|| Error::option(name, text, expected))?);
        }
    }
    Ok(values)
}

fn offset(options: &Options, name: &str, head: &Head) -> Result<f64, Error> {
    let text = options.text(name).unwrap_or("0");
    let length = parse_length(text, "mm").filter(|length| length.0.abs() <= MOST_OFFSET.0);
    let length = length.ok_or_else(|| {
        Error::option(
            name,
            text,
            format!("a length of up to {MOST_OFFSET} either way, such as -1.5mm"),
        )
    })?;
    Ok((length.inches() * f64::from(head.dpi)).round())
}
