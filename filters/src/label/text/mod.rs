//! Plain text, as large as the label allows. A form feed begins the next label.

mod fonts;
mod wrap;

use platen_documents::Document;
use platen_documents::text::{self, Cell, Item};
use platen_protocol::units::Mm;

use super::bitmap::{is_sideways, turned};
use super::halftone::Halftone;
use super::stock::{Content, Size, Stock};
use crate::options::Orientation;
use crate::{Error, Job};
use fonts::{Align, Fonts, MONO_ADVANCE};
use wrap::Paragraphs;

const MOST_CHARACTERS: usize = 20_000;
/// Labels wander a little as they feed.
const INSET: Mm = Mm(1.5);
/// Type sizes, as the height of an em: the smallest that is used, and the smallest that is
/// preferred to breaking the writer's lines or to using more of a roll.
const SMALLEST: Mm = Mm(2.0);
const COMFORTABLE: Mm = Mm(2.8);
/// In ems.
const LINE_PITCH: f64 = 1.17;
/// Text runs along the label only if that makes it this much larger.
const WORTH_TURNING: f64 = 1.3;

pub fn set(document: &mut Document, job: &mut Job, stock: &Stock) -> Result<(), Error> {
    let mut setter = Setter::new(job, stock)?;
    let (mut number, mut lines, mut characters) = (1, Vec::new(), 0);
    for item in text::lines(document, job)?.chain([Ok(Item::PageBreak)]) {
        match item? {
            Item::Line(cells) if cells.is_empty() && lines.is_empty() => {}
            Item::Line(cells) => {
                characters += cells.len() + 1;
                lines.push(cells);
            }
            Item::PageBreak => {
                lines.truncate(lines.iter().rposition(|it| !it.is_empty()).map_or(0, |it| it + 1));
                if !lines.is_empty() && job.wants(number) {
                    setter.set_page(number, &lines, job)?;
                }
                (number, lines, characters) = (number + 1, Vec::new(), 0);
            }
        }
        if characters > MOST_CHARACTERS {
            return Err(Error::Limit(format!(
                "The text has more than {MOST_CHARACTERS} characters for one label. Put a form feed between labels."
            )));
        }
    }
    Ok(())
}

struct Setter<'a> {
    stock: &'a Stock,
    fonts: Fonts,
    orientation: Option<Orientation>,
    align: Option<Align>,
    /// The type size in dots and the line pitch in ems, if `cpi` or `lpi` fixes them.
    fixed: Option<(f64, f64)>,
}

impl<'a> Setter<'a> {
    fn new(job: &Job, stock: &'a Stock) -> Result<Self, Error> {
        let options = job.options;
        let (cpi, lpi) = (options.number("cpi", 1.0..=40.0)?, options.number("lpi", 1.0..=24.0)?);
        let fixed = cpi.or(lpi).map(|_| {
            let size = stock.dots(Mm::from_inches(1.0 / cpi.unwrap_or(10.0))) / MONO_ADVANCE;
            let pitch = lpi.map(|lpi: f64| stock.dots(Mm::from_inches(1.0 / lpi)) / size);
            (size, pitch.unwrap_or(LINE_PITCH))
        });
        let align = match options.choice("TextAlign")? {
            "Left" => Some(Align::Left),
            "Center" => Some(Align::Centre),
            "Right" => Some(Align::Right),
            _ => None,
        };
        let fonts = Fonts::new(fixed.is_some());
        Ok(Self { stock, fonts, orientation: options.orientation()?, align, fixed })
    }

    fn set_page(&mut self, number: u32, lines: &[Vec<Cell>], job: &mut Job) -> Result<(), Error> {
        let paragraphs = Paragraphs::measure(lines, |cell| self.fonts.advance(cell));
        let inset = self.stock.dots(INSET).min(self.stock.area.0.min(self.stock.area.1) / 8.0);
        let inside = |Size(across, down)| Size(across - 2.0 * inset, down - 2.0 * inset);
        let area = inside(self.stock.area);
        let turn = self.orientation.unwrap_or_else(|| self.better_turn(&paragraphs, area));
        let upright = |size: Size| if is_sideways(turn) { size.turned() } else { size };

        let least = self.stock.dots(if self.stock.is_roll { COMFORTABLE } else { SMALLEST });
        let filling = self.largest(&paragraphs, upright(area)).filter(|size| *size >= least);
        let filling = filling.filter(|_| self.fixed.is_none());
        let (size, pitch) = self.fixed.unwrap_or((filling.unwrap_or(least), LINE_PITCH));
        let mut room = upright(if filling.is_some() { area } else { inside(self.stock.room()) });
        let wrapped = paragraphs.wrap(room.0 / size);
        if room.0 < size * paragraphs.widest_letter() || room.1 < size {
            let message = "The label is too small for one letter. Use larger media, smaller margins or a larger cpi.";
            return Err(Error::Document(message.to_owned()));
        }
        let per_label = ((room.1 / size - LINE_PITCH) / pitch + 1.001).max(1.0) as usize;
        if wrapped.len() > per_label {
            job.warn("The text is too long for one label, so it goes on to the next.");
        }
        let is_a_title = filling.is_some() && lines.len() == 1;
        let align = self.align.unwrap_or(if is_a_title { Align::Centre } else { Align::Left });
        for lines in wrapped.chunks(per_label) {
            let block = self.fonts.lay_out(lines, align, pitch, job)?;
            let grey = if filling.is_some() {
                block.render_filling(room)
            } else {
                if self.stock.is_roll && !is_sideways(turn) {
                    room.1 = size * (LINE_PITCH + pitch * (lines.len() - 1) as f64);
                }
                block.render_from_the_top(room, size)
            };
            let content = Content {
                grey: turned(with_border(&grey, inset as u32), turn),
                halftone: Halftone::Threshold,
                may_be_cropped: false,
                keeps_its_top: false,
            };
            super::add_label(number, &content, self.stock, job)?;
        }
        Ok(())
    }

    fn better_turn(&self, paragraphs: &Paragraphs, area: Size) -> Orientation {
        let size = |area| self.largest(paragraphs, area).unwrap_or(0.0);
        let may_turn = self.fixed.is_none() && !self.stock.is_roll && area.1 > area.0;
        if may_turn && size(area.turned()) > WORTH_TURNING * size(area) {
            Orientation::Landscape
        } else {
            Orientation::Portrait
        }
    }

    /// The largest type, in dots, at which all of the text fits in `room`.
    fn largest(&self, paragraphs: &Paragraphs, room: Size) -> Option<f64> {
        let as_written = Size(paragraphs.widest_line(), paragraphs.len() as f64 * LINE_PITCH);
        let unbroken = as_written.scale_into(room);
        if paragraphs.len() > 1 && unbroken >= self.stock.dots(COMFORTABLE) {
            return Some(unbroken);
        }
        let smallest = self.stock.dots(SMALLEST);
        let largest = (room.0 / paragraphs.widest_word()).min(room.1 / LINE_PITCH);
        // A word is broken only when it would otherwise be hard to read.
        let first = largest.max(self.stock.dots(COMFORTABLE));
        let sizes = std::iter::successors(Some(first), |size| Some(size * 0.97));
        sizes.take_while(|size| *size >= smallest).find(|size| {
            paragraphs.wrap(room.0 / size).len() as f64 * LINE_PITCH * size <= room.1 + 0.01
        })
    }
}

fn with_border(grey: &image::GrayImage, border: u32) -> image::GrayImage {
    let (width, height) = (grey.width() + 2 * border, grey.height() + 2 * border);
    let mut framed = image::GrayImage::from_pixel(width, height, image::Luma([255]));
    image::imageops::replace(&mut framed, grey, border.into(), border.into());
    framed
}
