//! Pictures as raised dots.
//!
//! The machine's dots are not evenly spaced: there are gaps between cells and between lines. Each
//! dot stands for the part of the picture nearest to it, so that a circle comes out round.

use std::ops::Range;

use image::{GrayImage, imageops};
use platen_documents::Document;
use platen_documents::artwork::{self, Artwork};
use platen_protocol::braille::Cell;
use platen_protocol::braille::job::Line;
use platen_protocol::braille::machine::{CELL_PITCH, DOT_PITCH, LINE_PITCH};
use platen_protocol::units::Mm;

use super::canny::Canny;
use super::setup::Setup;
use super::sheets::{Counting, Sheets};
use crate::options::{Options, Orientation, Scaling};
use crate::{Error, Job};

const PIXELS_PER_MM: f64 = 4.0;
/// A line must run this far through a dot's part of the picture to raise it.
const SHORTEST_STROKE: Mm = Mm(2.0);
/// A drawing has at most this share of its pixels between ink and paper.
const MOST_HALFTONES: f64 = 0.04;
/// Grey levels that differ by less than this are one tone.
const SAME_TONE: u8 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Outlines for drawings, and Canny for the rest.
    Auto,
    Solid,
    Outline,
    Canny,
}

/// Rows of dots.
type Dots = Vec<Vec<bool>>;

pub fn emboss(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::for_pictures(job)?;
    let across = Axis::new(setup.width, CELL_PITCH, 2);
    let down = Axis::new(setup.height, LINE_PITCH, Cell::ROWS);
    let mut sheets = Sheets::new(setup, Counting::PrintPages, job.options)?;
    artwork::each_page(document, job, |number, artwork, job| {
        let picture = place(artwork, across.pixels(), down.pixels(), job)?;
        let dots = raise(&picture, &across, &down, job.options)?;
        if !dots.iter().flatten().any(|&dot| dot) {
            job.warn(format!(
                "Page {number} has nothing that can be felt. Try -o Edge=None or -o Negate=True."
            ));
        }
        sheets.begin_sheet_of(number)?;
        dots.chunks(Cell::ROWS).try_for_each(|rows| sheets.add_row(line(rows)))?;
        sheets.deliver(job)
    })?;
    sheets.finish(job)
}

/// The pixels that each dot stands for, along one side of the sheet.
struct Axis(Vec<Range<usize>>);

impl Axis {
    fn new(cells: usize, pitch: Mm, dots_a_cell: usize) -> Self {
        let centre = |dot: usize| {
            (dot / dots_a_cell) as f64 * pitch.0 + ((dot % dots_a_cell) as f64 + 0.5) * DOT_PITCH.0
        };
        let count = cells * dots_a_cell;
        let start = |dot| match dot {
            0 => 0,
            _ if dot == count => pixels(Mm(centre(dot - 1) + DOT_PITCH.0 / 2.0)),
            _ => pixels(Mm(centre(dot - 1).midpoint(centre(dot)))),
        };
        Self((0..count).map(|dot| start(dot)..start(dot + 1)).collect())
    }

    fn pixels(&self) -> u32 {
        self.0.last().map_or(0, |last| last.end as u32)
    }

    /// The parts that lie on a picture of this many pixels.
    fn within(&self, length: u32) -> impl Iterator<Item = Range<usize>> {
        let length = length as usize;
        self.0
            .iter()
            .filter(move |part| part.start < length)
            .map(move |part| part.start..part.end.min(length))
    }
}

fn pixels(length: Mm) -> usize {
    (length.0 * PIXELS_PER_MM).round() as usize
}

/// The artwork turned and scaled, and no larger than the sheet.
fn place(
    artwork: Artwork,
    room_across: u32,
    room_down: u32,
    job: &mut Job,
) -> Result<GrayImage, Error> {
    let (Mm(width), Mm(height)) = artwork.size();
    let is_askew = (width > height) != (room_across > room_down);
    let turns = quarter_turns(job.options, is_askew)?;
    let (across, down) = if turns % 2 == 1 { (height, width) } else { (width, height) };
    let (by_width, by_height) = (f64::from(room_across) / across, f64::from(room_down) / down);
    let scale = match job.options.scaling()? {
        Scaling::Auto | Scaling::Fit => by_width.min(by_height),
        Scaling::AutoFit => by_width.min(by_height).min(PIXELS_PER_MM),
        Scaling::Fill => by_width.max(by_height),
        Scaling::None => PIXELS_PER_MM,
    };
    let picture =
        artwork.render((width * scale).round() as u32, (height * scale).round() as u32)?;
    let picture = (0..turns).fold(picture, |picture, _| imageops::rotate90(&picture));
    let (spare_across, spare_down) =
        (picture.width().saturating_sub(room_across), picture.height().saturating_sub(room_down));
    if spare_across + spare_down > 0 {
        job.warn("The picture is larger than the sheet, so only its middle is embossed. Use -o print-scaling=fit for all of it.");
    }
    Ok(imageops::crop_imm(&picture, spare_across / 2, spare_down / 2, room_across, room_down)
        .to_image())
}

/// Clockwise. `is_askew` says that the picture would fit better on its side.
fn quarter_turns(options: &Options, is_askew: bool) -> Result<u8, Error> {
    let to_fit = u8::from(is_askew);
    let angles =
        [("0", 0), ("90", 1), ("180", 2), ("270", 3), ("90>", to_fit), ("270>", 3 * to_fit)];
    let rotate = options.keyword("Rotate", &angles)?.unwrap_or(0);
    Ok(match options.orientation()? {
        None | Some(Orientation::Portrait) => rotate,
        Some(Orientation::ReverseLandscape) => 1,
        Some(Orientation::ReversePortrait) => 2,
        Some(Orientation::Landscape) => 3,
    })
}

fn raise(
    picture: &GrayImage,
    across: &Axis,
    down: &Axis,
    options: &Options,
) -> Result<Dots, Error> {
    let styles = [
        ("Auto", Style::Auto),
        ("None", Style::Solid),
        ("Edge", Style::Outline),
        ("Canny", Style::Canny),
    ];
    let style = match options.keyword("Edge", &styles)?.unwrap_or(Style::Auto) {
        Style::Auto if is_drawing(picture) => Style::Outline,
        Style::Auto => Style::Canny,
        chosen => chosen,
    };
    let marked = match style {
        Style::Canny => Canny::from_options(options)?.edges(picture, pixels(DOT_PITCH) as f32),
        // Outlines take in fine and pale lines too.
        Style::Outline => ink(picture, 0.25),
        _ => ink(picture, 0.5),
    };
    let width = picture.width() as usize;
    let is_raised = |columns: Range<usize>, rows: Range<usize>| {
        let part = rows.flat_map(|y| &marked[y * width..][columns.clone()]);
        part.filter(|&&is_marked| is_marked).count() >= pixels(SHORTEST_STROKE)
    };
    let row = |rows: Range<usize>| {
        across.within(picture.width()).map(|columns| is_raised(columns, rows.clone())).collect()
    };
    let dots: Dots = down.within(picture.height()).map(row).collect();
    let mut dots = if style == Style::Outline { outline(&dots) } else { dots };
    let is_negated = options.flag("Negate")?;
    dots.iter_mut().flatten().for_each(|dot| *dot ^= is_negated);
    Ok(dots)
}

/// The darkest and the lightest grey.
fn extremes(picture: &GrayImage) -> (u8, u8) {
    picture.iter().fold((u8::MAX, 0), |(dark, light), &grey| (dark.min(grey), light.max(grey)))
}

/// Whether each pixel is at least this `share` of the way from the lightest grey to the darkest.
/// A picture of one tone is all ink or none.
fn ink(picture: &GrayImage, share: f32) -> Vec<bool> {
    let (dark, light) = extremes(picture);
    let palest = match light - dark {
        ..SAME_TONE => u8::MAX / 2,
        range => light - (f32::from(range) * share) as u8,
    };
    picture.iter().map(|&grey| grey <= palest).collect()
}

/// Whether it is ink of one tone on lighter paper, which shows along most of its top edge.
fn is_drawing(picture: &GrayImage) -> bool {
    let (dark, light) = extremes(picture);
    let is_halftone = |grey: &&u8| **grey - dark >= SAME_TONE && light - **grey >= SAME_TONE;
    let halftones = picture.iter().filter(is_halftone).count();
    let top_row = &picture.as_raw()[..picture.width() as usize];
    let paper_on_top = top_row.iter().filter(|&&grey| light - grey < SAME_TONE).count();
    halftones as f64 <= MOST_HALFTONES * picture.len() as f64 && paper_on_top * 2 >= top_row.len()
}

/// The raised dots that have a flat neighbour.
fn outline(dots: &Dots) -> Dots {
    let at = |x: usize, y: usize| dots.get(y).and_then(|row| row.get(x)) == Some(&true);
    let is_inside = |x: usize, y: usize| {
        at(x.wrapping_sub(1), y) && at(x + 1, y) && at(x, y.wrapping_sub(1)) && at(x, y + 1)
    };
    let row = |y: usize| (0..dots[y].len()).map(|x| at(x, y) && !is_inside(x, y)).collect();
    (0..dots.len()).map(row).collect()
}

/// A line of cells from up to three rows of dots.
fn line(rows: &[Vec<bool>]) -> Line {
    let cell = |index: usize| {
        Cell::from_dots(|row, column| {
            rows.get(row).and_then(|dots| dots.get(index * 2 + column)) == Some(&true)
        })
    };
    Line { cells: (0..rows[0].len().div_ceil(2)).map(cell).collect(), captions: Vec::new() }
}
