//! Text as it reaches the filter from a real cupsd.

use std::process::Command;

use super::*;
use crate::support::{Queue, Scratch, Simulator, run};
use crate::wheelwriter::sheets;

const MANUAL: &str = ".TH PLATEN 1\n.SH NAME\nplaten \\- a roller\n.SH SYNOPSIS\n.B jog\n.I quiz\n";

fn marks(simulator: &Simulator) -> Vec<Vec<Mark>> {
    simulator.look(|typewriter: &mut Wheelwriter| typewriter.paper().sheets().to_vec())
}

#[test]
fn a_manual_page_keeps_its_bold_and_underline() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let queue = Queue::new(&simulator.uri);
    for (style, sign) in [("GROFF_NO_SGR", '\x08'), ("GROFF_SGR", '\x1b')] {
        let mut man = Command::new("man");
        man.env("LC_ALL", "C.UTF-8").env("MAN_KEEP_FORMATTING", "1").env("MANWIDTH", "80");
        man.env(style, "1");
        let page = run(man.arg("-l").arg(scratch.file("platen.1", MANUAL)));
        assert!(page.contains(sign), "{page:?}");
        queue.print(&scratch.file("stdin", &page), "");
        let sheet = marks(&simulator).pop().unwrap();
        // One line alone, since groff 1.23 also underlines the title.
        let y = sheet.iter().find(|mark| mark.letter == 'j').unwrap().y;
        let all = |letter| {
            sheet.iter().filter(move |mark| (mark.letter, mark.y) == (letter, y)).map(|mark| mark.x)
        };
        let [first, second] = all('j').collect::<Vec<_>>()[..] else { panic!("{page:?}") };
        assert_eq!(second - first, 1);
        assert!(all('_').eq(all('q').flat_map(|x| [x, x + 10, x + 20, x + 30])));
        assert!(
            sheets(&simulator).pop().unwrap().contains("NAME platen - a roller SYNOPSIS jog quiz")
        );
    }
}

#[test]
fn markdown_is_known_by_its_name_or_its_type() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let queue = Queue::new(&simulator.uri);
    let picture = scratch.file("dot.pbm", "P1 1 1 1");
    let source = format!("# Notes\n\n![dot]({})\n", picture.display());
    queue.print(&scratch.file("notes.md", &source), "");
    queue.print(&scratch.file("notes", &source), "-o document-format=text/markdown");
    queue.print(&scratch.file("notes.md", "# Notes\n"), "-o TextFormat=Plain");
    assert_eq!(sheets(&simulator), ["NOTES [dot]", "NOTES [dot]", "# Notes"]);
}

#[test]
fn options_reach_the_filter_and_a_wheel_is_never_a_path() {
    let (simulator, scratch) =
        (Simulator::start("wheelwriter", "wheel=German width=1140 length=396"), Scratch::new());
    let (queue, text) = (Queue::new(&simulator.uri), scratch.file("a.txt", "ü\nß\n"));
    queue.print(
        &text,
        "-o Printwheel=German -o media=Env10 -o page-left=324 -o lpi=3 -o LineSpacing=1.5",
    );
    let places: Vec<_> =
        marks(&simulator)[0].iter().map(|mark| (mark.letter, mark.x, mark.y)).collect();
    assert_eq!(places, [('ü', 540, 72), ('ß', 540, 120)]);

    let wheel = scratch.file("mine.wheel", "PLATEN-WHEEL 1\n1 ü\n");
    let job = queue.submit(&text, &format!("-o Printwheel={}", wheel.display()));
    assert_ne!(queue.outcome(job), "completed");
    assert!(queue.cups.log().contains("is not valid. Use one of US"));
    assert_eq!(marks(&simulator).len(), 1);
}

#[test]
fn a_wheel_of_ones_own_can_be_the_queues_default() {
    let (simulator, scratch) = (Simulator::start("wheelwriter", ""), Scratch::new());
    let queue = Queue::new(&simulator.uri);
    run(queue.cups.client("lpadmin").args(["-p", &queue.name, "-o", "Printwheel=Custom.greek"]));
    scratch.file("greek.wheel", "PLATEN-WHEEL 1\n5 α\n");
    // A test can't write to /etc, so it runs the filter itself, with the queue's PPD.
    let ppd = queue.cups.socket().with_file_name(format!("../etc/ppd/{}.ppd", queue.name));
    let mut filter = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    filter.env("PPD", ppd).env("PLATEN_WHEELS", scratch.path(""));
    let output =
        filter.args(["1", "user", "title", "1", ""]).arg(scratch.file("a.txt", "α")).output();
    assert_eq!(typed_stream(&output.unwrap().stdout, Vec::new()).letters(), "α");
}

#[test]
fn a_queue_that_knows_no_markdown_still_takes_it_as_text() {
    let (simulator, scratch) = (Simulator::start("label", ""), Scratch::new());
    Queue::new(&simulator.uri).print(&scratch.file("notes.md", "# Notes\n"), "");
    assert_eq!(simulator.host.with(|device, _| device.sheet_count()), 1);
}
