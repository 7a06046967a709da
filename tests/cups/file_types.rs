//! Every file reaches Platen's filter as it is, and other drivers' queues notice nothing.

use std::fs;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use nix::sys::signal::{Signal, kill};
use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
use nix::unistd::Pid;
use platen::families::FAMILIES;
use platen_protocol::device_id::DeviceId;

use super::{message, put_script, released_ppd, sheets};
use crate::support::{Queue, Scratch, rig, run, start_cups, wait_for};

const ZIP: &[u8] = b"PK\x03\x04\x14\0\0\0\x08\0";

/// As much of each format as cupsd looks at.
const FILES: &[(&str, &[u8])] = &[
    ("a.html", b"<!DOCTYPE html><p>a"),
    ("a.xhtml", b"<?xml version='1.0'?><html/>"),
    ("a.xml", b"<?xml version='1.0'?><a/>"),
    ("a.sgml", b"<a>"),
    ("a.md", b"# a"),
    ("a.eml", b"From: a@example.org\n\na"),
    ("a.csv", b"a,b"),
    ("a.tsv", b"\xff\xfea\0\t\0b\0"),
    ("a.docx", ZIP),
    ("a.dotx", ZIP),
    ("a.odt", ZIP),
    ("a.epub", ZIP),
    ("a.xlsx", ZIP),
    ("a.ods", ZIP),
    ("a.pptx", ZIP),
    ("a.doc", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
    ("a.rtf", b"{\\rtf1 a}"),
    ("a.tiff", b"II\x2a\0\x08\0\0\0"),
    ("a.webp", b"RIFF\x10\0\0\0WEBPVP8 "),
    ("a.urf", b"UNIRAST\0\0\0\0\x01"),
    ("a.wmf", b"\xd7\xcd\xc6\x9a\0\0"),
    ("a.hpgl", b"IN;SP1;PD9,9;LBa\x03"),
    ("a.zpl", b"^XA^FDa^FS^XZ"),
    ("a.pcl", b"\x1bE\x1b&l0Oa"),
    ("a.svg", b"<svg/>"),
    ("drawing", b"<svg/>"),
    ("a.brf", b",A"),
    ("A.BRF", b",A"),
    ("a.ubrl", "⠁".as_bytes()),
    ("a.pef", b"<pef xmlns='http://www.daisy.org/ns/2008/pef'/>"),
    ("a.oplot", b"star\0\0\0\0"),
    ("a.job", b"PLATEN-JOB 1\n\x03\0"),
    ("unknown", b"\0\x01\x02\x03"),
];

fn write_files(scratch: &Scratch) -> Vec<PathBuf> {
    FILES.iter().map(|(name, contents)| scratch.file(name, contents)).collect()
}

#[test]
fn every_file_reaches_the_filter_unconverted_on_new_and_older_queues() {
    let (mut queue, scratch) =
        (Queue { cups: start_cups(""), name: String::new() }, Scratch::new());
    // Only the first filter of a chain is given the file's path.
    let script = "echo \"WARNING: Job $1 has the file ${6##*-}.\" >&2";
    put_script(&queue.cups.server_bin().join("filter/platen-filter"), script);
    let files = write_files(&scratch);
    let stated = ["text/csv", "text/markdown", "message/rfc822", "application/epub+zip"];
    for family in FAMILIES {
        let new = scratch.file("new.ppd", family.ppd(&DeviceId::default()).unwrap().text());
        for (age, ppd) in [("new", new), ("older", released_ppd(family.name))] {
            queue.name = format!("{age}-{}", family.name);
            let lpadmin = ["-p", &queue.name, "-E", "-v", "file:///dev/null", "-P"];
            run(queue.cups.client("lpadmin").args(lpadmin).arg(ppd));
            let others: Vec<&str> = files.iter().map(|file| file.to_str().unwrap()).collect();
            let job = queue.print(&files[0], &others.join(" "));
            let log = queue.cups.log();
            for (number, (name, _)) in (1..).zip(FILES) {
                let has_it = log.contains(&format!("Job {job} has the file {number:03}."));
                // In a job of several files, cupsd copies a raw one with gziptoany.
                assert!(has_it || *name == "a.pcl", "{}: {name}", queue.name);
            }
            let job = queue.print(&scratch.path("a.pcl"), "");
            assert!(queue.cups.log().contains(&format!("Job {job} has the file 001.")));
            let supported = queue.printer("document-format-supported");
            assert!(stated.iter().all(|it| supported.contains(it)), "{supported}");
        }
    }
}

#[test]
fn a_file_that_cupsd_cannot_type_is_printed_or_refused_by_the_filter() {
    let (simulator, queue, scratch) = rig("wheelwriter", "");
    queue.print(&scratch.file("notes", b"\xff\xfeo\0n\0e\0"), "");
    for contents in [&b"\0\0\0\0\x01\x02\x03\0\0\0\0\0"[..], b"#CUPS-COMMAND\nClean all\n"] {
        let job = queue.submit(&scratch.file("unknown", contents), "");
        assert_eq!(queue.outcome(job), "processing-stopped");
        assert!(message(&queue, job).ends_with('.'), "{}", message(&queue, job));
    }
    assert_eq!(sheets(&simulator), ["one"]);
}

#[test]
fn another_drivers_queue_takes_just_what_it_takes_without_platen() {
    let (queue, scratch) = (Queue { cups: start_cups(""), name: "laser".into() }, Scratch::new());
    let driver = "drv:///sample.drv/generic.ppd";
    queue.cups.run("lpadmin", &["-p", "laser", "-v", "file:///dev/null", "-m", driver]).unwrap();
    queue.cups.run("cupsaccept", &["laser"]).unwrap();
    let files = write_files(&scratch);
    let verdicts = || {
        let verdict = |file: &PathBuf| {
            let before = queue.cups.log().len();
            let lp = queue.cups.client("lp").args(["-d", "laser"]).arg(file).output().unwrap();
            let log = queue.cups.log();
            let taken_for = log[before..].split("File of type ").nth(1);
            let taken_for = taken_for.and_then(|rest| rest.split(' ').next());
            format!("{}: {} {taken_for:?}", file.display(), lp.status)
        };
        files.iter().map(verdict).chain([queue.printer("document-format-supported")]).collect()
    };
    let with_platen: Vec<String> = verdicts();
    assert!(with_platen[0].ends_with("Some(\"text/html\")"), "{}", with_platen[0]);

    for rules in ["etc/platen.types", "etc/platen.convs"] {
        fs::remove_file(queue.cups.server_bin().with_file_name(rules)).unwrap();
    }
    let cupsd = getsockopt(&UnixStream::connect(queue.cups.socket()).unwrap(), PeerCredentials);
    kill(Pid::from_raw(cupsd.unwrap().pid()), Signal::SIGHUP).unwrap();
    wait_for("the reload", || queue.cups.log().matches("Full reload complete").count() == 2);
    wait_for("the socket", || queue.cups.run("lpstat", &["-p", "laser"]).is_ok());
    assert_eq!(with_platen, verdicts());
}
