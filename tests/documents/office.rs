//! Word processors' files and books.

use std::collections::BTreeMap;

use platen_sim::wheelwriter::{Mark, Wheelwriter};

use super::*;
use crate::support::rig;

/// What the document says, with bold in `*`, underline in `_`, struck letters in `~`, and raised and
/// lowered ones after `^` and `,`. Headings and list markers are left out: a book from LibreOffice
/// has neither.
const POND: &str = "Feed the *fish* and _water_ the _lilies_ at the cafe with H,2O and ~no~ salt^1 \
    Skim *daily* Drain 9 m^3 Go _slowly_ *Count* *them* *Name* *Tag* Koi 007 Shut the gate Not even sea salt";

/// Reads a sheet's marks back, by where each was struck.
fn read_back(marks: &[Mark]) -> Vec<String> {
    let is_at =
        |x, y, letter| marks.iter().any(|mark| (mark.x, mark.y, mark.letter) == (x, y, letter));
    let mut lines: BTreeMap<i32, Vec<&Mark>> = BTreeMap::new();
    let baselines: Vec<i32> =
        marks.iter().filter(|mark| mark.letter.is_alphabetic()).map(|mark| mark.y).collect();
    for mark in marks
        .iter()
        .filter(|mark| mark.letter.is_alphanumeric() && !is_at(mark.x - 1, mark.y, mark.letter))
    {
        lines
            .entry(*baselines.iter().min_by_key(|y| y.abs_diff(mark.y)).unwrap())
            .or_default()
            .push(mark);
    }
    let mut words = Vec::new();
    for (y, mut line) in lines {
        line.sort_by_key(|mark| mark.x);
        for word in line.chunk_by(|a, b| b.x - a.x <= 10 || (b.y != y && b.x - a.x <= 20)) {
            let Mark { x, letter, .. } = *word[0];
            let sign = |mark: &Mark| ["^", "", ","][((mark.y - y).signum() + 1) as usize];
            let text: String =
                word.iter().map(|mark| format!("{}{}", sign(mark), mark.letter)).collect();
            let effects =
                [(is_at(x + 1, y, letter), '*'), (is_at(x, y, '_'), '_'), (is_at(x, y, '-'), '~')];
            let is_a_marker = letter.is_ascii_digit() && word.len() == 1 && is_at(x + 10, y, '.');
            let marked = effects
                .iter()
                .filter(|(is_on, _)| *is_on)
                .fold(text, |text, (_, sign)| format!("{sign}{text}{sign}"));
            words.extend((!is_a_marker).then_some(marked));
        }
    }
    words
}

fn saved_by_libreoffice(scratch: &Scratch, source: &Path, format: &str) -> PathBuf {
    run(Command::new("soffice")
        .arg(format!("-env:UserInstallation=file://{}", scratch.path("profile").display()))
        .args(["--headless", "--convert-to", format, "--outdir"])
        .args([&scratch.path(""), source]));
    scratch.path("pond").with_extension(format)
}

fn assert_each_types_the_pond(documents: impl IntoIterator<Item = PathBuf>) {
    let (simulator, queue, _) = rig("wheelwriter", "");
    for document in documents {
        let job = queue.print(&document, "-o StartPause=False");
        assert!(
            !queue.job(job, "job-printer-state-message").contains("left out"),
            "{}",
            document.display()
        );
        let marks = simulator.look(|typewriter: &mut Wheelwriter| {
            typewriter.paper().sheets().last().unwrap().clone()
        });
        let is_a_heading = |word: &String| {
            word.starts_with(['*', '_'])
                && ["pond", "care", "chores"]
                    .contains(&&*word.trim_matches(['*', '_']).to_lowercase())
        };
        let (headings, words): (Vec<_>, Vec<_>) =
            read_back(&marks).into_iter().partition(is_a_heading);
        assert_eq!(
            (words.join(" "), headings.len()),
            (POND.to_owned(), 3),
            "{}",
            document.display()
        );
    }
}

#[test]
fn a_document_from_libreoffice_types_the_same_in_each_format() {
    let scratch = Scratch::new();
    let saved = |format| saved_by_libreoffice(&scratch, &file("pond.fodt"), format);
    assert_each_types_the_pond(["docx", "odt", "rtf", "epub", "html"].map(saved));
}

#[test]
fn a_document_from_pandoc_types_the_same_in_each_format() {
    let scratch = Scratch::new();
    let source = std::fs::read_to_string(file("pond.md")).unwrap();
    let in_its_own_marks = [
        ("<u>", "["),
        ("</u>", "]{.underline}"),
        ("<sub>", "~"),
        ("</sub>", "~"),
        ("<sup>", "^"),
        ("</sup>", "^"),
    ];
    let source =
        in_its_own_marks.iter().fold(source, |source, (tag, mark)| source.replace(tag, mark));
    let saved = ["docx", "odt", "rtf", "epub", "html"]
        .map(|format| saved_by_pandoc(&scratch, &source, &format!("pond.{format}")));
    assert_each_types_the_pond(saved.into_iter().chain([file("pond.md")]));
}

fn writer_document(styles: &str, text: &str) -> String {
    let pond = std::fs::read_to_string(file("pond.fodt")).unwrap();
    let head = pond.split("<office:styles>").next().unwrap();
    format!(
        "{head}<office:styles>{styles}</office:styles><office:body><office:text>{text}</office:text></office:body></office:document>"
    )
}

#[test]
fn a_paragraph_is_a_quotation_only_if_all_its_lines_are_indented() {
    let (mut styles, mut text) = (String::new(), String::new());
    for (name, margin, first_line) in
        [("Story", "0cm", "1cm"), ("Source", "0.5in", "-0.5in"), ("Quoted", "1cm", "5mm")]
    {
        styles += &format!(
            r#"<style:style style:name="{name}" style:family="paragraph"><style:paragraph-properties fo:margin-left="{margin}" fo:text-indent="{first_line}"/></style:style>"#
        );
        text += &format!(r#"<text:p text:style-name="{name}">{name}</text:p>"#);
    }
    let scratch = Scratch::new();
    let source = scratch.file("pond.fodt", writer_document(&styles, &text));
    let lines = typed(&saved_by_libreoffice(&scratch, &source, "odt"), "").0;
    assert_eq!(lines, ["Story", "Source", "    Quoted"]);
}

#[test]
fn emphasis_that_a_paragraph_inherits_from_its_style_is_kept() {
    let scratch = Scratch::new();
    let styles = r#"<style:style style:name="Caution" style:family="paragraph"><style:text-properties fo:font-weight="bold"/></style:style>
        <style:style style:name="Danger" style:family="paragraph"><style:text-properties fo:font-weight="bold" fo:font-style="italic"/></style:style>
        <style:style style:name="Light" style:family="text"><style:text-properties fo:font-weight="normal"/></style:style>"#;
    let text = r#"<text:p text:style-name="Caution">Thin ice</text:p><text:p>Plain</text:p>
        <text:p text:style-name="Danger">Deep <text:span text:style-name="Light">water</text:span></text:p>"#;
    let source = writer_document(styles, text);
    let (simulator, queue, _) = rig("wheelwriter", "");
    for format in ["docx", "odt"] {
        let document = saved_by_libreoffice(&scratch, &scratch.file("pond.fodt", &source), format);
        queue.print(&document, "-o StartPause=False");
        let marks =
            simulator.look(|it: &mut Wheelwriter| it.paper().sheets().last().unwrap().clone());
        assert_eq!(read_back(&marks).join(" "), "*Thin* *ice* Plain _*Deep*_ _water_", "{format}");
    }
}

#[test]
fn a_title_and_a_formula_are_kept() {
    let scratch = Scratch::new();
    for name in ["a.docx", "a.odt"] {
        let document = saved_by_pandoc(&scratch, "% Sums\n\nHalf is $\\frac{a+1}{2}$.", name);
        let (lines, said) = typed(&document, "");
        assert_eq!(
            (lines[0].trim().to_uppercase(), &lines[1][..]),
            ("SUMS".to_owned(), "Half is (a + 1)/2.")
        );
        assert!(!said.contains("left out"), "{said}");
    }
}

fn odt(text: &str) -> Vec<u8> {
    let spaces = ["office", "text", "table"]
        .map(|name| format!("xmlns:{name}='urn:oasis:names:tc:opendocument:xmlns:{name}:1.0'"));
    let spaces =
        spaces.join(" ") + " xmlns:draw='urn:oasis:names:tc:opendocument:xmlns:drawing:1.0'";
    let content = format!(
        "<office:document-content {spaces}><office:body><office:text>{text}</office:text></office:body></office:document-content>"
    );
    let styles =
        format!("<office:document-styles {spaces}><office:styles/></office:document-styles>");
    archive(&[
        ("mimetype", b"application/vnd.oasis.opendocument.text"),
        ("content.xml", content.as_bytes()),
        ("styles.xml", styles.as_bytes()),
    ])
}

#[test]
fn fields_and_merged_cells_keep_their_places() {
    let cell = |text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let (first, second) = (
        ["a", "b", "c"].map(cell).concat(),
        cell("d") + "<table:covered-table-cell/>" + &cell("e"),
    );
    let text = format!(
        "<text:p>On <text:date>Monday</text:date> &amp; after</text:p><table:table><table:table-row>{first}</table:table-row><table:table-row>{second}</table:table-row></table:table>"
    );
    assert_eq!(
        typed(&Scratch::new().file("a.odt", odt(&text)), "").0,
        ["On Monday & after", "a  b  c", "d     e"]
    );
}

#[test]
fn words_that_pandoc_leaves_out_are_named() {
    let scratch = Scratch::new();
    let in_a_shape =
        odt("<text:p>Body</text:p><draw:custom-shape><text:p>Draft</text:p></draw:custom-shape>");
    for document in [
        scratch.file("a.odt", in_a_shape),
        scratch.file("a.rtf", r"{\rtf1{\footer Draft\par}Body\par}"),
    ] {
        let (lines, said) = typed(&document, "");
        assert!(lines == ["Body"] && said.contains("these words: Draft."), "{lines:?} {said}");
    }
}

#[test]
fn numbers_that_headings_lose_are_reported() {
    let scratch = Scratch::new();
    let numbered = "<office:styles><text:outline-style style:name='Outline'><text:outline-level-style text:level='1' style:num-format='1'/></text:outline-style>";
    let source =
        std::fs::read_to_string(file("pond.fodt")).unwrap().replace("<office:styles>", numbered);
    for format in ["docx", "odt"] {
        let (_, said) =
            typed(&saved_by_libreoffice(&scratch, &scratch.file("pond.fodt", &source), format), "");
        assert!(said.contains("automatic numbers"), "{format}: {said}");
    }
}

#[test]
fn rtf_is_read_in_its_own_code_page() {
    assert_eq!(typed(&file("note.rtf"), "").0, ["Dear Alma,", "The key is under the mat."]);
    let scratch = Scratch::new();
    let rtf = scratch.file("a.rtf", r"{\rtf1\ansi\ansicpg1251 \'e4\'e0 \'ed\'e5\'f2\par}");
    assert_eq!(typed(&rtf, "Printwheel=Cyrillic").0, ["да нет"]);
}

#[test]
fn without_pandoc_the_refusal_says_what_to_install() {
    let output = platen()
        .env("PATH", "/none")
        .args(["preview", "-p", "wheelwriter"])
        .arg(file("note.rtf"))
        .output()
        .unwrap();
    assert!(stderr(&output).contains("Install the pandoc package"), "{}", stderr(&output));
}

#[test]
fn a_small_file_that_unpacks_past_the_limit_is_refused() {
    let bomb = archive(&[("word/document.xml", &vec![b' '; 65 << 20])]);
    assert!(
        refusal("wheelwriter", &Scratch::new().file("a.docx", bomb))
            .contains("unpacks to over 64 MiB")
    );
}
