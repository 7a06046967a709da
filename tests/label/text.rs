//! Plain text and prose.

use image::{GrayImage, imageops};
use platen_protocol::device_id::DeviceId;

use super::{ink, only_label, print, refusal};
use crate::support::convert;

/// The top and the height of each band of rows that has ink.
fn lines(label: &GrayImage) -> Vec<(u32, u32)> {
    let inked: Vec<bool> =
        label.chunks(label.width() as usize).map(|row| row.contains(&0)).collect();
    let mut top = 0;
    let bands = inked.chunk_by(|a, b| a == b).filter_map(|band| {
        top += band.len() as u32;
        band[0].then_some((top - band.len() as u32, band.len() as u32))
    });
    bands.collect()
}

fn black_dots(label: &GrayImage) -> usize {
    label.iter().filter(|&&dot| dot == 0).count()
}

#[test]
fn short_text_fills_the_label() {
    let [left, top, width, height] = ink(&print("", b"Flour\n", "").0[0]);
    assert!(width > 535 && left.abs_diff(576 - left - width) <= 2, "{left} {width}");
    assert!(height > 150 && top.abs_diff(354 - top - height) <= 2, "{top} {height}");
    let [.., width, height] = ink(&print("", b"Flour", "media=Custom.14x40mm").0[0]);
    assert!(height > 2 * width, "it doesn't run along a narrow label");
}

#[test]
fn text_is_the_same_however_it_was_saved_and_markup_is_only_text() {
    let utf16: Vec<u8> =
        "\u{feff}Crème <b>&\r\n\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let clean = print("", "Crème <b>&".as_bytes(), "");
    assert!(print("", &utf16, "") == clean && clean != print("", "Crème &".as_bytes(), ""));
    assert!(print("", "a\u{10fffd}".as_bytes(), "").1[0].contains("No installed font"));
}

#[test]
fn cpi_and_lpi_fix_the_type() {
    let label = &print("", b"H   H\nH   H\n", "cpi=10 lpi=6").0[0];
    let cell = |x: u32, y: u32| imageops::crop_imm(label, 17 + x, 17 + y, 30, 50).to_image();
    assert!(cell(0, 0).contains(&0) && cell(0, 0) == cell(120, 50));
}

#[test]
fn form_feeds_and_copies_make_labels_and_long_text_goes_on() {
    let labels = print("", b"one\x0ctwo\x0cthree\x0c", "copies=2 page-ranges=2-3").0;
    assert!(labels.len() == 4 && labels[0] == labels[2] && labels[0] != labels[1]);
    let (labels, warnings) = print("", "line\n".repeat(25).as_bytes(), "");
    assert!(labels.len() == 3 && warnings[0].contains("goes on"), "{}", labels.len());
    let book = convert("label", &[b'x', b'\n'].repeat(20_000), "", &DeviceId::default());
    assert!(book.unwrap_err().to_string().contains("form feed"));
}

#[test]
fn no_letter_is_lost_where_fonts_meet() {
    let width = |text: &str| ink(&only_label("", text.as_bytes(), "FontSize=12"))[2];
    for joined in ["👍🏽", "🇬🇧", "👩‍🔧"] {
        let [short, long] = ["H", "HHHHH"].map(|end| width(&format!("fish {joined}{end}")));
        assert!((long - short).abs_diff(4 * 38) <= 3 && short - width("fish H") > 55, "{joined}");
    }
}

#[test]
fn small_drawn_text_shows_on_any_ground() {
    let dots = |ink: &str, ground: &str| {
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="48mm" height="30mm" viewBox="0 0 48 30"><rect width="48" height="30" fill="{ground}"/><text x="2" y="15" font-size="2.5" font-family="DejaVu Sans" fill="{ink}">Lot 7, shelf B</text></svg>"#
        );
        let black = black_dots(&only_label("model=P2", svg.as_bytes(), ""));
        black.min(384 * 240 - black)
    };
    let plain = dots("black", "white");
    for (ink, ground) in
        [("#ddd", "white"), ("#555", "black"), ("#a9f", "#a11"), ("#666", "#333"), ("#008", "red")]
    {
        assert!(dots(ink, ground).abs_diff(plain) < plain / 4, "{ink} on {ground}");
    }
}

#[test]
fn a_right_to_left_line_keeps_its_spaces_in_place() {
    let label = |text: &str| only_label("", text.as_bytes(), "FontSize=12 TextAlign=Center");
    let (read_from_the_right, laid_out) = (label("א (12) abc"), label("abc (12) \u{200e}א"));
    let unlike = read_from_the_right.iter().zip(laid_out.iter()).filter(|(a, b)| a != b).count();
    assert!(unlike < black_dots(&laid_out) / 10, "{unlike}");
}

#[test]
fn each_line_can_have_a_label() {
    let labels = print("", b"Rye\n\n  \n  Oats\r\n\x0cSpelt", "LabelPerLine=True").0;
    assert!(labels == print("", b"Rye\x0cOats\x0cSpelt", "").0 && labels.len() == 3);
    assert!(print("", b"<p>Rye<br>Oats</p><p>Spelt</p>", "LabelPerLine=True").0 == labels);
}

#[test]
fn the_font_and_its_size_can_be_chosen() {
    // DejaVu Sans has capitals of 0.729 em.
    for size in ["24", "8.467mm"] {
        let [_, top, _, height] = ink(&only_label("", b"HH", &format!("FontSize={size}")));
        assert!(height.abs_diff(73) <= 1 && top.abs_diff(140) <= 2, "{top} {height}");
    }
    let serif = only_label("", b"Flour", "Font='liberation serif'");
    assert!(serif != only_label("", b"Flour", ""));
    let (labels, warnings) = print("", b"Flour", "Font='Times New Roman'");
    assert!(labels == [serif] && warnings[0].contains("so Liberation Serif is used"));
    assert!(refusal(b"x", "FontSize=big").contains("12 (points)"));
}

#[test]
fn prose_has_bold_and_larger_headings() {
    let markdown = only_label("", b"# HEH\n\nHEH **HEH**\n", "TextFormat=Markdown");
    assert!(markdown == only_label("", b"<h1>HEH</h1><p>HEH <b>HEH</b></p>", ""));
    let [(_, heading), (_, body)] = lines(&markdown)[..] else { panic!("{:?}", lines(&markdown)) };
    assert!((f64::from(heading) / f64::from(body) - 1.6).abs() < 0.05);
    let dots = |html: &[u8]| black_dots(&only_label("", html, "FontSize=20"));
    assert!(dots(b"<p><b>HEH</b></p>") > dots(b"<p>HEH</p>") * 3 / 2);
    assert!(only_label("", b"<p>Flour</p>", "") == only_label("", b"Flour", ""));
}

#[test]
fn source_is_printed_only_when_that_is_asked_for() {
    let zpl = b"^XA\n^FO50,50^ADN,36,20^FDRye^FS\n^XZ\n";
    assert!(refusal(zpl, "").contains("ZPL"));
    assert!(lines(&only_label("", zpl, "TextFormat=Plain")).len() >= 3);
    assert!(only_label("", b"<p>Rye</p>", "TextFormat=Plain") != only_label("", b"Rye", ""));
}

#[test]
fn a_document_that_leaves_no_mark_is_an_error() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>"#;
    for document in ["<html><body><script>x</script></body></html>", "\u{200d}\u{2066}", svg] {
        assert!(refusal(document.as_bytes(), "").contains("nothing"), "{document}");
    }
}
