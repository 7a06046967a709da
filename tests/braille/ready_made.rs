//! BRF, Unicode braille and PEF, as people really save them.

use platen_protocol::braille::Dialect;
use platen_protocol::device_id::DeviceId;
use proptest::prelude::*;

use super::{emboss, emboss_on, refusal, words};
use crate::support::{convert, seeded};

/// Text that has no file name is BRF when no table is asked for.
const BRF: &str = "LibLouis=None";
const PAGES: &str = "⠀⠀⠠⠓⠊⠀⠀⠪⠳⠻⠘⠈⠸\n\n⠼⠁\n\x0c⠿\n";

pub fn pef(body: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<pef version=\"2008-1\" xmlns=\"http://www.daisy.org/ns/2008/pef\"><head/><body><volume cols=\"16\" rows=\"20\" rowgap=\"0\" duplex=\"false\"><section>{body}</section></volume></body></pef>"
    )
}

#[test]
fn brf_passes_cell_for_cell_however_it_was_saved() {
    for saved in [
        &b"  ,HI  [\\]^@_\n\n#A\n\x0c=\n"[..],
        b"  ,hi  {|}~`\x7f\r\n\r\n#a\r\n\x0c=\r\n\x0c\x1a",
        b"\xa0 ,hi \xa0{|}~`_\xa0\xa0\xa0\xa0\r\r#a\r\r\r\x0c\x0c=",
        b"\xef\xbb\xbf\xc2\xa0 ,HI  [\\]^@_\n\n#A\x0c=\n\x0c\n",
    ] {
        let paper = emboss(saved, BRF);
        assert_eq!(
            (&paper.unicode[..], &paper.warnings[..]),
            (PAGES, &[][..]),
            "{}",
            saved.escape_ascii()
        );
    }
}

#[test]
fn unicode_braille_is_known_by_its_cells() {
    let utf16: Vec<u8> =
        format!("\u{feff}{PAGES}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [PAGES.into(), PAGES.replace('⠀', " ").into_bytes(), utf16] {
        assert_eq!(emboss(saved, "").unicode, PAGES);
    }
}

#[test]
fn pef_keeps_its_rows_gaps_and_pages() {
    let pages = "<page><row rowgap=\"4\">⠀⠀⠠⠓⠊⠀⠀⠪⠳⠻⠘⠈⠸</row><row>\n  ⠼⠁\n</row></page><page/><page><row>⠿</row><row/></page>";
    assert_eq!(emboss(pef(pages), "").unicode, PAGES);
    assert!(refusal(&pef(pages)[..150], "").starts_with("The PEF file is damaged"));
    assert!(refusal(pef(&"<page>".repeat(9000)), "").contains("nested"));
}

#[test]
fn long_lines_are_rewrapped_with_a_warning() {
    let paper = emboss(
        "              ,TITLE\n  ,! QK BR[N FOX JUMPS OV] ! LAZY DOG4 X\nABCDEFGHIJKLMNOPQRST",
        "LibLouis=None Reflow=False",
    );
    assert_eq!(
        paper.ascii,
        "    ,title\n  ,! qk br[n fox\njumps ov] ! lazy\ndog4 x\nabcdefghijklmnop\nqrst\n"
    );
    assert!(paper.warnings[0].contains("up to 40 cells and there is room for 16"));
    assert!(paper.warnings[1].starts_with("Words of more than 16 cells"));
}

fn refilled(brf: &str) -> String {
    emboss_on(Dialect::V1_6, brf.as_bytes(), BRF).ascii
}

#[test]
fn refilling_keeps_lists_verse_and_dialogue_apart() {
    let brf = "\
one item of a list that is long and runs
  over
an item that fills the whole of its line
another

  one speaker fills the whole of a line
  the other answers
  then comes a paragraph that is a well-
made one
";
    let expected = "\
one item of a list that is
  long and runs over
an item that fills the whole
  of its line
another

  one speaker fills the
whole of a line
  the other answers
  then comes a paragraph
that is a well-
made one
";
    assert_eq!(refilled(brf), expected);
}

#[test]
fn a_paragraph_goes_on_past_two_blanks_and_a_form_feed_on_its_own_line() {
    let page = "  a4\r\n".repeat(18);
    let brf = format!(
        "{page}  it ends4  then more of it comes and it\r\n\x0c\r\nruns on\r\nox    four\r\n"
    );
    let expected = "  it ends4  then more of it\ncomes and it runs on\n\x0cox    four\n";
    assert_eq!(refilled(&brf), page.replace('\r', "") + expected);
}

#[test]
fn refilling_shortens_guide_dots_and_box_lines() {
    let brf = format!("{}\nthe pond {} #ab\n{}", "7".repeat(40), "\"".repeat(27), "g".repeat(40));
    let expected =
        format!("{}\nthe pond {} #ab\n{}\n", "7".repeat(28), "\"".repeat(15), "g".repeat(28));
    assert_eq!(refilled(&brf), expected);
}

#[test]
fn a_book_of_40_cells_is_refilled_across_its_pages_with_no_cell_lost() {
    let licence = std::fs::read_to_string("/usr/share/common-licenses/GPL-3").unwrap();
    let wide = DeviceId::parse("MFG:pybraille;MDL:Dot28;CELLS:40;");
    let options =
        "LibLouis=en-ueb-g2 media=Custom.290x297mm LinesPerPage=25 BraillePageNumber=BottomInline";
    let (stream, _) = convert("braille", licence.as_bytes(), options, &wide).unwrap();
    let line = |line: &str| match line.split('\t').next().unwrap() {
        page if page.starts_with("page ") => "\x0c".to_owned(),
        "end" => String::new(),
        cells => format!("{cells}\n"),
    };
    let book: String = str::from_utf8(&stream)
        .unwrap()
        .lines()
        .skip_while(|line| !line.starts_with("page "))
        .map(line)
        .collect();
    let [refilled, wrapped] =
        ["", "Reflow=False"].map(|options| emboss_on(Dialect::V1_6, book.as_bytes(), options));
    assert!(words(&refilled.unicode).concat() == words(&book).concat());
    let percent_short = |paper: &str| {
        let lines = || paper.lines().map(str::trim_end).filter(|line| !line.is_empty());
        100 * lines().filter(|line| line.len() <= 14).count() / lines().count()
    };
    let (now, before) = (percent_short(&refilled.ascii), percent_short(&wrapped.ascii));
    assert!(now < 10 && before > 35, "{now}% of lines are short, and {before}% without refilling");
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn no_refilling_loses_a_cell(
        brf in "( {0,14}([k-z]{1,9}[- ]{1,2}){0,5}( {3,9}#[a-j])?[\n\x0c]){1,12}[k-z]{30}",
        number in prop::sample::select(&["None", "TopInline", "BottomInline"][..]),
    ) {
        let letters = |text: &str| text.matches(|c| ('k'..='z').contains(&c)).collect::<String>();
        let paper = emboss(&brf, &format!("{BRF} LinesPerPage=4 BraillePageNumber={number}"));
        prop_assert_eq!(letters(&paper.ascii), letters(&brf));
    }
}

#[test]
fn long_pages_run_on_with_a_warning() {
    let paper = emboss("A\nB\nC\n\x0cD\n", "LibLouis=None LinesPerPage=2");
    assert_eq!(paper.ascii, "a\nb\n\x0cc\n\x0cd\n");
    assert!(paper.warnings[0].contains("up to 3 lines and there is room for 2"));
}

#[test]
fn what_is_not_six_dot_braille_is_reported() {
    let eight = emboss("⠁⡃⣿", "");
    assert_eq!(eight.unicode, "⠁⠃⠿\n");
    assert!(eight.warnings[0].contains("2 in all, the first with dots 127"));
    let foreign = emboss("CAFÉ", BRF);
    assert_eq!(foreign.ascii, "caf=\n");
    assert!(foreign.warnings[0].contains("É (U+00C9)"));
}
