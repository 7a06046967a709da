//! Finds two-dimensional codes. Each kind's finder pattern is looked for among the regions of the
//! picture, and the library is then shown only what is around it.

use image::{GrayImage, Luma, imageops};
use kurbo::{Point, Rect, Vec2};
use rxing::common::{BitMatrix, DetectorRXingResult, GlobalHistogramBinarizer};
use rxing::pdf417::PDF417Reader;
use rxing::qrcode::cpp_port::{decoder as qr_decoder, detector as qr_detector};
use rxing::{BarcodeFormat, BinaryBitmap, Luma8LuminanceSource, Reader, aztec, datamatrix};

use super::code::{Code, Reading, attempt, picture_of};
use crate::label::bitmap::{self, Size};
use crate::label::regions::{Region, Regions};
use crate::options::Orientation;

const WAYS: [Vec2; 4] =
    [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0), Vec2::new(-1.0, 0.0), Vec2::new(0.0, -1.0)];
/// The turn that makes each of [`WAYS`] point to the right, and the turn that undoes it.
const TURNS: [[Orientation; 2]; 4] = [
    [Orientation::Portrait, Orientation::Portrait],
    [Orientation::Landscape, Orientation::ReverseLandscape],
    [Orientation::ReversePortrait, Orientation::ReversePortrait],
    [Orientation::ReverseLandscape, Orientation::Landscape],
];
/// The library's detectors need white around what they are shown.
const BORDER: f64 = 12.0;
/// In modules from its centre.
const AZTEC_REACHES: [f64; 8] = [9.0, 12.0, 15.0, 20.0, 27.0, 38.0, 55.0, 78.0];

/// A grey picture seen as ink and paper.
struct View<'a> {
    grey: &'a GrayImage,
    threshold: u8,
    /// Whether the ink is what is lighter.
    is_negative: bool,
}

/// Adds the codes that show when `grey` is cut at `threshold`, of one `format` or of any.
pub fn find(grey: &GrayImage, threshold: u8, format: Option<BarcodeFormat>, codes: &mut Vec<Code>) {
    let regions = Regions::of(grey, |value| Some((value >= threshold).into())).regions;
    let wants = |kind| format.is_none_or(|format| format == kind);
    for is_negative in [false, true] {
        let view = View { grey, threshold, is_negative };
        let is_new = |codes: &[Code], at| !codes.iter().any(|code| code.place.contains(at));
        let inked =
            || regions.iter().filter(|it| it.class == u8::from(is_negative) && it.area >= 4);
        if wants(BarcodeFormat::QR_CODE) || wants(BarcodeFormat::MICRO_QR_CODE) {
            let finders = inked().filter(|it| is_new(codes, it.bounds.center()));
            let found = view.qr_codes(finders.filter(|it| view.rings(it, 2, 3.0).is_some()));
            codes.extend(found);
        }
        for region in inked() {
            if !is_new(codes, region.bounds.center()) {
                continue;
            }
            let only = |kind, find: fn(&View, &Region) -> Option<Code>| {
                wants(kind).then(|| find(&view, region)).flatten()
            };
            let found = only(BarcodeFormat::PDF_417, |view, region| view.pdf417(region))
                .or_else(|| only(BarcodeFormat::AZTEC, |view, region| view.aztec(region)))
                .or_else(|| {
                    only(BarcodeFormat::DATA_MATRIX, |view, region| view.data_matrix(region))
                });
            codes.extend(found.filter(|code| is_new(codes, code.place.center())));
        }
    }
}

impl View<'_> {
    fn is_ink(&self, at: Point) -> bool {
        let value = bitmap::pixel(self.grey, at.x, at.y);
        value.is_some_and(|value| (value < self.threshold) != self.is_negative)
    }

    /// A part in black on white with a border, and where its corner lies.
    fn cut(&self, part: Rect) -> (GrayImage, Vec2) {
        let part = part.intersect(Size::of(self.grey).rect()).round();
        let mut dots = bitmap::crop(self.grey, part);
        for value in dots.iter_mut() {
            *value = bitmap::dot((*value < self.threshold) != self.is_negative);
        }
        let framed = bitmap::crop(&dots, Size::of(&dots).rect().inflate(BORDER, BORDER));
        (framed, part.origin().to_vec2() - Vec2::new(BORDER, BORDER))
    }

    /// How far from its middle some stripes of a module each end, if they follow a solid region
    /// that is so many `modules` thick.
    fn stripes(&self, region: &Region, way: Vec2, stripes: u32, modules: f64) -> Option<f64> {
        let bounds = region.bounds;
        let thickness = (way.x * bounds.width() + way.y * bounds.height()).abs();
        if thickness < modules || f64::from(region.area) < 0.6 * bounds.area() {
            return None;
        }
        let module = thickness / modules;
        let widths = (0.5 * module - 1.0).max(1.0)..=1.5 * module + 1.0;
        (0..stripes).try_fold(thickness / 2.0, |reach, stripe| {
            let is_in_stripe = |width: &f64| {
                self.is_ink(bounds.center() + way * (reach + width + 0.5)) == (stripe % 2 == 1)
            };
            let steps = (0..=*widths.end() as u32).map(f64::from);
            let width = steps.take_while(is_in_stripe).count() as f64;
            widths.contains(&width).then_some(reach + width)
        })
    }

    /// The same all around it.
    fn rings(&self, region: &Region, rings: u32, modules: f64) -> Option<f64> {
        let size = region.bounds.size();
        let reaches = WAYS.iter().map(|&way| self.stripes(region, way, rings, modules));
        let is_square = size.max_side() <= 1.5 * size.min_side();
        is_square.then(|| reaches.sum::<Option<f64>>())?.map(|sum| sum / 4.0)
    }

    fn qr_codes<'a>(&self, finders: impl Iterator<Item = &'a Region>) -> Vec<Code> {
        // A Micro QR code has one finder, and reaches twelve modules beyond its middle.
        let around = finders.map(|it| it.bounds.inset(it.bounds.width() * 4.5));
        let Some(part) = around.reduce(|a, b| a.union(b)) else { return Vec::new() };
        let (dots, corner) = self.cut(part);
        let Some(image) = bit_matrix(&dots) else { return Vec::new() };
        let read = |format, sample: &dyn Fn() -> rxing::common::Result<_>| {
            let sampled: rxing::qrcode::detector::QRCodeDetectorResult = attempt(sample)?;
            let decoded =
                attempt(|| qr_decoder::Decode(sampled.getBits())).filter(|it| it.isValid())?;
            let hidden =
                [decoded.symbologyIdentifier().as_bytes(), decoded.content().bytes()].concat();
            let reading = Reading { format, text: decoded.text(), hidden };
            Some(sampled_code(reading, &sampled).moved(corner - Vec2::new(0.5, 0.5)))
        };
        let found = attempt(|| {
            let mut finders = qr_detector::FindFinderPatterns(&image, true, 0);
            Ok::<_, ()>((qr_detector::GenerateFinderPatternSets(&mut finders), finders))
        });
        let (sets, finders) = found.unwrap_or_default();
        let mut codes: Vec<Code> = Vec::new();
        let is_used = |codes: &[Code], at: rxing::Point| {
            codes.iter().any(|code| code.place.contains(point(at) + corner))
        };
        for set in sets {
            if ![set.tl, set.tr, set.bl].iter().any(|finder| is_used(&codes, finder.p)) {
                codes.extend(read(BarcodeFormat::QR_CODE, &|| qr_detector::SampleQR(&image, &set)));
            }
        }
        for finder in finders {
            if !is_used(&codes, finder.p) {
                let sample = || qr_detector::SampleMQR(&image, finder);
                codes.extend(read(BarcodeFormat::MICRO_QR_CODE, &sample));
            }
        }
        codes
    }

    /// The two solid sides of a Data Matrix make one region that spans all of it.
    fn data_matrix(&self, region: &Region) -> Option<Code> {
        let (bounds, size) = (region.bounds, region.bounds.size());
        let is_likely = size.min_side() >= 14.0
            && size.max_side() < 4.5 * size.min_side()
            && (0.08..0.8).contains(&(f64::from(region.area) / bounds.area()));
        if !is_likely || !self.is_busy(bounds) {
            return None;
        }
        let (dots, corner) = self.cut(bounds.inset(size.max_side() / 8.0));
        let image = bit_matrix(&dots)?;
        let found =
            attempt(|| datamatrix::detector::zxing_cpp_detector::detect(&image, false, true));
        found?.iter().find_map(|sampled| {
            let decoded =
                attempt(|| datamatrix::decoder::Decoder::new().decode(sampled.getBits()))?;
            let (text, hidden) = (decoded.getText().to_owned(), decoded.getRawBytes().clone());
            let reading = Reading { format: BarcodeFormat::DATA_MATRIX, text, hidden };
            Some(sampled_code(reading, sampled).moved(corner))
        })
    }

    /// Whether lines through it meet more edges, both ways, than they would in a letter.
    fn is_busy(&self, bounds: Rect) -> bool {
        let edges = |start: Point, way: Vec2, length: f64| {
            let inks = (0..=length as u32).map(|step| self.is_ink(start + way * f64::from(step)));
            inks.fold((0, false), |(count, last), now| (count + u32::from(now != last), now)).0
        };
        let shares = [0.15, 0.35, 0.55, 0.85];
        let (left, top, Size(width, height)) = (bounds.x0, bounds.y0, bounds.into());
        let across = shares.map(|it| edges(Point::new(left, top + it * height), WAYS[0], width));
        let down = || shares.map(|it| edges(Point::new(left + it * width, top), WAYS[1], height));
        across.iter().sum::<u32>() >= 15 && down().iter().sum::<u32>() >= 15
    }

    fn aztec(&self, region: &Region) -> Option<Code> {
        let module = self.rings(region, 3, 1.0)? / 3.5;
        let is_in_bullseye = |(x, y): (i32, i32)| {
            let at = region.bounds.center() + module * Vec2::new(x.into(), y.into());
            self.is_ink(at) == (x.abs().max(y.abs()) % 2 == 0)
        };
        let places = (-3..=3).flat_map(|x| (-3..=3).map(move |y| (x, y)));
        if places.filter(|&place| !is_in_bullseye(place)).count() > 4 {
            return None;
        }
        AZTEC_REACHES.iter().find_map(|reach| {
            let (dots, corner) = self.cut(region.bounds.inset(reach * module));
            let image = bit_matrix(&dots)?;
            let sampled = attempt(|| aztec::detector::Detector::new(&image).detect(false))?;
            let decoded = attempt(|| aztec::decoder::decode(&sampled))?;
            let (text, hidden) = (decoded.getText().to_owned(), decoded.getRawBytes().clone());
            let reading = Reading { format: BarcodeFormat::AZTEC, text, hidden };
            Some(sampled_code(reading, &sampled).moved(corner))
        })
    }

    /// A PDF417 begins with a bar of eight modules and six narrow stripes, and has 17 to a column.
    fn pdf417(&self, region: &Region) -> Option<Code> {
        let way = WAYS.iter().position(|&way| self.stripes(region, way, 6, 8.0).is_some())?;
        let whole = Size::of(self.grey);
        let strip = region.bounds.union(region.bounds + WAYS[way] * whole.0.max(whole.1));
        let (dots, corner) = self.cut(strip);
        let dots = bitmap::turned(dots, TURNS[way][0]);
        let result = attempt(|| {
            let source = Luma8LuminanceSource::new(dots.to_vec(), dots.width(), dots.height())?;
            PDF417Reader.decode(&mut BinaryBitmap::new(GlobalHistogramBinarizer::new(source)))
        })?;
        let bar = Size::from(region.bounds).turned_by(TURNS[way][0]);
        let right = f64::from(result.getPoints().iter().map(|it| it.x).fold(0.0, f32::max));
        let place = Rect::new(BORDER, BORDER, right, BORDER + bar.1);
        // The start pattern is one column wide, however much the ink has spread.
        let row = dots.chunks(dots.width() as usize).nth(place.center().y as usize)?;
        let start: usize = row.chunk_by(|a, b| a == b).skip(1).take(8).map(<[u8]>::len).sum();
        let across = (place.width() / start as f64).round().max(1.0) * 17.0 + 1.0;
        let down = (bar.1 * across / place.width()).round().max(2.0);
        let modules = GrayImage::from_fn(across as u32, down as u32, |x, y| {
            let x = place.x0 + (f64::from(x) + 0.5) * place.width() / across;
            let y = place.y0 + (f64::from(y) + 0.5) * place.height() / down;
            Luma([bitmap::pixel(&dots, x, y).unwrap_or(bitmap::WHITE)])
        });
        let (text, hidden) = (result.getText().to_owned(), result.getRawBytes().to_vec());
        let reading = Reading { format: BarcodeFormat::PDF_417, text, hidden };
        Some(Code { reading, modules, place }.turned(Size::of(&dots), TURNS[way][1]).moved(corner))
    }
}

/// The modules are the ones that were seen, so that nothing is encoded afresh.
fn sampled_code(reading: Reading, sampled: &impl DetectorRXingResult) -> Code {
    let corners = sampled.getPoints().iter().map(|&it| Rect::from_points(point(it), point(it)));
    let place = corners.reduce(|a, b| a.union(b)).unwrap_or_default();
    let modules = picture_of(sampled.getBits());
    let is_upended = modules.width() > modules.height() && place.height() > place.width();
    Code {
        reading,
        modules: if is_upended { imageops::rotate90(&modules) } else { modules },
        place,
    }
}

fn point(at: rxing::Point) -> Point {
    Point::new(at.x.into(), at.y.into())
}

fn bit_matrix(dots: &GrayImage) -> Option<BitMatrix> {
    let mut bits = BitMatrix::new(dots.width(), dots.height()).ok()?;
    for (y, row) in (0..).zip(dots.chunks(dots.width() as usize)) {
        (0..).zip(row).filter(|(_, dot)| **dot == bitmap::BLACK).for_each(|(x, _)| bits.set(x, y));
    }
    Some(bits)
}
