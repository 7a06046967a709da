//! The cells on the simulated paper, beside liblouis's own program.

use platen_protocol::braille::Dialect;

use super::{emboss, emboss_on, lou_translate, refusal, words};

const ENGLISH: &str = "On 3 May 2024, Dr. O'Neill said: \"THIS IS THE END of the beginning\" (or was it?). Her children paid $12.50 for ice-cream, and took it to the station with knowledge of nothing else.";
const FRENCH: &str = "À Noël, où irez-vous ? « Nous serons 25 près de l'étang », répondit Hélène, le cœur léger. C'est aujourd'hui que la fête commence.";
const GERMAN: &str = "Zwölf Mädchen gingen am 3. März über die große Straße, obwohl es regnete. „Können wir nicht schneller laufen?“, fragte Jürgen.";
const SPANISH: &str = "¿Cuántos años tiene el pingüino? ¡Mañana cumplirá 15! La canción de María también habla de él, porque está aquí.";
const KOREAN: &str = "서울과기대 학생들은 2020년에 점자 프린터를 만들었습니다. 그리고 모든 사람이 책을 읽을 수 있기를 바랍니다.";

#[test]
fn each_language_equals_lou_translate_word_for_word() {
    for (table, text) in [
        ("en-ueb-g1.ctb", ENGLISH),
        ("en-ueb-g2.ctb", ENGLISH),
        ("en-us-g1.ctb", ENGLISH),
        ("en-us-g2.ctb", ENGLISH),
        ("fr-bfu-comp6.utb", FRENCH),
        ("fr-bfu-g2.ctb", FRENCH),
        ("de-g0.utb", GERMAN),
        ("de-g1.ctb", GERMAN),
        ("de-g2.ctb", GERMAN),
        ("es-g1.ctb", SPANISH),
        ("es-g2.ctb", SPANISH),
        ("ko-g1.ctb", KOREAN),
        ("ko-2006-g2.ctb", KOREAN),
    ] {
        let expected = lou_translate(table, text);
        for dialect in [Dialect::V1_2, Dialect::V1_6] {
            let paper = emboss_on(dialect, text.as_bytes(), &format!("LibLouis={table}"));
            assert_eq!(paper.warnings, [""; 0], "{table}");
            if words(&expected).iter().all(|word| word.chars().count() <= dialect.cells_per_line())
            {
                assert_eq!(words(&paper.unicode), words(&expected), "{table}");
            } else {
                assert_eq!(dialect, Dialect::V1_2, "{table} must be compared on one machine");
                let undivided = |cells: &str| words(cells).concat().replace('⠤', "");
                assert_eq!(undivided(&paper.unicode), undivided(&expected), "{table}");
            }
        }
    }
}

#[test]
fn a_paragraph_of_100_000_characters_loses_nothing() {
    let sentences: Vec<String> =
        (0..2200).map(|n| format!("Sentence {n} follows the one before it, as ever.")).collect();
    let paragraph = sentences.join(" ");
    assert!(paragraph.len() > 100_000);
    let paper = emboss(&paragraph, "LibLouis=en-ueb-g2.ctb");
    let expected = lou_translate("en-ueb-g2.ctb", &sentences.join("\n"));
    assert!(words(&paper.unicode) == words(&expected));
}

#[test]
fn a_word_of_20_000_characters_loses_nothing() {
    let word = "abcdefghij".repeat(2000);
    assert!(emboss(&word, "").ascii.replace(['"', '\n', '\x0c', ' '], "") == word);
}

#[test]
fn characters_with_no_translation_are_named() {
    // These tables spell out the code, leave a blank, and put a question mark.
    for table in ["es-g1.ctb", "fr-bfu-comp6.utb", "cs-g1.ctb"] {
        let paper = emboss("a 中 b \u{e000}?", &format!("LibLouis={table}"));
        assert_eq!(words(&paper.unicode), words(&lou_translate(table, "a Zhong b ??")), "{table}");
        let [warning] = &paper.warnings[..] else { panic!("{:?}", paper.warnings) };
        assert!(
            warning.contains("others: 中 (U+4E2D) as \"Zhong\", \u{e000} (U+E000) as \"?\"."),
            "{warning}"
        );
    }
}

#[test]
fn a_stand_in_never_joins_a_number_or_passes_for_a_word() {
    let italian = |text| emboss(text, "LibLouis=it.tbl").unicode;
    assert_eq!(italian("1⅗"), italian("1 3/5"));
    assert_eq!(italian("a 😊"), italian("a (blush)"));
}

#[test]
fn separate_accents_and_invisible_characters_change_nothing() {
    for (table, saved, clean) in [
        ("fr-bfu-comp6.utb", "e\u{301}te\u{301}", "été"),
        ("vi-vn-g0.utb", "Vie\u{323}\u{302}t", "Việt"),
        ("en-ueb-g2.ctb", "wa\u{ad}ter\u{2060}way a.\u{200b}b \u{200f}x\u{fe0f}", "waterway a.b x"),
    ] {
        let paper = emboss(saved, &format!("LibLouis={table}"));
        assert_eq!(words(&paper.unicode), words(&lou_translate(table, clean)), "{table}");
        assert_eq!(paper.warnings, [""; 0]);
    }
}

#[test]
fn patterns_for_hyphenation_leave_the_contractions_alone() {
    // This table steers its contractions with patterns of its own.
    let word = "Donaudampfschifffahrtsgesellschaftskapitän";
    let paper = emboss(word, "LibLouis=de-g2.ctb");
    assert!(paper.unicode.contains("⠤\n"), "{}", paper.unicode);
    assert_eq!(words(&paper.unicode.replace("⠤\n", "")), words(&lou_translate("de-g2.ctb", word)));
}

#[test]
fn an_eight_dot_table_is_reported() {
    let paper = emboss("Hi Ho", "LibLouis=en-us-comp8.ctb");
    assert_eq!(paper.ascii, "  hi ho\n");
    assert!(
        paper.warnings[0].contains("2 in all, the first with dots 1257"),
        "{:?}",
        paper.warnings
    );
}

#[test]
fn braille_within_print_passes_as_it_is() {
    assert_eq!(emboss("a ⠿⠀⠀⠮ (⠁) b", "ParagraphIndent=0").ascii, "a =  ! \"<a\"> b\n");
}

#[test]
fn a_wrong_table_or_file_is_refused_with_the_remedy() {
    assert!(refusal("a", "LibLouis=klingon").contains("\"en\" has en-ueb-g1.ctb, "));
    assert!(refusal("a", "document-natural-language=tlh").contains("no six-dot braille table"));
    assert!(refusal(vec![b'a'; 17 << 20], "").contains("larger than 16 MiB"));
}
