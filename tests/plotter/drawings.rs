//! What becomes of a drawing's size, place and paint, from SVG and from PDF.

use super::{Plot, as_pdf, assert_near, refusal, stream, svg};

const BAR: &str = "<rect x='10' y='20' width='60' height='30'/>";

/// The ink's length must be the same from the SVG and from a PDF of it.
#[track_caller]
fn assert_draws(body: &str, options: &str, length: f64) {
    let drawing = svg(100, 100, body);
    let lengths = [drawing.clone().into_bytes(), as_pdf(&drawing)]
        .map(|file| Plot::of(file, options).length());
    assert_near(lengths, [length; 2], 0.01 * length);
}

#[test]
fn every_unit_is_true_to_size() {
    for (size, side) in [
        ("width='4in' height='4in' viewBox='0 0 1 1'", "0.5"),
        ("width='384' height='384'", "192"),
        ("width='288pt' height='24pc'", "5.08cm"),
        ("viewBox='0 0 384 384'", "50%"),
    ] {
        let drawing = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' {size}><rect width='{side}' height='{side}'/></svg>"
        );
        assert_near(Plot::of(drawing, "").bounds(), [0.0, 0.0, 50.8, 50.8], 0.01);
    }
}

#[test]
fn fitting_centring_turning_and_margins() {
    for (options, bounds) in [
        ("", [10.0, 20.0, 60.0, 30.0]),
        ("page-left=30.25mm", [40.0, 20.0, 60.0, 30.0]),
        ("position=centre", [114.25, 86.25, 60.0, 30.0]),
        ("orientation-requested=4", [20.0, 30.0, 30.0, 60.0]),
        ("orientation-requested=5", [30.0, 10.0, 30.0, 60.0]),
        ("orientation-requested=6", [30.0, 30.0, 60.0, 30.0]),
        ("print-scaling=auto-fit", [10.0, 20.0, 60.0, 30.0]),
        ("print-scaling=fit", [43.0, 50.625, 151.875, 75.9375]),
    ] {
        assert_near(Plot::of(svg(100, 80, BAR), options).bounds(), bounds, 0.01);
    }
}

#[test]
fn an_upright_page_is_turned_to_lie_as_its_sheet_does() {
    assert_near(Plot::of(svg(210, 297, BAR), "").bounds(), [20.0, 140.0, 30.0, 60.0], 0.01);
    assert_near(Plot::of(svg(105, 148, BAR), "media=A6").bounds(), [10.0, 20.0, 60.0, 30.0], 0.01);
}

#[test]
fn what_is_out_of_reach_is_clipped_with_a_warning() {
    let wide = svg(600, 100, "<path d='M200 50H500V60H200'/>");
    let plot = Plot::of(&wide, "");
    assert_near(plot.bounds(), [200.0, 50.0, 88.5, 10.0], 0.01);
    assert_near([plot.length()], [177.0], 0.01);
    assert!(plot.warns("is clipped"));
    assert!(Plot::of(&wide, "print-scaling=fit").warnings.is_empty());
    assert!(
        refusal(&wide, "media=Custom.150x100mm").starts_with("All of the drawing lies outside")
    );
    assert!(Plot::of(svg(50, 50, BAR), "").warns("off its own page"));
}

#[test]
fn curves_keep_to_the_tolerance_in_few_lines() {
    for (tolerance, most_lines) in [(0.1, 51), (0.5, 24)] {
        let circle = svg(200, 200, "<circle cx='100' cy='100' r='80'/>");
        let ink = Plot::of(circle, &format!("Tolerance={tolerance}")).ink();
        for line in &ink {
            let [x, y] = [0, 1].map(|axis| line.from[axis].midpoint(line.to[axis]) - 100.25);
            assert_near([x.hypot(y)], [80.0], tolerance);
        }
        assert!(ink.len() <= most_lines, "{}", ink.len());
    }
}

#[test]
fn backgrounds_and_hidden_layers_are_not_drawn() {
    for unseen in [
        "<rect width='100%' height='100%' fill='white' stroke='none'/>",
        "<rect x='-5' y='-5' width='200' height='200' fill='wheat' stroke='none'/>",
        "<rect x='5' y='5' width='90' height='90' fill='white' stroke='white'/>",
        "<g style='display:none'><circle r='9' cx='50' cy='70'/></g>",
        "<g visibility='hidden'><circle r='9' cx='50' cy='70'/></g>",
        "<g opacity='0'><circle r='9' cx='50' cy='70'/></g>",
    ] {
        assert_draws(&format!("{unseen}{BAR}"), "", 180.0);
    }
    let blank = svg(100, 100, "<rect width='100' height='100' fill='white' stroke='none'/>");
    assert!(refusal(blank, "").contains("nothing that a pen could draw"));
}

#[test]
fn a_pdfs_hidden_layer_is_not_drawn() {
    let content = "/OC /Draft BDC 0 0 m 99 99 l S EMC 72 72 m 144 72 l S";
    let pdf = format!(
        "%PDF-1.5\n1 0 obj <</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 288 144]/Rotate 90/Contents 4 0 R/Resources<</Properties<</Draft 5 0 R>>>>>> endobj
4 0 obj <</Length {}>> stream\n{content}\nendstream endobj
5 0 obj <</Type/OCG/Name(Draft)>> endobj\ntrailer <</Root 1 0 R>>\nstartxref\n0\n%%EOF\n",
        content.len()
    );
    assert_near(Plot::of(pdf, "").bounds(), [25.4, 25.4, 0.0, 25.4], 0.01);
}

#[test]
fn white_is_drawn_only_on_something_darker() {
    let line = "<path stroke='white' d='M0 30H100'/>";
    assert_draws(&format!("<g fill='black' stroke='none'>{BAR}</g>{line}"), "", 180.0 + 60.0);
    assert_draws(
        &format!("<rect width='100' height='100' fill='navy' stroke='none'/>{line}"),
        "",
        100.0,
    );
}

#[test]
fn fills_hide_what_is_behind_them_unless_asked_not_to() {
    let body = format!("<path d='M0 30H100'/><g fill='white'>{BAR}</g>");
    assert_draws(&body, "", 180.0 + 40.0);
    assert_draws(&body, "HiddenLines=Draw", 180.0 + 100.0);
    assert_draws(&body.replace("fill=", "fill-opacity='0.5' fill="), "", 180.0 + 100.0);
}

#[test]
fn fills_are_outlined_or_hatched_by_their_tone_around_their_holes() {
    let frame = "<path fill='black' stroke='none' fill-rule='evenodd' d='M10 10h60v60h-60zm20 20h20v20h-20z'/>";
    assert_draws(frame, "", 320.0);
    assert_draws(frame, "Fills=Hatch HatchSpacing=0.5", 320.0 + 3200.0 / 0.5);
    assert_draws(&frame.replace("black", "#999"), "Fills=Hatch", 320.0 + 3200.0 / 2.0);
    assert_draws(
        "<rect x='9' y='9' width='50' height='0.3' fill='black' stroke='none'/>",
        "",
        50.0,
    );
}

#[test]
fn a_dashed_border_is_not_filled_in_by_its_fills_outline() {
    assert_draws(&format!("<g fill='grey' stroke-dasharray='6 3'>{BAR}</g>"), "", 120.0);
}

#[test]
fn a_clipped_fill_is_outlined_along_its_clip() {
    let body = format!(
        "<clipPath id='c'><rect x='40' width='50' height='90'/></clipPath><g clip-path='url(#c)' fill='black' stroke='none'>{BAR}</g>"
    );
    assert_draws(&body, "", 120.0);
}

#[test]
fn absurd_numbers_never_reach_the_machine() {
    for absurd in [
        "<path d='M0 0C1e30 1e30 -1e30 1e30 5 5'/>",
        "<path d='M0 0L1e39 5L NaN 3'/>",
        "<g transform='scale(1e38) scale(1e38)'><circle r='1'/></g>",
        "<g transform='scale(0)'><circle r='1' stroke-dasharray='1'/></g>",
        "<path d='M10 20h60' stroke-dasharray='1e-9'/>",
    ] {
        assert_near(
            [Plot::of(svg(100, 100, &format!("{absurd}{BAR}")), "").length()],
            [180.0],
            0.01,
        );
    }
}

#[test]
fn wrong_options_list_the_right_ones() {
    for (option, words) in [
        ("Fills=Solid", "one of Outline, Hatch"),
        ("Tolerance=0", "from 0.01mm to 1mm"),
        ("HatchSpacing=NaN", "from 0.1mm to 20mm"),
        ("PlotArea=big", "such as 420x297"),
        ("page-top=205mm", "no room that the pen can reach"),
    ] {
        let message = refusal(svg(100, 100, BAR), option);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_sample_gives_the_same_job_every_time() {
    let sample = include_str!("../../samples/compass.svg");
    let (job, warnings) = stream(sample, "Fills=Hatch Pens=PerColor");
    assert_eq!(warnings, [""; 0]);
    assert!(job == stream(sample, "Fills=Hatch Pens=PerColor").0);
}
