//! Markdown.

use proptest::prelude::*;

use super::*;
use crate::support::seeded;

fn markdown(source: &str) -> Typed {
    typed(source, "TextFormat=Markdown page-right=354")
}

#[test]
fn a_title_is_centred_in_bold_capitals_and_emphasis_is_underlined() {
    let page = markdown("# Hi\n\n## x\n\n*y* **z** ~~w~~ v<sup>q</sup>\n");
    assert_eq!(page.places('H'), [(220, 60), (221, 60)]);
    assert_eq!(page.places('x'), [(30, 92), (31, 92)]);
    assert_eq!(page.places('_'), [(30, 92), (30, 124)]);
    assert_eq!(page.places('z'), [(50, 124), (51, 124)]);
    assert_eq!(page.places('-'), page.places('w'));
    assert_eq!(page.places('q'), [(100, 118)]);
}

#[test]
fn lists_quotations_and_code_are_indented() {
    let source = "Intro\nline\n\n9. nine is an item that runs on to another line\n10. ten\n    - [x] sub\n    -\n\n> quoted\n\n```\na  b\n\n\tc\n```\n";
    assert_eq!(
        markdown(source).lines(0),
        [
            "Intro line",
            "",
            "9.  nine is an item that runs on to",
            "    another line",
            "10. ten",
            "    -   [x] sub",
            "    -",
            "",
            "    quoted",
            "",
            "    a  b",
            "",
            "        c",
        ]
    );
}

#[test]
fn links_notes_and_html_lose_no_word() {
    let source = "[a](http://b.example) <c@d.example>\\\n![cat](cat.png)<!-- hidden --><br><e>\n\n<!-- hidden -->\n\n[^1]: note\n\n<div>f</div>\n";
    let page = typed(source, "TextFormat=Markdown Printwheel=ASCII");
    assert_eq!(
        page.lines(0),
        ["a (http://b.example) c@d.example", "[cat]", "<e>", "", "1.  note", "", "f"]
    );
    assert!(page.warnings[0].contains("as its description"));
}

#[test]
fn a_table_keeps_its_columns_and_wraps_the_widest() {
    let page = markdown(
        "a | b | c\n--|--:|--\nx | 100 | some words that are too many for one line\nyy | 5 | z\n",
    );
    let lines = page.lines(0);
    assert_eq!(
        lines[2..],
        ["x   100  some words that are too many", "         for one line", "yy    5  z"]
    );
    assert_eq!(lines[1], "_".repeat(40));
    let crowded = markdown(&format!("{0}\n{1}\n{0}\n", "|column".repeat(9), "|-".repeat(9)));
    assert_eq!((crowded.places('n').len(), crowded.warnings.len()), (27, 1));
}

#[test]
fn a_heading_is_not_left_at_the_foot_of_a_sheet() {
    let page = markdown(&format!("{}#### Next\n\nbody\n", "p\n\n".repeat(29)));
    assert_eq!(page.lines(1), ["Next", "", "body"]);
}

#[test]
fn text_is_plain_unless_it_is_called_markdown() {
    assert_eq!(typed("# *a*", "").letters(), "#*a*");
    assert!(refusal("a ".repeat(3 << 20), "TextFormat=Markdown").contains("TextFormat=Plain"));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn no_nesting_loses_a_word(
        pieces in prop::collection::vec(
            prop::sample::select(&["Q ", "Q", "\n", "\n\n", "> ", "- ", "999999. ", "# ", "    ", "\n```\n", "---\n", "<br>", "~~x~~ "][..]),
            0..60,
        ),
    ) {
        let source = format!("Z\n\n{}", pieces.concat());
        let page = typed(&source, "TextFormat=Markdown Printwheel=ASCII media=Custom.2x2in Justify=True");
        let places = page.sheets.iter().flat_map(|marks| {
            let qs: Vec<&Mark> = marks.iter().filter(|mark| mark.letter == 'Q').collect();
            let is_second = |mark: &Mark| qs.iter().any(|first| (first.x + 1, first.y) == (mark.x, mark.y));
            qs.iter().filter(|mark| !is_second(mark)).map(|mark| mark.x).collect::<Vec<_>>()
        });
        prop_assert_eq!(places.count(), source.matches('Q').count());
    }
}
