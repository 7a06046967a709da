//! Sets a passage as large as a label allows.

use image::GrayImage;
use platen_documents::fonts::{self, BUILT_IN_MONO, BUILT_IN_SANS, Wanted};
use platen_documents::prose::{Align, Style};
use platen_protocol::units::Mm;

use super::passage::{self, Extent, LINE_PITCH, Passage};
use super::shaped::{Setting, Shaped};
use super::typeface::Typeface;
use crate::label::bitmap::{self, Size, is_sideways};
use crate::label::press::{Origin, Press};
use crate::label::stock::{Content, Stock};
use crate::options::{Options, Orientation, parse_length};
use crate::prose::Row;
use crate::{Error, Job};

/// Type sizes, as the height of an em: the smallest that can be read, the smallest that is used
/// when there are more labels to go on to, and the smallest that is preferred to breaking the
/// writer's lines or to using more of a roll.
pub const LEGIBLE: Mm = Mm(1.5);
const SMALLEST: Mm = Mm(2.0);
const COMFORTABLE: Mm = Mm(2.8);
const LARGEST: Mm = Mm(200.0);
/// In ems.
const MONO_ADVANCE: f64 = 1233.0 / 2048.0;
/// Capitals fill a label's height at this many times it. A full stop shouldn't.
const MOST_EMS_TO_THE_HEIGHT: f64 = 1.4;
/// Text runs along the label only if that makes it this much larger.
const WORTH_TURNING: f64 = 1.3;

pub struct Setter<'a> {
    stock: &'a Stock,
    pub face: Typeface,
    pub orientation: Option<Orientation>,
    align: Option<Align>,
    /// The type size in dots, if an option fixes it.
    size: Option<f64>,
    /// The line pitch in ems, if `cpi` or `lpi` asks for a typewriter's page.
    pitch: Option<f64>,
}

impl<'a> Setter<'a> {
    pub fn new(job: &mut Job, stock: &'a Stock) -> Result<Self, Error> {
        let options = job.options;
        let (cpi, lpi) = (options.number("cpi", 1.0..=40.0)?, options.number("lpi", 1.0..=24.0)?);
        let typed = cpi
            .or(lpi)
            .map(|_| stock.dots(Mm::from_inches(1.0 / cpi.unwrap_or(10.0))) / MONO_ADVANCE);
        let size = font_size(options)?.map(|size| stock.dots(size)).or(typed);
        let pitch = typed.and(size).map(|size| {
            lpi.map_or(LINE_PITCH, |lpi: f64| stock.dots(Mm::from_inches(1.0 / lpi)) / size)
        });
        let align = match options.choice("TextAlign")? {
            "Left" => Some(Align::Left),
            "Center" => Some(Align::Centre),
            "Right" => Some(Align::Right),
            _ => None,
        };
        // A PPD's own `Font` lines are about PostScript.
        let family =
            options.given("Font").filter(|name| !name.is_empty()).map(|name| family(name, job));
        let face = Typeface::new(family.unwrap_or(if typed.is_some() {
            BUILT_IN_MONO
        } else {
            BUILT_IN_SANS
        }));
        Ok(Self { stock, face, orientation: options.orientation()?, align, size, pitch })
    }

    /// The lines of `text` that aren't blank.
    pub fn passage(&mut self, text: &str, is_bold: bool) -> Passage {
        let (lines, style) = (text.lines().map(str::trim), Style { is_bold, ..Style::default() });
        Passage::Lines(
            lines.filter(|it| !it.is_empty()).map(|it| self.face.tokens_of(it, style)).collect(),
        )
    }

    /// Adds a label, or as many as the passage needs.
    pub fn set(
        &mut self,
        passage: &Passage,
        origin: Origin,
        press: &mut Press,
        job: &mut Job,
    ) -> Result<(), Error> {
        let (stock, extent, inset) =
            (self.stock, passage.extent(&mut self.face), self.stock.inset());
        let inside = |Size(across, down)| Size(across - 2.0 * inset, down - 2.0 * inset);
        let is_tape = stock.is_tape();
        let upright = inside(stock.area);
        let along = inside(if is_tape { stock.room() } else { stock.area }).turned();
        let may_turn = self.pitch.is_none() && (is_tape || !stock.is_roll) && along.0 > upright.0;
        let turn = self.orientation.unwrap_or_else(|| {
            let is_along = may_turn && self.is_better_along(passage, extent, upright, along);
            if is_along { Orientation::Landscape } else { Orientation::Portrait }
        });
        let area = if is_sideways(turn) { along } else { upright };
        let least = stock.dots(if stock.is_roll { COMFORTABLE } else { SMALLEST });
        let fitting = self.fitting(passage, extent, area, least);
        let size = fitting.or(self.size).unwrap_or(least);
        let mut room = if fitting.is_some() { area } else { inside(stock.room()).turned_by(turn) };
        if room.0 < size * extent.widest_letter || room.1 < size {
            let message = "The label is too small for one letter. Use larger media, smaller margins or smaller type.";
            return Err(Error::Document(message.to_owned()));
        }
        let rows = passage.rows(room.0 / size, &mut self.face, Some(job));
        let pitch = self.pitch.unwrap_or(LINE_PITCH);
        let labels = passage::paginate(&rows, pitch, room.1 / size);
        if labels.len() > 1 {
            job.warn("The text is too long for one label, so it goes on to the next.");
        }
        let setting = Setting { pitch, ..self.setting(room.0 / size, extent, fitting.is_some()) };
        for rows in labels {
            let shaped =
                press.noting(job, |notes| Shaped::new(rows, setting, &self.face, notes))?;
            let dots = if fitting.is_some() {
                self.centred(&shaped, room, stock.is_roll && is_sideways(turn)).0
            } else {
                if stock.is_roll && !is_sideways(turn) {
                    room.1 = size * passage::height(rows, pitch);
                }
                from_the_top(&shaped, room, size)
            };
            let dots = bitmap::crop(&dots, Size::of(&dots).rect().inset(inset.floor()));
            press.add(origin, &Content::new(dots, Vec::new()).turned(turn), job)?;
        }
        Ok(())
    }

    /// All of a passage in `room`, however small it must be.
    pub fn fill(
        &mut self,
        passage: &Passage,
        room: Size,
        align: Option<Align>,
        origin: Origin,
        press: &mut Press,
        job: &mut Job,
    ) -> Result<GrayImage, Error> {
        let extent = passage.extent(&mut self.face);
        let asked = self.size.filter(|&size| self.fits(passage, room, size));
        let size = asked.or_else(|| self.largest(passage, extent, room, 1.0)).unwrap_or(1.0);
        let rows: Vec<Row> = passage.rows(room.0 / size, &mut self.face, Some(job));
        let setting = self.setting(room.0 / size, extent, true);
        let setting = Setting { align: self.align.or(align).or(setting.align), ..setting };
        let shaped = press.noting(job, |notes| Shaped::new(&rows, setting, &self.face, notes))?;
        let (dots, size) = self.centred(&shaped, room, false);
        if shaped.ink().is_some()
            && size < self.stock.dots(LEGIBLE).min(self.size.unwrap_or(f64::MAX))
        {
            press.warn(too_small(origin), job);
        }
        Ok(dots)
    }

    /// One line that has a label to itself is a title.
    fn setting(&self, measure: f64, extent: Extent, is_alone: bool) -> Setting {
        let title = (is_alone && extent.lines == 1).then_some(Align::Centre);
        Setting { measure, pitch: LINE_PITCH, align: self.align.or(title) }
    }

    /// With its ink as large as it may be, in the middle of `room`. Returns the type's size too.
    fn centred(&self, shaped: &Shaped, room: Size, is_cut_to_length: bool) -> (GrayImage, f64) {
        let mut room = Size(room.0.floor().max(1.0), room.1.floor().max(1.0));
        let Some(ink) = shaped.ink() else { return (bitmap::blank(room), 0.0) };
        let most = self.size.unwrap_or(MOST_EMS_TO_THE_HEIGHT * room.1);
        let size = Size::from(ink).scale_into(room).min(most);
        if is_cut_to_length {
            room.0 = room.0.min((ink.width() * size).ceil());
        }
        let x = (room.0 - ink.width() * size) * shaped.share - ink.x0 * size;
        (shaped.render(room, size, x, (room.1 - ink.height() * size) / 2.0 - ink.y0 * size), size)
    }

    fn is_better_along(
        &mut self,
        passage: &Passage,
        extent: Extent,
        upright: Size,
        along: Size,
    ) -> bool {
        let least = self.stock.dots(SMALLEST);
        let [upright, along] = [upright, along].map(|room| {
            let size = self.largest(passage, extent, room, least).unwrap_or(0.0);
            size.min(self.size.map_or(f64::MAX, |fixed| if size >= fixed { fixed } else { 0.0 }))
        });
        along > WORTH_TURNING * upright
    }

    /// The size at which the passage goes in the middle of one label, if it does.
    fn fitting(
        &mut self,
        passage: &Passage,
        extent: Extent,
        room: Size,
        least: f64,
    ) -> Option<f64> {
        match (self.pitch, self.size) {
            (Some(_), _) => None,
            (None, Some(size)) => self.fits(passage, room, size).then_some(size),
            (None, None) => self.largest(passage, extent, room, least),
        }
    }

    fn fits(&mut self, passage: &Passage, room: Size, size: f64) -> bool {
        let rows = passage.rows(room.0 / size, &mut self.face, None);
        passage::height(&rows, LINE_PITCH) * size <= room.1 + 0.01
    }

    /// The largest type, in dots and no smaller than `least`, at which all of it fits in `room`.
    fn largest(
        &mut self,
        passage: &Passage,
        extent: Extent,
        room: Size,
        least: f64,
    ) -> Option<f64> {
        let (unbroken, comfortable) = (extent.size.scale_into(room), self.stock.dots(COMFORTABLE));
        if extent.lines > 1 && unbroken >= comfortable && self.fits(passage, room, unbroken) {
            return Some(unbroken);
        }
        let largest = (room.0 / extent.widest_word).min(room.1 / LINE_PITCH);
        // A word is broken only when it would otherwise be hard to read.
        let first = largest.max(comfortable.min(room.0 / extent.widest_letter));
        let sizes = std::iter::successors(Some(first), |size| Some(size * 0.97));
        sizes.take_while(|&size| size >= least).find(|&size| self.fits(passage, room, size))
    }
}

/// Shaping can make a line a little wider than its letters' sum, so it may be set a little smaller.
fn from_the_top(shaped: &Shaped, room: Size, size: f64) -> GrayImage {
    let ink = shaped.ink().unwrap_or_default();
    let left = ink.x0.min(0.0);
    let size = size.min((room.0 + 1.0) / (ink.x1 - left));
    shaped.render(room, size, -left * size, 0.0)
}

pub fn too_small(origin: Origin) -> String {
    format!(
        "The text on {origin} is too small to read once it fits. Shorten it, or use larger media."
    )
}

fn font_size(options: &Options) -> Result<Option<Mm>, Error> {
    let Some(text) = options.text("FontSize").filter(|it| !it.eq_ignore_ascii_case("Auto")) else {
        return Ok(None);
    };
    let size = parse_length(text, "pt").filter(|&size| Mm(1.0) <= size && size <= LARGEST);
    let expected = "Auto, or a size from 1 to 200 mm such as 12 (points) or 4mm";
    size.map(Some).ok_or_else(|| Error::option("FontSize", text, expected))
}

/// The installed family that is nearest to `name`.
fn family(name: &str, job: &mut Job) -> &'static str {
    let found = &fonts::best(&Wanted::family(name)).family;
    let simple = |name: &str| name.replace([' ', '-'], "").to_lowercase();
    let is_generic = ["sans", "sansserif", "serif", "mono", "monospace"].contains(&&*simple(name));
    if !is_generic && simple(found) != simple(name) {
        job.warn(format!(
            "The font {name} isn't installed, so {found} is used. fc-list shows those that are."
        ));
    }
    found
}
