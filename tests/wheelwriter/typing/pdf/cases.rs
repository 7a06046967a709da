//! The PDFs in `tests/cases/typing`, each of which stands for a kind of fault.

use std::process::Command;

use platen_protocol::device_id::DeviceId;

use super::super::{Typed, refusal, typed};
use super::specimen::{pdf, show};
use super::{Page, WHEEL, case};
use crate::support::{Scratch, convert, corpus, run};

const NOTE: &str =
    "Please deliver the oak bench to the library on Friday morning, and leave it beside the porch.";

fn only_page(typed: &Typed) -> Page {
    assert_eq!(typed.sheets.len(), 1);
    Page::of(typed).remove(0)
}

/// That of a case which gets no warning.
fn page(name: &str) -> Page {
    let typed = typed(case(name), WHEEL);
    assert_eq!(typed.warnings, [""; 0]);
    only_page(&typed)
}

fn text(page: &Page) -> String {
    page.text(|_| true)
}

/// Every line of a paragraph but its last is too full for the next one's first word.
#[track_caller]
fn assert_filled(page: &Page, first_word: &str) {
    let top = page.find(first_word).y;
    let level: Vec<_> = page
        .words
        .iter()
        .filter(|word| word.y >= top && word.text.contains(char::is_alphabetic))
        .collect();
    let lines: Vec<_> = level.chunk_by(|a, b| a.y == b.y).collect();
    let right = level.iter().map(|word| word.right).max().unwrap();
    for pair in lines.windows(2) {
        let (end, next) = (pair[0][pair[0].len() - 1], pair[1][0]);
        // A word may have notes' marks after it.
        let marks = page.words.iter().filter(|word| [end.y, next.y].contains(&(word.y + 8)));
        let marks: i32 = marks.map(|word| word.right - word.left).sum();
        assert!(end.right + 10 + next.right - next.left + marks > right, "a break after {end:?}");
    }
}

#[test]
fn a_tick_of_two_strokes_is_kept() {
    assert_eq!(text(&page("ticked-box.pdf")), "Will you attend? [x] Yes [ ] No");
}

#[test]
fn a_spreadsheets_figures_stay_under_their_heads() {
    let page = page("ledger.pdf");
    let heads = ["Date", "Payee", "Category", "Memo", "Debit", "Credit", "Balance"]
        .map(|head| page.find(head));
    let cells = [
        ("2026-01-05", 0),
        ("Employer", 1),
        ("Utilities", 2),
        ("Lunch", 3),
        ("84.12", 4),
        ("61.4", 4),
        ("12.75", 4),
        ("1900", 5),
        ("1500", 6),
        ("3254.48", 6),
    ];
    for (cell, column) in cells {
        let cell = page.find(cell);
        let over: Vec<usize> = (0..7)
            .filter(|&at| heads[at].left < cell.right && cell.left < heads[at].right)
            .collect();
        assert_eq!(over, [column], "{cell:?}");
    }
}

#[test]
fn postscript_made_from_a_pdf_is_recovered_or_refused() {
    let scratch = Scratch::new();
    let (source, made) = (scratch.file("note.pdf", case("note.pdf")), scratch.path("note.ps"));
    run(Command::new("pdftops").arg(&source).arg(&made));
    assert_eq!(text(&only_page(&typed(std::fs::read(&made).unwrap(), WHEEL))), NOTE);

    // Ghostscript may keep the font, or turn it into nameless bitmaps.
    run(Command::new("pdf2ps").arg(&source).arg(&made));
    let postscript = std::fs::read(&made).unwrap();
    match convert("wheelwriter", &postscript, "", &DeviceId::default()) {
        Ok(_) => assert_eq!(text(&only_page(&typed(postscript, WHEEL))), NOTE),
        Err(error) => {
            assert!(error.to_string().contains("doesn't say which characters"), "{error}")
        }
    }
}

#[test]
fn a_misnamed_font_that_is_not_installed_is_refused() {
    let scratch = Scratch::new();
    let postscript =
        run(Command::new("pdftops").arg(scratch.file("note.pdf", case("note.pdf"))).arg("-"));
    let message = refusal(postscript.replace("LiberationSans", "serif"), "");
    assert!(message.contains("doesn't say which characters"), "{message}");
}

#[test]
fn a_links_underline_strikes_nothing_out_and_breaks_no_paragraph() {
    let page = page("footnote-links.pdf");
    assert_eq!(page.struck('-').count() + page.struck('_').count(), 0);
    assert_eq!(page.find("[2][3][4]").y, page.find("eleven.").y - 8);
    assert_filled(&page, "The old");
}

#[test]
fn a_glyph_with_several_names_is_typed_once() {
    assert_eq!(text(&page("mac-hyphen.pdf")), "Call 555-0100 about the part-time job.");
}

#[test]
fn an_icons_name_is_no_word() {
    let typed = typed(case("icon-names.pdf"), WHEEL);
    let words = only_page(&typed).text(|word| word.text.contains(char::is_alphanumeric));
    assert_eq!(words, "555-0100 www.example.org");
    assert!(typed.warnings[0].contains("icons"), "{:?}", typed.warnings);
}

#[test]
fn a_capital_at_the_start_of_a_line_breaks_no_paragraph() {
    assert_filled(&page("capital-breaks.pdf"), "The garden");
}

#[test]
fn a_footer_that_grows_rises_and_the_rest_stays() {
    let page = page("footer-spill.pdf");
    assert!(page.find("Page 1 of 1").y > 950);
    assert_eq!(page.find("One garden").y - page.find("Receipt").y, 38);
}

#[test]
fn what_shared_a_column_of_a_typescript_still_does() {
    let page = page("screenplay.pdf");
    let margin = page.find("INT.").left;
    let starts = |texts: &[&str]| -> Vec<i32> {
        let is_first = |word: &&super::Word| {
            !page.words.iter().any(|other| other.y == word.y && other.left < word.left)
        };
        let found =
            page.words.iter().filter(is_first).filter(|word| texts.contains(&word.text.as_str()));
        found.map(|word| (word.left - margin + 5) / 10).collect()
    };
    assert_eq!(starts(&["NORA", "GUS"]), [0, 19, 19, 19, 19, 19]);
    assert_eq!(starts(&["Any", "Only", "Then", "In", "Pull!"]), [9; 5]);
}

#[test]
fn a_letter_spaced_heading_is_one_word() {
    assert_eq!(
        text(&page("spaced-heading.pdf")),
        "CONTACT Write to the club. EDUCATION Evening classes."
    );
}

#[test]
fn an_empty_shaded_cell_stays_empty() {
    assert_eq!(text(&page("shaded-cell.pdf")), "Subtotal 40.00 Discount Total 40.00");
}

#[test]
fn a_regular_font_with_the_bold_bit_is_struck_once() {
    assert_eq!(page("qt-all-bold.pdf").marks.len(), 10);
}

#[test]
fn a_watermark_is_one_word_however_it_was_set() {
    let body: String = (0..20)
        .map(|row| show("R", 12.0, 72.0, 300.0 + 14.0 * f64::from(row), &"Some text. ".repeat(5)))
        .collect();
    let letters = |place: fn(f64) -> String| -> String {
        let letter = |(at, letter): (u8, char)| {
            format!("BT /C 60 Tf {} Tm ({letter}) Tj ET ", place(f64::from(at)))
        };
        (0..).zip("DRAFT".chars()).map(letter).collect()
    };
    let slanted = letters(|at| format!(".8 .6 -.6 .8 {} {}", 100.0 + 48.0 * at, 260.0 + 36.0 * at));
    let stepped = letters(|at| format!("1 0 0 1 {} {}", 100.0 + 45.0 * at, 260.0 + 45.0 * at));
    let level = letters(|at| format!("1 0 0 1 {} 350", 100.0 + 36.0 * at));
    for watermark in [slanted, stepped, level] {
        let page = only_page(&typed(pdf(&format!(".8 g {watermark} 0 g {body}"), ""), WHEEL));
        assert_eq!(text(&page), "Some text. ".repeat(100) + "DRAFT");
    }
}

#[test]
fn real_pages_whose_lines_can_fit_one_sheet_get_one() {
    let Some(folder) = corpus("pdf") else { return };
    for name in ["eu-003", "foo", "google-doc-document", "health", "superscript", "us-005"] {
        let document = std::fs::read(folder.join(name).with_extension("pdf")).unwrap();
        assert_eq!(typed(document, "PdfFigures=Never").sheets.len(), 1, "{name}");
    }
}
