//! A line break never changes what is read.

use proptest::prelude::*;

use super::{emboss, run_lou_translate, words};
use crate::support::seeded;

/// The lines as one, the way a reader of Unified English Braille takes their ends.
fn unwrapped(paper: &str) -> String {
    let mut all = String::new();
    for line in paper.split(['\n', '\x0c']).filter(|line| !line.is_empty()) {
        let line = line.trim_start_matches('⠀');
        // Of the two dots 5 at a numeric space, one is the space.
        match line.strip_suffix(['⠐', '⠤']) {
            Some(continued) => all.push_str(continued),
            None => all.extend([line, "⠀"]),
        }
    }
    all.trim_end_matches('⠀').to_owned()
}

fn word() -> impl Strategy<Value = String> {
    let long = ["internationalization", "misunderstandings", "counterrevolutionary", "knowledge"];
    let long = prop::sample::select(long.to_vec());
    prop_oneof![
        prop::sample::select(vec!["the", "pond", "and", "children", "but", "Heron"])
            .prop_map(String::from),
        long.clone().prop_map(String::from),
        long.prop_map(str::to_uppercase),
        "[1-9][0-9]{0,40}",
        // liblouis 3.24 can't translate back a numeric space that comes after a comma.
        "[1-9](,[0-9]{3}){1,9} fish",
        "[1-9][0-9]( [0-9]{2,4}){1,7}",
        "(pond|keeper|fish){1,4}@(garden|water){1,3}\\.example",
        "www\\.(pond|fish){1,4}\\.example(/(keeper|water)){0,4}",
    ]
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn wrapped_ueb_translates_back_to_the_text(
        text in prop::collection::vec(word(), 1..12),
        table in prop::sample::select(&["en-ueb-g1.ctb", "en-ueb-g2.ctb"][..]),
        (margin, hyphenates) in (0..8, any::<bool>()),
    ) {
        let text = text.join(" ");
        let paper = emboss(&text, &format!("LibLouis={table} RightMargin={margin} Hyphenate={hyphenates}"));
        let cells = unwrapped(&paper.unicode);
        let whole = run_lou_translate("--forward", table, &text);
        prop_assert_eq!(words(&cells), words(&whole));
        let print = run_lou_translate("--backward", table, &cells);
        prop_assert_eq!(print.split_whitespace().collect::<Vec<_>>().join(" "), text);
    }

    #[test]
    fn emphasis_is_the_same_on_any_line(
        runs in prop::collection::vec(("[biu]|span", prop::collection::vec(word(), 1..5)), 1..5),
        margins in (0..8, 0..8),
    ) {
        let run = |(tag, words): &(String, Vec<String>)| format!("<{tag}>{}</{tag}> ", words.join(" "));
        let html = format!("<p>{}</p>", runs.iter().map(run).collect::<String>());
        let [one, other] = [margins.0, margins.1].map(|margin| {
            unwrapped(&emboss(&html, &format!("LibLouis=en-ueb-g2.ctb RightMargin={margin}")).unicode)
        });
        prop_assert_eq!(one, other);
    }
}

#[test]
fn a_code_with_no_continuation_sign_restates_its_indicators() {
    let german = |text| emboss(text, "LibLouis=de-g0.utb ParagraphIndent=0").ascii;
    assert_eq!(german("12345678901234567890"), "#abcdefghijabcd-\n#efghij\n");
    assert_eq!(
        emboss("DESINSTITUCIONALIZAR", "LibLouis=es-g1.ctb").ascii,
        "  ..desinstitu-\n..cionalizar\n"
    );
    assert!(!german("teichwart@gartenverein.example").contains('-'));
}

#[test]
fn a_no_break_space_gives_way_only_to_a_line_that_is_too_short() {
    assert_eq!(emboss("one two mr\u{a0}smith", "").ascii, "  one two\nmr smith\n");
    let chain = "one two three four five".replace(' ', "\u{a0}");
    assert_eq!(emboss(chain, "Hyphenate=True").ascii, "  one two three\nfour five\n");
}
