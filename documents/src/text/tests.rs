use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::request::Notes;
use crate::{Document, Error};

fn read_with(bytes: &[u8], options: &str) -> Result<(Vec<Item>, Vec<String>), Error> {
    let mut request = Notes::with(options);
    let mut document = Document::from_reader(bytes)?;
    let items = lines(&mut document, &mut request)?.collect::<Result<_, _>>()?;
    Ok((items, request.warnings))
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<Item> {
    read_with(bytes.as_ref(), "").unwrap().0
}

/// Lines joined by `|`, with bold in capitals and `_` after what is underlined.
fn shown(text: &str) -> String {
    let cell = |cell: &Cell| {
        let letters =
            if cell.style.bold { plain(&[*cell]).to_uppercase() } else { plain(&[*cell]) };
        letters + if cell.style.underline { "_" } else { "" }
    };
    let item = |item: Item| match item {
        Item::Line(cells) => cells.iter().map(cell).collect(),
        Item::PageBreak => "page".to_owned(),
    };
    read(text).into_iter().map(item).collect::<Vec<String>>().join("|")
}

const CLEAN: &str = "Un café très chaud, s'il vous plaît.\n\nVoilà, à bientôt.\n";

#[test]
fn every_way_of_saving_reads_like_the_clean_file() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let variants: [Vec<u8>; 15] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        format!("{CLEAN}\x0c\n\x1a\0\0").into(),
        CLEAN.nfd().collect::<String>().into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace("chaud", "\x1b[38;5;1m\x1b[48;2;1;4;3mch\u{ad}aud\x1b[0m\x1b[K").into(),
        CLEAN.replace("vous", "\x1b]8;;file:///a\x1b\\vous\x1b]8;;\x1b\\").into(),
    ];
    for variant in variants {
        assert_eq!(read(&variant), read(CLEAN), "{}", variant.escape_ascii());
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_overruled() {
    let russian = "Съешь же ещё этих мягких французских булок";
    let bytes = encoding_rs::WINDOWS_1251.encode(russian).0;
    let (items, warnings) = read_with(&bytes, "").unwrap();
    assert_eq!(items, read(russian));
    assert!(warnings[0].contains("read as windows-1251"), "{warnings:?}");
    assert_eq!(read_with(b"caf\x8e", "TextEncoding=Macintosh").unwrap(), (read("café"), vec![]));
}

#[test]
fn a_damaged_byte_in_utf_8_is_reported_with_its_line() {
    let (_, warnings) = read_with(&["éé\né".as_bytes(), b"\xff"].concat(), "").unwrap();
    assert!(warnings[0].contains("the first on line 2"), "{warnings:?}");
}

#[test]
fn binary_files_are_refused_however_late_they_show_it() {
    let mut dice = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..4000).map(|_| dice.u8(1..)).collect();
    for bytes in [
        noise,
        b"\0\x01\x02\x03\0\0\0\0".to_vec(),
        b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec(),
        b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!".to_vec(),
        [CLEAN.repeat(2000).as_bytes(), b"\0x"].concat(),
    ] {
        assert!(read_with(&bytes, "").unwrap_err().to_string().contains("not text"));
    }
}

#[test]
fn styles_come_from_overstrike_and_from_sgr() {
    assert_eq!(shown("a\x08ab _\x08c d\x08_ _\x08e\x08e +\x08o"), "Ab c_ d_ E_ +o");
    assert_eq!(shown("\x1b[1ma\x1b[4mb\x1b[22mc\x1b[md\x1b[3me\nf\x1b[23mg"), "AB_c_de_|f_g");
    assert_eq!(shown("abc\x08\x08\x08___"), "a_b_c_");
}

#[test]
fn a_return_alone_overprints_where_lines_end_in_cr_lf() {
    assert_eq!(shown("ab\r__\r\nc d\r  d\r\n"), "a_b_|c D");
    assert_eq!(shown("a\rb\nc\n"), "a|b|c");
    assert_eq!(shown("a\rb\rc\rd\re\rf\r\n"), "a|b|c|d|e|f");
}

#[test]
fn the_diablos_codes_set_styles_and_swallow_no_letter() {
    assert_eq!(shown("a\x1bOb\x1b&c\x1bEd\x1bRe\x1bP\x1bWf\r\ng\x1bXh"), "aBcd_eF|gh");
    assert_eq!(shown("\x1b\rP\x1b\x1f\r\x1b\x1e\t\x1b\x0c\x42a\x1b\t\x05b\r\n"), "a   b");
}

#[test]
fn backward_printing_is_not_followed_and_gets_a_warning() {
    let (_, warnings) = read_with(b"ab\r\n\x1b6dc\r\n", "").unwrap();
    assert!(warnings[0].contains("backward printing"), "{warnings:?}");
}

#[test]
fn tabs_and_page_breaks() {
    assert_eq!(shown("a\tb  \n\x0c\x0cc\x0cd\n\n\x0c"), "a       b|page|page|c|page|d");
    assert_eq!(shown(" \n\t\n\x0c"), "");
}

#[test]
fn an_unfinished_escape_swallows_no_more_than_its_line() {
    assert_eq!(shown("a\x1b]title\nb\x1b\nc"), "a|b|c");
}

#[test]
fn characters_and_line_ends_survive_buffer_boundaries() {
    let items = read("é€\r\n".repeat(20_000));
    assert_eq!(items.len(), 20_000);
    assert!(items.iter().all(|item| *item == items[0]));
}
