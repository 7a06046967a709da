//! Headings, lists, tables, notes and emphasis, from HTML and Markdown.

use platen_protocol::braille::Dialect;

use super::{emboss, emboss_on, refusal};

fn html(body: &str, options: &str) -> String {
    emboss(format!("<html>{body}"), options).ascii
}

#[test]
fn headings_are_centred_or_blocked_by_their_level() {
    let body = "<h1>the old mill pond</h1><h2><i>fish</i></h2><h3>carp of the deep</h3><p>big</p><h3>eels</h3><ul><li>thin</ul>";
    let expected = "    the old\n   mill pond\n\n    fish\n      carp of\n      the deep\n  big\n\n      eels\n_4 thin\n";
    assert_eq!(html(body, ""), expected);
}

#[test]
fn headings_stay_with_their_text() {
    let body = "<p>one</p><h1>two</h1><h2>three</h2><p>four</p>";
    assert_eq!(html(body, "LinesPerPage=5"), "  one\n\x0c      two\n\n    three\n  four\n");
    assert!(!html(body, "LinesPerPage=6").contains('\x0c'));
}

#[test]
fn nested_lists_run_over_at_one_cell() {
    let body = "<p>so</p><ol><li>feed all the fish<ul><li>the carp first</ul><li></ol><p>end</p>";
    let expected = "  so\n\n#a4 feed all the\n    fish\n  _4 the carp\n    first\n#b4\n\n  end\n";
    assert_eq!(html(body, ""), expected);
}

#[test]
fn a_table_is_in_columns_if_it_fits_and_else_a_list() {
    let table = "<html><table><tr><th>fish<th>size<th>pond<tr><td>perch<td><td>old<tr><td>ox<td>small<td></table>";
    let columns = "fish   size   pond\n\"3333  \"3333  \"333\nperch  \"\"\"\"\"  old\nox \"\"  small  \"\"\"\"\n";
    assert_eq!(emboss_on(Dialect::V1_6, table.as_bytes(), "").ascii, columns);
    let rows =
        ["fish3 perch\n  size3 \"\"\"\n  pond3 old\n", "fish3 ox\n  size3 small\n  pond3 \"\"\"\n"];
    assert_eq!(emboss(table, "").ascii, rows.concat());
    assert_eq!(emboss(table, "LinesPerPage=5").ascii, rows.join("\x0c"));
}

#[test]
fn a_cell_that_spans_columns_has_the_headings_of_all() {
    let body = "<table><tr><th>day<th>am<th>pm<tr><td>mon<td colspan=2>shut</table>";
    assert_eq!(html(body, ""), "day3 mon\n  am3 pm3 shut\n");
}

#[test]
fn quotations_and_programs_are_set_off() {
    let quoted = html("<p>so</p><blockquote>a heron stood in it</blockquote><p>end</p>", "");
    assert_eq!(quoted, "  so\n\n    a heron\n  stood in it\n\n  end\n");
    let code = html("<pre>if hungry\n        feed all of the fish\nelse   wait</pre>", "");
    assert_eq!(code, "if hungry\n  feed all of\n    the fish\nelse  wait\n");
}

#[test]
fn a_note_is_marked_and_follows_a_line() {
    let paper = emboss("carp[^1] 12\n\n[^1]: 20 big old fish\n", "TextFormat=Markdown");
    assert_eq!(paper.ascii, "  carp;9#a #ab\n\"333333\n;9#a #bj big old\n  fish\n");
}

#[test]
fn pictures_give_their_descriptions_or_a_warning() {
    let paper = emboss("<p><img src=a alt='a carp'><img src=b></p>", "");
    assert_eq!(paper.ascii, "  @.<,picture3 a\ncarp@.>\n");
    assert!(paper.warnings[0].contains("no description are left out: 1"), "{:?}", paper.warnings);
    assert!(refusal("<html><img src=b>", "").contains("no description"));
}

#[test]
fn emphasis_has_word_and_passage_indicators_unless_turned_off() {
    let body = "<b>a</b> <u>big</u> <i>old red carp</i>";
    assert_eq!(html(body, ""), "  ^2a _1big\n.7old red carp.'\n");
    assert_eq!(html(body, "Emphasis=False"), "  a big old red\ncarp\n");
}

#[test]
fn emphasis_that_cannot_be_shown_is_reported() {
    let warnings = |options| emboss("<p><b>ex</b> <s>ox</s></p>", options).warnings.join(" ");
    assert!(warnings("LibLouis=it.tbl").contains("no indicators for bold"));
    assert!(warnings("LibLouis=it.tbl").contains("Struck-out text is embossed like the rest"));
    assert!(warnings("").starts_with("Struck-out text is marked"));
}

#[test]
fn scripts_never_run_into_the_baseline() {
    for (body, expected) in [
        ("10<sup>3</sup> 5", "#aj;9#c #e"),
        ("10<sup>23</sup>", "#aj;9#bc"),
        ("10<sup>2</sup>3", "#aj;9;<#b;>#c"),
        ("x<sup>2</sup>a", "x;9#b;a"),
        ("H<sub>2</sub>O", ",h;5#b,o"),
        ("H₂O", ",h;5#b,o"),
        ("x⁻¹", "x;9;<\"-#a;>"),
        ("1<sup>st</sup>", "#ast"),
    ] {
        assert_eq!(html(body, "").trim(), expected, "{body}");
    }
    let german = |body| html(body, "LibLouis=de-g0.utb");
    assert_eq!(german("10<sup>3</sup>"), german("10³"));
    assert_eq!(german("10<sup>45</sup>"), german("10^45"));
}

#[test]
fn a_document_that_gives_no_dot_is_an_error() {
    for document in ["<html><script>go()</script>", "\u{200d}\u{ad}", "⠀⠀\n"] {
        assert!(refusal(document, "").contains("nothing that this device can print"), "{document}");
    }
}
