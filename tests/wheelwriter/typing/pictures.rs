//! Bitmaps and SVG.

use super::*;
use crate::support::{Scratch, platen, repository, run};

fn drawing(inches: u32, shapes: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{inches}in' height='{inches}in' viewBox='0 0 2 2'>{shapes}</svg>"
    )
}

/// A bitmap of one grey, an inch square.
fn tint(grey: u8) -> Vec<u8> {
    [b"P5 96 96 255\n".to_vec(), vec![grey; 96 * 96]].concat()
}

/// The box around the middles of the marks: left, right, top and bottom.
fn extent(typed: &Typed) -> [i32; 4] {
    let marks = typed.marks();
    let (xs, ys) =
        (marks.iter().map(|mark| mark.x + mark.width / 2), marks.iter().map(|mark| mark.y));
    [xs.clone().min(), xs.max(), ys.clone().min(), ys.max()].map(Option::unwrap)
}

fn assert_near(found: [i32; 4], expected: [i32; 4]) {
    assert!(
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 3),
        "{found:?}"
    );
}

#[test]
fn a_drawing_is_typed_in_periods_at_its_own_size() {
    let typed = typed(drawing(2, "<rect x='1' width='1' height='0.5'/>"), "");
    assert!(typed.letters().chars().all(|letter| letter == '.'));
    assert_near(extent(&typed), [510, 630, 48, 96]);
    let over_floor = typed.milliseconds() / (typed.marks().len() as f64 * 62.4);
    assert!(over_floor < 1.3, "{over_floor}");
}

#[test]
fn darker_greys_take_more_ink() {
    let dots = |grey| typed(tint(grey), "").marks().len();
    assert_eq!(dots(0), 40 * 48);
    assert!(dots(128).abs_diff(40 * 48 / 2) < 40);
    let letters = |grey| typed(tint(grey), "PictureStyle=Letters");
    assert!(letters(225).letters().chars().all(|letter| ".:".contains(letter)));
    assert_eq!(letters(0).marks().len(), 4 * letters(150).marks().len());
}

#[test]
fn scaling_follows_the_option() {
    let frame = |inches| {
        drawing(inches, "<path d='M0 0H2V2H0Z' fill='none' stroke='black' stroke-width='0.03'/>")
    };
    assert_near(extent(&typed(frame(20), "")), [270, 750, 48, 432]);
    assert_near(
        extent(&typed(frame(1), "print-scaling=fit media=Custom.3x6in")),
        [30, 330, 48, 288],
    );
    let cut = typed(drawing(20, "<circle cx='1' cy='1' r='0.02'/>"), "print-scaling=none");
    assert_near(extent(&cut), [486, 534, 509, 547]);
    assert!(cut.warnings[0].contains("cut off"));
}

#[test]
fn the_smallest_pictures_are_typed() {
    for bitmap in ["P1 1 1 1", &format!("P1 1 96 {}", "1 ".repeat(96))] {
        assert!(!typed(bitmap, "").marks().is_empty());
    }
}

#[test]
fn an_all_night_job_is_refused_until_it_is_asked_for() {
    let message = refusal(tint(0), "print-scaling=fit");
    assert!(message.contains("the limit is 60") && message.contains("PictureMinutes"), "{message}");
    assert!(refusal(tint(0), "copies=30").contains("the limit is 60"));
    assert!(
        convert("wheelwriter", &tint(0), "copies=30 PictureMinutes=90", &DeviceId::default())
            .is_ok()
    );
}

#[test]
fn the_showcase_is_what_its_command_makes() {
    let (scratch, options) =
        (Scratch::new(), "Justify=True media=Custom.7x6.3in page-left=36 page-right=36");
    let out = scratch.path("showcase.png");
    let mut preview = platen();
    preview.current_dir(repository()).args(["preview", "-p", "wheelwriter", "samples/showcase.md"]);
    let said = run(preview.args(["-o", options, "--out"]).arg(&out));
    assert!(
        said.starts_with("1 sheet, in about 4 min") && said.contains("The ribbon takes"),
        "{said}"
    );
    // Dithering magnifies a processor's last bit, so the drawing is compared only by its ink.
    let [made, kept] = [out, repository().join("docs/showcase.png")].map(|path| {
        let pixels = image::open(path).unwrap().into_luma8().into_raw();
        let (above, rest) = pixels.split_at(380 * 1680);
        let (drawing, below) = rest.split_at(520 * 1680);
        ([above, below].concat(), drawing.iter().filter(|&&grey| grey < 128).count())
    });
    assert!(
        made.0 == kept.0 && made.1.abs_diff(kept.1) < kept.1 / 50,
        "make docs/showcase.png again"
    );
}
