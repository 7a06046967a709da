//! Tells whether a code will scan from a label's dots, and redraws one that won't.

use image::GrayImage;
use kurbo::{Rect, Vec2};

use super::code::{Code, LEAST_DOTS};
use super::find::read_again;
use crate::label::bitmap::{self, BLACK, Size, WHITE};
use crate::label::regions::{Region, Regions};

/// In dots: how well a code's place is known.
const SLACK: f64 = 1.5;
/// Below this many dots a module, bars must also be within a share of a module of their width.
const AMPLE_DOTS: f64 = 4.0;
const MOST_ERROR: f64 = 0.26;
/// A barcode's bars may be cut to these shares of their length to find room.
const BAR_SHARES: [f64; 2] = [1.0, 0.7];
/// In modules: the most that a bar reaches beyond the others, and the widest that does.
const LONGEST_STUB: f64 = 20.0;
const WIDEST_STUB: f64 = 5.0;

/// A label's dots.
pub struct Canvas {
    pub dots: GrayImage,
    /// The label, which may stand out beyond the dots.
    pub paper: Rect,
    /// Where there may be ink.
    pub printable: Rect,
}

impl Canvas {
    /// Whether the code reads as it should, is wide enough for the head, and has its quiet zone.
    pub fn scans(&self, code: &Code) -> bool {
        code.module().round() >= LEAST_DOTS && self.has_quiet_zone(code) && self.reads(code)
    }

    /// Makes the code scan if that can be done, or else as good as it can be, and says which.
    pub fn mend(&mut self, code: &Code) -> bool {
        if self.has_even_modules(code) && self.scans(code) {
            return true;
        }
        let least_wanted = if code.is_linear() { LEAST_DOTS } else { LEAST_DOTS + 1.0 };
        let wanted = code.module().round().max(least_wanted) as u32;
        let cleared = Cleared::new(self, code);
        let is_redrawn = |canvas: &mut Self, dots: u32| {
            let Some((code, footprint)) = cleared.room_for(code, dots.into(), canvas) else {
                return false;
            };
            let mut redrawn = Self { dots: cleared.dots.clone(), ..*canvas };
            bitmap::fill(&mut redrawn.dots, footprint, WHITE);
            code.draw(&mut redrawn.dots);
            redrawn.reads(&code).then(|| *canvas = redrawn).is_some()
        };
        if (LEAST_DOTS as u32..=wanted).rev().any(|dots| is_redrawn(self, dots)) {
            return true;
        }
        if !self.reads(code) {
            is_redrawn(self, 1);
        }
        false
    }

    fn reads(&self, code: &Code) -> bool {
        read_again(&self.dots, code).as_ref() == Some(&code.reading)
    }

    fn has_quiet_zone(&self, code: &Code) -> bool {
        // A beam crosses a barcode's middle, and digits may stand beside its ends.
        let Size(across, down) = code.across_bars(1.0);
        let ends = Size((1.0 - across) * code.place.width(), (1.0 - down) * code.place.height());
        let middle = code.place.inflate(-ends.0 / 4.0, -ends.1 / 4.0);
        let zone = code.with_zone(middle, code.quiet_zones()[1] * code.module());
        let mut around = bitmap::crop(&self.dots, zone.inset(-0.5));
        let own = code.place.inset(SLACK) - zone.inset(-0.5).round().origin().to_vec2();
        bitmap::fill(&mut around, own, WHITE);
        self.paper.inset(0.5).contains_rect(zone) && !around.contains(&BLACK)
    }

    /// The library reads codes that are too uneven for simpler scanners.
    fn has_even_modules(&self, code: &Code) -> bool {
        let (module, place) = (code.module(), code.place.inset(SLACK));
        let is_even = |line: Rect| {
            let dots = bitmap::crop(&self.dots, line);
            let runs: Vec<f64> = dots.chunk_by(|a, b| a == b).map(|run| run.len() as f64).collect();
            runs.iter().take(runs.len() - 1).skip(1).all(|&run| {
                run >= LEAST_DOTS && (run / module - (run / module).round()).abs() < MOST_ERROR
            })
        };
        let middle = place.center().floor();
        let row = Rect { y0: middle.y, y1: middle.y + 1.0, ..place };
        let column = Rect { x0: middle.x, x1: middle.x + 1.0, ..place };
        module >= AMPLE_DOTS
            || ((code.modules.width() == 1 || is_even(row))
                && (code.modules.height() == 1 || is_even(column)))
    }
}

/// How many times larger a code must be for a sound one to fit, quiet zone and all, in its place.
pub fn growth_needed(code: &Code) -> f64 {
    let sound = code.with_zone(code.size_at(LEAST_DOTS).rect(), LEAST_DOTS * code.quiet_zones()[1]);
    let Size(across, down) = code.across_bars(1.0);
    let growth = |sound: f64, now: f64| (sound + 2.0 * SLACK) / now;
    (across * growth(sound.width(), code.place.width()))
        .max(down * growth(sound.height(), code.place.height()))
}

/// A label with one code rubbed out.
struct Cleared {
    dots: GrayImage,
    /// For each corner of a dot, how many dots above it and to its left are not the code's ground.
    marks_before: Vec<u32>,
}

impl Cleared {
    fn new(canvas: &Canvas, code: &Code) -> Self {
        let mut dots = canvas.dots.clone();
        let own = code.place.inset(SLACK);
        let black_in = |part| bitmap::crop(&dots, part).iter().filter(|&&it| it == BLACK).count();
        let around = own.inset(3.0);
        let black_around = black_in(around) - black_in(own);
        let ground = bitmap::dot(black_around as f64 > 0.75 * (around.area() - own.area()));
        bitmap::fill(&mut dots, own, ground);
        rub_out_stubs(&mut dots, code, own, ground);
        let width = dots.width() as usize + 1;
        let mut marks_before = vec![0; width];
        for row in dots.chunks(width - 1) {
            let mut in_row = 0;
            marks_before.push(0);
            for &dot in row {
                in_row += u32::from(dot != ground);
                marks_before.push(in_row + marks_before[marks_before.len() - width]);
            }
        }
        Self { dots, marks_before }
    }

    fn is_free(&self, part: Rect) -> bool {
        let part = part.intersect(Size::of(&self.dots).rect());
        let width = self.dots.width() as usize + 1;
        let at = |x: f64, y: f64| self.marks_before[y as usize * width + x as usize];
        part.is_zero_area()
            || at(part.x1, part.y1) + at(part.x0, part.y0)
                == at(part.x0, part.y1) + at(part.x1, part.y0)
    }

    /// The code at so many dots a module, as near to its place as there is room, and its footprint.
    fn room_for(&self, code: &Code, dots: f64, canvas: &Canvas) -> Option<(Code, Rect)> {
        let [wanted, least] = code.quiet_zones();
        let zones = [wanted, wanted.midpoint(least).floor(), least].map(|modules| modules * dots);
        let shares = if code.is_linear() { &BAR_SHARES[..] } else { &BAR_SHARES[..1] };
        let mut ways = shares.iter().flat_map(|share| zones.map(|zone| (share, zone)));
        ways.find_map(|(share, zone)| {
            let shorter = Code { place: code.place.scale_from_origin(*share), ..code.clone() };
            let Size(across, down) = shorter.size_at(dots);
            let corner = (code.place.center() - Vec2::new(across, down) / 2.0).round();
            let centred = Rect::from_origin_size(corner, (across, down));
            let shifts = |new: f64, old: f64| {
                let most = ((new - old).abs() / 2.0 + zone + SLACK) as i32;
                (0..=2 * most).map(|it| f64::from(if it % 2 == 0 { it / 2 } else { -it / 2 - 1 }))
            };
            let in_row = |y: f64| {
                shifts(across, code.place.width()).map(|x| centred + Vec2::new(x, y)).find(
                    |&place| {
                        let footprint = code.with_zone(place, zone);
                        canvas.printable.contains_rect(place)
                            && canvas.paper.contains_rect(footprint)
                            && self.is_free(footprint)
                    },
                )
            };
            let place = shifts(down, code.place.height()).find_map(in_row)?;
            Some((Code { place, ..shorter }, code.with_zone(place, zone)))
        })
    }
}

/// Rubs out what is left of a code outside `own`: an EAN's guard bars, and the corners of one that
/// was scanned a little askew.
fn rub_out_stubs(dots: &mut GrayImage, code: &Code, own: Rect, ground: u8) {
    let (module, Size(across, down)) = (code.module(), code.across_bars(1.0));
    let reach = |is_across: f64| SLACK + module * if is_across == 0.0 { LONGEST_STUB } else { 1.0 };
    let around = own.inflate(reach(across), reach(down));
    let is_stub = |it: &Region| {
        let width = across * it.bounds.width() + down * it.bounds.height();
        let is_a_bar = width <= WIDEST_STUB * module && f64::from(it.area) > 0.6 * it.bounds.area();
        it.bounds.overlaps(own.round())
            && around.contains_rect(it.bounds)
            && (is_a_bar || !code.is_linear())
    };
    let Regions { regions, runs } = Regions::of(dots, |dot| (dot != ground).then_some(0));
    let pixels: &mut [u8] = dots;
    runs.into_iter()
        .filter(|run| is_stub(&regions[run.1]))
        .for_each(|run| pixels[run.0].fill(ground));
}
