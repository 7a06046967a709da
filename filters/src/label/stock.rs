//! The labels or the roll in the printer, and where content goes on them.

use image::{GenericImageView, GrayImage, imageops};
use platen_protocol::label::head::{Dots, Encodings, Head};
use platen_protocol::label::job::{MOST_ROWS, Settings};
use platen_protocol::label::model::{MODELS, Model};
use platen_protocol::label::setting::{CONTINUOUS, Setting, Value};
use platen_protocol::units::Mm;

use super::bitmap::is_ink;
use super::halftone::Halftone;
use crate::options::{Options, parse_length};
use crate::{Error, Job};

/// The PPD's choice that leaves a setting as the printer has it.
const PRINTERS_OWN: &str = "Printer";
const LONGEST_CUT: Mm = Mm(1000.0);
/// The most white that is kept above and below the content on a roll.
const ROLL_MARGIN: Mm = Mm(2.0);
const MOST_OFFSET: Mm = Mm(50.0);

/// Across and down, in dots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size(pub f64, pub f64);

impl Size {
    pub fn turned(self) -> Self {
        Self(self.1, self.0)
    }

    /// The scale at which this just fits in `room`.
    pub fn scale_into(self, room: Self) -> f64 {
        (room.0 / self.0).min(room.1 / self.1)
    }
}

/// What goes on one label, at its final size.
pub struct Content {
    pub grey: GrayImage,
    pub halftone: Halftone,
    /// Whether the user asked for its edges to be cut off.
    pub may_be_cropped: bool,
    /// Whether white above it stays, on a roll.
    pub keeps_its_top: bool,
}

pub struct Stock {
    pub settings: Settings,
    /// The whole label, which may be wider than the head.
    pub label: Size,
    /// What is inside the margins and under the head.
    pub area: Size,
    /// Whether each label is as long as its content.
    pub is_roll: bool,
    /// The area's corner, from the head's first dot and the label's first row.
    corner: (i64, i64),
    offset: (i64, i64),
}

impl Stock {
    pub fn new(job: &Job) -> Result<Self, Error> {
        let (options, head) = (job.options, head(job)?);
        let media = options.media()?;
        let dots = |length| i64::from(head.dots(length).0);
        let (width, length) = (dots(media.width), dots(media.height).min(MOST_ROWS.0.into()));
        let label_width = head.width.min(Dots(width as u32));
        // A label that is wider than the head is taken to stand out equally on both sides.
        let overhang = (width - i64::from(label_width.0)) / 2;
        let margins = media.margins;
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
            corner: (i64::from(head.indent(label_width).0) + left, dots(margins.top)),
            offset: (offset(options, "OffsetX", &head)?, offset(options, "OffsetY", &head)?),
        })
    }

    pub fn dots(&self, length: Mm) -> f64 {
        length.inches() * f64::from(self.settings.head.dpi)
    }

    /// The most that content can take up.
    pub fn room(&self) -> Size {
        let longest = self.dots(LONGEST_CUT).min(MOST_ROWS.0.into()).floor();
        if self.is_roll { Size(self.area.0, longest) } else { self.area }
    }

    /// The label's rows, each as wide as the head, with the content in the middle of the area.
    pub fn compose(&self, content: &Content, job: &mut Job) -> Vec<u8> {
        let visible = self.visible_part(content, job);
        let dots = content.halftone.apply(&visible);
        let (first, height) = self.kept_rows(&dots, content.keeps_its_top);
        let spare_rows = if self.is_roll { 0 } else { self.area.1 as i64 - height };
        let left =
            self.corner.0 + self.offset.0 + (self.area.0 as i64 - i64::from(dots.width())) / 2;
        let top = self.corner.1 + self.offset.1 + spare_rows / 2;
        let length = match self.is_roll {
            true => (top + height).clamp(1, MOST_ROWS.0.into()),
            false => self.label.1 as i64,
        };

        let head = self.settings.head.width;
        let (mut rows, mut is_cut) = (vec![0; head.bytes() * length as usize], false);
        for (y, row) in (top - first..).zip(dots.chunks(dots.width() as usize)) {
            for (x, _) in (left..).zip(row).filter(|(_, grey)| is_ink(**grey)) {
                if (0..head.0.into()).contains(&x) && (0..length).contains(&y) {
                    rows[y as usize * head.bytes() + x as usize / 8] |= 0x80 >> (x % 8);
                } else {
                    is_cut = true;
                }
            }
        }
        if is_cut {
            job.warn("OffsetX or OffsetY moves part of the content off the label.");
        }
        rows
    }

    fn visible_part(&self, content: &Content, job: &mut Job) -> GrayImage {
        let (grey, room) = (&content.grey, self.room());
        let (width, height) = (grey.width().min(room.0 as u32), grey.height().min(room.1 as u32));
        if (width, height) == grey.dimensions() {
            return grey.clone();
        }
        let top = if self.is_roll { 0 } else { (grey.height() - height) / 2 };
        let part = imageops::crop_imm(grey, (grey.width() - width) / 2, top, width, height);
        let ink_inside = part.pixels().filter(|(_, _, pixel)| is_ink(pixel.0[0])).count();
        if !content.may_be_cropped && ink_inside < grey.iter().filter(|&&it| is_ink(it)).count() {
            job.warn("The page is larger than the label, and part of it is cut off. Use print-scaling=fit, or larger media.");
        }
        part.to_image()
    }

    /// The first row that is printed, and how many.
    fn kept_rows(&self, dots: &GrayImage, keeps_its_top: bool) -> (i64, i64) {
        let height = i64::from(dots.height());
        if !self.is_roll {
            return (0, height);
        }
        let mut rows = dots.chunks(dots.width() as usize).map(|row| row.contains(&0));
        let margin = self.dots(ROLL_MARGIN) as i64;
        let above = rows.clone().position(|has_ink| has_ink).filter(|_| !keeps_its_top);
        let first = (above.unwrap_or(0) as i64 - margin).max(0);
        let end = rows.rposition(|has_ink| has_ink).unwrap_or(0) as i64 + 1 + margin;
        (first, end.min(height) - first)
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

fn offset(options: &Options, name: &str, head: &Head) -> Result<i64, Error> {
    let text = options.text(name).unwrap_or("0");
    let length = parse_length(text, "mm").filter(|length| length.0.abs() <= MOST_OFFSET.0);
    let length = length.ok_or_else(|| {
        Error::option(
            name,
            text,
            format!("a length of up to {MOST_OFFSET} either way, such as -1.5mm"),
        )
    })?;
    Ok((length.inches() * f64::from(head.dpi)).round() as i64)
}
