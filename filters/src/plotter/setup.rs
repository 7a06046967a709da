//! The job's options, and how the sheet lies on the machine.

use kurbo::{Insets, Rect};
use platen_protocol::plotter::Area;
use platen_protocol::plotter::job::Settings;
use platen_protocol::units::Mm;

use super::plan::Tolerance;
use crate::options::{Margins, Media, Options, Orientation, Scaling, parse_length};
use crate::{Error, Job};

/// All rectangles are in millimetres from home.
pub struct Bed {
    pub settings: Settings,
    /// The paper, with a corner at home.
    pub sheet: Rect,
    pub margins: Insets,
    /// The part of the paper that the pen can get to.
    pub reach: Rect,
}

impl Bed {
    pub fn new(job: &Job) -> Result<Self, Error> {
        let area = area(job)?;
        let machine = Rect::new(0.0, 0.0, area.width.0, area.height.0);
        let lies_sideways = |media: &Media| covers_more_turned(rect(media), machine);
        let media = job.options.media_turned_if(lies_sideways)?;
        let tenths = |side: Mm| Mm((side.0 * 10.0).round() / 10.0);
        let sheet = Area { width: tenths(media.width), height: tenths(media.height) };
        let Margins { left, top, right, bottom } = media.margins;
        Ok(Self {
            settings: Settings { area, sheet, shows_travel: job.options.flag("ShowTravel")? },
            sheet: rect(&media),
            margins: Insets::new(left.0, top.0, right.0, bottom.0),
            reach: machine.inset(-Area::EDGE.0).intersect(rect(&media)),
        })
    }

    /// The part of `reach` that lies within `margins` of the edges of `sheet`.
    pub fn window(sheet: Rect, margins: Insets, reach: Rect) -> Result<Rect, Error> {
        let window = (sheet - margins).intersect(reach);
        if margins.x_value() >= sheet.width()
            || margins.y_value() >= sheet.height()
            || window.is_zero_area()
        {
            return Err(Error::Document(
                "The margins leave no room that the pen can reach. Make page-left, page-right, page-top or page-bottom smaller.".to_owned(),
            ));
        }
        Ok(window)
    }
}

fn rect(media: &Media) -> Rect {
    Rect::new(0.0, 0.0, media.width.0, media.height.0)
}

/// Whether a quarter turn puts clearly more of `page` within `room`, corner to corner.
pub fn covers_more_turned(page: Rect, room: Rect) -> bool {
    let covered = |width: f64, height: f64| width.min(room.width()) * height.min(room.height());
    covered(page.height(), page.width()) > 1.01 * covered(page.width(), page.height())
}

fn area(job: &Job) -> Result<Area, Error> {
    match job.options.text("PlotArea").filter(|text| !text.eq_ignore_ascii_case("Auto")) {
        None => Ok(job.device.parsed(Area::DEVICE_ID_KEY).unwrap_or(Area::PUBLISHED)),
        Some(text) => text
            .parse()
            .map_err(|()| Error::option("PlotArea", text, format!("Auto, or {}", Area::EXPECTED))),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pens {
    One,
    PerColour,
    PerLayer,
}

/// How a drawing becomes strokes.
pub struct Style {
    pub scaling: Scaling,
    pub orientation: Option<Orientation>,
    pub is_centred: bool,
    pub hatches_fills: bool,
    /// Between the lines of the darkest tone.
    pub hatch_spacing: Mm,
    pub removes_hidden_lines: bool,
    pub obeys_clips: bool,
    pub letters_in_strokes: bool,
    pub pens: Pens,
    pub tolerance: Tolerance,
}

impl Style {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let is_centre =
            options.text("Position").is_some_and(|text| text.eq_ignore_ascii_case("Centre"));
        Ok(Self {
            scaling: options.scaling()?,
            orientation: options.orientation()?,
            is_centred: is_centre || options.choice("Position")? == "Center",
            hatches_fills: options.choice("Fills")? == "Hatch",
            hatch_spacing: millimetres(options, "HatchSpacing", 0.1, 20.0)?,
            removes_hidden_lines: options.choice("HiddenLines")? == "Remove",
            obeys_clips: options.choice("Clips")? == "Obey",
            letters_in_strokes: options.choice("Lettering")? == "Stroke",
            pens: match options.choice("Pens")? {
                "PerColor" => Pens::PerColour,
                "PerLayer" => Pens::PerLayer,
                _ => Pens::One,
            },
            tolerance: tolerance(options)?,
        })
    }
}

pub fn tolerance(options: &Options) -> Result<Tolerance, Error> {
    millimetres(options, "Tolerance", 0.01, 1.0).map(|mm| Tolerance(mm.0))
}

fn millimetres(options: &Options, name: &str, least: f64, most: f64) -> Result<Mm, Error> {
    let text = options.text(name).unwrap_or_default();
    let length = parse_length(text, "mm").filter(|length| (least..=most).contains(&length.0));
    length.ok_or_else(|| Error::option(name, text, format!("a length from {least}mm to {most}mm")))
}
