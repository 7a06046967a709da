//! What LibreOffice, groff, pdfTeX and Chromium write.

use std::process::Command;

use super::super::typed;
use super::{LETTER, Page, WHEEL, assert_near, document};
use crate::support::{Scratch, run};

/// The margins of LibreOffice's letter.
const LEFT: i32 = 120;
const RIGHT: i32 = 900;

fn pages(pdf: &[u8], options: &str) -> Vec<Page> {
    Page::of(&typed(pdf, &format!("{WHEEL} {options}")))
}

fn letter(page: usize) -> Page {
    pages(&LETTER, &format!("page-ranges={page}")).remove(0)
}

fn kept(name: &str, options: &str) -> Page {
    let mut pages = pages(&std::fs::read(document(name)).unwrap(), options);
    assert_eq!(pages.len(), 1);
    pages.remove(0)
}

fn manual() -> Page {
    let mut groff = Command::new("groff");
    let made = groff.args(["-t", "-ms", "-Tpdf", "-P-pletter"]).arg(document("manual.ms")).output();
    pages(&made.unwrap().stdout, "").remove(0)
}

#[test]
fn centred_and_right_aligned_lines_stay_so_at_every_pitch() {
    for pitch in [10, 12, 15] {
        let page = pages(&LETTER, &format!("Pitch={pitch} page-ranges=1")).remove(0);
        for line in ["The Repair Shop", "Typewriters cleaned, mended and adjusted", "Page 1"] {
            assert_near(page.find(line).middle(), (LEFT + RIGHT) / 2, 1);
        }
        for line in ["3 March 1986", "Our reference: W-417"] {
            assert_near(page.find(line).right, RIGHT, 1);
        }
        for line in
            ["The Office Manager", "12 Long Meadow Road", "Springfield", "Yours faithfully,"]
        {
            assert_near(page.find(line).left, LEFT, 1);
        }
    }
}

#[test]
fn a_paragraph_is_rewrapped_between_its_margins_with_plain_quotes() {
    let page = letter(1);
    let (top, bottom) = (page.find("Dear").y, page.find("The machine").y - 12);
    assert_eq!(
        page.text(|word| top < word.y && word.y < bottom),
        "Your typewriter is ready to be collected. We found that the carriage was stiff, that the \
         platen had hardened with age, and that a paper clip had been living under the keyboard \
         for some years. It's now in what our fitter calls \"first-class\" condition, and it \
         should never need that work again."
    );
    assert!(page.words.iter().all(|word| LEFT <= word.left && word.right <= RIGHT + 1));
    assert!(page.find("Your typewriter").y < page.find("stiff, that").y);
}

#[test]
fn bold_stays_bold_and_italic_becomes_underline() {
    let cases = [
        (letter(1), "ready", "never", "carriage"),
        (manual(), "gently", "unnecessary,", "printwheel"),
        (kept("paper.pdf", ""), "together,", "wrong:", "hammer"),
        (kept("article.pdf", ""), "three", "mostly", "ribbon"),
    ];
    for (page, bold, italic, plain) in cases {
        let (bold, mut italic, plain) = (page.find(bold), page.find(italic), page.find(plain));
        italic.right = italic.left + 10 * italic.text.trim_end_matches([',', ':']).len() as i32;
        assert!(bold.is_bold && !page.is_underlined(&bold), "{bold:?}");
        assert!(!italic.is_bold && page.is_underlined(&italic), "{italic:?}");
        assert!(!plain.is_bold && !page.is_underlined(&plain), "{plain:?}");
    }
}

#[test]
fn underlines_and_deletions_follow_their_words() {
    let page = letter(1);
    assert!(
        page.is_underlined(&page.find("following")) && !page.is_underlined(&page.find("advice:"))
    );
    let page = kept("article.pdf", "");
    assert!(page.is_underlined(&page.find("prices")));
    page.find("-o-l-d new list");
}

#[test]
fn scripts_are_half_a_line_off_and_touch_no_other_line() {
    let page = letter(1);
    let (metre, hydrogen) = (page.find("m"), page.find("H"));
    let two_at = |x, y| page.struck('2').any(|mark| (mark.x, mark.y) == (x, y));
    assert!(two_at(metre.right, metre.y - 8) && two_at(hydrogen.right, hydrogen.y + 8));
    assert!(page.find("advice:").y >= hydrogen.y + 8 + 12);

    let page = kept("paper.pdf", "");
    let (note, energy) = (page.find("Figures come next."), page.find("mv"));
    assert!(page.struck('1').any(|mark| (mark.x + 10, mark.y) == (note.left, note.y - 8)));
    assert!(page.struck('2').any(|mark| (mark.x, mark.y) == (energy.right, energy.y - 8)));
}

#[test]
fn a_ruled_table_keeps_its_rows_and_columns() {
    for pitch in [10, 12] {
        let page = pages(&LETTER, &format!("Pitch={pitch} page-ranges=1")).remove(0);
        let rows =
            [["Work", "Hours", "Price"], ["Fitting", "2.5", "112.50"], ["Oiling", "1", "9.75"]];
        let rows = rows.map(|row| row.map(|cell| page.find(cell)));
        let mut sides: Vec<i32> = page.struck('|').map(|mark| mark.x + mark.width / 2).collect();
        sides.sort();
        sides.dedup();
        assert_eq!(sides.len(), 4);
        for [work, hours, price] in &rows {
            assert!(work.y == hours.y && hours.y == price.y);
            assert_eq!((work.left, price.right), (rows[0][0].left, rows[0][2].right));
            assert_near(hours.middle(), (sides[1] + sides[2]) / 2, 2);
            assert!(sides[0] < work.left && price.right < sides[3]);
        }
        let cell = page
            .text(|word| (rows[1][0].y..rows[2][0].y).contains(&word.y) && word.right < sides[1]);
        assert_eq!(cell, "Fitting a new platen and setting it level with the rail");
        assert_eq!(page.rule_between(rows[0][0].y, rows[1][0].y), (sides[0], sides[3]));
    }
}

#[test]
fn tables_without_sides_keep_their_alignment() {
    let cases = [
        (manual(), [["Wheel", "Letters"], ["Pica", "65"], ["Micron", "1097"]]),
        (kept("paper.pdf", ""), [["Motion", "Time"], ["Return", "648"], ["Feed", "8"]]),
        (
            kept("article.pdf", ""),
            [["Kind", "Strikes"], ["Nylon", "1,000,000"], ["Nylon", "1,000,000"]],
        ),
    ];
    for (page, rows) in cases {
        let rows = rows
            .map(|row| row.map(|cell| page.words.iter().rfind(|word| word.text == cell).unwrap()));
        for [name, number] in rows {
            assert_eq!(
                (name.left, name.y, number.right),
                (rows[0][0].left, number.y, rows[0][1].right)
            );
        }
    }
    let page = manual();
    assert_near(page.find("Pitch").middle(), page.find("12").middle(), 1);
    let (left, right) = page.rule_between(page.find("Pitch").y, page.find("Pica").y);
    assert!(left <= page.find("Pica").left && right >= page.find("1097").right);
}

#[test]
fn decimal_points_stay_in_line() {
    let page = manual();
    let points = [("0.1", 1), ("0.0833", 1), ("100.75", 3)]
        .map(|(number, at)| page.find(number).left + 10 * at);
    assert_eq!(points, [points[0]; 3]);
}

#[test]
fn list_items_hang_from_their_markers() {
    let cases = [
        (letter(1), "Change the ribbon"),
        (manual(), "Switch the typewriter"),
        (kept("paper.pdf", ""), "Spaces cost"),
        (kept("article.pdf", ""), "Fabric lasts"),
    ];
    for (page, start) in cases {
        let item = page.find(start);
        let is_by = |left: i32| (item.left - 60..item.left + 60).contains(&left);
        let marker =
            page.words.iter().find(|word| (word.y - item.y).abs() < 6 && is_by(word.left)).unwrap();
        let next = page.words.iter().find(|word| word.y > item.y + 8 && is_by(word.left)).unwrap();
        assert!(marker.right < item.left, "{start}: {marker:?}");
        assert_eq!(next.left, item.left, "{start}");
    }
}

#[test]
fn leaders_end_level_and_listings_keep_their_columns() {
    let page = letter(2);
    assert_near(page.find("7").right, RIGHT, 1);
    assert_near(page.find("12").right, RIGHT, 1);
    assert!(page.struck('.').count() > 40);
    let left = page.find("part").left;
    let cells =
        ["stock", "4", "31", "shelf", "south"].map(|word| (page.find(word).left - left + 1) / 10);
    assert_eq!(cells, [10, 14, 13, 17, 17]);
    let page = manual();
    assert_eq!(page.find("brush(wheel);").left - page.find("if (dirty)").left, 40);
}

#[test]
fn columns_stay_columns() {
    let page = kept("paper.pdf", "");
    let (first, second) = (page.find("A daisy wheel"), page.find("Measurements"));
    assert_eq!(first.y, second.y);
    let left = page.text(|word| word.y >= first.y && word.right < second.left - 10);
    let right = page.text(|word| word.y >= first.y && word.left >= second.left);
    assert!(
        left.starts_with(
            "A daisy wheel carries its letters on flexible spokes, and a hammer drives one of them \
         against the ribbon. The difficulty is that the wheel must come to rest before each blow, \
         so the efficiency of"
        ),
        "{left}"
    );
    assert!(
        right.starts_with("Measurements were made on three machines of different ages,"),
        "{right}"
    );

    let page = kept("article.pdf", "");
    let (gutter, end) = (page.struck('|').next().unwrap().x, page.find("Kind").y);
    let top = page.find("Correctable film").y;
    assert_eq!(
        page.text(|word| (top..end).contains(&word.y) && word.left > gutter),
        "Multistrike film moves only a fraction of a letter at each blow, which makes it cheaper \
         and also makes the used ribbon impossible to read afterwards."
    );
}

#[test]
fn a_justified_paragraph_is_justified_again_with_its_words_mended() {
    let page = manual();
    let (top, bottom) = (page.find("A printwheel").y, page.find("irreversibly.").y);
    let text = page.text(|word| (top..bottom).contains(&word.y));
    assert!(text.contains("filled-in small") && text.contains("hub towards the rim"), "{text}");
    let ends: Vec<i32> = page
        .words
        .chunk_by(|a, b| a.y == b.y)
        .filter(|line| (top..bottom).contains(&line[0].y))
        .map(|line| line[line.len() - 1].right)
        .collect();
    assert!(ends.len() > 2 && ends.iter().all(|&end| end == ends[0]), "{ends:?}");
}

#[test]
fn running_text_is_in_reading_order() {
    let page = kept("paper.pdf", "PdfLayout=Text");
    let order =
        ["Introduction", "A daisy wheel", "Motion", "Results", "Measurements", "We conclude"];
    assert!(order.map(|phrase| page.find(phrase).y).is_sorted());
    assert_eq!(page.find("Measurements").left, super::super::LEFT);
}

#[test]
fn groffs_kerning_splits_no_word_of_its_postscript() {
    let prose = "However, we never invoke every key. Nevertheless, a heavy review gave way. ";
    let (scratch, prose) = (Scratch::new(), prose.repeat(12));
    let source = scratch.file("prose.roff", format!(".nh\n{prose}\n"));
    let postscript = run(Command::new("groff").args(["-Tps", "-P-pletter"]).arg(source));
    assert_eq!(pages(postscript.as_bytes(), "")[0].text(|_| true), prose.trim_end());
}
