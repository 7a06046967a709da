//! Text, lettered in lines and columns.

use kurbo::{Affine, Insets, Point, Rect};
use platen_documents::Document;
use platen_documents::prose::Script;
use platen_protocol::units::Mm;

use super::font::{ASCENT, CELL_WIDTH, DESCENT, Font};
use super::frame::Frame;
use super::losses::Losses;
use super::pages::{self, Line};
use super::placement::turn;
use super::plan::Stroke;
use super::region::Scissors;
use super::setup::Bed;
use crate::options::{Options, Orientation};
use crate::wrap::Token;
use crate::{Error, Job};

const MOST_NAMED: usize = 12;
/// Below the baseline, in the font's units.
const UNDERLINE: f64 = 4.0;
const STRIKE_OUT: f64 = -7.0;
const RULE: f64 = -9.0;
/// A bold letter is drawn twice, this far apart.
const BOLD_OFFSET: (f64, f64) = (1.5, 0.0);
const ITALIC_SLANT: f64 = -0.25;
const SCRIPT_SCALE: f64 = 0.65;

/// Calls `visit` with the number and the strokes of each sheet that the job wants.
pub fn write(
    document: &mut Document,
    bed: &Bed,
    job: &mut Job,
    mut visit: impl FnMut(u32, Vec<Stroke>, &mut Job) -> Result<(), Error>,
) -> Result<(), Error> {
    let grid = Grid::new(bed, job.options)?;
    let mut font = Font::default();
    for (number, lines) in pages::read(document, grid.columns, grid.rows, job)? {
        // Stacked accents can rise above the first line, and so out of reach.
        let (frame, mut losses) = (Frame { page: None, window: bed.reach }, Losses::default());
        let strokes = frame.trim(grid.set(&lines, &mut font), &Scissors::default(), &mut losses)?;
        losses.keep(&strokes);
        losses.report(bed.reach.size(), job)?;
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

struct Grid {
    columns: i32,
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
            columns: (window.width() / across) as i32,
            rows: 1 + (below_first / down) as usize,
            line_height: down / unit_down,
            to_sheet: turned * scale.then_translate(window.origin().to_vec2()),
        })
    }

    fn set(&self, lines: &[Line], font: &mut Font) -> Vec<Stroke> {
        let mut strokes = Vec::new();
        for (row, line) in lines.iter().enumerate() {
            let at = |column: i32| {
                let x = (f64::from(column) + 0.5) * CELL_WIDTH;
                self.to_sheet.pre_translate((x, ASCENT + row as f64 * self.line_height).into())
            };
            match line {
                Line::Rule { left, right } => strokes.push(level(at(*left), right - left, RULE)),
                Line::Text(pieces) => {
                    for piece in pieces {
                        let clusters = piece.tokens.chunk_by(|_, next| next.width == 0);
                        for (column, cluster) in (piece.start()..).zip(clusters) {
                            strokes.extend(letter(cluster, at(column), font));
                        }
                    }
                }
            }
        }
        strokes
    }
}

/// A character and its accents, in the cell whose baseline has its middle at `cell`'s origin.
fn letter(cluster: &[Token], cell: Affine, font: &mut Font) -> Vec<Stroke> {
    let style = cluster[0].letter.style;
    let place =
        cell * match style.script {
            Script::Normal => Affine::IDENTITY,
            Script::Super => Affine::scale(SCRIPT_SCALE).then_translate((0.0, -10.0).into()),
            Script::Sub => Affine::scale(SCRIPT_SCALE).then_translate((0.0, 5.0).into()),
        } * Affine::skew(if style.is_italic { ITALIC_SLANT } else { 0.0 }, 0.0);
    let places = [Some(place), style.is_bold.then(|| place.pre_translate(BOLD_OFFSET.into()))];
    let overstrikes = cluster.iter().filter_map(|token| token.letter.over.map(String::from));
    let mut strokes = Vec::new();
    for glyph in [cluster.iter().map(|token| token.letter.character).collect()]
        .into_iter()
        .chain(overstrikes)
    {
        let glyph = font.glyph(glyph);
        for place in places.into_iter().flatten() {
            strokes.extend(
                glyph
                    .iter()
                    .map(|stroke| stroke.iter().map(|&point| place * point).collect::<Stroke>()),
            );
        }
    }
    strokes.extend(style.is_underlined.then(|| level(cell, 1, UNDERLINE)));
    strokes.extend(style.is_struck_out.then(|| level(cell, 1, STRIKE_OUT)));
    strokes
}

/// A line through so many cells, from `first` on.
fn level(first: Affine, cells: i32, y: f64) -> Stroke {
    [-0.5, f64::from(cells) - 0.5].map(|x| first * Point::new(x * CELL_WIDTH, y)).to_vec()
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
