//! Text, bitmaps and Open Plot files.

use std::io::Cursor;

use image::{GrayImage, ImageFormat, Luma};

use super::{Plot, as_pdf, assert_near, refusal, svg};
use crate::support::{Scratch, platen, run};

const START: &[u8] = b"star\0\0\x01\0\0\0\0\0";

fn line(command: &[u8; 4], x: f32, y: f32) -> Vec<u8> {
    [*command, x.to_le_bytes(), y.to_le_bytes()].concat()
}

#[test]
fn text_keeps_its_pitch_and_its_margins() {
    let [left, top, width, height] = Plot::of("|    |\n\n|", "cpi=5 lpi=2").bounds();
    let one = Plot::of("|", "cpi=5 lpi=2").bounds();
    assert_near([left, width, height - one[3]], [9.75 + 2.54, 25.4, 25.4], 0.01);
    assert!((9.75..12.0).contains(&top), "{top}");
    let [_, _, width, height] = Plot::of("-----", "orientation-requested=3").bounds();
    assert!(width < 0.01 && height > 10.0, "a tall page lies sideways");
}

#[test]
fn long_text_wraps_and_goes_on_to_further_sheets_with_nothing_lost() {
    let plot = Plot::of("llll ".repeat(150), "cpi=2 lpi=1");
    assert_eq!((plot.sheets.len(), &plot.warnings[..]), (6, &[][..]));
    assert_near([plot.length()], [600.0 * Plot::of("l", "cpi=2 lpi=1").length()], 6.0);
    assert!(refusal("a\x0c".repeat(101), "").contains("more than 100 sheets"));
}

#[test]
fn accents_are_drawn_and_missing_letters_are_named() {
    for (plain, accented) in [
        ("e", "é"),
        ("u", "u\u{308}"),
        ("L", "Ł"),
        ("ê", "ế"),
        ("ê", "ệ"),
        ("∈", "∉"),
        ("s", "ș"),
        ("d", "ď"),
        ("и", "й"),
        ("q", "q\u{303}"),
    ] {
        let plot = Plot::of(accented, "");
        assert!(plot.length() > Plot::of(plain, "").length(), "{accented}");
        assert_eq!(plot.warnings, [""; 0]);
    }
    let plot = Plot::of("字\u{27ff}😀", "");
    assert!(plot.warns("lacks 字 (U+5B57)") && plot.bounds()[2] > 6.0);
}

#[test]
fn a_bitmap_is_hatched_more_densely_where_it_is_darker() {
    let bands = GrayImage::from_fn(384, 96, |x, _| Luma([[255, 190, 128, 0][x as usize / 96]]));
    let mut png = Cursor::new(Vec::new());
    bands.write_to(&mut png, ImageFormat::Png).unwrap();
    let plot = Plot::of(png.into_inner(), "");
    assert_near(plot.bounds(), [25.4, 0.0, 76.2, 25.4], 0.4);
    assert_near([plot.length() / 25.4_f64.powi(2)], [0.5 + 1.0 + 2.0], 0.1);
}

#[test]
fn a_bitmap_within_a_drawing_is_hatched_in_its_place() {
    let black = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==";
    let image = format!(
        "<image x='20' y='30' width='40' height='40' image-rendering='optimizeSpeed' href='{black}'/>"
    );
    let drawing = svg(100, 100, &image);
    for file in [drawing.clone().into_bytes(), as_pdf(&drawing)] {
        assert_near(Plot::of(file, "").bounds(), [20.0, 30.0, 40.0, 40.0], 0.4);
    }
}

#[test]
fn an_open_plot_file_is_drawn_line_for_line() {
    let twice =
        [line(b"move", 50.0, 9.0), line(b"mark", 9.0, 9.0), line(b"mark", 50.0, 9.0)].concat();
    for start in [START, b"star00100000"] {
        let ink = Plot::of([start, &twice].concat(), "").ink();
        assert_eq!(ink.iter().map(|line| line.to).collect::<Vec<_>>(), [[9.0, 9.0], [50.0, 9.0]]);
    }
    assert_eq!(Plot::of([START, &twice, START, &twice].concat(), "").sheets.len(), 2);
}

#[test]
fn a_bad_open_plot_file_is_refused_with_its_line() {
    for (bad, words) in [
        (line(b"mark", f32::NAN, 1.0), "not a finite number"),
        (line(b"move", 1.0, f32::INFINITY), "not a finite number"),
        (line(b"mark", 900.0, 1.0), "outside the machine's 289x203 mm"),
        (line(b"pen ", 0.0, 0.0), "unknown command"),
        (b"star\x02\0\0\0\0\0\0\0".to_vec(), "version 2.0.0"),
        (b"mark\0".to_vec(), "cut short"),
    ] {
        let message = refusal([START, &bad].concat(), "");
        assert!(message.starts_with("Line 2 of") && message.contains(words), "{message}");
    }
}

#[test]
fn a_preview_writes_an_open_plot_file_that_previews_the_same() {
    let scratch = Scratch::new();
    scratch.file("a.svg", svg(50, 40, "<path d='M10 10h30M10 30h30'/>"));
    let preview = |arguments: &str| {
        let mut preview = platen();
        preview.current_dir(scratch.path("")).args(["preview", "--printer", "plotter"]);
        run(preview.args(["-o", "media=Custom.50x40mm"]).args(arguments.split(' ')))
    };
    let said = preview("a.svg --out a.oplot --out ink.png");
    assert!(said.contains("60 mm of ink and 66 mm of pen-up travel, in 5 lines"), "{said}");
    preview("a.oplot --out b.oplot --out travel.png -o ShowTravel=True");
    let [a, b] = ["a.oplot", "b.oplot"].map(|name| std::fs::read(scratch.path(name)).unwrap());
    assert!(a.starts_with(START) && a.len() == 7 * 12 && a == b);

    let has_travel = |name| {
        let picture = image::open(scratch.path(name)).unwrap().into_rgb8();
        picture.pixels().any(|pixel| pixel.0[0] != pixel.0[1])
    };
    assert_eq!(["ink.png", "travel.png"].map(has_travel), [false, true]);
}
