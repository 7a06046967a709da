//! Web pages, mail, tables and old programs' print files.

use platen::families::FAMILIES;
use platen_sim::wheelwriter::{Mark, Wheelwriter};

use super::*;
use crate::support::rig;

#[test]
fn every_family_sets_html_as_it_sets_the_same_markdown() {
    let scratch = Scratch::new();
    let html = scratch
        .file("page", "<!DOCTYPE html><title>No</title><h1>Pond</h1><p>Feed the <b>fish</b>.");
    let markdown = scratch.file("a.md", "# Pond\n\nFeed the **fish**.");
    let unmarked = scratch.file("b.md", "Pond\n\nFeed the fish.");
    for family in FAMILIES.iter().map(|family| family.name) {
        let page = stream(family, &html, "");
        assert!(page == stream(family, &markdown, ""), "{family}");
        assert!(page != stream(family, &unmarked, ""), "{family}");
        assert!(page != stream(family, &html, "TextFormat=Plain"), "{family}");
    }
}

#[test]
fn a_page_is_typed_without_its_tags_unless_it_is_called_plain() {
    let (lines, _) = typed(&file("note.html"), "");
    assert_eq!(
        lines,
        [
            "Please deliver the oak bench to the library on Friday morning, and leave it beside the porch."
        ]
    );
    assert!(
        typed(&file("note.html"), "TextFormat=Plain Printwheel=ASCII").0[0]
            .starts_with("<!doctype html>")
    );
}

#[test]
fn under_cups_a_page_cannot_pull_in_a_file() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let picture = repository().join("docs/showcase.png");
    let page =
        format!("<html><img src='{0}' alt=daisy><iframe src='{0}'></iframe>", picture.display());
    queue.print(&scratch.file("a.html", page), "");
    assert_eq!(simulator.text().trim(), "[daisy]");
}

#[test]
fn mail_gives_its_four_headers_and_its_text() {
    let expected = [
        "From: Club Office (office@example.org)",
        "To: Members (members@example.org)",
        "Date: Tue, 3 Mar 2026 09:14:00 -0500",
        "Subject: Café on Saturday",
        "Let's meet at the café at two. The hall is free until five, so we have time.",
    ];
    let scratch = Scratch::new();
    assert_eq!(
        typed(&file("note.eml"), "").0,
        typed(&scratch.file("a.txt", expected.join("\n")), "").0
    );
}

#[test]
fn mail_in_parts_is_typed_once_and_its_attachments_are_named() {
    let mail = "From: a@example.org\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=m\n\n--m\n\
        Content-Type: multipart/alternative; boundary=a\n\n--a\nContent-Type: text/plain; format=flowed\n\n\
        > Are you \n> coming?\nYes.\n--a\nContent-Type: text/html\n\n<p>Yes.</p>\n--a--\n--m\n\
        Content-Type: application/pdf; name=map.pdf\n\n%PDF\n--m--\n";
    let (lines, said) = typed(&Scratch::new().file("mail", mail), "");
    assert_eq!(lines, ["From: a@example.org", "    Are you coming?", "Yes."]);
    assert!(said.contains("left out: map.pdf."), "{said}");
}

#[test]
fn a_spreadsheets_table_keeps_its_columns_and_its_zeros() {
    let table = "Pantry;;\r\n;;\r\nName;Code;Note\r\nOats;007;\"top\nshelf\"\r\n;;\r\nRye;1,5;\r\n";
    let bytes: Vec<u8> =
        format!("\u{feff}{table}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (lines, _) = typed(&Scratch::new().file("a.csv", bytes), "");
    assert_eq!(
        lines,
        [
            "Pantry",
            "Name  Code  Note",
            "_________________",
            "Oats   007  top",
            "            shelf",
            "Rye    1,5"
        ]
    );
}

#[test]
fn a_table_too_wide_for_whole_numbers_is_listed_under_its_headings() {
    let table = Scratch::new();
    let (lines, said) = typed(
        &table.file("a.csv", "Debit,Credit,Total\n1000000.01,,3000000.03\n"),
        "page-right=474",
    );
    assert_eq!(lines, ["Debit: 1000000.01", "Credit:", "Total: 3000000.03"]);
    assert!(said.contains("too wide"), "{said}");
}

fn marks(document: &Path) -> Vec<Mark> {
    let (simulator, queue, _) = rig("wheelwriter", "");
    queue.print(document, "");
    simulator.look(|typewriter: &mut Wheelwriter| typewriter.paper().sheets()[0].clone())
}

fn places(marks: &[Mark], letter: char) -> Vec<(i32, i32)> {
    let mut places: Vec<_> =
        marks.iter().filter(|mark| mark.letter == letter).map(|mark| (mark.x, mark.y)).collect();
    places.sort_unstable();
    places
}

#[test]
fn an_overprinted_heading_is_underlined() {
    assert_eq!(typed(&file("overprint.txt"), "").0, ["HEADING", "next line"]);
    let expected: Vec<_> = (0..7).map(|column| (30 + 10 * column, 60)).collect();
    assert_eq!(places(&marks(&file("overprint.txt")), '_'), expected);
}

#[test]
fn the_diablos_bold_and_underline_are_typed() {
    assert_eq!(typed(&file("diablo.prn"), "").0, ["Plain bold and underlined text"]);
    assert_eq!(typed(&file("diablo-pitch.prn"), "").0, ["Ten letters"]);
    let marks = marks(&file("diablo.prn"));
    assert_eq!((places(&marks, 'b'), places(&marks, '_').len()), (vec![(90, 60), (91, 60)], 10));
}

#[test]
fn the_diablos_pitch_and_half_lines_are_obeyed() {
    let text = "\x1b\x1f\x0d\x1b\x1e\x0dab\x1bDc\x1bUd\r\ne\r\n\x1bUf\r\n";
    let marks = marks(&Scratch::new().file("a.prn", text));
    let expected = [(30, 60), (42, 60), (54, 54), (66, 60), (30, 84), (30, 120)];
    assert_eq!(['a', 'b', 'c', 'd', 'e', 'f'].map(|letter| places(&marks, letter)[0]), expected);
}
