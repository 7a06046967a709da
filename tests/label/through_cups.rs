//! Real programs, a real cupsd, and a barcode reader.

use std::path::{Path, PathBuf};
use std::process::Command;

use image::GrayImage;
use platen_protocol::device_id::DeviceId;
use platen_sim::label::Printer;

use super::{ink, noise, png, read_with, scan, whole_labels};
use crate::support::{Queue, Scratch, Simulator, platen, repository, run, stderr, wait_for};

const CODES: [(&str, &str); 2] =
    [("QRCODE", "https://example.org/asset/004217"), ("CODE128", "ASSET-004217")];

/// The head waits for whole labels, since a loaded machine would starve it.
fn rig(model: &str, settings: &str) -> (Simulator, Queue, Scratch) {
    let settings = format!("model={model} lead=600000 buffer=95000 {settings}");
    let simulator = Simulator::start("label", &settings);
    let queue = Queue::for_model(&simulator.uri, &DeviceId::new("", model));
    (simulator, queue, Scratch::new())
}

fn last_label(simulator: &Simulator) -> GrayImage {
    simulator.look(whole_labels).pop().unwrap()
}

fn barcode(scratch: &Scratch, (kind, text): (&str, &str), extension: &str) -> PathBuf {
    let path = scratch.path(&format!("{kind}.{extension}"));
    run(Command::new("zint").args(["--quietzones", "-b", kind, "-d", text, "-o"]).arg(&path));
    path
}

/// A page of 50 by 30 mm.
fn ghostscript(device: &str, source: &Path, arguments: &[&str]) -> PathBuf {
    let path = source.with_extension(device);
    run(Command::new("gs")
        .args(["-q", "-dDEVICEWIDTHPOINTS=141.73", "-dDEVICEHEIGHTPOINTS=85.04", "-dFIXEDMEDIA"])
        .args(["-dEPSFitPage", &format!("-sDEVICE={device}"), "-o"])
        .arg(&path)
        .args(arguments)
        .arg(source));
    path
}

fn barcodes_are_read_back(model: &str) {
    let (simulator, queue, scratch) = rig(model, "");
    for code in CODES {
        let pdf = ghostscript("pdfwrite", &barcode(&scratch, code, "eps"), &[]);
        for file in [pdf, barcode(&scratch, code, "png")] {
            queue.print(&file, "");
            assert_eq!(scan(&last_label(&simulator)), code.1, "{}", file.display());
        }
    }
    let zbar = ["--quiet", "--nodbus", "-Supca.enable"];
    for (symbology, text, read) in [
        ("QR", "BIN-42", "QR-Code:BIN-42"),
        ("Code128", "Bin-42", "CODE-128:Bin-42"),
        ("Code39", "BIN-42", "CODE-39:BIN-42"),
        ("EAN13", "400638133393", "EAN-13:4006381333931"),
        ("UPCA", "036000291452", "UPC-A:036000291452"),
    ] {
        queue.print(&scratch.file("a", format!("{text}\n")), &format!("-o Barcode={symbology}"));
        assert_eq!(read_with(Command::new("zbarimg").args(zbar), &last_label(&simulator)), read);
    }
    queue.print(&scratch.file("a", "BIN-42\n"), "-o Barcode=DataMatrix");
    assert_eq!(read_with(Command::new("dmtxread").arg("-N1"), &last_label(&simulator)), "BIN-42");
    assert_eq!(simulator.look(whole_labels).len(), 10);
}

#[test]
fn barcodes_are_read_back_at_300_dpi() {
    barcodes_are_read_back("DP27P");
}

#[test]
fn barcodes_are_read_back_at_203_dpi() {
    barcodes_are_read_back("P2");
}

#[test]
fn a_table_fills_a_shipped_template_and_a_path_is_no_template() {
    let (simulator, queue, scratch) = rig("P2", "");
    let table = scratch.file("assets.csv", "ID;Name;How many\r\n007;Drill;2\r\n008;Saw;1\r\n");
    queue.print(&table, "-o Template=asset");
    queue.print(&table, "-o BarcodeColumn=name -o Barcode=Code128 -o page-ranges=2");
    let read: Vec<String> = simulator.look(whole_labels).iter().map(scan).collect();
    assert_eq!(read, ["007", "008", "Saw"]);
    let path = repository().join("templates/asset.svg");
    let job = queue.submit(&table, &format!("-o Template={}", path.display()));
    assert_ne!(queue.outcome(job), "completed");
    assert!(queue.cups.log().contains("Use one of address, asset, cable-flag, food-jar"));
    assert_eq!(simulator.look(whole_labels).len(), 3);
}

#[test]
fn a_picture_goes_through_cups_dot_for_dot_and_copies_are_made_once() {
    let (simulator, queue, scratch) = rig("DP27P", "");
    let picture = noise(576, 354);
    let file = scratch.file("a.png", png(picture.clone()));
    queue.print(&file, "-n 3 -o print-scaling=none -o Darkness=12");
    assert!(simulator.look(whole_labels) == vec![picture; 3]);
    assert_eq!(simulator.look(|printer: &mut Printer| printer.roll().labels[2].darkness), 12);
}

#[test]
fn the_printers_own_resolution_overrules_the_queues() {
    let simulator = Simulator::start("label", "model=P1 lead=600000");
    let (queue, scratch) = (Queue::new(&simulator.uri), Scratch::new());
    queue.print(&scratch.file("a.txt", "Flour\n"), "");
    let label = last_label(&simulator);
    assert!(label.dimensions() == (384, 240) && ink(&label)[2] > 350);
}

#[test]
fn a_queue_keeps_an_offset_that_is_not_one_of_the_ppds_choices() {
    let (simulator, queue, scratch) = rig("P2", "");
    let file = scratch.file("a.txt", "I\n");
    queue.print(&file, "");
    queue.cups.run("lpadmin", &["-p", &queue.name, "-o", "OffsetX-default=1.5mm"]).unwrap();
    queue.print(&file, "");
    let labels = simulator.look(whole_labels);
    assert_eq!(ink(&labels[1])[0] - ink(&labels[0])[0], 12);
}

#[test]
fn rasters_from_ghostscript_and_from_the_stock_filters_print() {
    let (simulator, queue, scratch) = rig("P2", "");
    let source = barcode(&scratch, CODES[0], "eps");
    for (device, colour) in [("pwgraster", "-dcupsColorSpace=19"), ("cups", "-dcupsColorSpace=3")] {
        let bits = format!("-dcupsBitsPerColor={}", if device == "cups" { 1 } else { 8 });
        queue.print(&ghostscript(device, &source, &["-r203", colour, &bits]), "-n 2");
        assert_eq!(scan(&last_label(&simulator)), CODES[0].1, "{device}");
    }
    queue.print(&ghostscript("tiffgray", &source, &["-r203"]), "-n 2");
    assert_eq!(scan(&last_label(&simulator)), CODES[0].1);
    assert_eq!(simulator.look(whole_labels).len(), 6);
}

#[test]
fn two_hundred_labels_come_out_whole_though_the_paper_runs_out_twice() {
    let (simulator, queue, scratch) = rig("P2", "roll=60");
    let text: String = (1..=200).map(|number| format!("{number}\x0c")).collect();
    let options = "media=Custom.10x8mm";
    let job = queue.submit(&scratch.file("a.txt", &text), &format!("-o {options}"));
    queue.wait_for_reason("media-empty");
    assert_eq!(simulator.look(whole_labels).len(), 60);
    // The second roll ends half way down a label of 64 rows.
    simulator
        .host
        .with(|device, now| device.act("load", now).and(device.act("run-out 4512", now)))
        .unwrap();
    wait_for("the second roll to end", || {
        simulator.look(|printer: &mut Printer| printer.roll().labels.len()) == 131
    });
    queue.wait_for_reason("media-empty");
    simulator.act("load");
    assert_eq!(queue.outcome(job), "completed");
    let (printed, clean) =
        (simulator.look(whole_labels), super::print("model=P2", text.as_bytes(), options).0);
    let wrong: Vec<usize> = (0..200).filter(|&index| printed[index] != clean[index]).collect();
    assert_eq!((printed.len(), wrong), (200, vec![]));
    assert_eq!(simulator.look(|printer: &mut Printer| printer.roll().labels.len()), 201);
    assert_eq!(queue.job(job, "job-media-sheets-completed"), "200");
    assert_eq!(queue.printer("printer-state-reasons"), "none");
}

#[test]
fn platen_settings_reads_and_writes_every_setting() {
    let simulator = Simulator::start("label", "");
    let settings = |changes: &str| {
        let mut command = platen();
        command.args(["settings", "--device", &simulator.uri.to_string()]).args(changes.split(' '));
        command
    };
    let all = "paper=transparent gap=200mm darkness=15 speed=1 motor-mode=2 register-4a=7";
    let shown = run(&mut settings(all));
    assert!(
        shown.contains("maker=道臻技术\n") && shown.ends_with(&(all.replace(' ', "\n") + "\n"))
    );
    let refused = settings("speed=5 darkness=16").output().unwrap();
    assert!(!refused.status.success() && stderr(&refused).contains("1 to 15"));
    let kept = simulator.look(|printer: &mut Printer| {
        [0x42, 0x45, 0x43, 0x44, 0x47, 0x4a].map(|code| printer.register(code).to_vec()).concat()
    });
    assert_eq!(kept, [4, 0xc0, 0x4e, 0x20, 14, 0, 2, 7]);
}
