//! `lp` with what desktop programs send.

use std::path::Path;
use std::process::Command;

use platen_sim::wheelwriter::Wheelwriter;

use super::{FORM, LETTER, Page, assert_near, document};
use crate::support::{Queue, Scratch, Simulator, run};
use crate::wheelwriter::{assert_left_tidy, sheets};

fn printed(file: &Path, arguments: &str) -> (Simulator, Vec<Page>) {
    let simulator = Simulator::start("wheelwriter", "");
    Queue::new(&simulator.uri).print(file, &format!("-o PagePause=False {arguments}"));
    simulator.look(assert_left_tidy);
    let pages = simulator.look(|typewriter: &mut Wheelwriter| {
        typewriter.paper().sheets().iter().map(|marks| Page::new(marks)).collect()
    });
    (simulator, pages)
}

#[test]
fn a_letter_from_libreoffice() {
    let scratch = Scratch::new();
    let (_, pages) = printed(&scratch.file("letter.pdf", &*LETTER), "");
    assert_eq!(pages.len(), 2);
    assert_near(pages[0].find("The Repair Shop").middle(), 510, 1);
    assert_near(pages[0].find("3 March 1986").right, 900, 1);
    assert!(
        pages[0].find("Your typewriter is ready to be collected.").y
            < pages[0].find("Yours faithfully,").y
    );
    assert!(pages[1].find("Enclosures").is_bold);
}

#[test]
fn two_copies_of_one_page_of_a_pdf() {
    let scratch = Scratch::new();
    let (_, pages) = printed(&scratch.file("letter.pdf", &*LETTER), "-n 2 -P 2");
    assert_eq!(
        pages.iter().map(|page| page.words[0].text.as_str()).collect::<Vec<_>>(),
        ["Enclosures"; 2]
    );
}

#[test]
fn the_form_of_cups_filters() {
    let (_, pages) = printed(Path::new(FORM), "");
    let [page] = &pages[..] else { panic!("{} sheets", pages.len()) };
    assert_eq!(
        page.text(|_| true),
        "TASK INFORMATION Task #: Task name: User: Printer name: Printer information: Task creation \
         time: Task printing time: Source host: Font for banner page: Font size for banner: Task's \
         UUID: Driver: Driver version: Printer manufacturer: SeLinux user: MLS level: SeLinux domain:"
    );
    let labels: Vec<_> = page.words[2..].chunk_by(|a, b| a.y == b.y).map(|line| &line[0]).collect();
    for pair in labels.windows(2) {
        let (left, right) = page.rule_between(pair[0].y, pair[1].y);
        assert!(pair[0].left == pair[1].left && left <= pair[0].left && right > 880);
    }
}

#[test]
fn postscript_with_two_copies_and_a_page_range() {
    let scratch = Scratch::new();
    let source = scratch.file("a.tr", "one\n.bp\ntwo\n.bp\nthree\n.bp\nfour\n");
    let postscript = scratch.file("a.ps", run(Command::new("groff").arg("-Tps").arg(source)));
    let (simulator, _) = printed(&postscript, "-n 2 -P 2-3");
    assert_eq!(sheets(&simulator), ["two", "three", "two", "three"]);
}

#[test]
fn postscript_keeps_its_faces_and_layout() {
    let scratch = Scratch::new();
    let postscript = run(Command::new("groff")
        .args(["-t", "-ms", "-Tps", "-P-pletter"])
        .arg(document("manual.ms")));
    let (_, pages) = printed(&scratch.file("manual.ps", postscript), "");
    let page = &pages[0];
    assert!(page.find("gently").is_bold && page.is_underlined(&page.find("The Workshop")));
    assert_eq!(page.find("Letters").right, page.find("65").right);
    assert!(page.text(|_| true).contains("the first sign of this is a filled-in small letter."));
}

#[test]
fn the_test_page_of_cups() {
    let (_, pages) = printed(Path::new("/usr/share/cups/data/testprint"), "-o PdfFigures=Never");
    assert_eq!(pages.len(), 1);
    pages[0].find("Media Limits:");
}
