//! Pages that fit exactly, and pages that don't fit at all.

use super::super::{refusal, typed};
use super::specimen::{pdf, show};
use super::{FORM, Page, WHEEL, assert_near};

fn pages(content: &str, options: &str) -> Vec<Page> {
    Page::of(&typed(pdf(content, ""), &format!("{WHEEL} {options}")))
}

/// Lines of numbered words in 8-point Times, each as wide as the others.
fn small_print(x: f64, lines: usize, words: usize, first: usize) -> String {
    let line = |row: usize| {
        let word = |place: usize| format!("word{:04}", first + row * words + place);
        let text: Vec<String> = (0..words).map(word).collect();
        show("R", 8.0, x, 80.0 + 10.0 * row as f64, &text.join(" "))
    };
    (0..lines).map(line).collect()
}

fn numbered(count: usize) -> String {
    (0..count).map(|number| format!("word{number:04}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_monospaced_page_at_the_wheels_pitch_lands_within_a_step() {
    for (pitch, size) in [(10, 12.0), (12, 10.0), (15, 8.0)] {
        let fields = [
            (9.3, 14.1, "Corner"),
            (101.7, 133.3, "Surname  Initials"),
            (491.1, 134.9, "1986-03-03"),
            (101.7, 133.3 + size, "The second line is set solid under the first of them"),
            (101.7, 133.3 + 2.0 * size, "and the third carries on."),
            (270.05, 400.0, "Centred here"),
            (555.5, 786.0, "End"),
        ];
        let content: String =
            fields.iter().map(|&(x, y, text)| show("C", size, x, y, text)).collect();
        let page = pages(&(content + "99 630 m 99 680 l S"), &format!("Pitch={pitch}")).remove(0);
        for (x, y, text) in fields {
            for (column, letter) in text.chars().enumerate().filter(|(_, letter)| *letter != ' ') {
                let (x, y) = ((x + column as f64 * 0.6 * size) / 0.6, y / 0.75);
                let is_there = |mark: &&_| {
                    let platen_sim::wheelwriter::Mark { x: across, y: down, .. } = **mark;
                    (f64::from(across) - x).abs() <= 1.0 && (f64::from(down) - y).abs() <= 1.0
                };
                assert!(
                    page.struck(letter).any(|mark| is_there(&mark)),
                    "{letter} of {text} at {pitch} cpi"
                );
            }
        }
    }
}

#[test]
fn labels_that_fit_start_where_they_did_in_any_font_size() {
    let page = Page::of(&typed(std::fs::read(FORM).unwrap(), "Pitch=10 media=A4")).remove(0);
    // From the form's own content stream, in points from the bottom left corner.
    for (label, x, y) in [("Task #:", 59.7_f64, 693.0_f64), ("SeLinux domain:", 59.7, 116.8)] {
        let word = page.find(label);
        assert_near(word.left, (x / 0.6).round() as i32, 1);
        assert_near(word.y, ((842.0 - y) / 0.75).round() as i32, 1);
    }
    assert_near(page.find("TASK INFORMATION").middle(), 496, 20);
}

#[test]
fn a_line_to_write_on_begins_after_its_label() {
    let page = pages(
        &(show("R", 9.0, 72.0, 100.0, "Date of filling it in:") + "146 691 m 400 691 l S"),
        "",
    )
    .remove(0);
    let label = page.find("Date of filling it in:");
    let (left, right) = page.rule_between(label.y - 4, label.y + 4);
    assert!(left >= label.right);
    assert_near(right, 667, 1);
}

#[test]
fn small_text_is_reflowed_onto_one_sheet_or_continued_by_option() {
    let content = small_print(72.0, 42, 13, 0);
    for (option, sheets) in [("Reflow", 1), ("Continue", 2)] {
        let typed = typed(pdf(&content, ""), &format!("PdfOverflow={option}"));
        let pages = Page::of(&typed);
        let text: Vec<String> = pages.iter().map(|page| page.text(|_| true)).collect();
        assert_eq!((text.join(" "), pages.len()), (numbered(42 * 13), sheets));
        let is_told =
            typed.warnings.iter().any(|warning| warning.contains("continues on the next"));
        assert_eq!(is_told, sheets > 1);
        assert_eq!(pages[0].words[0].left == 120, option == "Continue");
    }
}

#[test]
fn a_narrow_page_is_refilled_when_its_margins_give_way() {
    let pages = pages(&small_print(190.0, 68, 7, 0), "");
    assert_eq!((pages.len(), pages[0].text(|_| true)), (1, numbered(68 * 7)));
    pages[0].find(&numbered(8));
}

#[test]
fn a_footer_stays_put_when_the_page_is_closed_up() {
    let line = |row: u8| show("R", 12.0, 72.0, 80.0 + 22.0 * f64::from(row), &numbered(9));
    let content = (0..30).map(line).collect::<String>() + &show("R", 12.0, 300.0, 744.0, "ii");
    let pages = pages(&content, "");
    assert_eq!((pages.len(), pages[0].find("ii").y), (1, 992));
}

#[test]
fn a_tables_rules_grow_with_it_though_a_box_follows() {
    let row = |y| show("R", 7.0, 72.0, y, "Description") + &show("R", 7.0, 112.0, y, "Amount");
    let boxed = show("R", 7.0, 76.0, 135.0, "Note") + "72 650 64 18 re S ";
    let page = pages(&(row(100.0) + &row(116.0) + &boxed + "72 687 m 136 687 l S"), "").remove(0);
    let amount = page.find("Amount");
    assert!(page.rule_between(amount.y, amount.y + 14).1 >= amount.right);
}

#[test]
fn a_leader_that_wraps_stays_with_its_number() {
    let entry = "An entry that is just about as long as the typed line can be";
    let page = pages(&show("R", 9.0, 120.0, 100.0, &format!("{entry} {} 36", ".".repeat(60))), "")
        .remove(0);
    let number = page.find("36");
    assert!(number.right > 790 && page.struck('.').all(|dot| dot.y == number.y));
}

#[test]
fn columns_that_overflow_are_read_across_each_sheet_in_turn() {
    let content = small_print(72.0, 64, 6, 0) + &small_print(320.0, 64, 6, 64 * 6);
    let pages = pages(&content, "");
    let halves = pages
        .iter()
        .flat_map(|page| [page.text(|word| word.left < 510), page.text(|word| word.left >= 510)]);
    assert_eq!(halves.collect::<Vec<_>>().join(" "), numbered(2 * 64 * 6));
    assert_eq!(pages.len(), 2);
}

#[test]
fn a_table_that_is_too_wide_is_reflowed_or_continued_by_option() {
    let name = |row: u8, column: u8| format!("Row{row}col{column:02}");
    let cell = |row, column| {
        show(
            "R",
            6.0,
            40.0 + 38.0 * f64::from(column),
            100.0 + 9.0 * f64::from(row),
            &name(row, column),
        )
    };
    let content: String =
        (0..4).flat_map(|row| (0..14).map(move |column| cell(row, column))).collect();

    let in_rows: Vec<String> =
        (0..4).flat_map(|row| (0..14).map(move |column| name(row, column))).collect();
    assert_eq!(pages(&content, "")[0].text(|_| true), in_rows.join(" "));

    let page = pages(&content, "PdfOverflow=Continue").remove(0);
    for column in 0..14 {
        let lefts = [0, 1, 2, 3].map(|row| page.find(&name(row, column)).left);
        assert_eq!(lefts, [lefts[0]; 4]);
    }
    assert_eq!(page.find("Row2col00").y, page.find("Row2col06").y);
    assert!(page.find("Row0col07").y > page.find("Row3col06").y + 16);
}

#[test]
fn the_jobs_margins_hold_and_a_large_page_is_drawn_in() {
    let content = show("R", 12.0, 10.0, 20.0, "Top") + &show("R", 12.0, 570.0, 780.0, "End");
    let page = pages(&content, "page-left=72 page-right=72 page-top=72 page-bottom=72").remove(0);
    assert!(
        page.words
            .iter()
            .all(|word| 120 <= word.left && word.right <= 900 && (96..960).contains(&word.y))
    );
    let page = pages(&content, "media=A5").remove(0);
    assert!(page.find("Top").right < page.find("End").left);
}

#[test]
fn a_landscape_page_turns_the_sheet_and_turned_text_is_typed_level() {
    let sideways = "BT /R 12 Tf 0 1 -1 0 100 700 Tm (Far right) Tj 0 1 -1 0 100 72 Tm (Near left) Tj ET \
                    BT /R 30 Tf .7 .7 -.7 .7 200 300 Tm (DRAFT) Tj ET";
    let typed = typed(pdf(sideways, "/Rotate 90"), "");
    let page = Page::of(&typed).remove(0);
    assert_eq!(page.text(|_| true), "Near left Far right DRAFT");
    assert!(page.find("Far right").left > 1100);
    assert!(
        typed.warnings[0].contains("long edge first") && typed.warnings[1].contains("typed level")
    );
}

#[test]
fn a_glyph_without_a_character_is_reported_and_keeps_its_place() {
    let typed =
        typed(pdf("BT /R 12 Tf 72 700 Td (a) Tj /X 12 Tf (A) Tj /R 12 Tf (z) Tj ET", ""), "");
    assert_eq!(typed.letters(), "a?z");
    assert!(typed.warnings[0].contains("doesn't say which characters"));
}

#[test]
fn wrong_options_list_the_right_ones() {
    assert_eq!(
        refusal(pdf("", ""), "PdfOverflow=drop"),
        "PdfOverflow=drop is not valid. Use one of Reflow, Continue."
    );
}
