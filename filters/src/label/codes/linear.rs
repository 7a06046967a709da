//! Finds barcodes that lie across or down a picture, in any two colours.

use image::GrayImage;
use kurbo::Rect;
use rxing::BarcodeFormat;

use super::bars;
use super::code::{Code, Reading};
use crate::label::bitmap::{self, WHITE};

/// The steps in grey that count as edges: first those above a JPEG's ringing, then pale ones too.
const CONTRASTS: [u8; 2] = [64, 20];
/// In pixels: the most between the lines that are scanned, and how far an edge may lean in that.
const MOST_STEP: usize = 8;
const MOST_LEAN: f64 = 1.2;
const FEWEST_EDGES: usize = 24;
/// In modules: the widest bar or space of most symbologies, and of any.
const USUAL_WIDEST: f64 = 4.7;
const WIDEST: f64 = 14.0;
const SHORTEST_BARS: f64 = 4.0;

#[derive(Clone, Copy)]
struct Edge {
    at: f64,
    darkens: bool,
    level: u8,
}

struct Scanner<'a> {
    grey: &'a GrayImage,
    /// Whether the lines are columns. Places are then mirrored about the diagonal until the end.
    is_sideways: bool,
    line: usize,
    codes: Vec<Code>,
}

pub fn find(grey: &GrayImage) -> Vec<Code> {
    [false, true].into_iter().flat_map(|is_sideways| find_along(grey, is_sideways)).collect()
}

fn find_along(grey: &GrayImage, is_sideways: bool) -> Vec<Code> {
    let mut scanner = Scanner { grey, is_sideways, line: 0, codes: Vec::new() };
    let count = scanner.size().1;
    let step = (count / 12).clamp(1, MOST_STEP);
    let mut before: [Vec<Edge>; 2] = Default::default();
    for line in (0..count).step_by(step) {
        scanner.line = line;
        let values = scanner.values(line);
        let now = CONTRASTS.map(|contrast| edges(&values, contrast));
        let different = if now[0].len() == now[1].len() { 1 } else { 2 };
        for (edges, before) in now.iter().zip(&before).take(different) {
            // Bars go straight on from line to line, where letters don't.
            let goes_on = |edge: &Edge| {
                let near = &before[before.partition_point(|it| it.at < edge.at - MOST_LEAN)..];
                let mut near = near.iter().take_while(|it| it.at <= edge.at + MOST_LEAN);
                near.any(|it| it.darkens == edge.darkens)
            };
            edges.split(|edge| !goes_on(edge)).for_each(|group| _ = scanner.search(group));
        }
        before = now;
    }
    let mirrored = |code: Code| {
        let Rect { x0, y0, x1, y1 } = code.place;
        let modules = GrayImage::from_raw(1, code.modules.width(), code.modules.to_vec());
        Code { modules: modules.unwrap_or_default(), place: Rect::new(y0, x0, y1, x1), ..code }
    };
    scanner.codes.into_iter().map(|code| if is_sideways { mirrored(code) } else { code }).collect()
}

impl Scanner<'_> {
    /// The length of a line, and how many there are.
    fn size(&self) -> (usize, usize) {
        let (width, height) = (self.grey.width() as usize, self.grey.height() as usize);
        if self.is_sideways { (height, width) } else { (width, height) }
    }

    /// With a white pixel at each end, for bars that touch the picture's edge.
    fn values(&self, line: usize) -> Vec<u8> {
        let (pixels, width) = (self.grey.as_raw(), self.grey.width() as usize);
        let mut values = vec![WHITE];
        match self.is_sideways {
            true => values.extend(pixels[line..].iter().step_by(width)),
            false => values.extend_from_slice(&pixels[line * width..][..width]),
        }
        values.push(WHITE);
        values
    }

    /// Whether there is a code among these edges. Frames and other codes stand off by a wide gap.
    fn search(&mut self, edges: &[Edge]) -> bool {
        if edges.len() < FEWEST_EDGES {
            return false;
        }
        let (first, last, line) = (edges[0].at, edges[edges.len() - 1].at, self.line as f64);
        let crossing = Rect::new(first + 2.0, line, last - 2.0, line);
        if self.codes.iter().any(|known| known.place.inflate(0.0, 2.0).contains_rect(crossing)) {
            return true;
        }
        let widths = widths(edges);
        let narrow = bars::narrow(widths.iter().copied());
        let widest =
            (0..widths.len()).max_by(|&a, &b| widths[a].total_cmp(&widths[b])).unwrap_or(0);
        let has_add_on = |it: &Reading| is_retail(it.format) && !it.hidden.is_empty();
        if bars::could_have_add_on(&widths)
            && let Some(reading) = bars::read(&widths).filter(has_add_on)
        {
            return self.add(edges, reading);
        }
        if widths[widest] > USUAL_WIDEST * narrow {
            let (before, after) = edges.split_at(widest + 1);
            if self.search(before) | self.search(after) {
                return true;
            }
        }
        // An edge of something else may come before the first bar, and one after the last.
        let whole = if edges.len().is_multiple_of(2) {
            [edges, &edges[1..edges.len() - 1]]
        } else {
            [&edges[1..], &edges[..edges.len() - 1]]
        };
        widths[widest] < WIDEST * narrow
            && whole.into_iter().any(|edges| {
                bars::read(&self::widths(edges)).is_some_and(|reading| self.add(edges, reading))
            })
    }

    fn add(&mut self, edges: &[Edge], reading: Reading) -> bool {
        let widths = bars::in_modules(&widths(edges), &reading);
        let modules = widths.iter().enumerate();
        let modules: Vec<u8> =
            modules.flat_map(|(index, &width)| vec![bitmap::dot(index % 2 == 0); width]).collect();
        let modules = GrayImage::from_raw(modules.len() as u32, 1, modules).unwrap_or_default();
        let [(top, top_lean), (bottom, bottom_lean)] =
            [-1.0, 1.0].map(|way| self.follow(edges, way));
        let left = edges[0].at + top_lean.min(bottom_lean).min(0.0);
        let right = edges[edges.len() - 1].at + top_lean.max(bottom_lean).max(0.0);
        let code = Code { reading, modules, place: Rect::new(left, top, right, bottom + 1.0) };
        let is_tall = code.place.height() >= SHORTEST_BARS * code.module();
        if is_tall {
            self.codes.retain(|known| {
                known.reading.text != code.reading.text || !known.place.overlaps(code.place)
            });
            self.codes.push(code);
        }
        is_tall
    }

    /// The last line that the bars reach in one direction, and how far they have leant by then.
    fn follow(&self, edges: &[Edge], way: f64) -> (f64, f64) {
        let misses = |line: f64, lean: f64| {
            let is_missed = |pair: &&[Edge]| {
                let at = pair[0].at.midpoint(pair[1].at) + lean;
                let (x, y) = if self.is_sideways { (line, at) } else { (at, line) };
                let value = bitmap::pixel(self.grey, x, y);
                value.is_none_or(|value| (value <= pair[0].level) != pair[0].darkens)
            };
            edges.windows(2).filter(is_missed).count()
        };
        let (mut line, mut lean) = (self.line as f64, 0.0);
        loop {
            let mut best = (misses(line + way, lean), lean);
            if best.0 > 0 {
                let others = [lean - 1.0, lean + 1.0].map(|lean| (misses(line + way, lean), lean));
                best = others.into_iter().fold(best, |a, b| if b.0 < a.0 { b } else { a });
            }
            if best.0 * 8 > edges.len() {
                return (line, lean);
            }
            (line, lean) = (line + way, best.1);
        }
    }
}

fn is_retail(format: BarcodeFormat) -> bool {
    use BarcodeFormat::*;
    matches!(format, EAN_13 | EAN_8 | UPC_A | UPC_E)
}

fn widths(edges: &[Edge]) -> Vec<f64> {
    edges.windows(2).map(|pair| pair[1].at - pair[0].at).collect()
}

/// Each edge lies, to a fraction of a pixel, halfway between the peak and the trough beside it.
fn edges(values: &[u8], contrast: u8) -> Vec<Edge> {
    let turns = turning_points(values, contrast);
    let edge = |index: usize| {
        let darkens = index.is_multiple_of(2);
        let (peak, trough) = if darkens { (index, index + 1) } else { (index + 1, index) };
        let (light, dark) = (values[turns[peak]], values[turns[trough]]);
        // Beside the first bar the peak is the paper, which may be lighter than the code's ground.
        let ground = (2 * trough).checked_sub(peak).and_then(|beyond| turns.get(beyond));
        let ground = ground.map(|&at| values[at]).filter(|it| it - dark < (light - dark) / 3 * 2);
        let level = dark.midpoint(ground.unwrap_or(light));
        let outwards = |at: usize| if darkens { at - 1 } else { at + 1 };
        let mut inside = turns[trough];
        while values[outwards(inside)] <= level {
            inside = outwards(inside);
        }
        let share = (f64::from(level - values[inside]) + 0.5)
            / f64::from(values[outwards(inside)] - values[inside]);
        Edge { at: inside as f64 - 0.5 + if darkens { -share } else { share }, darkens, level }
    };
    (0..turns.len() - 1).map(edge).collect()
}

/// The places of the peaks and the troughs, in turn, beginning with a peak.
fn turning_points(values: &[u8], contrast: u8) -> Vec<usize> {
    let (mut turns, mut best, mut seeks_a_peak) = (Vec::new(), 0, true);
    let mut at = 0;
    while at < values.len() {
        let (value, extreme) = (values[at], values[best]);
        if value == extreme || (value > extreme) == seeks_a_peak {
            best = at;
        } else if value.abs_diff(extreme) >= contrast {
            turns.push(best);
            (best, seeks_a_peak) = (at, !seeks_a_peak);
        }
        at += 1;
    }
    turns.push(best);
    turns
}
