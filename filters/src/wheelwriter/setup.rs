//! What holds for a whole job: the wheel, the sheet, its margins and the spacing.

use std::cell::Cell;

use platen_protocol::stream;
use platen_protocol::units::{CarriageSteps, Mm, PlatenSteps};
use platen_protocol::wheelwriter::bus::{LONGEST_LINE, NATIVE_ADVANCE, WIDEST_ADVANCE};
use platen_protocol::wheelwriter::job::{Settings, TOP_EDGE_BASELINE};
use platen_protocol::wheelwriter::machine::Pitch;

use super::area::Area;
use super::font::Font;
use super::halftone::PictureStyle;
use super::plan::Planner;
use super::wheels;
use crate::options::{Media, Options, Orientation};
use crate::{Error, Job};

const WIDEST_PAPER: CarriageSteps = CarriageSteps(1984);
const DEEPEST_LOADING: PlatenSteps = PlatenSteps(960);
const NARROW_LINE: CarriageSteps = CarriageSteps(1320);
/// The height of the smallest wheel's capitals, and the depth of the largest one's tails.
const LEAST_ASCENT: PlatenSteps = PlatenSteps(9);
const DESCENT: PlatenSteps = PlatenSteps(3);

/// Make one for a job, fill and add each [`Setup::sheet`], then call [`Setup::finish`].
pub struct Setup {
    /// The whole sheet, as it is fed. A roll is laid out in lengths of this.
    pub paper: Area,
    /// Where text can be typed: it starts and ends between `left` and `right`, on a baseline from
    /// `top` to `bottom`. On wide paper `right` is the end of the writing line.
    pub reach: Area,
    /// What the margins leave. [`Setup::baselines`] gives the lines that fit in it.
    pub body: Area,
    /// From one baseline to the next at single spacing: the wheel's own, or `lpi`.
    pub line: PlatenSteps,
    /// The same with `LineSpacing` applied.
    pub leading: PlatenSteps,
    pub is_roll: bool,
    pub(super) font: Font,
    pub(super) planner: Planner,
    pub(super) picture_style: PictureStyle,
    pub(super) most_picture_minutes: f64,
    /// Modelled milliseconds of pictures so far.
    pub(super) picture_time: Cell<f64>,
    /// The only words to lift off, in a correction.
    pub(super) correction_text: Option<String>,
    pub(super) has_sheets: Cell<bool>,
}

impl Setup {
    /// Reads the options and the device, and writes the job's header.
    pub fn new(job: &mut Job) -> Result<Self, Error> {
        Self::for_pages(job, false)
    }

    /// For a document with a shape of its own. If `are_landscape`, the sheet is fed long edge
    /// first, unless the job asks for an orientation.
    pub fn for_pages(job: &mut Job, are_landscape: bool) -> Result<Self, Error> {
        let options = job.options;
        let media = fed_media(options, are_landscape)?;
        let is_roll = options.flag("Roll")?;
        let font = font(job)?;
        let line = match options.number("lpi", 1.0..=12.0)? {
            Some(lpi) => PlatenSteps::nearest(Mm::from_inches(1.0 / lpi)),
            None => font.pitch.line(),
        };
        let spacing = options.number("LineSpacing", 0.5..=3.0)?.unwrap_or(1.0);
        let (paper, reach, body) = areas(options, &media, is_roll)?;
        let first_baseline = if is_roll { ascent(line) } else { first_baseline(options, &paper)? };
        let correction_text = options.given("CorrectionText").map(str::to_owned);
        let setup = Self {
            paper,
            reach,
            body,
            line,
            leading: PlatenSteps((f64::from(line.0) * spacing).round() as i32),
            is_roll,
            planner: Planner {
                first_baseline,
                widest_advance: if options.flag("WideAdvances")? {
                    WIDEST_ADVANCE
                } else {
                    NATIVE_ADVANCE
                },
                may_reverse: options.flag("ReverseFeed")?,
                is_heavy: options.choice("Impression")? == "Heavy",
                erases: options.flag("Correction")? || correction_text.is_some(),
                letter_width: font.type_width,
            },
            font,
            picture_style: PictureStyle::from_options(options)?,
            most_picture_minutes: options
                .number("PictureMinutes", 1.0..=1440.0)?
                .unwrap_or_default(),
            picture_time: Cell::new(0.0),
            correction_text,
            has_sheets: Cell::new(false),
        };
        setup.check_room()?;
        setup.write_header(job);
        Ok(setup)
    }

    /// The width of a character: the wheel's own, or what `cpi` asks for. Proportional letters
    /// differ from it, so measure text with [`Setup::width`].
    pub fn advance(&self) -> CarriageSteps {
        self.font.advance
    }

    /// How far `text` runs once its stand-ins are applied, in any style.
    pub fn width(&self, text: &str) -> CarriageSteps {
        let mut width = CarriageSteps::ZERO;
        self.font.for_each_glyph(text, |_, glyph| width += glyph.width);
        width
    }

    /// The highest and the lowest baseline of a line that stays within the margins.
    pub fn baselines(&self) -> (PlatenSteps, PlatenSteps) {
        let descent = (self.line - ascent(self.line)).max(PlatenSteps::ZERO);
        (self.body.top + ascent(self.line), (self.body.bottom - descent).min(self.reach.bottom))
    }

    /// Gives the one warning that lists the stand-ins which a reader would mind.
    pub fn finish(self, job: &mut Job) -> Result<(), Error> {
        if let Some(text) = self.correction_text.as_ref().filter(|_| !self.has_sheets.get()) {
            return Err(Error::Document(format!(
                "No line of the selected pages has the words \"{text}\", so there is nothing to lift off. Give CorrectionText as it was typed."
            )));
        }
        self.font.warning().into_iter().for_each(|warning| job.warn(warning));
        Ok(())
    }

    fn check_room(&self) -> Result<(), Error> {
        let (first, last) = self.baselines();
        if first <= last && self.body.width() >= self.advance() * 4 {
            return Ok(());
        }
        Err(Error::Document(
            "The margins leave no room for a line of text within the carriage's reach. Make page-left, page-right, page-top or page-bottom smaller; they are in points.".to_owned(),
        ))
    }

    fn write_header(&self, job: &mut Job) {
        let settings = Settings {
            pitch: self.font.pitch,
            wheel: self.font.wheel.clone(),
            sheet_width: self.paper.right,
            sheet_length: (!self.is_roll).then_some(self.paper.bottom),
            first_baseline: self.planner.first_baseline,
        };
        settings.write(&mut job.header);
        if self.is_roll {
            job.header.set(stream::PAGE_PAUSE, false);
        }
    }
}

fn ascent(line: PlatenSteps) -> PlatenSteps {
    PlatenSteps(line.0 * 3 / 4).max(LEAST_ASCENT)
}

/// Letters can't be turned, so the sheet is. An envelope always goes in long edge first.
fn fed_media(options: &Options, are_landscape: bool) -> Result<Media, Error> {
    use Orientation::{Landscape, ReverseLandscape};
    let is_landscape = options
        .orientation()?
        .map_or(are_landscape, |asked| matches!(asked, Landscape | ReverseLandscape));
    let media = options.media_turned_if(|media| {
        media.height > media.width && (is_landscape || media.name.starts_with("Env"))
    })?;
    if CarriageSteps::nearest(media.width) <= WIDEST_PAPER {
        return Ok(media);
    }
    Err(Error::Document(format!(
        "The sheet is {} wide when turned, and the typewriter takes {}. Use orientation-requested=portrait or a smaller sheet.",
        media.width,
        WIDEST_PAPER.mm()
    )))
}

fn areas(options: &Options, media: &Media, is_roll: bool) -> Result<(Area, Area, Area), Error> {
    let (across, down) = (CarriageSteps::nearest, PlatenSteps::nearest);
    let paper = Area {
        left: CarriageSteps::ZERO,
        right: across(media.width),
        top: PlatenSteps::ZERO,
        bottom: down(media.height),
    };
    let longest = if options.choice("Carriage")? == "Narrow" { NARROW_LINE } else { LONGEST_LINE };
    let reach = Area {
        right: paper.right.min(longest),
        top: LEAST_ASCENT,
        bottom: paper.bottom - DESCENT,
        ..paper
    };
    let margins = media.margins;
    let body = Area {
        left: across(margins.left),
        right: across(media.width - margins.right).min(reach.right),
        top: if is_roll { paper.top } else { down(margins.top) },
        bottom: if is_roll { paper.bottom } else { down(media.height - margins.bottom) },
    };
    Ok((paper, reach, body))
}

fn first_baseline(options: &Options, paper: &Area) -> Result<PlatenSteps, Error> {
    const NAME: &str = "FirstBaseline";
    let baseline = options.length(NAME)?.map_or(TOP_EDGE_BASELINE, PlatenSteps::nearest);
    let limit = paper.bottom.min(DEEPEST_LOADING);
    if baseline < limit {
        return Ok(baseline);
    }
    let expected = format!("less than {} on this sheet", limit.mm());
    Err(Error::option(NAME, options.text(NAME).unwrap_or_default(), expected))
}

fn font(job: &mut Job) -> Result<Font, Error> {
    let wheel = wheels::chosen(job.options)?;
    let cpi = job.options.number("cpi", 2.0..=20.0)?;
    let advance = cpi.map(|cpi: f64| CarriageSteps::nearest(Mm::from_inches(1.0 / cpi)));
    let implied = cpi.and_then(|cpi| cpi.to_string().parse().ok());
    let implied = implied.or(wheel.has_widths().then_some(Pitch::Proportional));
    let pitch = match (job.device.parsed(Pitch::DEVICE_ID_KEY), implied) {
        (Some(fitted), _) => fitted,
        (None, Some(implied)) if job.options.given("Pitch").is_none() => implied,
        _ => job.options.choice("Pitch")?.parse().unwrap_or(Pitch::Cpi12),
    };
    if pitch == Pitch::Proportional && !wheel.has_widths() && advance.is_none() {
        job.warn("The wheel is proportional and its widths aren't known, so it is typed at 10 cpi. Run \"platen wheel learn\" to measure them.");
    }
    if advance.zip(pitch.advance()).is_some_and(|(asked, own)| asked < own) {
        job.warn(format!(
            "The wheel's letters are made for {pitch} cpi, and may touch at this cpi."
        ));
    }
    Ok(Font::new(wheel, pitch, advance))
}
