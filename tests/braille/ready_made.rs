//! BRF, Unicode braille and PEF, as people really save them.

use super::{emboss, refusal};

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
        BRF,
    );
    assert_eq!(
        paper.ascii,
        "    ,title\n  ,! qk br[n fox\njumps ov] ! lazy\ndog4 x\nabcdefghijklmnop\nqrst\n"
    );
    assert!(paper.warnings[0].contains("up to 40 cells and there is room for 16"));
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
