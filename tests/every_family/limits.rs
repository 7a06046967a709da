//! Input past a limit is refused with little memory and time, and reads nothing that it names.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use image::{GrayImage, Luma};
use platen::families::FAMILIES;
use platen_protocol::device_id::DeviceId;

use super::{deflate, gzip, svg};
use crate::support::{HandMadePdf, Scratch, convert, stderr};

const PAGE: &str = "/MediaBox[0 0 144 108]";

/// The caps are on address space and on processor time, which a loaded machine doesn't inflate.
fn assert_refused(family: &str, file: &Path, options: &str, words: &str) {
    let mut capped = Command::new("prlimit");
    capped.args([
        "--as=1000000000",
        "--cpu=20",
        env!("CARGO_BIN_EXE_platen"),
        "preview",
        "--printer",
        family,
        "-o",
        options,
    ]);
    let output = capped.arg(file).output().unwrap();
    let said = stderr(&output);
    assert!(
        output.status.code() == Some(1) && said.contains(words),
        "{family}, {}: {}: {said}",
        file.display(),
        output.status
    );
}

fn many_pages() -> Vec<u8> {
    let mut pdf = HandMadePdf::default();
    let blank = pdf.stream("", b"");
    (0..10_001).for_each(|_| pdf.page_of(PAGE, blank));
    pdf.finish()
}

/// Each form draws the one before it a hundred times.
fn multiplying_forms() -> Vec<u8> {
    let mut pdf = HandMadePdf::default();
    let form = "/Subtype/Form/BBox[0 0 9 9]";
    let uses = |inner| format!("/Resources<</XObject<</X {inner} 0 R>>>>");
    let mut inner = pdf.stream(form, "0 0 1 1 re f\n".repeat(1000).as_bytes());
    for _ in 0..6 {
        inner = pdf.stream(&format!("{form}{}", uses(inner)), "/X Do\n".repeat(100).as_bytes());
    }
    let contents = pdf.stream("", b"/X Do");
    pdf.page_of(&format!("{PAGE}{}", uses(inner)), contents);
    pdf.finish()
}

fn huge_picture_in_a_pdf() -> Vec<u8> {
    let mut pdf = HandMadePdf::default();
    let entries = "/Subtype/Image/Width 60000/Height 60000/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/FlateDecode";
    let picture = pdf.stream(entries, &deflate(&[0; 999]));
    let contents = pdf.stream("", b"99 0 0 99 0 0 cm /X Do");
    pdf.page_of(&format!("{PAGE}/Resources<</XObject<</X {picture} 0 R>>>>"), contents);
    pdf.finish()
}

#[test]
fn every_family_refuses_what_is_too_large() {
    let scratch = Scratch::new();
    File::create(scratch.path("big")).unwrap().set_len(513 << 20).unwrap();
    File::create(scratch.path("text")).unwrap().set_len(65 << 20).unwrap();
    let cases = [
        (scratch.path("big"), "", "larger than 512 MiB"),
        (scratch.path("text"), "", "The text is larger than"),
        (scratch.file("pages.pdf", many_pages()), "", "the limit is 10000"),
        (scratch.file("pixels.pgm", "P5 60000 60000 255\n"), "", "past the limit of 100 million"),
        (scratch.file("pixels.pdf", huge_picture_in_a_pdf()), "", "past the limit of 100 million"),
        (
            scratch.file("deep.svg", svg(&"<g a='/>'>".repeat(100_000))),
            "",
            "nested more than 200 deep",
        ),
        (scratch.file("copies.txt", "a\x0c".repeat(11)), "copies=9999", "more than 100000 pages"),
    ];
    for family in FAMILIES {
        for (file, options, words) in &cases {
            assert_refused(family.name, file, options, words);
        }
    }
}

/// These end in the shared readers, and take a moment each, so one family stands for all.
#[test]
fn small_files_that_multiply_are_refused() {
    let scratch = Scratch::new();
    let groups = (1..9).map(|level| {
        format!("<g id='g{level}'>{}</g>", format!("<use href='#g{}'/>", level - 1).repeat(10))
    });
    let reuse = svg(&format!(
        "<defs><path id='g0' d='M0 0H1'/>{}</defs><use href='#g8'/>",
        groups.collect::<String>()
    ));
    let entities = (1..10)
        .map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10)));
    let laughs = format!(
        "<!DOCTYPE svg [<!ENTITY e0 'ha'>{}]>{}",
        entities.collect::<String>(),
        svg("<text>&e9;</text>")
    );
    for (name, contents, words) in [
        ("forms.pdf", multiplying_forms(), "draws more than"),
        ("reuse.svg", reuse.into(), "more than a million elements"),
        ("laughs.svg", laughs.into(), "entity"),
        ("zeros.gz", gzip(&vec![0; 1 << 20]).repeat(600), "larger than 512 MiB"),
    ] {
        assert_refused("plotter", &scratch.file(name, contents), "", words);
    }
}

#[test]
fn an_svg_cannot_pull_in_another_file() {
    let scratch = Scratch::new();
    let private = scratch.path("private.png");
    GrayImage::from_pixel(9, 9, Luma([0])).save(&private).unwrap();
    let (line, private) = (r#"<path d="M5 5H50" stroke="black"/>"#, private.display());
    let linking = svg(&format!(r#"{line}<image href="{private}" width="30" height="30"/>"#));
    for family in FAMILIES {
        let printed =
            |svg: &str| convert(family.name, svg.as_bytes(), "", &DeviceId::default()).unwrap();
        let (stream, warnings) = printed(&linking);
        assert!(stream == printed(&svg(line)).0, "{}", family.name);
        assert!(warnings.iter().any(|warning| warning.contains("another file")), "{warnings:?}");
    }
}
