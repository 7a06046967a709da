//! Small files that stand for kinds of fault, on a 203 dpi printer.

use image::{GrayImage, imageops};
use platen_backend::attendant::Unattended;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_filters::read::Document;
use platen_filters::read::fonts::{self, Wanted};
use platen_protocol::device_id::DeviceId;

use super::{case, ink, only_label, print, refusal, rehearse, scan};

const P2: &str = "model=P2";
const TRACKING: &str = "420100019400100000000000000017";

fn label(name: &str, options: &str) -> GrayImage {
    only_label(P2, &case(name), options)
}

fn part(label: &GrayImage, [x, y, width, height]: [u32; 4]) -> GrayImage {
    imageops::crop_imm(label, x, y, width, height).to_image()
}

/// Black or white dots that touch none of their kind, as dithering leaves.
fn lone_dots(label: &GrayImage) -> usize {
    let inner = (1..label.height() - 1).flat_map(|y| (1..label.width() - 1).map(move |x| (x, y)));
    let is_lone = |&(x, y): &(u32, u32)| {
        [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
            .iter()
            .all(|&it| label[it] != label[(x, y)])
    };
    inner.filter(is_lone).count()
}

/// The lengths of the runs across the middle of the ink, from the label's edge.
fn runs(label: &GrayImage) -> Vec<usize> {
    let [_, top, _, height] = ink(label);
    let row = label.chunks(label.width() as usize).nth((top + height / 2) as usize).unwrap();
    row.chunk_by(|a, b| a == b).map(<[u8]>::len).collect()
}

fn is_installed(character: char) -> bool {
    fonts::having(character, &Wanted::family("sans-serif")).is_some()
}

#[test]
fn a_shrunk_barcode_is_named_with_a_size_that_does() {
    let (pdf, options) = (case("shrunk-4x6.pdf"), "media=50x80mm");
    let (labels, warnings) = print(P2, &pdf, options);
    assert!(
        labels.len() == 1 && warnings.len() == 1 && warnings[0].contains(TRACKING),
        "{warnings:?}"
    );
    assert_eq!(refusal(&pdf, &format!("{options} UnreadableCodes=Refuse")), warnings[0]);
    let size = warnings[0].split("A label of ").nth(1).unwrap().split(" mm").next().unwrap();
    let media = format!("media=Custom.{}mm", size.replace(' ', ""));
    assert_eq!(scan(&only_label("model=DP305P dpi=203 head=640", &pdf, &media)), TRACKING);
    assert_eq!(scan(&only_label("model=DP27P", &pdf, options)), TRACKING);
}

#[test]
fn specks_and_footers_do_not_stop_a_cut_out() {
    let label = only_label("model=DP305P", &case("speck.pdf"), "media=75x100mm");
    assert!(scan(&label) == TRACKING && ink(&label)[3] > 1100, "{:?}", ink(&label));
    let (labels, warnings) = print(P2, &case("page-footer.pdf"), "");
    assert_eq!(scan(&labels[0]), "https://example.org/a/000123");
    assert!(ink(&labels[0])[3] > 150 && warnings.len() == 1 && warnings[0].contains("footer"));
}

#[test]
fn a_sheet_of_six_is_six_labels_in_reading_order() {
    for options in ["", "Sheet=2x3"] {
        let (labels, warnings) = print(P2, &case("sheet-of-6.pdf"), options);
        let wanted: Vec<String> = (0..6).map(|it| format!("https://example.org/b/{it}")).collect();
        assert_eq!((labels.iter().map(scan).collect::<Vec<_>>(), warnings), (wanted, vec![]));
    }
    let (labels, warnings) = print(P2, &case("sheet-of-6.pdf"), "Sheet=One");
    assert!(labels.len() == 1 && warnings[0].contains("may not scan"));
}

#[test]
fn coloured_codes_are_solid_black_on_white() {
    for name in ["dark-grey-qr.png", "qr-on-yellow.png"] {
        let label = label(name, "");
        assert!(!scan(&label).is_empty() && lone_dots(&label) == 0, "{name}");
        assert!(ink(&label)[3] < 190, "{name}: its ground is inked");
    }
}

#[test]
fn bars_get_two_dots_and_a_quiet_zone() {
    let wide = label("one-dot-bars.png", "");
    let widths = runs(&wide);
    assert!(widths[1..widths.len() - 1].iter().all(|run| run % 2 == 0), "{widths:?}");
    assert!(!scan(&wide).is_empty());
    let clear = label("no-quiet-zone.svg", "media=40x30mm");
    let [left, _, width, _] = ink(&clear);
    assert!(left >= 64 + 20 && left + width <= 384 - 20 && !scan(&clear).is_empty());
}

#[test]
fn pale_text_and_black_on_red_are_solid() {
    let label = label("pale-and-red.pdf", "");
    for top in [20, 70, 150] {
        let line = part(&label, [10, top, 300, 45]);
        let black = line.iter().filter(|&&dot| dot == 0).count();
        assert!((600..2500).contains(&black) && lone_dots(&line) < 10, "{top}: {black}");
    }
}

#[test]
fn a_font_that_a_pdf_lacks_is_found_or_named() {
    let (labels, warnings) = print(P2, &case("cjk-not-embedded.pdf"), "");
    assert!(ink(&labels[0])[2] > 200 || !warnings.is_empty());
}

#[test]
fn letters_that_no_font_has_are_named() {
    for (name, letter) in [("missing-glyph.svg", '面'), ("hindi.txt", 'ग')] {
        let warnings = print(P2, &case(name), "").1;
        let is_named = warnings.iter().any(|it| it.contains(&format!("\"{letter}\"")));
        assert_eq!(is_named, !is_installed(letter), "{warnings:?}");
    }
    let svg = String::from_utf8(case("missing-glyph.svg")).unwrap().replace("面粉", "\u{10fffd}");
    let (labels, warnings) = print(P2, svg.as_bytes(), "");
    assert!(warnings[0].contains("U+10FFFD"));
    assert!(labels == print(P2, svg.replace("Arial", "Liberation Sans").as_bytes(), "").0);
}

#[test]
fn a_pale_emoji_has_an_outline() {
    assert!(is_installed('🥛'), "install fonts-noto-color-emoji");
    let label = label("emoji.txt", "");
    let [left, top, width, height] = ink(&label);
    let glass = ink(&part(&label, [left + width - 70, top, 70, height]));
    assert!(glass[3] + 2 >= height && left + width <= 384 - 10, "{glass:?}");
}

#[test]
fn right_to_left_text_begins_at_the_right() {
    let label = label("rtl.txt", "FontSize=20");
    let [left, top, width, height] = ink(&label);
    let [first, second] = [top, top + height - 20].map(|y| ink(&part(&label, [0, y, 384, 20])));
    assert!((first[0] + first[2]).abs_diff(second[0] + second[2]) <= 4 && second[0] > left + 30);
    // The exclamation mark is a narrow stroke, and the 2 of 12 is as tall as it.
    let mark = ink(&part(&label, [left, top, 12, height / 2]));
    let digit = ink(&part(&label, [left + width - 25, top, 25, height / 2]));
    assert!(mark[2] <= 7 && mark[3] >= 38 && digit[3] >= 38 && digit[2] > 20, "{mark:?} {digit:?}");
}

#[test]
fn text_runs_along_tape() {
    let label = label("tape.txt", "media=Custom.12x200mm MediaType=Continuous");
    let [.., width, height] = ink(&label);
    assert!(width > 60 && height > 7 * width && label.height() < height + 40, "{width} {height}");
}

#[test]
fn the_printers_own_head_decides_how_wide_a_label_may_be() {
    let id = rehearse("model=DP30S").connect(&mut Unattended).unwrap().device_id();
    // A queue that was made with another model's PPD.
    let ppd = Ppd::for_device("label", &DeviceId::new("", "P2")).unwrap();
    let convert = |media| {
        let (mut text, options) =
            (Document::from_reader(&b"Flour"[..])?, Options::new(ppd.clone(), [("media", media)]));
        platen_filters::convert(platen_filters::label::filter, &mut text, &options, &id)
    };
    assert!(convert("Custom.70x50mm").is_ok_and(|job| job.warnings().is_empty()));
    assert!(convert("Custom.90x50mm").is_err_and(|error| error.to_string().contains("to 82")));
    assert!(ink(&only_label("model=DP30S", b"Flour", "media=Custom.70x50mm"))[2] > 520);
}

#[test]
fn a_blank_page_is_skipped_with_a_warning() {
    let (labels, warnings) = print(P2, &case("blank-second-page.pdf"), "");
    assert!(labels.len() == 1 && warnings.len() == 1 && warnings[0].contains("page 2"));
}
