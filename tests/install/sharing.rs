//! The recipes of docs/sharing.md, on loopback.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::process::Command;

use super::add;
use crate::support::{Queue, Scratch, Simulator, run, start_cups, wait_for};

/// A shared Wheelwriter, and the URI by which other machines know it.
fn server() -> (Simulator, Queue, String) {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let queue =
        Queue { cups: start_cups(&format!("Listen {address}")), name: "wheelwriter".into() };
    let simulator = Simulator::start("wheelwriter", "");
    add(&queue.cups, &simulator.uri, &["--shared"]);
    (simulator, queue, format!("ipp://{address}/printers/wheelwriter"))
}

/// A cupsd with CUPS's own `ipp` backend and nothing of ours.
fn client(uri: &str, driver: &[&str]) -> Queue {
    let cups = start_cups("");
    for ours in ["filter/platen-filter", "backend/platen"] {
        fs::remove_file(cups.server_bin().join(ours)).unwrap();
    }
    symlink("/usr/lib/cups/backend/ipp", cups.server_bin().join("backend/ipp")).unwrap();
    cups.run("lpadmin", &[&["-p", "remote", "-E", "-v", uri], driver].concat()).unwrap();
    Queue { cups, name: "remote".into() }
}

fn words(simulator: &Simulator) -> String {
    simulator.text().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_second_cupsd_passes_a_document_and_its_options_on() {
    let ((simulator, _server, uri), scratch) = (server(), Scratch::new());
    let file = scratch.file("a.txt", "one\n\x0ctwo\n\x0cthree\n");
    client(&uri, &[]).print(&file, "-n 2 -P 2-3 -o PagePause=False");
    assert_eq!(words(&simulator), "two three two three");
}

#[test]
fn a_second_cupsd_prints_with_ipp_everywhere() {
    let ((simulator, _server, uri), scratch) = (server(), Scratch::new());
    let remote = client(&uri, &["-m", "everywhere"]);
    // cupsd makes the PPD in the background.
    wait_for("the PPD", || remote.printer("printer-make-and-model").contains("IPP Everywhere"));
    let pdf = scratch.path("a.pdf");
    let page = "/Courier 12 selectfont 72 700 moveto (From afar) show showpage";
    run(Command::new("gs").args(["-q", "-sDEVICE=pdfwrite", "-o"]).arg(&pdf).args(["-c", page]));
    remote.print(&pdf, "");
    assert_eq!(words(&simulator), "From afar");
    remote.print(&scratch.file("a.txt", "As plain text\n"), "");
    assert_eq!(words(&simulator), "From afar As plain text");
}

#[test]
fn ipptool_and_lp_print_without_a_queue_of_their_own() {
    let ((simulator, server, uri), scratch) = (server(), Scratch::new());
    let file = scratch.file("a.txt", "By IPP\n");
    run(server.cups.client("ipptool").arg("-tf").arg(&file).args([&uri, "print-job.test"]));
    let host = uri.split('/').nth(2).unwrap();
    run(server
        .cups
        .client("lp")
        .args(["-h", host, "-d", "wheelwriter", "-o", "StartPause=False"])
        .arg(&file));
    assert_eq!([1, 2].map(|job| server.outcome(job)), ["completed"; 2]);
    assert_eq!(words(&simulator), "By IPP By IPP");
}

#[test]
fn a_class_spreads_jobs_and_passes_over_an_unplugged_device() {
    let (class, scratch) = (Queue { cups: start_cups(""), name: "pool".into() }, Scratch::new());
    let simulators = ["sheets=manual", ""].map(|it| Simulator::start("wheelwriter", it));
    for (simulator, name) in simulators.iter().zip(["a", "b"]) {
        // Through a link, since an unplugged pseudo-terminal's number soon goes to another test.
        symlink(&simulator.uri.path, scratch.path(name)).unwrap();
        let uri = format!("platen://wheelwriter{}", scratch.path(name).display());
        add(&class.cups, uri, &["--name", name]);
        class.cups.run("lpadmin", &["-p", name, "-c", "pool"]).unwrap();
    }
    class.cups.run("lpadmin", &["-p", "pool", "-E"]).unwrap();
    let submit = |text: &str| class.submit(&scratch.file("a.txt", text), "");

    // The first device stays busy until someone changes its sheet.
    class.cups.run("cupsdisable", &["b"]).unwrap();
    let long = submit("one\n\x0ctwo\n");
    wait_for("the sheet change", || class.job(long, "job-printer-state-message").contains("Load"));
    class.cups.run("cupsenable", &["b"]).unwrap();
    assert_eq!(class.outcome(submit("three\n")), "completed");
    ["load", "code"].into_iter().for_each(|action| simulators[0].act(action));
    assert_eq!(class.outcome(long), "completed");
    assert_eq!(simulators.each_ref().map(words), ["one two", "three"]);

    fs::remove_file(scratch.path("a")).unwrap();
    for text in ["four\n", "five\n"] {
        let job = submit(text);
        wait_for("the other device", || class.job(job, "job-state") == "completed");
    }
    assert_eq!(simulators.each_ref().map(words), ["one two", "three four five"]);
}
