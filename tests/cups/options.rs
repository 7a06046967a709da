//! Options as `lp` and applications really send them.

use platen_sim::label::Printer;

use super::{message, sheets};
use crate::support::{Simulator, convert, rig};

fn picture(simulator: &Simulator, sheet: usize) -> image::GrayImage {
    simulator.host.with(|device, _| device.picture(sheet).to_luma8())
}

#[test]
fn a_label_queue_keeps_its_size_when_an_application_sends_its_own() {
    let (simulator, queue, scratch) = rig("label", "");
    queue.cups.run("lpadmin", &["-p", &queue.name, "-o", "PageSize=40x20mm"]).unwrap();
    let file = scratch.file("a.txt", "Flour\n");
    assert_eq!(message(&queue, queue.print(&file, "")), "");
    for (index, size) in ["PageSize=A4", "media=na_letter_8.5x11in"].into_iter().enumerate() {
        let warning = message(&queue, queue.print(&file, &format!("-o {size}")));
        assert!(warning.starts_with(&format!("This printer has no {size}")), "{warning}");
        assert!(picture(&simulator, index + 1) == picture(&simulator, 0), "{size}");
    }
}

#[test]
fn print_darkness_and_print_speed_reach_the_label_printer() {
    let (simulator, queue, scratch) = rig("label", "");
    let file = scratch.file("a.txt", "Flour\n");
    queue.print(&file, "-o print-darkness=50");
    assert_eq!(simulator.look(|printer: &mut Printer| printer.roll().labels[0].darkness), 13);
    let warning = message(&queue, queue.print(&file, "-o print-speed=10160"));
    assert!(warning.contains("101.6 mm/s") && warning.contains("PrintSpeed=5"), "{warning}");
    let stream = |options| convert("label", b"Flour", options, &Default::default()).unwrap().0;
    assert!(stream("print-speed=2540") == stream("PrintSpeed=2"));
    assert!(stream("print-speed=2540") != stream(""));
}

#[test]
fn what_lp_does_to_units_and_words_is_explained() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    let file = scratch.file("a.txt", "one\n");
    let warning = |options: &str| message(&queue, queue.print(&file, options));
    assert_eq!([warning("-o page-left=288"), warning("-o Page-left=4in")], ["", ""]);
    assert!(picture(&simulator, 0) == picture(&simulator, 1));
    assert!(warning("-o page-left=4in").starts_with("page-left is only 4 points"));
    assert!(warning("-o orientation-requested=portrait").contains("Use 3 for portrait"));
    assert_eq!(sheets(&simulator), ["one"; 4]);
}
