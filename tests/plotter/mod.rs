mod cases;
mod documents;
mod drawings;
mod driver;
mod interruptions;
mod layers;
mod likeness;
mod through_cups;

use platen::rehearsal::Rehearsal;
use platen_backend::Fault;
use platen_backend::job::Source;
use platen_protocol::device_id::DeviceId;
use platen_sim::plotter::{Motion, Plotter};

use crate::support::convert;

/// How far from home a page's corner goes.
const EDGE: f64 = 0.25;

/// A page of this size in millimetres, whose shapes are black lines unless they say otherwise.
fn svg(width: u32, height: u32, body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}mm' height='{height}mm' viewBox='0 0 {width} {height}' fill='none' stroke='black' stroke-width='0.4' stroke-linecap='round' stroke-linejoin='round'>{body}</svg>"
    )
}

fn rehearse(settings: &str) -> Rehearsal {
    crate::support::rehearse("plotter", settings)
}

fn stream(document: impl AsRef<[u8]>, options: &str) -> (Vec<u8>, Vec<String>) {
    convert("plotter", document.as_ref(), options, &DeviceId::default()).unwrap()
}

fn refusal(document: impl AsRef<[u8]>, options: &str) -> String {
    convert("plotter", document.as_ref(), options, &DeviceId::default()).unwrap_err().to_string()
}

fn print(rehearsal: &Rehearsal, stream: &[u8]) -> Result<(), Fault> {
    rehearsal.print(Source::Pipe(Box::new(stream)), &mut rehearsal.operator())
}

fn look<T>(rehearsal: &Rehearsal, visit: impl FnOnce(&mut Plotter) -> T) -> T {
    visit(rehearsal.device().downcast().unwrap())
}

/// What every job must leave behind, however it ended.
fn assert_left_tidy(plotter: &mut Plotter) {
    assert!(plotter.gantry.is_parked(), "the pen is not lifted and at home");
    assert_eq!((plotter.sent_ahead, plotter.is_hung()), (0, false));
}

/// What a document leaves on the simulator's paper.
struct Plot {
    sheets: Vec<Vec<Motion>>,
    warnings: Vec<String>,
}

impl Plot {
    fn of(document: impl AsRef<[u8]>, options: &str) -> Self {
        let (rehearsal, (stream, warnings)) = (rehearse(""), stream(document, options));
        print(&rehearsal, &stream).unwrap();
        look(&rehearsal, assert_left_tidy);
        Self { warnings, ..look(&rehearsal, Self::on) }
    }

    fn on(plotter: &mut Plotter) -> Self {
        let ink = |sheet: &Vec<Motion>| sheet.iter().copied().filter(Motion::is_ink).collect();
        Self { sheets: plotter.paper().sheets().iter().map(ink).collect(), warnings: Vec::new() }
    }

    fn ink(&self) -> Vec<Motion> {
        self.sheets.concat()
    }

    fn length(&self) -> f64 {
        self.ink().iter().map(Motion::length).sum()
    }

    /// The ink's left, top, width and height, from the page's corner.
    fn bounds(&self) -> [f64; 4] {
        let points: Vec<_> = self.ink().iter().flat_map(|line| [line.from, line.to]).collect();
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let [left, top] = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let [right, bottom] = [0, 1].map(|axis| along(axis).fold(f64::MIN, f64::max));
        [left - EDGE, top - EDGE, right - left, bottom - top]
    }

    fn warns(&self, words: &str) -> bool {
        self.warnings.iter().any(|warning| warning.contains(words))
    }
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not within {tolerance} of {expected:?}");
}

/// The PDF that librsvg and cairo make of an SVG.
fn as_pdf(svg: &str) -> Vec<u8> {
    let scratch = crate::support::Scratch::new();
    let mut convert = std::process::Command::new("rsvg-convert");
    convert.args(["--format", "pdf", "--output"]).arg(scratch.path("a.pdf"));
    crate::support::run(convert.arg(scratch.file("a.svg", svg)));
    std::fs::read(scratch.path("a.pdf")).unwrap()
}
