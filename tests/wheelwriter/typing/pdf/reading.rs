//! A PDF's reading order as prose, from its tags or from its looks.

use platen_filters::read::prose::{self, Block, Container, Inline, Marker, Script};
use platen_filters::read::{Document, Request};

use super::specimen::{pdf, show};
use super::{case, document};
use crate::support::{HandMadePdf, corpus, repository};

/// Wants every page.
#[derive(Default)]
pub struct Warnings(pub Vec<String>);

impl Request for Warnings {
    fn option(&self, _: &str) -> Option<&str> {
        None
    }

    fn wants(&mut self, _: u32) -> bool {
        true
    }

    fn warn(&mut self, message: impl Into<String>) {
        self.0.push(message.into());
    }
}

fn marked_up(text: &[Inline]) -> String {
    let inline = |inline: &Inline| match inline {
        Inline::Run(run) if run.style.script == Script::Super => format!("^{}", run.text),
        Inline::Run(run) if run.style.is_italic => format!("_{}_", run.text),
        Inline::Run(run) => run.text.clone(),
        Inline::Break => " / ".to_owned(),
        Inline::NoteMark(label) => format!("[^{label}]"),
        Inline::Picture(picture) => format!("![{}]", picture.description),
        other => panic!("{other:?}"),
    };
    text.iter().map(inline).collect()
}

/// A line for each block, in something like Markdown.
fn outline(pdf: &[u8]) -> Vec<String> {
    let (mut lines, mut prefix, mut depth) = (Vec::new(), String::new(), 0);
    let mut document = Document::from_reader(pdf).unwrap();
    let read = prose::read(&mut document, &mut Warnings::default(), |block, _| {
        match block {
            Block::Heading { level, text } => {
                lines.push(format!("{} {}", "#".repeat(level.into()), marked_up(&text)))
            }
            Block::Paragraph(it) => lines.push(std::mem::take(&mut prefix) + &marked_up(&it.text)),
            Block::Table(table) => {
                lines.extend(table.rows.iter().enumerate().map(|(number, row)| {
                    let cells: Vec<String> = row
                        .iter()
                        .map(|cell| marked_up(&cell.text) + &"<".repeat(cell.span - 1))
                        .collect();
                    cells.join(if number < table.header_rows { "‖" } else { "|" })
                }))
            }
            Block::PrintPage(number) => lines.push(format!("page {number}")),
            Block::Open(container) => {
                prefix = "  ".repeat(depth)
                    + &match container {
                        Container::Quotation => "> ".to_owned(),
                        Container::Item { marker: Marker::Bullet, levels } => {
                            format!("*/{levels} ")
                        }
                        Container::Item { marker: Marker::Label(label), levels } => {
                            format!("{label}/{levels} ")
                        }
                        Container::Note(label) => format!("[^{label}]: "),
                    };
                depth += 1;
            }
            Block::Close => depth -= 1,
            other => panic!("{other:?}"),
        }
        Ok(())
    });
    read.unwrap();
    assert_eq!(depth, 0);
    lines
}

#[test]
fn tags_give_headings_lists_tables_and_descriptions() {
    let found = outline(&std::fs::read(document("form.pdf")).unwrap());
    for line in [
        "# Hall booking",
        "Will you need the kitchen? [x] Yes [ ] No",
        "Seats: ( ) Rows (x) Circle ( ) None",
        "## CHARGES FOR 2026",
        "Item‖Deposit‖Fee‖Refund",
        "Piano||15.00|",
        "Garden|[ ]|[ ]|[x]",
        "### Rules",
        "  */2 Bins go out on _Friday_.",
        "2./2 Music stops at ten.[^1]",
        "> Add 1⅓ hours for cleaning; the floor is 90 m^2.",
        "The Secretary / 8 Mill Road / Ashby",
        "שלום לכולם (ברוכים הבאים) בשנת 2026 אל Ashby Hall.",
        "![Plan of the hall]",
        "[^1]: On Saturdays, at eleven.",
    ] {
        assert!(found.iter().any(|it| it == line), "no {line:?} in {found:#?}");
    }
}

#[test]
fn looks_give_them_where_there_are_no_tags() {
    let lines = [
        ("B", 18.0, 72.0, 80.0, "Ribbons"),
        ("B", 13.0, 72.0, 110.0, "Kinds"),
        ("R", 10.0, 72.0, 130.0, "1. Fabric, which is cheap and lasts."),
        ("R", 10.0, 90.0, 142.0, "a\\) Nylon"),
        ("R", 10.0, 90.0, 154.0, "b\\) Silk"),
        ("R", 10.0, 72.0, 166.0, "2. Film, which is sharp."),
        ("B", 13.0, 72.0, 200.0, "Stock"),
        ("R", 10.0, 72.0, 230.0, "Kind"),
        ("R", 10.0, 150.0, 230.0, "In"),
        ("R", 10.0, 230.0, 230.0, "Out"),
        ("R", 10.0, 72.0, 242.0, "Silk"),
        ("R", 10.0, 290.0, 242.0, "12"),
        ("R", 10.0, 72.0, 254.0, "Film"),
        ("R", 10.0, 215.0, 254.0, "7"),
        ("R", 10.0, 300.0, 750.0, "- 4 -"),
    ];
    let content: String =
        lines.iter().map(|&(font, size, x, y, text)| show(font, size, x, y, text)).collect();
    let expected = [
        "page 1",
        "# Ribbons",
        "## Kinds",
        "1./2 Fabric, which is cheap and lasts.",
        "  a)/2 Nylon",
        "  b)/2 Silk",
        "2./2 Film, which is sharp.",
        "## Stock",
        "Kind‖In‖Out",
        "Silk||12",
        "Film|7|",
    ];
    assert_eq!(outline(&pdf(&content, "")), expected);
}

#[test]
fn a_paragraph_runs_over_the_page_past_its_heads_and_notes() {
    let page = |number: u8, body: &str| {
        format!(
            "BT /F 10 Tf 72 750 Td (Minutes, sheet {number}) Tj 0 -60 Td 12 TL {body} ET BT /F 10 Tf 300 40 Td ({number}) Tj ET"
        )
    };
    let first = "(The members of the garden committee agreed) Tj /F 6 Tf 4 Ts (1) Tj /F 10 Tf 0 Ts ( that the roof should be) Tj \
        (mended before the winter, and that a letter should be sent off to) ' \
        0 -500 Td /F 6 Tf 3 Ts (1) Tj /F 8 Tf 0 Ts ( With one against.) Tj";
    let file = HandMadePdf::default()
        .page("/MediaBox[0 0 540 792]", &page(1, first))
        .page(
            "/MediaBox[0 0 540 792]",
            &page(2, "(County Office, with a copy of the estimate for the roof, meant for) Tj"),
        )
        .page("/MediaBox[0 0 540 792]", &page(3, "(Mrs. Wren.) Tj 0 -30 Td (That was all.) Tj"));
    let whole = "The members of the garden committee agreed[^1] that the roof should be mended before the winter, \
        and that a letter should be sent off to County Office, with a copy of the estimate for the roof, meant for Mrs. Wren.";
    assert_eq!(
        outline(&file.finish()),
        ["page 1", whole, "[^1]: With one against.", "page 2", "page 3", "That was all."]
    );
}

#[test]
fn a_paragraph_is_whole_across_capitals_marks_loose_lines_and_columns() {
    assert_eq!(outline(&case("capital-breaks.pdf")).len(), 3);
    assert_eq!(outline(&case("footnote-links.pdf")).len(), 2);
    let Some(path) = corpus("pdf/multicolumn.pdf") else { return };
    let found = outline(&std::fs::read(path).unwrap());
    for words in [
        "Cras nec ante. Pellentesque a nulla.",
        "Donec nonummy pellentesque ante.",
        "Nam feugiat lacus vel est.",
    ] {
        assert!(found.iter().any(|paragraph| paragraph.contains(words)), "{words}: {found:#?}");
    }
}

#[test]
fn right_to_left_text_and_powers_come_as_they_are_read() {
    let read = |name: &str| {
        outline(&std::fs::read(repository().join("tests/cases/braille").join(name)).unwrap())
            .split_off(1)
    };
    assert_eq!(read("hebrew.pdf"), ["שלום לכולם"]);
    assert_eq!(read("arabic.pdf"), ["في الحديقة شجرة"]);
    assert_eq!(read("power.pdf"), ["A tub holds 10^3 litres."]);
    assert_eq!(read("justified.pdf").len(), 1);
}
