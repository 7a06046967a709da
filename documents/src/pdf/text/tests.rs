use kurbo::Rect;

use super::specimen::{pdf, show};
use super::*;
use crate::pdf::Pdf;
use crate::request::Notes;
use crate::{Document, Error};

/// The text of a PDF's first page.
fn read(pdf: &[u8]) -> Result<PageText, Error> {
    let mut pages = Vec::new();
    let mut request = Notes::default();
    Pdf::open(&mut Document::from_reader(pdf)?)?.each_page(&mut request, |page, request| {
        pages.push(PageText::read(page, request)?);
        Ok(())
    })?;
    Ok(pages.remove(0))
}

fn page(content: &str) -> PageText {
    read(&pdf(content, "")).unwrap()
}

fn texts(page: &PageText) -> Vec<String> {
    page.paragraphs().iter().map(Paragraph::text).collect()
}

fn spans(page: &PageText) -> Vec<Span> {
    page.blocks().flat_map(Block::words).flat_map(|word| word.spans).collect()
}

fn lines(x: f64, y: f64, lines: &[&str]) -> String {
    let line = |(row, text): (u8, &&str)| show("R", 10.0, x, y + 12.0 * f64::from(row), text);
    (0..).zip(lines).map(line).collect()
}

#[test]
fn faces_are_known_for_the_standard_fonts() {
    let page =
        page("BT /R 12 Tf 72 700 Td (a ) Tj /B 12 Tf (b ) Tj /I 12 Tf (c ) Tj /C 10 Tf (d) Tj ET");
    let styles: Vec<_> =
        spans(&page).iter().map(|span| (span.style.is_bold, span.style.is_italic)).collect();
    assert_eq!(styles, [(false, false), (true, false), (false, true), (false, false)]);
    let cells: Vec<_> =
        page.paragraphs()[0].words.iter().map(|word| word.cell.map(f64::round)).collect();
    assert_eq!(cells, [None, None, None, Some(6.0)]);
}

#[test]
fn ligatures_are_spelled_out_and_separate_accents_are_joined() {
    let page = page(
        r"BT /R 12 Tf 72 700 Td [(of\256ce caf) -55 (\302) 388 (e na) 28 (\310) 305 (\365ve)] TJ ET",
    );
    assert_eq!(texts(&page), ["office café naïve"]);
}

#[test]
fn a_lowered_letter_stays_in_its_word() {
    let page = page("BT /R 10 Tf 72 700 Td (T) Tj -3 Ts [160 (E)] TJ 0 Ts [120 (X)] TJ ET");
    assert_eq!(texts(&page), ["TEX"]);
}

#[test]
fn a_space_parts_words_unless_it_is_squeezed_to_nothing() {
    for (spacing, text) in [("-2.65", "nevertheless"), ("-1.5", "nev ertheless")] {
        let page = page(&format!("BT /R 10 Tf 72 700 Td {spacing} Tw (nev ertheless) Tj ET"));
        assert_eq!(texts(&page), [text]);
    }
}

#[test]
fn replacement_text_is_believed() {
    let page =
        page("BT /R 12 Tf 72 700 Td (ac) Tj /Span<</ActualText(ti)>>BDC (X) Tj EMC (on) Tj ET");
    assert_eq!(texts(&page), ["action"]);
}

#[test]
fn text_drawn_twice_is_bold_and_read_once() {
    let doubled = show("R", 12.0, 72.0, 90.0, "fill") + &show("R", 12.0, 72.3, 90.0, "fill");
    for content in [doubled, format!("2 Tr {}", show("R", 12.0, 72.0, 90.0, "fill"))] {
        let style = Style { is_bold: true, ..Style::default() };
        assert_eq!(spans(&page(&content)), [Span { text: "fill".to_owned(), style }]);
    }
}

#[test]
fn a_scan_is_read_from_its_unpainted_text() {
    let scan = "q 612 0 0 792 0 0 cm BI /W 2 /H 1 /BPC 8 /CS /G /F /AHx ID f0f0> EI Q ";
    let page = page(&format!("{scan} 3 Tr {}", show("R", 12.0, 72.0, 90.0, "found by OCR")));
    assert_eq!(texts(&page), ["found by OCR"]);
    assert!(page.has_backdrop);
}

#[test]
fn what_a_viewer_hides_stays_hidden() {
    let at = |y, text| show("R", 12.0, 72.0, y, text);
    let content = [
        format!("q 3 Tr {} Q q 1 g {} Q", at(100.0, "unpainted"), at(120.0, "white")),
        format!("{} 70 648 100 16 re f", at(140.0, "redacted")),
        format!("q 0 0 9 9 re W n {} Q {}", at(160.0, "clipped"), at(900.0, "outside")),
        format!("70 588 100 16 re f 1 g {}", at(200.0, "reversed")),
    ];
    assert_eq!(texts(&page(&content.join(" "))), ["reversed"]);
}

#[test]
fn a_turned_or_cropped_page_is_read_upright() {
    let content = lines(100.0, 100.0, &["First", "Second"]);
    for degrees in [0, 90, 180, 270] {
        let page =
            read(&pdf(&content, &format!("/Rotate {degrees}/CropBox[50 400 400 742]"))).unwrap();
        assert_eq!(texts(&page), ["First", "Second"], "{degrees}");
        let line = &page.blocks().next().unwrap().lines[0];
        assert!(near(line.bounds.x0, 50.0, 0.01) && near(line.baseline, 50.0, 0.01), "{line:?}");
    }
}

#[test]
fn turned_text_comes_after_the_rest() {
    let stamp =
        "BT /R 40 Tf .7 .7 -.7 .7 90 660 Tm (DRAFT) Tj /R 9 Tf 0 1 -1 0 30 600 Tm (up here) Tj ET ";
    let page = page(&(stamp.to_owned() + &lines(72.0, 100.0, &["The body of the page"])));
    assert_eq!(texts(&page), ["The body of the page", "up here", "DRAFT"]);
}

#[test]
fn a_fields_value_is_read_though_it_was_never_drawn() {
    let field = |flags, y, value| {
        format!("<</Subtype/Widget/F 4/FT/Tx/Ff {flags}/Rect[150 {y} 400 {}]/V{value}>>", y + 20)
    };
    let fields = field(0, 686, "<feff005a006f00eb>") + &field(8192, 600, "(password)");
    let page = read(&pdf(&lines(72.0, 100.0, &["Name:"]), &format!("/Annots[{fields}]"))).unwrap();
    assert_eq!(texts(&page), ["Name:  Zoë"]);
}

#[test]
fn nameless_glyphs_are_counted_and_keep_their_place() {
    let page = page("BT /R 12 Tf 72 700 Td (a) Tj /X 12 Tf (AA) Tj /R 12 Tf (z) Tj ET");
    assert_eq!((texts(&page), page.unknown_glyphs), (vec!["a\u{fffd}\u{fffd}z".to_owned()], 2));
}

#[test]
fn a_page_of_mostly_nameless_glyphs_is_refused() {
    let with_letters = |count: usize| {
        let nameless = show("X", 8.0, 72.0, 90.0, &"A".repeat(50));
        read(&pdf(&(nameless + &show("R", 8.0, 72.0, 120.0, &"a".repeat(count))), ""))
    };
    assert!(with_letters(49).err().unwrap().to_string().contains("page 1 can't be read"));
    assert_eq!(with_letters(50).unwrap().unknown_glyphs, 50);
}

#[test]
fn scripts_and_underlines_are_styles() {
    let page = page(
        "BT /R 12 Tf 72 700 Td (H) Tj /R 8 Tf -2 Ts (2) Tj /R 12 Tf 0 Ts (O x) Tj /R 8 Tf 5 Ts (3) Tj ET \
         BT /R 12 Tf 0 Ts 72 600 Td (under) Tj ET 72 598 27 .6 re f 72 500 m 300 500 l S",
    );
    let scripts: Vec<Script> = spans(&page).iter().map(|span| span.style.script).collect();
    use Script::*;
    assert_eq!(scripts, [Normal, Sub, Normal, Normal, Super, Normal]);
    assert!(spans(&page)[5].style.is_underlined);
    assert_eq!(page.bands[0].columns[0].rules, [Rect::new(72.0, 292.0, 300.0, 292.0)]);
}

#[test]
fn columns_are_read_in_turn_and_divided_words_are_mended() {
    let left = [
        "The carriage runs along the rail and the rib\u{2d}",
        "bon lifts for each of the letters that a well-",
        "made wheel has on it, so that the line of",
        "type comes out level from one end to the",
    ];
    let right = [
        "other end of the sheet, as it always has",
        "done since the day that it was first sold",
        "to an office in the town.",
    ];
    let joined = |text: String| text.replace(' ', ") -250 (").replace(") -250 (/R) -250 (", " /R ");
    let spaceless = |x, rows: &[&str]| -> String {
        let row = |(row, text): (u8, &&str)| {
            format!(
                "BT /R 10 Tf {x} {} Td [({})] TJ ET ",
                690 - 12 * i32::from(row),
                joined((*text).to_owned())
            )
        };
        (0..).zip(rows).map(row).collect()
    };
    let title = show("B", 14.0, 200.0, 70.0, "Typewriters");
    let page = page(&(spaceless(260, &right) + &spaceless(72, &left) + &title));
    let body = (left.join(" ") + " " + &right.join(" ")).replace("b- ", "b").replace("- ", "-");
    assert_eq!(texts(&page), ["Typewriters", &body]);
    assert!(page.paragraphs()[0].is_heading && !page.paragraphs()[1].is_heading);
}

#[test]
fn an_address_keeps_its_lines_and_a_table_is_read_by_rows() {
    let address = ["Accounts Office", "12 Long Meadow Road", "Springfield"];
    let table = lines(72.0, 200.0, &["red apples", "green pears"])
        + &lines(140.0, 200.0, &["two boxes", "one crate"]);
    let found = texts(&page(&(lines(72.0, 100.0, &address) + &table)));
    assert_eq!(found[..3], address);
    assert_eq!(found[3..], ["red apples  two boxes", "green pears  one crate"]);
}

#[test]
fn shapes_that_touch_are_one_figure_and_shading_is_none() {
    let drawing = "100 400 m 150 480 l 200 400 l f 190 380 60 40 re f 110 410 m 180 410 l S";
    let page =
        page(&format!(".5 g 60 680 200 30 re f 0 g {} {drawing}", lines(72.0, 100.0, &["Shaded"])));
    let column = &page.bands[0].columns[0];
    assert_eq!(
        column.figures,
        [Figure { bounds: Rect::new(100.0, 312.0, 250.0, 412.0), labels: vec![] }]
    );
    assert_eq!(column.rules, []);
}

#[test]
fn drawn_bullets_and_tick_boxes_become_text() {
    let shapes = "63 693 3 3 re f 58 679 9 9 re S 58 667 9 9 re S 60 671 m 62 669 l 65 674 l S ";
    let page = page(&(shapes.to_owned() + &lines(72.0, 100.0, &["Point", "Empty", "Ticked"])));
    assert_eq!(texts(&page), ["• Point", "[ ] Empty", "[x] Ticked"]);
    assert!(!page.has_pictures());
}

#[test]
fn too_many_characters_are_refused() {
    let line = show("R", 0.5, 10.0, 100.0, &"x".repeat(1000));
    let message = read(&pdf(&line.repeat(201), "")).err().unwrap().to_string();
    assert_eq!(message, "Page 1 of the PDF has more than 200000 characters. Split it.");
}

#[test]
fn a_line_of_few_words_that_ends_in_mid_word_runs_on() {
    let narrow = ["Unquestionably extraordinary represen-", "tatives of all nations drink tea."];
    let wide = "A line far below that makes the column much wider than the paragraph is.";
    let page = page(&(lines(72.0, 100.0, &narrow) + &lines(72.0, 300.0, &[wide])));
    assert_eq!(texts(&page).len(), 2, "{:?}", texts(&page));
}
