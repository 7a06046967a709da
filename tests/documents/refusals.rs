//! What must not be printed as text, on any family.

use platen::families::FAMILIES;

use super::*;

#[test]
fn another_formats_source_is_refused_by_name() {
    let scratch = Scratch::new();
    let drawn = repository().join("tests/cases/plotter");
    let slides = archive(&[("mimetype", b"application/vnd.oasis.opendocument.presentation")]);
    let documents = [
        (drawn.join("line.gcode"), "G-code"),
        (drawn.join("line.dxf"), "DXF"),
        (scratch.file("label", "^XA^FO9,9^FDHi^FS^XZ"), "ZPL"),
        (scratch.file("page", "\x1bE\x1b&l0OHi\x0c"), "PCL"),
        (scratch.file("sums", archive(&[("xl/workbook.xml", b"")])), "a spreadsheet"),
        (scratch.file("talk", slides), "slides"),
    ];
    for family in FAMILIES {
        for (document, name) in &documents {
            let said = refusal(family.name, document);
            assert!(said.contains(name), "{}: {said}", family.name);
        }
    }
    assert_eq!(typed(&drawn.join("line.gcode"), "TextFormat=Plain").0[0], "G21");
}

#[test]
fn a_document_that_makes_no_mark_is_an_error_unless_it_is_empty() {
    let scratch = Scratch::new();
    let page = scratch.file("app.html", "<html><script>draw()</script><div id=app></div></html>");
    for family in FAMILIES {
        let said = refusal(family.name, &page);
        assert!(said.contains("nothing that this device can print"), "{}: {said}", family.name);
        let output = preview(family.name, &scratch.file("empty", " \r\n"), "", Path::new("-"));
        assert!(
            output.status.success() && stderr(&output).contains("is empty"),
            "{}",
            stderr(&output)
        );
    }
}
