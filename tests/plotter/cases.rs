//! One small drawing for each way in which ink was lost or invented.

use std::process::Command;

use platen_sim::plotter::Way;

use super::{Plot, as_pdf, assert_near, refusal, svg};
use crate::support::{repository, run};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(repository().join("tests/cases/plotter").join(name)).unwrap()
}

#[track_caller]
fn assert_ink(document: impl AsRef<[u8]>, options: &str, length: f64) -> Plot {
    let plot = Plot::of(document, options);
    assert_near([plot.length()], [length], 0.2);
    plot
}

#[test]
fn a_circle_takes_fewer_lines_than_any_polygon_with_its_corners_on_it() {
    let ink = Plot::of(case("circle.svg"), "").ink();
    assert!((32..=36).contains(&ink.len()), "{}", ink.len());
    for line in &ink {
        let middle = [0, 1].map(|axis| line.from[axis].midpoint(line.to[axis]));
        assert_near([line.to, middle].map(|[x, y]| (x - 50.25).hypot(y - 50.25)), [40.0; 2], 0.1);
    }
}

#[test]
fn hidden_ink_is_measured_and_the_option_that_draws_it_is_named() {
    for (name, share) in [("covered.svg", "About 32%"), ("default-fill.svg", "About 3")] {
        let plot = Plot::of(case(name), "");
        assert!(plot.warns(share) && plot.warns("HiddenLines=Draw"), "{:?}", plot.warnings);
        let whole = Plot::of(case(name), "HiddenLines=Draw");
        assert!(whole.warnings.is_empty() && whole.length() > plot.length());
    }
}

#[test]
fn clipped_ink_is_measured_and_can_be_had() {
    let clipped = svg(
        100,
        100,
        "<clipPath id='c'><rect width='30' height='99'/></clipPath><path clip-path='url(#c)' d='M10 9h80'/>",
    );
    let off_the_page = svg(50, 50, "<path d='M30 9h80'/>");
    for drawing in [clipped, off_the_page] {
        let plot = assert_ink(&drawing, "", 20.0);
        assert!(plot.warns("About 75%") && plot.warns("Clips=Ignore"), "{:?}", plot.warnings);
        assert_eq!(assert_ink(&drawing, "Clips=Ignore", 80.0).warnings, [""; 0]);
    }
}

#[test]
fn newer_css_is_understood() {
    assert_ink(case("css-background.svg"), "", 80.0);
    assert_ink(case("modern-colour.svg"), "", 160.0);
    let drawing = svg(
        99,
        99,
        "<style>:root{--ink:oklch(40% .1 20)} path{stroke:var(--ink)}</style><g stroke='none'><path d='M9 9h80'/></g>",
    );
    assert_ink(drawing, "", 80.0);
}

#[test]
fn white_gets_a_pen_of_its_own_or_a_warning() {
    let ink = assert_ink(case("white-pen.svg"), "Pens=PerColor", 160.0).ink();
    assert_eq!(ink[1].way, Way::Ink([255; 3]));
    let plot = assert_ink(case("white-pen.svg"), "", 80.0);
    assert!(plot.warns("About 50% of the drawing is white") && plot.warns("Pens=PerColor"));
}

#[test]
fn a_wide_white_line_hides_what_it_crosses() {
    let drawing = String::from_utf8(case("white-gap.svg")).unwrap();
    assert_ink(&drawing, "", 60.0);
    assert_ink(&drawing, "Pens=PerColor", 60.0);
    assert_ink(as_pdf(&drawing), "", 60.0);
    assert_ink(&drawing, "HiddenLines=Draw", 80.0);
}

#[test]
fn what_shows_as_nothing_is_no_dot() {
    assert_eq!(assert_ink(case("dash-dots.svg"), "", 80.0).ink().len(), 1);
    assert!(assert_ink(case("zero-radius.svg"), "", 80.0).warns("2 of the drawing's circles"));
}

#[test]
fn a_font_is_the_one_that_fontconfig_gives() {
    let family = run(Command::new("fc-match").args(["--format", "%{family[0]}", "Arial"]));
    let drawing = String::from_utf8(case("arial.svg")).unwrap();
    assert_eq!(Plot::of(&drawing, "").ink(), Plot::of(drawing.replace("Arial", &family), "").ink());
}

#[test]
fn text_in_single_strokes_stands_where_its_outlines_would() {
    let drawing = String::from_utf8(case("arial.svg")).unwrap();
    for file in [drawing.clone().into_bytes(), as_pdf(&drawing)] {
        let (outlined, stroked) = (Plot::of(&file, ""), Plot::of(&file, "Lettering=Stroke"));
        assert_near(stroked.bounds(), outlined.bounds(), 2.5);
        assert!(stroked.length() < 0.6 * outlined.length() && stroked.warnings.is_empty());
    }
    assert!(Plot::of(drawing.replace("Hill", "אבג"), "Lettering=Stroke").warns("its own outlines"));
}

#[test]
fn hpgl_is_drawn_at_true_size_from_the_bottom_left() {
    assert_near(assert_ink(case("line.hpgl"), "", 80.0).bounds(), [10.0, 192.5, 80.0, 0.0], 0.01);
    let shapes = "\x1b.Y\nIN;SP2;PA2000,2000;CI400;PD;AA2000,2400,90;PR400,0PU0,400;LBPD9,9\x03VS9;SP1;PD;PU;";
    let plot = Plot::of(shapes, "Pens=PerLayer");
    assert_near([plot.length()], [std::f64::consts::PI * 25.0 + 10.0], 0.5);
    assert!(plot.warns("passed over: LB, VS."), "{:?}", plot.warnings);
    assert_eq!(plot.ink().last().map(|dot| (dot.length(), dot.way)), Some((0.0, Way::Ink([0; 3]))));
    assert!(
        refusal(case("line.gcode"), "").contains("G-code")
            && refusal(case("line.dxf"), "").contains("DXF")
    );
}
