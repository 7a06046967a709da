//! Pictures and drawings, and pages that have nothing else.

use std::process::Command;

use super::super::{refusal, typed};
use super::specimen::{pdf, show};
use super::{Page, WHEEL, assert_near, document};
use crate::support::{Scratch, run};

const SCAN: &str = "q 72 0 0 36 144 500 cm BI /W 2 /H 1 /BPC 8 /CS /G /F /AHx ID 00ff> EI Q ";

fn with_caption(figure: &str) -> Vec<u8> {
    pdf(&format!("{} {figure}", show("R", 12.0, 72.0, 700.0, "Caption")), "")
}

#[test]
fn a_picture_is_typed_where_it_stood() {
    let page = Page::of(&typed(with_caption(SCAN), "")).remove(0);
    let (across, down): (Vec<i32>, Vec<i32>) =
        page.struck('.').map(|mark| (mark.x + 5, mark.y)).unzip();
    // Only its left half is black.
    assert_near(*across.iter().min().unwrap(), 240, 3);
    assert_near(*across.iter().max().unwrap(), 300, 3);
    assert_near(down[0], 341, 3);
    assert_near(down[down.len() - 1], 389, 3);
}

#[test]
fn a_drawing_goes_down_with_the_text_above_it() {
    let article = std::fs::read(document("article.pdf")).unwrap();
    let page = Page::of(&typed(article, &format!("{WHEEL} Pitch=10"))).remove(0);
    let (above, below) = (page.find("check(tension);"), page.find("Two spools"));
    let dots: Vec<i32> =
        page.struck('.').filter(|mark| mark.y > above.y).map(|mark| mark.x + 6).collect();
    assert!(dots.len() > 200 && page.struck('.').all(|mark| mark.y < below.y - 10));
    assert_near((dots.iter().min().unwrap() + dots.iter().max().unwrap()) / 2, below.middle(), 6);
}

#[test]
fn a_figures_labels_are_typed_and_kept_clear() {
    let chart = ".5 g 100 500 m 200 560 l 300 500 l f 0 g ".to_owned()
        + &show("R", 9.0, 185.0, 275.0, "Summit");
    let page = Page::of(&typed(with_caption(&chart), "")).remove(0);
    let letters: Vec<_> =
        page.marks.iter().filter(|mark| mark.letter != '.' && mark.y < 500).collect();
    assert_eq!(letters.iter().map(|mark| mark.letter).collect::<String>(), "Summit");
    let (first, dots) = (letters[0], || page.struck('.'));
    assert!(dots().count() > 300);
    assert!(!dots().any(|dot| (first.x..first.x + 60).contains(&(dot.x + 5))
        && (first.y - 9..first.y + 3).contains(&dot.y)));
}

#[test]
fn a_charts_grid_is_part_of_its_picture() {
    let grid: String =
        (0..4).map(|line| format!("100 {0} m 220 {0} l S ", 500 + 25 * line)).collect();
    let page =
        Page::of(&typed(with_caption(&(grid + "130 505 m 160 570 l 215 520 l S")), "")).remove(0);
    assert!(page.struck('.').any(|dot| dot.x < 190));
    assert!(page.struck('_').count() <= 2 * 20, "only the outermost lines may be rules");
}

#[test]
fn a_slow_figure_is_left_out_with_a_warning_unless_it_is_asked_for() {
    let slab = with_caption("100 300 250 250 re f");
    let left_out = typed(&slab, "");
    assert_eq!(left_out.letters(), "Caption");
    assert!(left_out.warnings[0].contains("PdfFigures=Always"));
    assert!(refusal(&slab, "PdfFigures=Always PictureMinutes=10").contains("the limit is 10"));
    assert!(typed(&slab, "PictureStyle=Letters").marks().len() > 1000);

    let never = typed(with_caption(SCAN), "PdfFigures=never");
    assert_eq!((never.letters().as_str(), never.warnings.len()), ("Caption", 0));
}

#[test]
fn a_page_with_no_text_gets_a_clear_message() {
    for content in [SCAN, ""] {
        assert_eq!(
            refusal(pdf(content, ""), ""),
            "There is no text to type on page 1 of the PDF. If it is a scan, run it through OCR; to type it as a picture, use PdfFigures=Always."
        );
    }
    assert!(typed(pdf(SCAN, ""), "PdfFigures=Always").places('.').len() > 300);

    let scratch = Scratch::new();
    let parts = [scratch.file("a.pdf", pdf(SCAN, "")), scratch.file("b.pdf", with_caption(""))];
    run(Command::new("qpdf")
        .args(["--warning-exit-0", "--empty", "--pages"])
        .args(parts)
        .arg("--")
        .arg(scratch.path("c.pdf")));
    let typed = typed(std::fs::read(scratch.path("c.pdf")).unwrap(), "");
    assert_eq!((typed.letters().as_str(), typed.sheets.len()), ("Caption", 1));
    assert!(
        typed.warnings[0].starts_with("There is no text on page 1, so no sheet is typed for it.")
    );
}

#[test]
fn a_scan_with_ocr_is_typed_as_text() {
    let scan = SCAN.replace("72 0 0 36 144 500", "612 0 0 792 0 0");
    let typed =
        typed(pdf(&format!("{scan} 3 Tr {}", show("R", 12.0, 72.0, 90.0, "Found")), ""), "");
    assert_eq!(typed.letters(), "Found");
    assert_eq!(typed.warnings, ["A picture behind the text is left out."]);
}
