//! Plain text: where it goes on the sheet.

use platen_protocol::device_id::DeviceId;
use proptest::prelude::*;

use super::*;
use crate::support::seeded;

const PROSE: &str = "A typist who wanted a straight right margin had to type each page twice,
once to count the spare spaces and again to hide them between the words.
Here the carriage moves a tenth of a letter at a time, so that nobody has
to count, and a well-set line shows no seams at all.
";

fn numbered(lines: usize) -> String {
    (1..=lines).map(|number| format!("{number}\n")).collect()
}

#[test]
fn tabs_margins_and_spacing_land_on_their_steps() {
    let places = |options: &str| typed("x\tx\nx\n", options).places('x');
    assert_eq!(places(""), [(30, 60), (110, 60), (30, 76)]);
    assert_eq!(places("page-left=72 page-top=1in"), [(120, 108), (200, 108), (120, 124)]);
    assert_eq!(places("cpi=10 lpi=8"), [(30, 57), (126, 57), (30, 69)]);
    assert_eq!(places("cpi=15"), [(30, 57), (94, 57), (30, 69)]);
    for (spacing, leading) in [("0.5", 8), ("1.5", 24), ("2", 32), ("3", 48)] {
        assert_eq!(places(&format!("LineSpacing={spacing}"))[2], (30, 60 + leading));
    }
}

#[test]
fn the_fitted_wheel_gives_the_pitch_and_cpi_only_the_advance() {
    let fitted = DeviceId::default().with("PITCH", 15);
    let spaced = typed_for(&fitted, "ab", "cpi=10 Pitch=12");
    let [a, b] = spaced.marks()[..] else { panic!() };
    assert_eq!((a.width, b.x - a.x, spaced.warnings.len()), (8, 12, 0));
    assert_eq!(typed("a", "Pitch=10").marks()[0].width, 12);
    assert!(typed("a", "Pitch=10 cpi=15").warnings[0].contains("may touch"));
}

#[test]
fn long_lines_wrap_at_words_under_their_indent() {
    let text = "  1. one two three four-fold five\nabcdefghijklmnopqrstuvwxyz\n";
    assert_eq!(
        typed(text, "page-right=450").lines(0),
        ["  1. one two three four-", "     fold five", "abcdefghijklmnopqrstuvwx", "yz"]
    );
}

#[test]
fn each_size_holds_its_lines() {
    for (options, lines) in [
        ("", 60),
        ("media=Legal", 78),
        ("media=A4", 64),
        ("lpi=8", 80),
        ("landscape", 45),
        ("media=Custom.100x80mm", 12),
    ] {
        let typed = typed(numbered(lines + 1), options);
        assert_eq!((typed.sheets.len(), typed.rows().len()), (2, lines), "{options}");
    }
}

#[test]
fn form_feeds_waste_no_sheets() {
    assert_eq!(typed(format!("\x0c{}\n\n\x0cb\n\x0c", numbered(60)), "").sheets.len(), 2);
    assert_eq!(typed("a\x0c\x0cb", "").sheets.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 1]);
    assert_eq!(typed(format!("a{}b", "\n".repeat(62)), "").places('b'), [(LEFT, FIRST_LINE + 32)]);
}

#[test]
fn page_ranges_count_typed_pages_and_warn_only_of_them() {
    let typed = typed(format!("ß{}", numbered(121)), "page-ranges=3 copies=2");
    assert_eq!((typed.letters(), typed.warnings.len()), ("121121".to_owned(), 0));
}

#[test]
fn an_envelope_goes_in_long_edge_first() {
    let envelope = typed("x\n", "media=Env10 page-left=4.5in page-top=2in");
    assert_eq!(envelope.places('x'), [(540, 204)]);
    let (width, height) = envelope.look(|typewriter| typewriter.paper().picture(0).dimensions());
    assert_eq!((width, height), (2280, 990));
}

#[test]
fn continuous_paper_keeps_its_folds_and_a_roll_has_none() {
    let folded = typed(numbered(61), "PagePause=False");
    assert_eq!(folded.sheets[1][0].y, FIRST_LINE);
    let roll = typed("x\n".repeat(200), "Roll=True copies=2");
    let expected: Vec<_> = (0..400).map(|line| (LEFT, 12 + 16 * line)).collect();
    assert_eq!(roll.places('x'), expected);
}

#[test]
fn a_sheet_loaded_further_in_gets_the_same_page() {
    let text = numbered(61);
    for options in ["FirstBaseline=72pt", "FirstBaseline=40mm PagePause=False"] {
        assert_eq!(typed(&text, options).sheets, typed(&text, "").sheets);
    }
    assert!(refusal("x", "FirstBaseline=12in").contains("less than"));
}

#[test]
fn lines_stay_within_the_carriage() {
    let edge = |options| right_edge(&typed("x".repeat(200), options).rows()[0]);
    assert_eq!(edge("media=Legal landscape"), 1580);
    assert_eq!(edge("media=Legal landscape Carriage=Narrow"), 1320);
    assert!(
        refusal("x", "media=Legal landscape Carriage=Narrow page-left=12in").contains("no room")
    );
    assert!(refusal("x", "media=Custom.8x20in landscape").contains("when turned"));
}

#[test]
fn justified_lines_end_on_the_margin_with_even_spaces() {
    let rows = typed(PROSE, "Justify=True page-right=198").rows();
    let (last, full) = rows.split_last().unwrap();
    assert_eq!(full.len(), 4);
    for row in full {
        assert_eq!((row[0].x, right_edge(row)), (LEFT, 690));
        let steps = row.windows(2).map(|pair| pair[1].x - pair[0].x);
        let spaces: Vec<i32> = steps.filter(|&step| step > 10).collect();
        assert!(spaces.iter().max().unwrap() - spaces.iter().min().unwrap() <= 1, "{spaces:?}");
    }
    assert!(last.iter().all(|mark| mark.x % 10 == 0));
}

#[test]
fn justifying_leaves_addresses_lists_and_tables_alone() {
    let long = "is long enough to have been wrapped by an editor, or so it seems";
    let text = format!(
        "12 High Street\nOld Town\n\n- This {long}\n- So {long}\n\nOne    {long}\nTwo    {long}\n"
    );
    assert_eq!(typed(&text, "Justify=True").sheets, typed(&text, "").sheets);
}

#[test]
fn bold_is_struck_twice_and_an_underline_has_no_gaps() {
    for text in ["a\x08a _\x08b_\x08 _\x08c", "\x1b[1ma\x1b[0m \x1b[4mb c\x1b[0m"] {
        let typed = typed(text, "");
        assert_eq!(typed.places('a'), [(30, 60), (31, 60)]);
        assert_eq!(typed.places('_'), [(50, 60), (60, 60), (70, 60)]);
    }
    let spaced = typed("\x1b[4mab", "Pitch=12 cpi=8");
    assert_eq!(spaced.places('_'), [(30, 60), (40, 60), (50, 60)]);
}

#[test]
fn heavy_impression_lasts_for_every_sheet_and_no_longer() {
    assert!(typed("a\x0cb", "Impression=heavy").marks().iter().all(|mark| mark.is_heavy));
    assert!(typed("a", "").marks().iter().all(|mark| !mark.is_heavy));
}

/// What is left of `text` after it is typed, loaded again and corrected.
fn corrected(text: &str, options: &str) -> String {
    let first = typed(text, "");
    let (stream, _) =
        convert("wheelwriter", text.as_bytes(), options, &DeviceId::default()).unwrap();
    first.rehearsal.act("reload").unwrap();
    carry_out(first.rehearsal, &stream, Vec::new()).letters()
}

#[test]
fn a_correction_lifts_off_all_of_a_text_or_only_given_words() {
    let text = "the other\n\x1b[1;4mthe\x1b[m café, the end\n";
    assert_eq!(corrected(text, "Correction=True"), "");
    assert_eq!(corrected(text, "CorrectionText=the"), "other,cafe,end");
    assert_eq!(corrected("a café, b\n", "CorrectionText='café, b'"), "a");
    assert!(refusal(text, "CorrectionText=he").contains("nothing to lift off"));
    assert_eq!(
        typed("a\x0cb\x0cc", "CorrectionText=b")
            .commands
            .iter()
            .filter(|command| command[0] == 7)
            .count(),
        0
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_letter_is_lost_doubled_or_outside_the_margins(
        text in "a[a-z0-9     \t\n\x0c-]{0,400}",
        options in prop::sample::subsequence(
            &["Justify=True", "cpi=10", "cpi=7", "lpi=3", "LineSpacing=2.5", "WideAdvances=True", "media=Custom.2x2in"][..],
            0..5,
        ),
    ) {
        let typed = typed(&text, &options.join(" "));
        prop_assert_eq!(typed.letters(), text.split_whitespace().collect::<String>());
        let right = if options.contains(&"media=Custom.2x2in") { 210 } else { RIGHT };
        prop_assert!(typed.marks().iter().all(|mark| mark.x >= LEFT && mark.x + mark.width <= right));
    }
}
