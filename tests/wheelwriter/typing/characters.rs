//! Characters that the wheel lacks.

use platen_protocol::wheelwriter::wheel::Wheel;
use proptest::prelude::*;

use super::*;
use crate::support::{repository, seeded};

fn case(name: &str) -> std::path::PathBuf {
    repository().join("tests/cases/typing").join(name)
}

#[test]
fn missing_characters_are_built_in_one_cell_without_a_warning() {
    for character in "éèêëüñçåøšÉÜÑ€£¥≠<>\\^`{|}~".chars() {
        let typed = typed(format!("{character}Z"), "");
        assert_eq!(
            (typed.places('Z'), typed.warnings.len()),
            (vec![(LEFT + 10, FIRST_LINE)], 0),
            "{character}"
        );
        let parts: Vec<Mark> =
            typed.marks().into_iter().filter(|mark| mark.letter != 'Z').collect();
        assert!(
            parts.len() > 1 && parts.iter().all(|mark| (mark.x - LEFT).abs() <= 4),
            "{character}"
        );
    }
}

#[test]
fn an_accent_is_above_its_letter_and_higher_on_a_capital() {
    assert_eq!(typed("éÉç", "").places(','), [(41, 48), (31, 50), (51, 62)]);
    assert_eq!(typed("e\u{301}", "").sheets, typed("é", "").sheets);
    assert_eq!(typed("x⁴₄", "").places('4'), [(40, 54), (50, 66)]);
}

#[test]
fn a_wheels_own_petal_or_accent_comes_first() {
    assert_eq!(typed("üß", "Printwheel=German").letters(), "üß");
    assert_eq!(typed("é", "Printwheel=Spanish").letters(), "e´");
    assert_eq!(typed("£<", "Printwheel=UK").letters(), "£<");
    assert_eq!(typed("{|}", "Printwheel=ASCII").letters(), "{|}");
    assert_eq!(typed("Жук", "Printwheel=Cyrillic").letters(), "Жук");
}

#[test]
fn stand_ins_that_a_reader_would_mind_are_listed_in_one_warning() {
    let typed = typed("“ﬁne” — Straße…\n\x0cЖук ß\n", "");
    assert_eq!(typed.lines(0), ["\"fine\" -- Strasse..."]);
    assert_eq!(typed.lines(1), ["Zhuk ss"]);
    let [warning] = &typed.warnings[..] else { panic!("{:?}", typed.warnings) };
    assert!(warning.ends_with("typed so: ß as ss, Ж as Zh, к as k, у as u"), "{warning}");
    assert_eq!(super::typed("Fax \u{e000}", "Printwheel=Cyrillic").letters(), "Факс?");
}

#[test]
fn the_warning_fits_a_cups_message_however_many_there_are() {
    let typed = typed(('😀'..'🙀').collect::<String>(), "");
    assert!(
        typed.warnings[0].len() < 900 && typed.warnings[0].ends_with(" more"),
        "{:?}",
        typed.warnings
    );
}

#[test]
fn a_stand_in_joins_no_neighbour_into_another_number_or_word() {
    let fractions = typed(std::fs::read(case("fractions.txt")).unwrap(), "Printwheel=ASCII");
    assert_eq!(fractions.lines(0), ["Add 1 1/3 cups of milk and 2 3/4 cups of flour."]);
    assert_eq!(fractions.warnings, [""; 0]);
    for format in ["Plain", "Markdown"] {
        let typed = typed("⅓ 2⅓l ①5 5‰ Straße ☒Yes", &format!("TextFormat={format}"));
        assert_eq!(typed.lines(0), ["1/3 2 1/3 l 1 5 5 o/oo Strasse [x] Yes"], "{format}");
    }
}

#[test]
fn an_emoji_is_not_typed_as_its_name() {
    let typed = typed(std::fs::read(case("emoji.txt")).unwrap(), "");
    let letters: String = typed.letters().chars().filter(|letter| letter.is_alphabetic()).collect();
    assert_eq!(letters, "ThanksCall");
    assert!(typed.lines(0)[0].ends_with("Call * 555-0100"), "{:?}", typed.lines(0));
    assert!(typed.warnings[0].ends_with("📱 as *, 😊 as *"), "{:?}", typed.warnings);
}

#[test]
fn braces_stand_in_for_brackets_and_an_exclamation_mark_is_built() {
    let output = crate::support::platen()
        .args(["preview", "--printer", "wheelwriter", "--out", "-", "-o"])
        .arg(format!("Printwheel={}", case("no-parens.wheel").display()))
        .arg(case("brackets.txt"))
        .output()
        .unwrap();
    let (paper, warnings) =
        (String::from_utf8_lossy(&output.stdout), crate::support::stderr(&output));
    assert!(paper.contains("f{a{0}} { go") && !paper.contains('?'), "{paper}");
    assert!(warnings.contains("typed so: ( as {, ) as }, [ as {, ] as }"), "{warnings}");
    assert!(!warnings.contains("! as"), "{warnings}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_characters_stay_on_the_paper_even_without_margins(
        text in "x[\\PC<|~Ệ₂⁴ç\n]{0,80}",
        wheel in prop::sample::select(Wheel::built_in_names().collect::<Vec<_>>()),
        pitch in prop::sample::select(&["10", "12", "15", "PS"][..]),
    ) {
        let margins = "page-left=0 page-right=0 page-top=0 page-bottom=0";
        let options = format!("media=Custom.5x1.5in {margins} Printwheel={wheel} Pitch={pitch}");
        let typed = typed(format!("\x1b[1;4m{text}"), &options);
        prop_assert!(!typed.marks().is_empty());
    }
}
