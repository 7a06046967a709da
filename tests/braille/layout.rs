//! Where the cells go. Uncontracted lower-case English reads the same in BRF as in print.

use platen_protocol::braille::Dialect;
use proptest::prelude::*;

use super::{emboss, emboss_on, refusal, stream};
use crate::support::seeded;

const COUNTING: &str = "one two three four five six seven eight nine ten";

#[test]
fn paragraphs_are_indented_or_spaced() {
    let text = "one two three four\n\nfive\n";
    assert_eq!(emboss(text, "").ascii, "  one two three\nfour\n  five\n");
    assert_eq!(emboss(text, "ParagraphIndent=0").ascii, "one two three\nfour\n\nfive\n");
    assert_eq!(emboss(text, "LineSpacing=2").ascii, "  one two three\n\nfour\n\n  five\n");
    assert_eq!(emboss("one\ntwo\n\nsix\nten\n", "").ascii, "  one\n  two\n\n  six\n  ten\n");
}

#[test]
fn the_items_of_a_list_hang() {
    assert_eq!(
        emboss("- one two three four\n- five\n", "").ascii,
        "- one two three\n  four\n- five\n"
    );
}

#[test]
fn the_later_machine_has_longer_lines() {
    let paper = emboss_on(Dialect::V1_6, COUNTING.as_bytes(), "");
    assert_eq!(paper.ascii, "  one two three four five\nsix seven eight nine ten\n");
}

#[test]
fn margins_are_in_cells_and_lines_or_in_lengths() {
    let expected = "\n   one two\n   three\n\x0c\n   four\n";
    for options in [
        "LeftMargin=3 RightMargin=5 TopMargin=1 BottomMargin=17",
        "media=Custom.90x50mm page-left=29mm page-top=20mm",
    ] {
        let paper = emboss("one two three four", &format!("ParagraphIndent=0 {options}"));
        assert_eq!(paper.ascii, expected, "{options}");
    }
    assert!(refusal("a", "LeftMargin=9 RightMargin=9").contains("0 cells by 20 lines"));
}

#[test]
fn words_are_divided_at_syllables_when_too_long_or_when_asked() {
    assert_eq!(emboss("an internationalization", "").ascii, "  an interna-\ntionalization\n");
    assert_eq!(emboss("some more material", "").ascii, "  some more\nmaterial\n");
    assert_eq!(emboss("some more material", "Hyphenate=True").ascii, "  some more ma-\nterial\n");
    assert_eq!(
        emboss("a very well-made box", "Hyphenate=True").ascii,
        "  a very well-\nmade box\n"
    );
    let undivided = emboss("internationalization", "LibLouis2=None");
    assert_eq!(undivided.ascii, "  international\"\nization\n");
}

#[test]
fn no_division_changes_how_a_word_reads() {
    assert_eq!(emboss("a few MATERIALS", "Hyphenate=True").ascii, "  a few\n,,materials\n");
    // The patterns allow "cre-ation" and "cre-ate", but "ea" is one cell.
    let contracted = emboss("xxxxxxx create", "Hyphenate=True LibLouis=en-ueb-g2 RightMargin=2");
    assert_eq!(contracted.ascii, "  xxxxxxx\ncr1te\n");
}

#[test]
fn braille_page_numbers_go_in_each_place() {
    for (place, expected) in [
        (
            "TopMargin",
            "              #a\n  one two three\nfour five six\n\x0c              #b\nseven eight nine\nten\n",
        ),
        (
            "BottomMargin",
            "  one two three\nfour five six\n              #a\n\x0cseven eight nine\nten\n              #b\n",
        ),
        ("TopInline", "  one two     #a\nthree four five\nsix seven eight\n\x0cnine ten      #b\n"),
        (
            "BottomInline",
            "  one two three\nfour five six\nseven eight   #a\n\x0cnine ten\n\n              #b\n",
        ),
    ] {
        let paper = emboss(COUNTING, &format!("LinesPerPage=3 BraillePageNumber={place}"));
        assert_eq!(paper.ascii, expected, "{place}");
    }
    let french = emboss("un", "LibLouis=fr-bfu-comp6 BraillePageNumber=TopInline");
    assert!(french.unicode.ends_with("⠠⠡\n"), "{}", french.unicode);
}

#[test]
fn print_pages_begin_sheets_or_run_on_beneath_a_line() {
    let text = "one two three four\x0cfive";
    let numbered =
        "LinesPerPage=2 PrintPageNumber=TopMargin BraillePageNumber=TopMargin ContinuePages=True";
    assert_eq!(
        emboss(text, numbered).ascii,
        "           #a #a\n  one two three\n\x0c          a#a #b\nfour\n\x0c           #b #c\n  five\n"
    );
    assert_eq!(
        emboss(text, "PageSeparator=True").ascii,
        "  one two three\nfour\n--------------#b\n  five\n"
    );
    let plain_line = emboss(text, "PageSeparator=True PageSeparatorNumber=False");
    assert!(plain_line.ascii.contains("\n----------------\n"));
}

#[test]
fn ranges_count_sheets_and_copies_are_collated() {
    let paper = emboss(COUNTING, "LinesPerPage=1 page-ranges=2,4 copies=2");
    assert_eq!(paper.ascii, ["four five six\n\x0cten\n"; 2].join("\x0c"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_layout_loses_a_cell_or_overruns_the_sheet(
        text in "[k-z]([k-z]{1,30}[ \n\x0c]{1,2}){0,20}",
        places in prop::array::uniform2(prop::sample::select(&["None", "TopMargin", "TopInline", "BottomMargin", "BottomInline"][..])),
        (left, indent, spacing, lines) in (0..6, 0..20, 1..=3, 5..9usize),
        table in prop::sample::select(&["None", "en-us-comp6.ctb"][..]),
        runs_on: bool,
    ) {
        let [braille, print] = places;
        let options = format!("LibLouis={table} Hyphenate=True LeftMargin={left} ParagraphIndent={indent} LineSpacing={spacing} LinesPerPage={lines} BraillePageNumber={braille} PrintPageNumber={print} PageSeparator={runs_on}");
        let letters = |text: &str| text.matches(|c| ('k'..='z').contains(&c)).collect::<String>();
        let paper = emboss(&text, &options);
        prop_assert_eq!(letters(&paper.ascii), letters(&text));
        prop_assert!(paper.ascii.split('\x0c').all(|sheet| sheet.lines().count() <= lines));
    }
}

#[test]
fn the_job_stream_can_be_read_as_text() {
    let (stream, _) = stream(b"but not", "LibLouis=en-ueb-g2", Dialect::V1_2);
    let expected = "PLATEN-JOB 1\nfamily braille\npages 1\nmachine-cells 16\nmirror false\npage-pause true\nsheet-cells 16\nsheet-lines 30\nstart-pause false\n\npage 1 28\n⠀⠀⠃⠀⠝\t2 but\t4 not\nend\n";
    assert_eq!(String::from_utf8(stream).unwrap(), expected);
}
