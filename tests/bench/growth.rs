//! Whether ten times the job costs each family's filter more than ten times as much.

use std::io::Cursor;
use std::process::Command;

use image::{GrayImage, ImageFormat, Luma};
use platen::families::FAMILIES;

use crate::hand_made_pdf::HandMadePdf;
use crate::report::{Cost, Report, measure};

const LINE: &str = "The quick brown fox jumps over the lazy dog.";
/// Ten, and a fifth more for sorting and for noise.
pub const MOST_GROWTH: f64 = 12.0;

type Maker = fn(u32) -> Vec<u8>;

/// Each makes a usual job at 1, and one ten times its size at 10.
const DOCUMENTS: [(&str, Maker); 4] = [("text", text), ("PDF", pdf), ("SVG", svg), ("PNG", png)];

fn text(times: u32) -> Vec<u8> {
    (format!("{LINE}\n").repeat(10) + "\x0c").repeat(8 * times as usize).into()
}

fn pdf(times: u32) -> Vec<u8> {
    let content = format!("BT /F 12 Tf 20 TL 20 250 Td {} ET", format!("({LINE}) '").repeat(10));
    (0..5 * times)
        .fold(HandMadePdf::default(), |pdf, _| pdf.page("/MediaBox[0 0 400 280]", &content))
        .finish()
}

fn svg(times: u32) -> Vec<u8> {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut place = || format!("M{:.2} {:.2}", dice.f64() * 48.0, dice.f64() * 28.0);
    let strokes: String =
        (0..1000 * times).map(|_| format!("<path d='{}l1 .4'/>", place())).collect();
    let size = "width='50mm' height='30mm' viewBox='0 0 50 30'";
    format!("<svg xmlns='http://www.w3.org/2000/svg' {size} stroke='black' stroke-width='.3'>{strokes}</svg>").into()
}

/// A million pixels at 1.
fn png(times: u32) -> Vec<u8> {
    let side = (f64::from(times).sqrt() * 1000.0) as u32;
    let picture = GrayImage::from_fn(side, side, |x, y| {
        Luma([if x.abs_diff(y) < side / 20 { 40 } else { 255 }])
    });
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// The best of three runs of a family's filter. `title` may end in a format's extension.
pub fn cost(family: &str, title: &str, document: &[u8]) -> Cost {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, document).unwrap();
    let mut filter = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    filter
        .env("DEVICE_URI", format!("platen://{family}/none"))
        .args(["1", "user", title, "1", ""])
        .arg(file.path());
    (0..3).map(|_| measure(&filter)).min_by_key(|cost| cost.wall).unwrap()
}

pub fn run(report: &mut Report) {
    for family in FAMILIES {
        for (kind, make) in DOCUMENTS {
            let (usual, large) =
                (cost(family.name, kind, &make(1)), cost(family.name, kind, &make(10)));
            let what = format!("{}, {kind}, ten times the job", family.name);
            report.at_most(
                &format!("{what}: time"),
                large.wall.div_duration_f64(usual.wall),
                MOST_GROWTH,
                "times",
            );
            report.at_most(
                &format!("{what}: memory"),
                large.peak_megabytes / usual.peak_megabytes,
                10.0,
                "times",
            );
        }
    }
}
