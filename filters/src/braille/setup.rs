//! The sheet in cells and lines, from the job's options and the embosser's width.

use platen_protocol::braille::job::Settings;
use platen_protocol::braille::machine::{CELL_PITCH, CELLS_KEY, DOT_PITCH, LINE_PITCH};
use platen_protocol::units::Mm;

use super::numbers::{Edge, Numbering, Place};
use crate::options::{Options, parse_length};
use crate::{Error, Job};

const FEWEST_CELLS: usize = 4;
/// One line for each inline page number, and one that a word of full width fits.
const FEWEST_LINES_WITH_NUMBERS: usize = 3;
/// PPDs round their lengths.
const TOLERANCE: Mm = Mm(0.2);

#[derive(Clone)]
pub struct Setup {
    /// The blank cells before the text, and the lines above it.
    pub left: usize,
    pub top: usize,
    /// The text's own cells and lines.
    pub width: usize,
    pub height: usize,
    pub numbering: Numbering,
}

impl Setup {
    /// Also writes the job's header.
    pub fn new(job: &mut Job) -> Result<Self, Error> {
        Self::with(Numbering::from_options(job.options)?, job)
    }

    /// A picture can't flow around a page number, so each gets a line of its own.
    pub fn for_pictures(job: &mut Job) -> Result<Self, Error> {
        Self::with(Numbering::from_options(job.options)?.in_the_margins(), job)
    }

    fn with(numbering: Numbering, job: &mut Job) -> Result<Self, Error> {
        let options = job.options;
        let machine_cells = job.device.parsed(CELLS_KEY);
        let machine_cells: u8 =
            machine_cells.or(options.ppd().device_id().parsed(CELLS_KEY)).unwrap_or_default();
        let sheet = Sheet::new(options, machine_cells.into())?;
        // As in cups-filters, a number's own line is one of the margin's.
        let margin = |name, edge| {
            Ok::<_, Error>(count(options, name)?.max(numbering.has(Place::Margin(edge)).into()))
        };
        let left = sheet.left + count(options, "LeftMargin")?;
        let top = sheet.top + margin("TopMargin", Edge::Top)?;
        let width = sheet.right.saturating_sub(left + count(options, "RightMargin")?);
        let height = sheet.bottom.saturating_sub(top + margin("BottomMargin", Edge::Bottom)?);
        let has_inline = [Edge::Top, Edge::Bottom].iter().any(|e| numbering.has(Place::Inline(*e)));
        if width < FEWEST_CELLS || height < if has_inline { FEWEST_LINES_WITH_NUMBERS } else { 1 } {
            return Err(Error::Document(format!(
                "The sheet and its margins leave {width} cells by {height} lines, which is too little. Make LeftMargin, RightMargin, TopMargin or BottomMargin smaller, or media larger."
            )));
        }
        let settings = Settings {
            machine_cells: machine_cells.into(),
            sheet_cells: sheet.cells,
            sheet_lines: sheet.lines,
            is_mirrored: options
                .flag(options.given("mirror").map_or("MirrorPrint", |_| "mirror"))?,
        };
        settings.write(&mut job.header);
        Ok(Self { left, top, width, height, numbering })
    }
}

/// A number of cells or lines.
pub fn count(options: &Options, name: &str) -> Result<usize, Error> {
    Ok(options.number(name, 0..=40)?.unwrap_or(0))
}

/// A yes-or-no option that is on for queues whose PPD is older than it.
pub fn is_on(options: &Options, name: &str) -> Result<bool, Error> {
    Ok(options.text(name).is_none() || options.flag(name)?)
}

/// The medium in whole cells and lines, counted from the machine's first dot.
struct Sheet {
    cells: usize,
    lines: usize,
    /// The first cell and line within the medium's margins, and the first past them.
    left: usize,
    top: usize,
    right: usize,
    bottom: usize,
}

impl Sheet {
    fn new(options: &Options, machine_cells: usize) -> Result<Self, Error> {
        let media = options.media()?;
        // The first dot is taken to be at the PPD's own margin, from the left and from the top.
        let hardware = options.ppd().attribute("HWMargins").and_then(|text| text.split(' ').next());
        let origin = hardware.and_then(|points| parse_length(points, "pt")).unwrap_or_default();
        let skipped =
            |margin: Mm, pitch: Mm| ((margin - origin - TOLERANCE).0 / pitch.0).ceil() as usize;
        let fitting =
            |end: Mm, pitch: Mm| (((end - origin + TOLERANCE).0 + pitch.0) / pitch.0) as usize;
        let cells_before = |end: Mm| fitting(end - DOT_PITCH, CELL_PITCH).min(machine_cells);
        let last_line_top = media.height - media.margins.bottom - DOT_PITCH - DOT_PITCH;
        let most_lines = options.number("LinesPerPage", 1..=200)?.unwrap_or(1);
        let bottom = fitting(last_line_top, LINE_PITCH).min(most_lines);
        let cells = cells_before(media.width - origin);
        Ok(Self {
            cells,
            lines: ((media.height.0 / LINE_PITCH.0).round() as usize).max(bottom),
            left: skipped(media.margins.left, CELL_PITCH),
            top: skipped(media.margins.top, LINE_PITCH),
            right: cells_before(media.width - media.margins.right).min(cells),
            bottom,
        })
    }
}
