//! Where things land on the label.

use image::{GrayImage, Luma, LumaA};
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;
use platen_protocol::label::model::Model;

use super::{convert_for, ink, noise, pgm, png, print, rehearse};
use crate::support::convert;

/// A page of this many millimetres, with a black box at `x y width height`.
fn page(width: f64, height: f64, [x, y, across, down]: [f64; 4]) -> Vec<u8> {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"><rect x="{x}" y="{y}" width="{across}" height="{down}"/></svg>"#
    )
    .into_bytes()
}

fn black_page(width: f64, height: f64) -> Vec<u8> {
    page(width, height, [0.0, 0.0, width, height])
}

#[track_caller]
fn assert_ink(settings: &str, document: &[u8], options: &str, expected: [u32; 4]) {
    let (labels, warnings) = print(settings, document, options);
    let found = ink(&labels[0]);
    assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2), "the ink is at {found:?}");
    assert_eq!((labels.len(), warnings), (1, vec![]));
}

#[test]
fn every_model_has_a_ppd_of_its_resolution() {
    assert_eq!(
        Ppd::for_device("label", &DeviceId::default()).unwrap().device_id().get("MDL"),
        Some("DP27P")
    );
    for model in Model::all() {
        let ppd = Ppd::for_device("label", &DeviceId::new("", model.name)).unwrap();
        assert_eq!(ppd.device_id().get("MDL"), Some(model.name));
        assert_eq!(ppd.default_choice("Resolution").unwrap(), format!("{}dpi", model.head.dpi));
    }
}

#[test]
fn a_picture_at_the_heads_resolution_prints_dot_for_dot() {
    for (model, width, height) in [("DP27P", 576, 354), ("P2", 384, 240), ("DT20", 384, 240)] {
        let picture = noise(width, height);
        for options in ["print-scaling=none", ""] {
            let labels = print(&format!("model={model}"), &pgm(&picture), options).0;
            assert!(labels == [picture.clone()], "{model} {options}");
        }
    }
}

#[test]
fn transparent_is_white() {
    let picture =
        image::GrayAlphaImage::from_fn(40, 40, |x, _| LumaA([0, if x < 10 { 255 } else { 0 }]));
    assert_ink("", &png(picture), "print-scaling=none", [268, 157, 10, 40]);
}

#[test]
fn a_barcodes_modules_stay_equal_when_it_is_shrunk_or_enlarged() {
    for module in [3, 40] {
        let bars =
            GrayImage::from_fn(33 * module, module, |x, _| Luma([(x / module % 2) as u8 * 255]));
        let label = &print("", &pgm(&bars), "").0[0];
        let row = label.chunks(576).nth(177).unwrap();
        let runs: Vec<usize> = row.chunk_by(|a, b| a == b).map(<[u8]>::len).collect();
        assert_eq!(runs[1..runs.len() - 1], [17; 33]);
    }
}

#[test]
fn a_page_of_the_labels_size_keeps_it_unless_ink_would_miss_the_head() {
    assert_ink("", &page(50.0, 30.0, [5.0, 5.0, 40.0, 20.0]), "", [52, 59, 472, 236]);
    assert_ink("", &black_page(50.0, 30.0), "", [0, 4, 576, 346]);
}

#[test]
fn a_page_is_turned_only_when_that_makes_it_larger() {
    assert_ink("", &black_page(25.4, 45.0), "", [22, 27, 531, 300]);
    assert_ink("", &black_page(10.0, 25.4), "", [229, 27, 118, 300]);
    assert_ink("", &black_page(100.0, 20.0), "", [0, 119, 576, 115]);
    assert_ink("", &black_page(25.4, 45.0), "orientation-requested=3", [188, 0, 200, 354]);
    // Landscape is a quarter turn anticlockwise, so the top left corner goes to the bottom left.
    let corner = page(25.4, 25.4, [0.0, 0.0, 2.54, 2.54]);
    assert_ink("", &corner, "orientation-requested=4", [138, 297, 30, 30]);
}

#[test]
fn print_scaling_means_what_it_does_in_cups() {
    let small = black_page(10.0, 10.0);
    assert_ink("", &small, "print-scaling=auto-fit", [229, 118, 118, 118]);
    assert_ink("", &small, "print-scaling=fit", [111, 0, 354, 354]);
    assert_ink("", &small, "print-scaling=fill", [0, 0, 576, 354]);
    assert_ink("", &small, "print-scaling=fill page-left=10mm page-top=10mm", [111, 118, 465, 236]);
    assert!(print("", &black_page(60.0, 20.0), "print-scaling=none").1[0].contains("cut off"));
}

#[test]
fn a_label_on_an_office_sheet_is_cut_out() {
    assert_ink("", &page(210.0, 297.0, [20.0, 30.0, 25.4, 12.7]), "", [138, 102, 300, 150]);
}

#[test]
fn offsets_move_both_ways_and_say_when_they_lose_ink() {
    let square = black_page(10.0, 10.0);
    assert_ink("", &square, "OffsetX=2.54mm OffsetY=-2.54", [259, 88, 118, 118]);
    assert_ink("", &square, "OffsetX=-0.1in OffsetY=Custom.2.54mm", [199, 148, 118, 118]);
    assert!(print("", &square, "OffsetY=15mm").1[0].contains("off the label"));
}

#[test]
fn narrow_stock_is_printed_where_the_printer_holds_it() {
    for (flags, left) in [("0", 222), ("200", 111), ("400", 0)] {
        let (full, options) = (black_page(30.0, 20.0), "media=30x20mm");
        assert_ink(&format!("flags={flags}"), &full, options, [left, 0, 354, 236]);
        assert_ink(&format!("flags={flags} stock=354"), &full, options, [0, 0, 354, 236]);
    }
}

#[test]
fn a_roll_is_cut_to_the_content() {
    let strip = page(40.0, 200.0, [0.0, 10.0, 40.0, 101.6]);
    let length = |settings, options| print(settings, &strip, options).0[0].height();
    assert!(length("paper=continuous", "").abs_diff(1200 + 2 * 23) <= 2);
    assert_eq!(length("", "MediaType=Continuous"), length("paper=continuous", ""));
    assert_eq!(length("paper=continuous", "CutToContent=False"), 354);
    let receipt = print("paper=continuous", "item 1.00\n".repeat(40).as_bytes(), "").0;
    assert!(receipt.len() == 1 && receipt[0].height().abs_diff(40 * 39) < 60);
}

#[test]
fn a_dp27p_gets_plain_rows_unless_asked() {
    let size = |model, options| convert_for(&rehearse(model), b"Flour", options).0.len();
    assert!(size("model=DP27P", "RowEncoding=shortest") < size("model=DP27P", "") / 2);
    assert!(size("model=P2", "") < size("model=P2", "RowEncoding=Plain") / 2);
}

#[test]
fn wrong_options_list_the_right_values() {
    for (option, words) in [
        ("Darkness=16", "1 to 15"),
        ("PrintSpeed=0", "1 to 5"),
        ("MediaType=foil", "continuous, labels"),
        ("LabelGap=0.1mm", "from 0.5"),
        ("OffsetX=left", "either way"),
        ("media=Napkin", "50x30mm"),
    ] {
        let error = convert("label", b"x", option, &DeviceId::default()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
