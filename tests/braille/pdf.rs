//! PDFs, typeset by groff as the tests run.

use std::process::Command;

use super::{emboss, refusal};
use crate::support::Scratch;

const TEST_PAGE: &str = "/usr/share/cups/data/default-testpage.pdf";
const DRAWING: &str = "\\D'c 3i'";

pub fn typeset(source: &str) -> Vec<u8> {
    let file = Scratch::new();
    let output =
        Command::new("groff").arg("-Tpdf").arg(file.file("a.roff", source)).output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"%PDF"));
    output.stdout
}

#[test]
fn columns_are_read_in_order_and_paragraphs_rejoined() {
    let left = "We read all of the left column first, though its lines are level with those of the other, and it goes on for a good few lines.";
    let right = "Only then do we come to the right column, which has a paragraph of its own that is just about as long as that one.";
    let (left, right) = ([left; 6].join(" "), [right; 5].join(" "));
    let pdf = typeset(&format!(".nh\n.ll 2.5i\n.sp 1i\n.mk\n{left}\n.br\n.rt\n.po +3i\n{right}\n"));
    let as_text = emboss(format!("{left}\n\n{right}\n"), "");
    assert_eq!(emboss(pdf, "").ascii, as_text.ascii);
}

#[test]
fn headings_are_centred_and_items_hang() {
    let pdf = typeset(
        ".sp 1i\n.ft B\ntea\n.ft R\n.sp\nyou will need these things.\n.sp\n\\(bu a pot of green leaves\n",
    );
    let paper = emboss(pdf, "");
    assert_eq!(
        paper.ascii,
        "      tea\n\n  you will need\nthese things4\n\n_4 a pot of\n  green leaves\n"
    );
}

#[test]
fn running_heads_are_left_out_and_a_paragraph_runs_on_across_pages() {
    let text: Vec<String> =
        (0..50).map(|n| format!("carp number {n} swims past the reeds and")).collect();
    let text = format!("{} stops.", text.join(" "));
    let head =
        ".de H\n'sp 0.4i\n.tl 'pond notes''%'\n'sp 0.4i\n..\n.de F\n'bp\n..\n.wh 0 H\n.wh -1i F";
    let pdf = typeset(&format!(".nh\n.ll 2.5i\n.lt 2.5i\n.vs 18p\n{head}\n{text}\n.bp\nend\n"));
    let paper = emboss(pdf, "PageSeparator=True").ascii.replace('\x0c', "");
    let (paragraph, separators) = paper.split_at(paper.find("----").unwrap());
    assert_eq!(paragraph, emboss(text, "").ascii.replace('\x0c', ""));
    assert_eq!(separators, "--------------#b\n--------------#c\n  end\n");
}

#[test]
fn ranges_and_print_page_numbers_count_the_pdfs_pages() {
    let pdf = typeset(".sp 1i\none\n.bp\n.sp 1i\ntwo and then some more\n.bp\n.sp 1i\nthree\n");
    let paper =
        emboss(&pdf, "page-ranges=2 LinesPerPage=2 PrintPageNumber=TopMargin ContinuePages=True");
    assert_eq!(paper.ascii, "              #b\n  two and then\n\x0c             a#b\nsome more\n");
    let run_on = emboss(&pdf, "page-ranges=1,3 PageSeparator=True");
    assert_eq!(run_on.ascii, "  one\n--------------#c\n  three\n");
    assert!(refusal(&pdf, "page-ranges=4").contains("ends at page 3"));
}

#[test]
fn pictures_are_left_out_with_a_warning_unless_asked_for() {
    let test_page = emboss(std::fs::read(TEST_PAGE).unwrap(), "");
    assert!(test_page.ascii.contains(",printer"), "{}", test_page.ascii);
    assert!(test_page.warnings[0].starts_with("The pictures on page 1 are left out"));

    let drawing = typeset(&format!(".sp 3i\n\\Z'\\D't 3p''{DRAWING}\n"));
    assert!(refusal(&drawing, "").contains("TactileGraphics=True"));
    let circle = emboss(&drawing, "TactileGraphics=True");
    assert!((4..=5).contains(&circle.ascii.trim().lines().count()), "{}", circle.unicode);
}
