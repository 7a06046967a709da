//! A file as people really save it gives the clean file's page.

use std::fs;
use std::io::Cursor;
use std::process::Command;

use image::{DynamicImage, GrayImage, ImageFormat, Luma, LumaA};
use platen::families::FAMILIES;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::Reader;

use super::{gzip, svg};
use crate::support::{HandMadePdf, Queue, Scratch, Simulator, convert, run};

const CLEAN: &str = "Un café, voilà.\nÀ bientôt.\n";
const WORDS: &str = "BT /F 12 Tf 20 60 Td (Hello there) Tj ET";
const SMALL_PAGE: &str = "/MediaBox[0 0 144 108]";

/// Each way of saving [`CLEAN`], under a name that gives cupsd no help.
fn text_variants() -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    vec![
        ("marked.TXT", marked.clone().into()),
        ("utf16le", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("utf16be.TXT", utf16(&marked, u16::to_be_bytes)),
        ("utf16-unmarked", utf16(CLEAN, u16::to_le_bytes)),
        ("windows-1252", CLEAN.chars().map(|letter| letter as u8).collect()),
        ("dos", (CLEAN.replace('\n', "\r\n") + "\x1a").into()),
        ("mac", CLEAN.trim_end().replace('\n', "\r").into()),
        (
            "decomposed.c",
            CLEAN
                .replace('é', "e\u{301}")
                .replace('À', "A\u{300}")
                .replacen(' ', "\u{a0}", 1)
                .into(),
        ),
        ("coloured", CLEAN.replace("café", "\x1b[31mcafé\x1b[0m").into()),
        ("packed.gz", gzip(CLEAN.as_bytes())),
    ]
}

fn stream(family: &str, document: &[u8], options: &str) -> Vec<u8> {
    convert(family, document, options, &DeviceId::default())
        .unwrap_or_else(|error| panic!("{family}: {error}"))
        .0
}

fn page_count(stream: &[u8]) -> u32 {
    Reader::start(stream).unwrap().header().pages
}

fn assert_all_print_like(clean: &[u8], variants: &[(&str, Vec<u8>)]) {
    for family in FAMILIES {
        let expected = stream(family.name, clean, "");
        assert!(page_count(&expected) > 0);
        for (name, variant) in variants {
            assert!(stream(family.name, variant, "") == expected, "{}: {name}", family.name);
        }
    }
}

#[test]
fn text_in_any_form() {
    assert_all_print_like(CLEAN.as_bytes(), &text_variants());
}

#[test]
fn text_in_any_form_through_lp() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let queue = Queue::new(&simulator.uri);
    queue.print(&scratch.file("clean.txt", CLEAN), "");
    let clean = simulator.text();
    for (name, variant) in text_variants() {
        queue.print(&scratch.file(name, variant), "");
        assert_eq!(simulator.text().rsplit('\x0c').next().unwrap(), clean, "{name}");
    }
    run(queue
        .cups
        .client("lp")
        .args(["-d", &queue.name])
        .stdin(fs::File::open(scratch.path("utf16le")).unwrap()));
    let from_standard_input = text_variants().len() as u32 + 2;
    assert_eq!(queue.outcome(from_standard_input), "completed");
    assert_eq!(simulator.text(), vec![clean; from_standard_input as usize].join("\x0c"));
}

#[test]
fn pdfs_turned_and_cropped() {
    let pdf = |entries, transform| {
        HandMadePdf::default().page(entries, &format!("{transform} cm {WORDS}")).finish()
    };
    let clean = pdf(SMALL_PAGE, "1 0 0 1 0 0");
    let variants = [
        ("turned", pdf("/MediaBox[0 0 108 144]/Rotate 90", "0 1 -1 0 108 0")),
        ("upside down", pdf("/MediaBox[0 0 144 108]/Rotate 180", "-1 0 0 -1 144 108")),
        ("cropped", pdf("/MediaBox[0 0 612 792]/CropBox[72 144 216 252]", "1 0 0 1 72 144")),
        ("after a blank line", [b"\r\n", &clean[..]].concat()),
    ];
    assert_all_print_like(&clean, &variants);
}

#[test]
fn a_pdf_of_mixed_sizes_prints_every_page() {
    let pdf = HandMadePdf::default()
        .page(SMALL_PAGE, WORDS)
        .page("/MediaBox[0 0 300 100]", WORDS)
        .finish();
    for family in FAMILIES {
        assert_eq!(page_count(&stream(family.name, &pdf, "")), 2, "{}", family.name);
    }
}

#[test]
fn pictures_in_any_form() {
    let is_black = |x: u32, y: u32| (8..24).contains(&x) && (8..32).contains(&y);
    let grey = DynamicImage::from(GrayImage::from_fn(64, 40, |x, y| {
        Luma([if is_black(x, y) { 0 } else { 255 }])
    }));
    let cut_out = image::ImageBuffer::from_fn(64, 40, |x, y| {
        LumaA([0u8, if is_black(x, y) { 255 } else { 0 }])
    });
    let saved = |picture: DynamicImage, format| {
        let mut bytes = Cursor::new(Vec::new());
        picture.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    };
    let variants = [
        ("alpha", saved(cut_out.into(), ImageFormat::Png)),
        ("16 bits", saved(grey.to_rgb16().into(), ImageFormat::Png)),
        ("palette", saved(grey.to_rgba8().into(), ImageFormat::Gif)),
        ("bmp", saved(grey.clone(), ImageFormat::Bmp)),
        ("pgm", [&b"P5 64 40 255\n"[..], grey.as_bytes()].concat()),
    ];
    assert_all_print_like(&saved(grey, ImageFormat::Png), &variants);
}

#[test]
fn svg_in_any_form() {
    let clean = svg(r#"<path d="M10 10H30V20" stroke="black" fill="none"/>"#);
    let declared = format!("\u{feff}<?xml version=\"1.0\" encoding=\"UTF-16\"?>\r\n{clean}");
    let variants = [
        ("gzipped", gzip(clean.as_bytes())),
        ("utf-16", declared.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ];
    assert_all_print_like(clean.as_bytes(), &variants);
}

#[test]
fn an_empty_job_has_no_pages() {
    for family in FAMILIES {
        for empty in ["", "\n", " \r\n\x0c\x1a", "\u{feff}"] {
            assert_eq!(
                page_count(&stream(family.name, empty.as_bytes(), "")),
                0,
                "{}: {empty:?}",
                family.name
            );
        }
    }
}

#[test]
fn locked_damaged_and_binary_files_are_refused() {
    let scratch = Scratch::new();
    let clean = scratch.file(
        "clean.pdf",
        HandMadePdf::default().page(SMALL_PAGE, WORDS).page(SMALL_PAGE, &WORDS.repeat(9)).finish(),
    );
    let rewritten = |arguments: &str| {
        Command::new("qpdf")
            .args(arguments.split(' '))
            .arg(&clean)
            .arg("-")
            .output()
            .unwrap()
            .stdout
    };
    let packed = rewritten("--compress-streams=y");
    let mut corrupt = packed.clone();
    corrupt[packed.windows(9).rposition(|word| word == b"endstream").unwrap() - 12] ^= 0x55;
    let files = [
        ("locked", rewritten("--encrypt user owner 256 --")),
        ("ends early", packed[..packed.len() * 2 / 3].to_vec()),
        ("corrupt", corrupt),
        ("not text", fs::read("/bin/true").unwrap()),
    ];
    for family in FAMILIES {
        for (words, file) in &files {
            let refusal =
                convert(family.name, file, "", &DeviceId::default()).unwrap_err().to_string();
            assert!(refusal.contains(words), "{}: {refusal}", family.name);
        }
        let only_editing_is_locked = rewritten("--encrypt  owner 256 --");
        assert!(
            stream(family.name, &only_editing_is_locked, "") == stream(family.name, &packed, "")
        );
    }
}

#[test]
fn every_choice_is_taken_in_any_case_and_a_wrong_one_lists_them() {
    for family in FAMILIES {
        let ppd = family.ppd(&DeviceId::default()).unwrap();
        for option in ppd.option_names() {
            let default = ppd.default_choice(option).unwrap();
            let shouted = format!("{option}={default}").to_uppercase();
            assert!(
                stream(family.name, b"a", &shouted) == stream(family.name, b"a", ""),
                "{shouted}"
            );
            // An option that a text job doesn't use is not looked at.
            if let Err(error) =
                convert(family.name, b"a", &format!("{option}=wr0ng"), &DeviceId::default())
            {
                assert!(error.to_string().contains("wr0ng"), "{option}: {error}");
            }
        }
        let refusal = convert(family.name, b"a", "media=wr0ng", &DeviceId::default()).unwrap_err();
        assert!(refusal.to_string().contains(ppd.default_choice("PageSize").unwrap()), "{refusal}");
    }
}
