//! Makes flat colours solid. An area of one colour is black if it is darker than what it bears or
//! borders, and whatever stands out from an area is the opposite of it.

use image::GrayImage;
use kurbo::{Point, Rect};

use super::bitmap::{self, WHITE};
use super::regions::Regions;
use super::tones::{REACH, SAME_COLOUR, Tones};

/// In pixels. Anything smaller is a mark on another area.
const SMALLEST_AREA: u32 = 24;
const LEAST_CONTRAST: u8 = SAME_COLOUR + 2;
/// What is this many times fainter than an edge within so many pixels is a JPEG's ringing.
const RINGING_RATIO: u8 = 6;
const RINGING_REACH: usize = 4;
/// Smoothing lets up to this share of the paper through the seams between dark shapes.
const SEAM: f64 = 0.36;
/// An area that is paler than this and thicker than so many millimetres is shading, not ink.
const PALE: u8 = 170;
const THICKEST_PALE_STROKE: f64 = 4.0;
const NO_AREA: u32 = u32::MAX;

struct Area {
    colour: u8,
    bounds: Rect,
    is_black: bool,
}

pub struct FlatColours<'a> {
    tones: &'a Tones<'a>,
    areas: Vec<Area>,
    /// For each pixel, the area that it is in or nearest to.
    owners: Vec<u32>,
    /// The pixels that are in no area: edges, and thin marks.
    loose: Vec<usize>,
}

/// The contrast with darker and with lighter things, summed along an area's edges.
#[derive(Clone, Copy, Default)]
struct Contrasts {
    darker: u64,
    lighter: u64,
    edge_pixels: u32,
}

impl<'a> FlatColours<'a> {
    pub fn of(tones: &'a Tones<'a>, dots_per_mm: f64) -> Self {
        let classes: [u8; 256] = std::array::from_fn(|grey| {
            tones.colour_near(grey as u8, SAME_COLOUR).unwrap_or(u8::MAX)
        });
        let mut classed = tones.grey.clone();
        for (value, &is_flat) in classed.iter_mut().zip(&tones.is_flat) {
            *value = if is_flat { classes[usize::from(*value)] } else { u8::MAX };
        }
        let Regions { regions, runs } = Regions::of(&classed, |it| (it != u8::MAX).then_some(it));
        let mut owners = vec![NO_AREA; classed.len()];
        let (mut loose, mut end) = (Vec::new(), 0);
        for (run, index) in runs.into_iter().filter(|run| regions[run.1].area >= SMALLEST_AREA) {
            loose.extend(end..run.start);
            end = run.end;
            owners[run].fill(index as u32);
        }
        loose.extend(end..owners.len());
        let areas = regions.iter().map(|region| Area {
            colour: tones.colours[usize::from(region.class)],
            bounds: region.bounds,
            is_black: false,
        });
        let mut flat = Self { tones, areas: areas.collect(), owners, loose };
        flat.give_loose_pixels_owners();
        let contrasts = flat.contrasts();
        for ((area, region), [all, inner]) in flat.areas.iter_mut().zip(regions).zip(contrasts) {
            let thickness = 2.0 * f64::from(region.area) / f64::from(all.edge_pixels.max(1));
            let is_shading = area.colour > PALE && thickness > THICKEST_PALE_STROKE * dots_per_mm;
            // What an area bears counts before what borders it.
            let judged = [inner, all].into_iter().find(|it| it.darker != it.lighter);
            area.is_black = match (area.colour, judged) {
                (bitmap::BLACK | WHITE, _) | (_, None) => area.colour < 128,
                _ if is_shading && inner.lighter == 0 => false,
                (_, Some(judged)) => judged.lighter > judged.darker,
            };
        }
        flat
    }

    /// Whether a pixel is in an area that reaches outside `frame`.
    pub fn is_ground_beyond(&self, at: usize, frame: Rect) -> bool {
        let area = &self.areas[self.owners[at] as usize];
        self.tones.is_flat[at]
            && self.tones.grey.as_raw()[at].abs_diff(area.colour) <= SAME_COLOUR / 4
            && !frame.inset(2.0).contains_rect(area.bounds)
    }

    pub fn solid(&self) -> GrayImage {
        let Tones { grey, darkest, lightest, .. } = self.tones;
        let (width, area_at) =
            (grey.width() as usize, |at: usize| &self.areas[self.owners[at] as usize]);
        let far_darkest = bitmap::nearby(darkest, width, RINGING_REACH, u8::min);
        let far_lightest = bitmap::nearby(lightest, width, RINGING_REACH, u8::max);
        let area_dots: Vec<u8> = self.areas.iter().map(|area| bitmap::dot(area.is_black)).collect();
        let mut dots: Vec<u8> =
            self.owners.iter().map(|&owner| area_dots[owner as usize]).collect();
        for &at in &self.loose {
            let (area, value) = (area_at(at), grey.as_raw()[at]);
            let contrast =
                |dark: u8, light: u8| area.colour.abs_diff(dark).max(area.colour.abs_diff(light));
            let near = contrast(darkest[at], lightest[at]);
            let stands_out = near >= LEAST_CONTRAST
                && near >= contrast(far_darkest[at], far_lightest[at]) / RINGING_RATIO
                && value.abs_diff(area.colour) > near / 2
                && !(area.is_black && self.is_seam(at, area.colour));
            // Two colours that come out the same are parted by a line.
            let meets_its_like = neighbours(at, width, grey.len())
                .map(area_at)
                .any(|other| other.is_black == area.is_black && other.colour != area.colour);
            if stands_out || meets_its_like {
                dots[at] = bitmap::dot(!area.is_black);
            }
        }
        GrayImage::from_raw(grey.width(), grey.height(), dots).unwrap_or_default()
    }

    /// Whether a pixel is on a faint straight line, one pixel wide, through `colour`.
    fn is_seam(&self, at: usize, colour: u8) -> bool {
        let (grey, width) = (self.tones.grey, self.tones.grey.width() as usize);
        let (value, x, y) = (grey.as_raw()[at], (at % width) as f64, (at / width) as f64);
        let is_like = |wanted: u8, across: f64, down: f64| {
            bitmap::pixel(grey, x + across, y + down)
                .is_none_or(|it| it.abs_diff(wanted) <= SAME_COLOUR)
        };
        let lies_between =
            |across, down| is_like(colour, across, down) && is_like(colour, -across, -down);
        let goes_on = |across, down| is_like(value, across, down) || is_like(value, -across, -down);
        let is_a_crossing = || lies_between(1.0, 1.0) && lies_between(1.0, -1.0);
        value > colour
            && f64::from(value - colour) < SEAM * f64::from(WHITE - colour)
            && ((lies_between(1.0, 0.0) && goes_on(0.0, 1.0))
                || (lies_between(0.0, 1.0) && goes_on(1.0, 0.0))
                || is_a_crossing())
    }

    /// Areas grow a pixel at a time. If there are none, all is a mark on white paper.
    fn give_loose_pixels_owners(&mut self) {
        let (width, count) = (self.tones.grey.width() as usize, self.owners.len());
        if self.loose.len() == count {
            self.owners.fill(self.areas.len() as u32);
            return self.areas.push(Area { colour: WHITE, bounds: Rect::ZERO, is_black: false });
        }
        let owner_beside = |&at: &usize| {
            let mut owners = neighbours(at, width, count).map(|it| self.owners[it]);
            Some((at, owners.find(|&owner| owner != NO_AREA)?))
        };
        let mut queue: Vec<(usize, u32)> = self.loose.iter().filter_map(owner_beside).collect();
        queue.iter().for_each(|&(at, owner)| self.owners[at] = owner);
        let mut next = 0;
        while let Some(&(at, owner)) = queue.get(next) {
            for beside in neighbours(at, width, count) {
                if self.owners[beside] == NO_AREA {
                    self.owners[beside] = owner;
                    queue.push((beside, owner));
                }
            }
            next += 1;
        }
    }

    /// For each area, along all of its edges and along those that are well inside its bounds.
    fn contrasts(&self) -> Vec<[Contrasts; 2]> {
        let width = self.tones.grey.width() as usize;
        let mut contrasts = vec![[Contrasts::default(); 2]; self.areas.len()];
        for &at in &self.loose {
            let owner = self.owners[at] as usize;
            let area = &self.areas[owner];
            let noticed =
                |contrast: u8| if contrast < LEAST_CONTRAST { 0 } else { u64::from(contrast) };
            let place = Point::new((at % width) as f64, (at / width) as f64);
            let is_inner = area.bounds.inset(-(REACH as f64)).contains(place);
            for sums in &mut contrasts[owner][..1 + usize::from(is_inner)] {
                sums.darker += noticed(area.colour.saturating_sub(self.tones.darkest[at]));
                sums.lighter += noticed(self.tones.lightest[at].saturating_sub(area.colour));
                sums.edge_pixels += 1;
            }
        }
        contrasts
    }
}

fn neighbours(at: usize, width: usize, count: usize) -> impl Iterator<Item = usize> {
    let x = at % width;
    let left = at.checked_sub(1).filter(|_| x > 0);
    let right = Some(at + 1).filter(|_| x + 1 < width);
    [left, right, at.checked_sub(width), Some(at + width).filter(|&it| it < count)]
        .into_iter()
        .flatten()
}
