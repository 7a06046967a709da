//! What a PDF's settings ask of every reader: ciphers, annotations, units and fonts.

use std::process::Command;

use image::GrayImage;
use platen_filters::read::Document;
use platen_filters::read::pdf::Pdf;

use super::super::typed;
use super::reading::Warnings;
use super::specimen::{pdf, show};
use super::{Page, case};
use crate::support::{HandMadePdf, Scratch, run};

/// The first page at a pixel a point, and the warnings.
fn rendered(pdf: &[u8]) -> (GrayImage, Vec<String>) {
    let (mut pictures, mut warnings) = (Vec::new(), Warnings::default());
    let pdf = Pdf::open(&mut Document::from_reader(pdf).unwrap()).unwrap();
    let visited = pdf.each_page(&mut warnings, |page, _| {
        let bounds = page.bounds();
        pictures.push(page.render(bounds, bounds.width() as u32, bounds.height() as u32)?);
        Ok(())
    });
    visited.unwrap();
    (pictures.remove(0), warnings.0)
}

fn has_ink(picture: &GrayImage, left: u32, right: u32) -> bool {
    picture.enumerate_pixels().any(|(x, _, grey)| (left..right).contains(&x) && grey.0[0] < 128)
}

/// The file under each cipher with no user's password, with and without object streams.
fn encrypted(plain: &[u8]) -> Vec<Vec<u8>> {
    let scratch = Scratch::new();
    let (source, made) = (scratch.file("plain.pdf", plain), scratch.path("made.pdf"));
    let ciphers = [
        "40",
        "128 --use-aes=n",
        "128 --use-aes=y",
        "128 --use-aes=y --cleartext-metadata",
        "256 --force-R5",
        "256",
    ];
    let encrypt = |cipher: &str, streams: &str| {
        run(Command::new("qpdf")
            .args(["--allow-weak-crypto", "--warning-exit-0", streams, "--encrypt", "", "owner"])
            .args(cipher.split(' '))
            .arg("--")
            .args([&source, &made]));
        std::fs::read(&made).unwrap()
    };
    let both = |cipher| {
        ["--object-streams=generate", "--object-streams=disable"]
            .map(|streams| encrypt(cipher, streams))
    };
    ciphers.into_iter().flat_map(both).collect()
}

#[test]
fn a_pdf_with_only_permissions_opens_in_each_cipher() {
    let plain = typed(case("note.pdf"), "").sheets;
    for (number, file) in
        encrypted(&case("note.pdf")).into_iter().chain([case("no-edit.pdf")]).enumerate()
    {
        assert_eq!(typed(file, "").sheets, plain, "{number}");
    }
}

#[test]
fn annotations_follow_their_print_flag() {
    let mut file = HandMadePdf::default();
    let mut list = String::new();
    for (left, (flags, word)) in
        (0..).step_by(100).zip([(4, "both"), (0, "screen"), (36, "paper"), (6, "hidden")])
    {
        let entries = "/Subtype/Form/BBox[0 0 90 20]/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier-Bold>>>>>>";
        let look = file.stream(entries, format!("BT /F 14 Tf 5 5 Td ({word}) Tj ET").as_bytes());
        let stamp = format!(
            "<</Subtype/Stamp/F {flags}/Rect[{left} 50 {} 70]/AP<</N {look} 0 R>>>>",
            left + 90
        );
        list += &format!("{} 0 R ", file.object(stamp));
    }
    let file = file.page(&format!("/MediaBox[0 0 400 400]/Annots[{list}]"), "").finish();
    for file in encrypted(&file).into_iter().step_by(5).chain([file]) {
        assert_eq!(Page::of(&typed(&file, ""))[0].text(|_| true), "both paper");
        let picture = rendered(&file).0;
        assert_eq!(
            [0, 100, 200, 300].map(|left| has_ink(&picture, left, left + 100)),
            [true, false, true, false]
        );
    }
}

#[test]
fn a_filled_field_that_is_not_for_printing_is_reported() {
    let field = "/Annots[<</Subtype/Widget/FT/Tx/Rect[150 686 400 706]/V(Nora)>>]";
    let typed = typed(pdf(&show("R", 10.0, 72.0, 100.0, "Name"), field), "");
    assert_eq!(typed.letters(), "Name");
    assert!(typed.warnings[0].contains("not for printing"));
}

#[test]
fn user_units_count() {
    let page =
        |entries: &str, content: &str| HandMadePdf::default().page(entries, content).finish();
    let plain = page("/MediaBox[0 0 612 792]", "BT /F 10 Tf 144 600 Td (here) Tj ET");
    let halved = page("/MediaBox[0 0 306 396]/UserUnit 2", "BT /F 5 Tf 72 300 Td (here) Tj ET");
    assert_eq!(typed(&halved, "").sheets, typed(&plain, "").sheets);
    assert_eq!(rendered(&halved).0.dimensions(), (612, 792));
}

#[test]
fn a_font_that_is_not_embedded_is_taken_from_the_system_or_reported() {
    let with_font = |font: &str, text: &str| {
        let mut file = HandMadePdf::default();
        let contents = file.stream("", format!("BT /F 20 Tf 0 10 Td {text} Tj ET").as_bytes());
        file.page_of(
            &format!("/MediaBox[0 0 40 40]/Resources<</Font<</F<</Type/Font{font}>>>>>>"),
            contents,
        );
        rendered(&file.finish())
    };
    let chinese = "/Subtype/Type0/BaseFont/STSong-Light/Encoding/UniGB-UCS2-H/DescendantFonts[<</Subtype/CIDFontType0\
        /CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>>>]";
    let (picture, warnings) = with_font(chinese, "<97627c89>");
    if run(Command::new("fc-list").arg(":charset=9762 7c89 8fd9")).is_empty() {
        assert!(warnings[0].contains("(STSong-Light)"), "{warnings:?}");
    } else {
        assert!(
            has_ink(&picture, 0, 20) && has_ink(&picture, 20, 40) && warnings.is_empty(),
            "{warnings:?}"
        );
    }
    assert!(with_font("/Subtype/TrueType/BaseFont/Code39", "(*A*)").1[0].contains("(Code39)"));
    assert_eq!(with_font("/Subtype/Type1/BaseFont/Helvetica", "(A)").1, [""; 0]);
}
