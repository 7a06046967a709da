//! Codes made of text, and labels made of a table's rows.

use std::process::Command;

use super::{ink, only_label, print, read_with, refusal, scan};

const P2: &str = "model=P2";

fn scans(document: &str, options: &str) -> Vec<String> {
    let (labels, warnings) = print(P2, document.as_bytes(), options);
    assert_eq!(warnings, [""; 0]);
    labels.iter().map(scan).collect()
}

#[test]
fn a_code_is_laid_out_for_labels_of_any_shape() {
    let tape = "Custom.12x30mm MediaType=Continuous";
    for media in ["50x30mm", "30x20mm", "30x40mm", "50x80mm", "50x50mm", "Custom.14x40mm", tape] {
        for symbology in ["QR", "Code128"] {
            assert_eq!(
                scans("BIN-42\n", &format!("Barcode={symbology} media={media}")),
                ["BIN-42"],
                "{media}"
            );
        }
    }
}

#[test]
fn the_caption_can_be_left_out() {
    let size = |options| ink(&only_label(P2, b"BIN-42", options))[2..].to_vec();
    assert_eq!(size("Barcode=QR Caption=False"), [21 * 8, 21 * 8]);
    assert!(size("Barcode=QR")[0] > 330);
}

#[test]
fn a_square_code_holds_many_lines_and_a_barcode_one() {
    assert_eq!(scans("Crème 粉\r\nb\x0c\nc\n", "Barcode=QR Caption=False"), ["Crème 粉\nb", "c"]);
    assert_eq!(scans("a\n\n b \n", "Barcode=QR LabelPerLine=True"), ["a", "b"]);
    assert_eq!(scans("A-1\n\nB-2\n", "Barcode=code128"), ["A-1", "B-2"]);
}

#[test]
fn a_square_code_holds_any_text() {
    for text in ["1", "a\tb", "Crème 面粉 🥛", &"Lorem ipsum, 12345.".repeat(20)] {
        let label =
            |name| only_label("", text.as_bytes(), &format!("Barcode={name} Caption=False"));
        assert_eq!(scan(&label("QR")), text);
        // libdmtx puts the number of the character set, which is 26 for UTF-8, before the text.
        let read = read_with(Command::new("dmtxread").arg("-N1"), &label("DataMatrix"));
        assert_eq!(read, if text.is_ascii() { text.to_owned() } else { format!("\x1a{text}") });
    }
}

#[test]
fn bad_data_is_refused_with_its_line() {
    for (text, options, words) in [
        ("4006381333931\n\n4006381333932\n", "Barcode=EAN13", "line 3, \"4006381333932\""),
        ("A\n\x0c\nb\n", "Barcode=Code39", "line 3, \"b\""),
        ("sku,n\n\nA,1\n,2\n", "BarcodeColumn=sku", "line 4, \"\""),
        ("sku,n\nA,1\nB,some\n", "CopiesColumn=N", "line 3, \"some\""),
        (
            "sku,n\nA,1\n",
            "BarcodeColumn=ean",
            "\"ean\", and the table's first row has only \"sku\", \"n\"",
        ),
        ("sku,n\n", "BarcodeColumn=sku", "Add a row"),
        ("x", "Barcode=Aztec", "QR, Code128"),
    ] {
        let message = refusal(text.as_bytes(), options);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn data_that_is_too_long_for_the_label_names_a_size_that_does() {
    let text = "A rather long name, for a bin";
    let warnings = print(P2, text.as_bytes(), "Barcode=Code128").1;
    assert!(warnings[0].contains("A label of 50 x 94 mm would do."), "{warnings:?}");
    assert_eq!(scans(text, "Barcode=Code128 media=Custom.50x94mm"), [text]);
    assert!(refusal(text.repeat(2).as_bytes(), "Barcode=Code128").contains("too large"));
    let many: String = (0..9).map(|number| format!("{text}{number}\n")).collect();
    assert_eq!(
        print(P2, many.as_bytes(), "Barcode=Code128").1[5],
        "There are 4 more warnings like these."
    );
}

#[test]
fn each_row_is_a_label_as_many_times_as_it_says() {
    let table = "Name\tSKU\tCopies\nRye\t007\t2\nOats\t008\t0\nSpelt\t009\t\n";
    assert_eq!(scans(table, "BarcodeColumn=sku CopiesColumn=COPIES"), ["007", "007", "009"]);
    assert_eq!(scans(table, "TextFormat=CSV Barcode=Code128 page-ranges=2-"), ["008", "009"]);
    let words = print(P2, table.as_bytes(), "CopiesColumn=copies").0;
    assert!(words == print(P2, b"Rye\n007\x0cRye\n007\x0cSpelt\n009", "").0);
    assert!(print(P2, b"Rye,007\nOats,008\n", "TextFormat=CSV").1[0].contains("first row"));
}
