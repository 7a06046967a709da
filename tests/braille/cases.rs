//! The files in `tests/cases/braille`, each of which stands for a kind of fault.

use super::{lou_translate, words};
use crate::support::{Scratch, platen, repository, stderr};

/// The exit's success, the paper and the messages. `L=xx` gives the language, and `brf` the format.
fn try_preview(arguments: &str) -> (bool, String, String) {
    let mut command = platen();
    command.current_dir(repository().join("tests/cases/braille")).env("LC_ALL", "C");
    command.args(["preview", "--printer", "braille", "--out", "-"]);
    for argument in arguments.split(' ') {
        match argument.strip_prefix("L=") {
            Some(tag) => command.args(["-o", &format!("document-natural-language={tag}")]),
            None if argument == "brf" => command.args(["--format", "brf"]),
            None => command.arg(argument),
        };
    }
    let output = command.output().unwrap();
    let paper = String::from_utf8_lossy(&output.stdout).replace('\r', "");
    (output.status.success(), paper.trim_end_matches('\x0c').to_owned(), stderr(&output))
}

fn preview(arguments: &str) -> String {
    let (has_succeeded, paper, messages) = try_preview(arguments);
    assert!(has_succeeded, "{arguments}: {messages}");
    paper
}

#[test]
fn a_pdf_of_hebrew_or_arabic_reads_as_its_text_does() {
    assert_eq!(words(&preview("hebrew.pdf L=he")), words(&preview("hebrew.txt L=he")));
    assert_eq!(words(&preview("arabic.pdf L=ar")), words(&preview("arabic.txt L=ar")));
}

#[test]
fn a_loose_justified_line_ends_no_paragraph() {
    let paper = preview("justified.pdf brf --model Dot28").replace('\x0c', "");
    assert_eq!(paper.lines().filter(|line| line.starts_with(' ')).count(), 1, "{paper}");
}

#[test]
fn letters_have_their_own_cells_in_every_spelling() {
    let scratch = Scratch::new();
    for (file, other_spelling, language, expected) in [
        ("bengali.txt", "বা\u{9a1}\u{9bc}ি", "bn", "⠃⠜⠻⠊"),
        ("punjabi.txt", "\u{a38}\u{a3c}ਹਿਰ", "pa", "⠩⠓⠊⠗"),
        ("punjabi-nukta.txt", "\u{a5b}ਮੀਨ", "pa", "⠵⠍⠔⠝"),
        ("hebrew-sin.txt", "\u{5e9}\u{5c2}רה", "he", "⠱⠗⠓"),
        ("greek.txt", "Τι κα\u{301}νεις;", "el", "⠨⠞⠊ ⠅⠐⠁⠝⠩⠎⠢"),
        ("italian.txt", "nord\u{2010}est", "it", "⠝⠕⠗⠙⠤⠑⠎⠞"),
        ("bengali-stop.txt", "আমি যাই.", "bn", "⠜⠍⠊ ⠽⠜⠊⠲"),
    ] {
        let other = scratch.file("other.txt", other_spelling).display().to_string();
        for file in [file, &other] {
            let (_, paper, messages) = try_preview(&format!("{file} L={language}"));
            assert_eq!(words(&paper).join(" "), expected, "{file}");
            assert!(!messages.contains("no translation"), "{messages}");
        }
    }
}

#[test]
fn a_power_is_not_read_as_more_digits() {
    let paper = preview("power.pdf brf");
    assert!(paper.contains("#AJ;9#C"), "{paper}");
}

#[test]
fn numbers_and_addresses_go_on_after_a_continuation_sign() {
    // liblouis 3.24 takes these spaces for numeric ones, and later releases don't.
    let expected = match words(&lou_translate("en-ueb-g1.ctb", "44 20")).len() {
        1 => "  ,CALL\n\"6#DD\"BJ\"GIDF\"\"\nJABC NOW\n",
        _ => "  ,CALL \"6#DD\n#BJ #GIDF #JABC\nNOW\n",
    };
    assert_eq!(preview("phone.txt brf"), expected);
    assert_eq!(preview("email.txt brf"), "  PONDKEEPER@A\"\nGARDENING4\"\nEXAMPLE\n");
}

#[test]
fn chinese_has_the_mainlands_table_and_breaks_between_characters() {
    let paper = preview("chinese.txt L=zh_CN");
    let text = "明天下午我们一起去公园看花然后回家吃饭";
    let starts: Vec<&str> = text.char_indices().map(|(at, _)| &text[..at]).skip(1).collect();
    let starts = lou_translate("zhcn-g1.ctb", &format!("{}\n{text}", starts.join("\n")));
    let starts: Vec<String> = starts.lines().map(|line| words(line).concat()).collect();
    let mut so_far = String::new();
    for line in paper.lines() {
        so_far += &words(line).concat();
        assert!(starts.contains(&so_far), "{paper}");
    }
    assert_eq!(Some(&so_far), starts.last());
    for language in ["zh", "zh-Hans", "zh_SG"] {
        assert_eq!(preview(&format!("chinese.txt L={language}")), paper, "{language}");
    }
}

#[test]
fn no_line_ends_at_a_no_break_space() {
    assert_eq!(preview("nbsp.txt L=fr brf"), "  .TU VIENS\nICI 5\n");
}

#[test]
fn braille_is_copied_under_any_of_its_names() {
    let (scratch, cells) = (Scratch::new(), "  ,! ,POND IS #AB YE>S OLD4\n");
    assert_eq!(preview("ready.brl brf --model Dot28"), cells);
    // One word is too little to tell by.
    for name in ["a.bra", "a.brf.txt", "A.BRL"] {
        assert_eq!(preview(&format!("{} brf", scratch.file(name, "YE>S").display())), "YE>S\n");
    }
    let unnamed = scratch.file("a.txt", cells).display().to_string();
    let (_, paper, messages) = try_preview(&format!("{unnamed} brf --model Dot28"));
    assert_eq!(paper, cells);
    assert!(messages.contains("looks like BRF"), "{messages}");
    assert!(preview(&format!("{unnamed} brf -o TextFormat=Plain")).starts_with("  16 1,,"));
}

#[test]
fn markup_gives_its_text_with_headings_and_emphasis() {
    let sentence = "  ,FEED THE\n^1FISH^'4\n";
    assert_eq!(preview("page.html brf"), sentence);
    assert_eq!(preview("note.rtf brf"), sentence);
    assert_eq!(preview("note.md brf"), format!("     ,POND\n\n{sentence}"));
    assert!(preview("note.md brf -o TextFormat=Plain").contains("_? ,POND"));
}

#[test]
fn wide_braille_is_refilled() {
    let expected = "        ,THE ,HERON

  ,THE HERON STOOD IN THE
SHALLOW WATER ALL MORNING
AND WAITED FOR A FISH TO
-------------------------#AB
COME WITHIN REACH OF ITS
BEAK4                     #A
";
    assert_eq!(preview("wide.brf brf --model Dot28"), expected);
}

#[test]
fn a_display_table_is_obeyed() {
    assert_eq!(preview("german.brf -o LibLouis=de-eurobrl6.dis"), "⠱⠪⠝⠑⠀⠛⠗⠳⠮⠑⠄\n");
    assert_eq!(preview("german.brf -o LibLouis=de-eurobrl6.dis,de-g2"), "⠱⠪⠝⠑⠀⠛⠗⠳⠮⠑⠄\n");
}

#[test]
fn a_language_with_no_table_is_told_what_to_try() {
    let (has_succeeded, _, messages) = try_preview("italian.txt L=mn");
    assert!(!has_succeeded && !messages.contains("Locale"), "{messages}");
    assert!(messages.contains("no six-dot braille table for the language \"mn\""), "{messages}");
    assert!(messages.contains("mn-MN-g1.utb"), "{messages}");
    // liblouis 3.33 lists one for Turkish, and 3.24 doesn't.
    let (has_succeeded, _, messages) = try_preview("italian.txt L=tr");
    assert!(has_succeeded || messages.contains("one of tr-g1.ctb"), "{messages}");
}

#[test]
fn rules_and_blanks_to_fill_in_are_cut_short() {
    assert_eq!(preview("rules.txt brf"), "  ,NOTES\n  \"7\"7\"7\n\n  ,NAME3 .-.-.-\n");
}

#[test]
fn a_heading_goes_with_its_text() {
    for lines in 5..=20 {
        let paper = preview(&format!("heading.pdf brf --model Dot28 -o LinesPerPage={lines}"));
        assert!(paper.lines().any(|line| line.trim_start_matches('\x0c').starts_with("    ")));
        for sheet in paper.split('\x0c') {
            assert!(!sheet.lines().last().unwrap().starts_with("   "), "{paper}");
        }
    }
}

#[test]
fn lines_that_may_be_paragraphs_are_kept_apart_on_request() {
    let paper = preview("lines.txt brf -o ParagraphEnd=Newline");
    assert_eq!(paper.lines().filter(|line| line.starts_with("  ,THE")).count(), 2, "{paper}");
}
