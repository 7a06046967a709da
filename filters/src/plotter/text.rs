//! Plain text, in lines and columns.

use kurbo::{Affine, Insets, Point, Rect};
use platen_documents::Document;
use platen_documents::text::{self, Cell, Item};
use platen_protocol::units::Mm;
use unicode_normalization::char::is_combining_mark;

use super::font::{ASCENT, CELL_WIDTH, DESCENT, Font};
use super::frame::Frame;
use super::placement::turn;
use super::plan::Stroke;
use super::region::Scissors;
use super::setup::Bed;
use crate::options::{Options, Orientation};
use crate::wrap::Paragraphs;
use crate::{Error, Job};

/// A full sheet takes the machine some hours.
const MOST_SHEETS: usize = 100;
const MOST_NAMED: usize = 12;
/// Below the baseline, in the font's units.
const UNDERLINE: f64 = 4.0;

type Lines = Vec<Vec<Cell>>;

/// Calls `visit` with the number and the strokes of each sheet that the job wants.
pub fn write(
    document: &mut Document,
    bed: &Bed,
    job: &mut Job,
    mut visit: impl FnMut(u32, Vec<Stroke>, &mut Job) -> Result<(), Error>,
) -> Result<(), Error> {
    let grid = Grid::new(bed, job.options)?;
    let mut font = Font::default();
    for (number, lines) in paginate(document, &grid, job)? {
        // Stacked accents can rise above the first line, and so out of reach.
        let mut frame =
            Frame::new(bed.sheet.inflate(bed.sheet.width(), bed.sheet.height()), bed.reach);
        let strokes = frame.trim(grid.set(&lines, &mut font), &Scissors::default())?;
        frame.report(false, job)?;
        visit(number, strokes, job)?;
    }
    if !font.missing.is_empty() {
        let named =
            font.missing.iter().take(MOST_NAMED).map(|&c| format!("{c} (U+{:04X})", u32::from(c)));
        let more = if font.missing.len() > MOST_NAMED { " and more" } else { "" };
        job.warn(format!(
            "The plotter's font lacks {}{more}. Similar letters or a box are drawn instead; print a PDF to get the real shapes.",
            named.collect::<Vec<_>>().join(", ")
        ));
    }
    Ok(())
}

fn paginate(
    document: &mut Document,
    grid: &Grid,
    job: &mut Job,
) -> Result<Vec<(u32, Lines)>, Error> {
    let (mut sheets, mut sheet, mut number) = (Vec::new(), Lines::new(), 0);
    let lines = text::lines(document, job)?;
    let mut end_sheet = |sheet: &mut Lines| {
        number += 1;
        sheets.extend(Some((number, std::mem::take(sheet))).filter(|_| job.wants(number)));
        if sheets.len() > MOST_SHEETS {
            return Err(Error::Limit(format!(
                "The text fills more than {MOST_SHEETS} sheets. Print it in parts with page-ranges."
            )));
        }
        Ok(())
    };
    for item in lines {
        let Item::Line(cells) = item? else {
            end_sheet(&mut sheet)?;
            continue;
        };
        for line in Paragraphs::measure(&[cells], |_| 1.0).wrap(grid.columns as f64) {
            if sheet.len() == grid.rows {
                end_sheet(&mut sheet)?;
            }
            sheet.push(line.to_vec());
        }
    }
    if !sheet.is_empty() {
        end_sheet(&mut sheet)?;
    }
    Ok(sheets)
}

struct Grid {
    columns: usize,
    rows: usize,
    /// In the font's units.
    line_height: f64,
    /// From the font's units, with the origin at the first cell's top left corner.
    to_sheet: Affine,
}

impl Grid {
    fn new(bed: &Bed, options: &Options) -> Result<Self, Error> {
        let (page, orientation) = reading_position(bed.sheet, options.orientation()?);
        let turned = turn(page, orientation);
        let reach = turned.inverse().transform_rect_bbox(bed.reach);
        let window = Bed::window(page, margins(options)?, reach)?;
        let pitch = |name, range| {
            Ok::<_, Error>(Mm::from_inches(1.0 / options.number(name, range)?.unwrap_or(1.0)).0)
        };
        let (across, down) = (pitch("cpi", 0.5..=20.0)?, pitch("lpi", 0.25..=12.0)?);
        // Letters keep their shape unless the lines are too close for that.
        let unit = across / CELL_WIDTH;
        let unit_down = unit.min(down / (ASCENT + DESCENT));
        let below_first = window.height() - (ASCENT + DESCENT) * unit_down;
        if window.width() < across || below_first < 0.0 {
            return Err(Error::Document(
                "Not one letter fits within the margins. Raise cpi and lpi, or use a larger sheet."
                    .to_owned(),
            ));
        }
        let scale = Affine::scale_non_uniform(unit, unit_down);
        Ok(Self {
            columns: (window.width() / across) as usize,
            rows: 1 + (below_first / down) as usize,
            line_height: down / unit_down,
            to_sheet: turned * scale.then_translate(window.origin().to_vec2()),
        })
    }

    fn set(&self, lines: &Lines, font: &mut Font) -> Vec<Stroke> {
        let underline = [-0.5, 0.5].map(|side| Point::new(side * CELL_WIDTH, UNDERLINE)).to_vec();
        let mut strokes = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let clusters = line.chunk_by(|_, next| is_combining_mark(next.character));
            for (column, cluster) in clusters.enumerate() {
                let x = (column as f64 + 0.5) * CELL_WIDTH;
                let place =
                    self.to_sheet.pre_translate((x, ASCENT + row as f64 * self.line_height).into());
                let placed = |stroke: &Stroke| stroke.iter().map(|&point| place * point).collect();
                let letter = cluster.iter().map(|cell| cell.character).collect();
                let overstrikes = cluster.iter().filter_map(|cell| cell.over.map(String::from));
                for glyph in [letter].into_iter().chain(overstrikes) {
                    strokes.extend(font.glyph(glyph).iter().map(placed));
                }
                strokes.extend(cluster[0].style.underline.then(|| placed(&underline)));
            }
        }
        strokes
    }
}

/// The sheet as its reader holds it, and the turn that lays it on the machine. For text, portrait
/// means a tall page however the sheet lies.
fn reading_position(sheet: Rect, asked: Option<Orientation>) -> (Rect, Orientation) {
    use Orientation::*;
    let is_wide = sheet.width() > sheet.height();
    let turn = match asked {
        None => Portrait,
        Some(asked) if !is_wide => asked,
        Some(Portrait) => Landscape,
        Some(Landscape) => Portrait,
        Some(ReversePortrait) => ReverseLandscape,
        Some(ReverseLandscape) => ReversePortrait,
    };
    let sideways = Rect::new(0.0, 0.0, sheet.height(), sheet.width());
    (if matches!(turn, Landscape | ReverseLandscape) { sideways } else { sheet }, turn)
}

fn margins(options: &Options) -> Result<Insets, Error> {
    let usual = options.length("TextMargin")?;
    let side = |name| Ok::<_, Error>(options.length(name)?.or(usual).unwrap_or_default().0);
    Ok(Insets::new(
        side("page-left")?,
        side("page-top")?,
        side("page-right")?,
        side("page-bottom")?,
    ))
}
