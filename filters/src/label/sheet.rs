//! Finds the labels on a page that was made for an office printer.

use image::GrayImage;
use kurbo::Rect;

use super::bitmap::{self, BLACK, Size, WHITE};
use super::grid;
use super::regions::Regions;
use crate::Error;
use crate::options::Options;

const OPTION: &str = "Sheet";
const MOST_IN_A_LINE: u32 = 50;
/// All lengths here are in millimetres. This is kept around a label, for its codes' quiet zones.
const BORDER: f64 = 3.0;
/// A mark no larger than this, with no more ink than it within some distance, is dirt.
const LARGEST_SPECK: f64 = 1.2;
const SPECK_DISTANCE: f64 = 4.0;
/// Browsers print one line of small type within this of the top and of the bottom.
const HEADER_ZONE: f64 = 13.0;
const TALLEST_HEADER: f64 = 4.5;
/// What fits a label at this scale is one label, however it is arranged.
const NEARLY_FITS: f64 = 0.8;
const SMALLEST_OUTLINE: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Auto,
    One,
    Grid { columns: u32, rows: u32 },
}

impl Sheet {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let value = options.text(OPTION).unwrap_or("Auto");
        let count = |text: &str| text.parse().ok().filter(|it| (1..=MOST_IN_A_LINE).contains(it));
        let sheet = match value.to_ascii_lowercase().as_str() {
            "auto" => Some(Self::Auto),
            "one" => Some(Self::One),
            grid => grid.split_once('x').and_then(|(across, down)| {
                Some(Self::Grid { columns: count(across)?, rows: count(down)? })
            }),
        };
        sheet.ok_or_else(|| Error::option(OPTION, value, "Auto, One, or COLUMNSxROWS such as 3x7"))
    }
}

/// A page at low resolution, as ink and paper.
pub struct Survey {
    ink: GrayImage,
    per_mm: f64,
}

impl Survey {
    /// What is darker than the paper by `least_contrast` is ink.
    pub fn new(mut grey: GrayImage, per_mm: f64, least_contrast: u8) -> Self {
        let mut counts = [0_u32; 256];
        grey.iter().for_each(|&value| counts[usize::from(value)] += 1);
        let paper = (224..=WHITE).max_by_key(|&it| counts[usize::from(it)]).unwrap_or(WHITE);
        grey.iter_mut().for_each(|value| *value = bitmap::dot(*value <= paper - least_contrast));
        Self { ink: grey, per_mm }
    }

    fn marks(&self) -> Vec<Rect> {
        let regions = Regions::of(&self.ink, |dot| (dot == BLACK).then_some(0)).regions;
        regions.into_iter().map(|region| region.bounds).collect()
    }

    /// Does nothing if that would leave nothing.
    fn leave_out(&mut self, parts: &[Rect]) -> bool {
        let mut rest = self.ink.clone();
        parts.iter().for_each(|&part| bitmap::fill(&mut rest, part, WHITE));
        (!parts.is_empty() && rest.contains(&BLACK)).then(|| self.ink = rest).is_some()
    }

    pub fn leave_out_specks(&mut self) {
        let largest = LARGEST_SPECK * self.per_mm;
        let is_speck = |mark: &Rect| {
            let around = || bitmap::crop(&self.ink, mark.inset(SPECK_DISTANCE * self.per_mm));
            mark.size().max_side() <= largest
                && around().iter().filter(|&&dot| dot == BLACK).count() as f64 <= largest * largest
        };
        let specks: Vec<Rect> = self.marks().into_iter().filter(is_speck).collect();
        self.leave_out(&specks);
    }

    /// Returns whether there were any.
    pub fn leave_out_headers(&mut self) -> bool {
        let (page, marks, zone) =
            (Size::of(&self.ink).rect(), self.marks(), HEADER_ZONE * self.per_mm);
        let bands = grid::merged(marks.iter().map(|mark| (mark.y0, mark.y1)), 1.0);
        let (mut edges, mut body) = (Vec::new(), None::<Rect>);
        for (index, &(top, bottom)) in bands.iter().enumerate() {
            let Some(band) = self.ink_in(Rect { y0: top, y1: bottom, ..page }) else { continue };
            let is_at_an_edge = (index == 0 && bottom <= zone)
                || (index + 1 == bands.len() && top >= page.y1 - zone);
            if is_at_an_edge && band.height() <= TALLEST_HEADER * self.per_mm {
                edges.push(band);
            } else {
                body = Some(body.map_or(band, |body| body.union(band)));
            }
        }
        // A line that is close to the rest and little wider is part of it.
        edges.retain(|band| {
            body.is_some_and(|body| !body.inflate(3.0 * zone, zone).contains_rect(*band))
        });
        self.leave_out(&edges)
    }

    /// Each label, in reading order, as shares of the page. `room` is a label's size in millimetres.
    pub fn labels(&self, sheet: Sheet, room: Size) -> Vec<Rect> {
        let page = Size::of(&self.ink).rect();
        let Some(ink) = self.ink_in(page) else { return Vec::new() };
        let size = Size(ink.width() / self.per_mm, ink.height() / self.per_mm);
        let is_one = size.scale_into(room).max(size.turned().scale_into(room)) >= NEARLY_FITS;
        let cells = match sheet {
            Sheet::Grid { columns, rows } => {
                Some(grid::stated(&self.marks(), page, self.per_mm, columns, rows))
            }
            Sheet::Auto if !is_one => {
                let marks = self.marks();
                grid::found(&marks, page, self.per_mm).or_else(|| self.outlined_cells(&marks))
            }
            Sheet::Auto | Sheet::One => None,
        };
        let label = |cell: Rect| {
            let part = self.ink_in(cell)?.inset(BORDER * self.per_mm).intersect(cell);
            Some(Rect::new(
                part.x0 / page.x1,
                part.y0 / page.y1,
                part.x1 / page.x1,
                part.y1 / page.y1,
            ))
        };
        cells.unwrap_or(vec![page]).into_iter().filter_map(label).collect()
    }

    /// The insides of outlines that touch, if all are of one size and hold all the rest of the ink.
    fn outlined_cells(&self, marks: &[Rect]) -> Option<Vec<Rect>> {
        let page = Size::of(&self.ink).rect();
        let spaces = Regions::of(&self.ink, |dot| (dot == WHITE).then_some(0)).regions;
        let mut cells: Vec<Rect> = spaces.iter().map(|space| space.bounds).collect();
        cells.retain(|it| {
            it.size().min_side() >= SMALLEST_OUTLINE * self.per_mm
                && page.inset(-1.0).contains_rect(*it)
        });
        let first = *cells.first()?;
        let is_alike = |cell: &Rect| (cell.size() - first.size()).to_vec2().hypot() <= self.per_mm;
        let is_placed = |mark: &Rect| {
            cells.iter().any(|cell| cell.contains_rect(*mark) || mark.contains_rect(*cell))
        };
        let is_a_sheet =
            cells.len() >= 4 && cells.iter().all(is_alike) && marks.iter().all(is_placed);
        is_a_sheet.then(|| cells.iter().map(|cell| cell.inset(-2.0)).collect())
    }

    fn ink_in(&self, part: Rect) -> Option<Rect> {
        Some(bitmap::ink_bounds(&bitmap::crop(&self.ink, part))? + part.round().origin().to_vec2())
    }
}
