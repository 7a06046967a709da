//! Codes that come in a document, made by zint and read back by zbar and libdmtx.

use std::process::Command;
use std::sync::LazyLock;

use image::imageops::FilterType;
use image::{DynamicImage, GrayImage, ImageFormat, imageops};
use proptest::prelude::*;

use super::{ink, only_label, png, print, read_with, scan};
use crate::support::{Scratch, run, seeded};

/// zint's arguments, and what zbar reads.
const SAMPLES: [(&str, &str); 10] = [
    ("-b QRCODE -d https://example.org/asset/004217", "https://example.org/asset/004217"),
    ("-b CODE128 -d Bin-42", "Bin-42"),
    ("-b CODE39 -d BIN-4", "BIN-4"),
    ("-b EANX -d 400638133393", "4006381333931"),
    ("-b EANX -d 9638507", "96385074"),
    ("-b CODE93 -d BIN-42", "BIN-42"),
    ("-b C25INTER -d 0012345678", "0012345678"),
    ("-b CODABAR -d A40156B", "A40156B"),
    ("-b GS1_128 -d [10]AB[21]7", "10AB\u{1d}217"),
    ("-b DBAR_OMN -d 0950110153001", "0109501101530010"),
];

/// A pixel a module.
fn zint(arguments: &str) -> GrayImage {
    let scratch = Scratch::new();
    let plain = ["--scale=0.5", "--notext", "--noquietzones", "--height=20", "-o"];
    run(Command::new("zint").args(arguments.split(' ')).args(plain).arg(scratch.path("a.png")));
    image::open(scratch.path("a.png")).unwrap().into_luma8()
}

/// A label of 48 by 30 mm, with the code near its middle and a line of text under it.
fn drawing(
    code: &GrayImage,
    module: f64,
    [x, y]: [f64; 2],
    turn: u32,
    [ink, ground]: [&str; 2],
) -> Vec<u8> {
    let dark = code.enumerate_pixels().filter(|(.., pixel)| pixel.0[0] < 128);
    let path: String = dark.map(|(x, y, _)| format!("M{x} {y}h1v1h-1z")).collect();
    let (left, top) = (f64::from(code.width()) / -2.0, f64::from(code.height()) / -2.0);
    let place = format!(
        "translate({} {}) rotate({turn}) scale({module}) translate({left} {top})",
        24.0 + x,
        13.0 + y
    );
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="48mm" height="30mm" viewBox="0 0 48 30"><rect width="48" height="30" fill="{ground}"/><path transform="{place}" fill="{ink}" d="{path}"/><text x="2" y="29" font-size="2.5" fill="{ink}">Lot 7, shelf B</text></svg>"#
    )
    .into_bytes()
}

fn plain_drawing(code: &GrayImage, module: f64, turn: u32) -> Vec<u8> {
    drawing(code, module, [0.03, 0.05], turn, ["black", "white"])
}

#[test]
fn a_code_that_is_too_fine_is_redrawn_with_the_same_data_and_symbology() {
    for (arguments, data) in SAMPLES {
        let code = zint(arguments);
        let label = only_label("model=P2", &plain_drawing(&code, 0.19, 0), "");
        assert_eq!(scan(&label), data);
        // This names the symbology, and has `modifiers='GS1'` if the code has that mark.
        let kind = |picture: &GrayImage| {
            let xml = read_with(Command::new("zbarimg").args(["-q", "--xml", "--nodbus"]), picture);
            let words = xml
                .split([' ', '>'])
                .filter(|it| it.starts_with("type=") || it.starts_with("modifiers="));
            words.collect::<String>()
        };
        assert_eq!(
            kind(&label),
            kind(&only_label("model=DP27P", &plain_drawing(&code, 0.254, 0), ""))
        );
        assert_eq!(
            kind(&label).contains("GS1"),
            arguments.contains("GS1") || arguments.contains("DBAR")
        );
    }
}

#[test]
fn an_add_on_is_redrawn_with_its_code() {
    let label =
        only_label("model=P2", &plain_drawing(&zint("-b EANX -d 978030640615+51299"), 0.19, 0), "");
    let read = read_with(
        Command::new("zbarimg").args(["-q", "--raw", "--nodbus", "-Sean5.enable"]),
        &label,
    );
    assert!(read.contains("9780306406157") && read.contains("51299"), "{read}");
}

#[test]
fn kinds_that_zbar_cannot_read_are_redrawn_module_for_module() {
    for arguments in [
        "-b DATAMATRIX --gs1 -d [01]09501101530003[10]AB-123",
        "-b DATAMATRIX --vers=26 -d BIN-42",
        "-b AZTEC -d https://example.org/asset/004217",
        "-b MICROQR -d 004217",
        "-b PDF417 --cols=1 -d BIN-42",
    ] {
        let code = zint(arguments);
        for turn in [0, 90] {
            let label = only_label("model=P2", &plain_drawing(&code, 0.17, turn), "");
            let above_the_text = imageops::crop_imm(&label, 0, 0, 384, 210).to_image();
            let [x, y, width, height] = ink(&above_the_text);
            let mut found = DynamicImage::from(label).crop_imm(x, y, width, height);
            let is_the_same = (0..4).any(|_| {
                found = found.rotate90();
                let dots = (found.width() / code.width()).max(2);
                let wanted = imageops::resize(
                    &code,
                    code.width() * dots,
                    code.height() * dots,
                    FilterType::Nearest,
                );
                found.to_luma8() == wanted
            });
            assert!(is_the_same, "{arguments}, turned by {turn}: {width} by {height}");
        }
    }
}

#[test]
fn a_picture_that_is_printed_dot_for_dot_is_warned_of_and_left_alone() {
    let mut picture = GrayImage::from_pixel(384, 240, [255].into());
    imageops::replace(&mut picture, &zint(SAMPLES[1].0), 100, 100);
    for options in ["", "print-scaling=none"] {
        let (labels, warnings) = print("model=P2", &png(picture.clone()), options);
        assert!(labels == [picture.clone()] && warnings[0].contains("Code 128 \"Bin-42\""));
        assert!(warnings[0].contains("with print-scaling=fit"));
    }
    let [.., width, _] = ink(&only_label("model=P2", &png(picture), "print-scaling=fit"));
    assert_eq!(width, 2 * 101);
}

#[test]
fn a_barcode_along_a_roll_keeps_its_quiet_zone() {
    let bars = imageops::rotate90(&zint(SAMPLES[1].0));
    let label = only_label("model=P2 paper=continuous", &png(bars), "");
    let [_, top, _, height] = ink(&label);
    assert!(scan(&label) == "Bin-42" && top * 101 >= height * 9, "{top} {height}");
}

/// As a screenshot or a scan would have it.
fn as_picture(svg: &[u8], width: u32, format: ImageFormat) -> Vec<u8> {
    let scratch = Scratch::new();
    let mut convert = Command::new("rsvg-convert");
    run(convert
        .args(["-w", &width.to_string(), "-o"])
        .arg(scratch.path("a.png"))
        .arg(scratch.file("a.svg", svg)));
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::open(scratch.path("a.png")).unwrap().into_rgb8().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn colours() -> impl Strategy<Value = [String; 2]> {
    let grey = |[red, green, blue]: [u8; 3]| {
        0.21 * f64::from(red) + 0.72 * f64::from(green) + 0.07 * f64::from(blue)
    };
    let pairs = prop_oneof![1 => Just([[0; 3], [255; 3]]), 3 => any::<[[u8; 3]; 2]>()];
    let told_apart =
        pairs.prop_filter("too alike", move |[a, b]| (grey(*a) - grey(*b)).abs() > 50.0);
    told_apart.prop_map(|pair| pair.map(|[red, green, blue]| format!("rgb({red},{green},{blue})")))
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_code_scans_or_was_warned_of(
        sample in 0..SAMPLES.len(),
        size in 0.0..1.0_f64,
        shift in [-1.0..1.0_f64, -1.0..1.0_f64],
        quarters in 0..4_u32,
        colours in colours(),
        format in prop::option::weighted(0.3, prop::sample::select(&[ImageFormat::Png, ImageFormat::Jpeg][..])),
        model in prop::sample::select(&["P2", "DP27P"][..]),
        media in prop::sample::select(&["50x30mm", "40x30mm", "30x20mm", "40x60mm"][..]),
        offset in -2.0..2.0_f64,
    ) {
        static CODES: LazyLock<[GrayImage; 10]> = LazyLock::new(|| SAMPLES.map(|it| zint(it.0)));
        let code = &CODES[sample];
        let (across, down) = if quarters % 2 == 0 { (45.0, 22.0) } else { (22.0, 45.0) };
        let largest = (across / f64::from(code.width())).min(down / f64::from(code.height()));
        let module = 0.15 + size * (largest - 0.15);
        let svg = drawing(code, module, shift, 90 * quarters, [&colours[0], &colours[1]]);
        let document = format.map_or(svg.clone(), |format| as_picture(&svg, 900, format));
        let options = format!("media={media} OffsetX={offset}mm");
        let (labels, warnings) = print(&format!("model={model}"), &document, &options);
        let is_warned_of = warnings.iter().any(|warning| warning.contains("may not scan"));
        let read = scan(&labels[0]);
        prop_assert!(read == SAMPLES[sample].1 || (is_warned_of && read.is_empty()), "{read}");
    }
}
