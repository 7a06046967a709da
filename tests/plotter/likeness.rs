//! Simulated plots of line drawings, beside what librsvg makes of the same files.

use std::process::Command;

use image::GrayImage;

use super::{EDGE, as_pdf, print, rehearse, stream, svg};
use crate::support::{Scratch, run};

const PIXELS_PER_MM: f64 = 10.0;
const PEN_WIDTH: f64 = 0.4;

const DRAWINGS: [&str; 4] = [
    // Curves, transforms, reuse, markers and dots.
    "<marker id='m' overflow='visible' orient='auto' markerUnits='userSpaceOnUse'><path d='M-4-2L0 0-4 2'/></marker>
     <g id='g' transform='rotate(20 30 30)'><ellipse cx='30' cy='30' rx='20' ry='9'/><rect x='15' y='15' width='30' height='30' rx='5'/></g>
     <use href='#g' transform='matrix(-1 0 0 1 100 0)'/><path d='M50 8h0'/>
     <path d='M5 70C30 30 60 99 80 60q9-9 14 5a9 6 30 1 1-9 9' marker-end='url(#m)'/>",
    // Dashes.
    "<circle cx='30' cy='40' r='22' stroke-dasharray='5 2 1 2'/><path d='M5 72H94' stroke-dasharray='0 3'/>
     <path d='M60 10h30v50h-30z' stroke-dasharray='7' stroke-dashoffset='-3'/><path d='M5 5H50' stroke-dasharray='5 2 3' stroke-dashoffset='12'/>",
    // Clips within clips, of several parts and with holes.
    "<clipPath id='a'><circle cx='28' cy='40' r='25'/><path clip-rule='evenodd' d='M55 10h40v60h-40zm10 10h20v30h-20z'/></clipPath>
     <clipPath id='b' transform='rotate(10)'><rect x='20' y='10' width='75' height='40'/></clipPath>
     <g clip-path='url(#a)'><path d='M0 0L99 79M0 79L99 0'/><g clip-path='url(#b)'><path d='M0 25H99M0 35H99M0 45H99M30 0V79M75 0V79'/></g></g>",
    // Shared walls, lines behind shapes, and lines that leave the page.
    "<path d='M-9 20L120 60'/><rect x='10' y='10' width='30' height='40'/><rect x='40' y='20' width='30' height='50'/>
     <circle cx='45' cy='45' r='14' fill='white'/><circle cx='60' cy='50' r='12' fill='white'/>",
];

fn rendered(drawing: &str) -> GrayImage {
    let scratch = Scratch::new();
    let mut render = Command::new("rsvg-convert");
    render.args(["--dpi-x=254", "--dpi-y=254", "--background-color=white", "--output"]);
    run(render.arg(scratch.path("a.png")).arg(scratch.file("a.svg", drawing)));
    image::open(scratch.path("a.png")).unwrap().into_luma8()
}

/// The middles of the inked pixels, in millimetres from `corner`.
fn ink(picture: &GrayImage, corner: f64) -> Vec<[f64; 2]> {
    let dark = picture.enumerate_pixels().filter(|(.., pixel)| pixel.0[0] < 128);
    dark.map(|(x, y, _)| [x, y].map(|at| (f64::from(at) + 0.5) / PIXELS_PER_MM - corner)).collect()
}

/// A point of `ink` with none of `other`, which is sorted by height, within a pen's width.
fn stray(ink: &[[f64; 2]], other: &[[f64; 2]]) -> Option<[f64; 2]> {
    ink.iter().copied().find(|[x, y]| {
        let level = other[other.partition_point(|at| at[1] < y - PEN_WIDTH)..].iter();
        !level
            .take_while(|at| at[1] <= y + PEN_WIDTH)
            .any(|at| (at[0] - x).hypot(at[1] - y) <= PEN_WIDTH)
    })
}

#[test]
fn plots_match_an_independent_renderer_within_a_pens_width() {
    for (number, body) in DRAWINGS.iter().enumerate() {
        let drawing = svg(100, 80, body);
        let expected = ink(&rendered(&drawing), 0.0);
        assert!(expected.len() > 3000);
        for (file, dialect) in [(drawing.clone().into_bytes(), "ruth"), (as_pdf(&drawing), "spec")]
        {
            let rehearsal = rehearse(&format!("dialect={dialect} sheet=102x82"));
            print(&rehearsal, &stream(file, "").0).unwrap();
            let plotted = ink(&rehearsal.device().picture(0).into_luma8(), EDGE);
            assert_eq!(stray(&expected, &plotted), None, "missing from {number} on {dialect}");
            assert_eq!(stray(&plotted, &expected), None, "added to {number} on {dialect}");
        }
    }
}
