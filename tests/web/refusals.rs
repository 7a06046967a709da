//! A bad request gets its reason, before any job exists.

use super::server::Server;
use super::{LAYERED, Site};
use crate::support::{Scratch, convert, repository, start_cups};

fn assert_refused(site: &Site, query: &str, body: impl AsRef<[u8]>, reason: &str) {
    for task in ["preview", "jobs"] {
        let reply = site.post(&format!("{task}?{query}"), &body);
        assert!((400..500).contains(&reply.status), "{task}?{query}: {}", reply.status);
        assert!(reply.text().contains(reason), "{task}?{query}: {}", reply.text());
    }
    assert!(site.has_no_job());
}

#[test]
fn a_bad_option_or_document_is_refused() {
    let site = Site::new("label", "");
    assert_refused(&site, "Barcode=Morse", "a", "Use one of");
    assert_refused(&site, "Barcod=QR", "a", "no option Barcod");
    assert_refused(&site, "job-hold-until=night", "a", "no option job-hold-until");
    assert_refused(&site, "copies=0", "a", "from 1 to 9999");
    assert_refused(&site, "Font=a%0ASTATE:+b", "a", "control character");
    assert_refused(&site, "Barcode=EAN13", "4006381333932", "check digit");
    assert_refused(&site, "", "%PDF-1.4\n1 0 obj", "PDF");
    assert_refused(
        &site,
        "",
        convert("braille", b"a", "", &Default::default()).unwrap().0,
        "made for a braille",
    );
    let stream = convert("label", b"a", "", &Default::default()).unwrap().0;
    assert_refused(&site, "", &stream[..stream.len() - 20], "ends early");

    let jobs = format!("/api/queues/{}/jobs", site.queue.name);
    let form = [("Content-Type", "multipart/form-data; boundary=x")];
    assert_eq!(site.server.send("POST", &jobs, &form, b"--x\r\n\r\na\r\n--x--").status, 415);
    assert_eq!(site.post("jobs", " \n").status, 422);
    assert_eq!(site.server.post("/api/queues/nowhere/jobs", b"a").status, 404);
    assert!(site.has_no_job());
    assert_refused(&Site::new("plotter", ""), "Colors=pink", LAYERED, "blue (#0000ff), green");
}

#[test]
fn a_request_cannot_name_a_file_on_the_server() {
    let (scratch, typewriter) = (Scratch::new(), Site::new("wheelwriter", ""));
    let template = repository().join("templates/food-jar.svg");
    let query = format!("Template={}", template.display());
    assert_refused(&Site::new("label", ""), &query, "name\nPlum\n", "Use one of address");
    let wheel = scratch.file("own.wheel", "");
    assert_refused(&typewriter, &format!("Printwheel={}", wheel.display()), "a", "Use one of US");
    let table = scratch.file("own.ctb", "letter a 1\n");
    assert_refused(
        &Site::new("braille", ""),
        &format!("LibLouis={}", table.display()),
        "a",
        "not valid",
    );

    let picture = scratch.path("black.png");
    image::GrayImage::new(40, 40).save(&picture).unwrap();
    let title = scratch.path("page.md");
    let strikes = |source: &str| {
        let preview = typewriter
            .post(&format!("preview?title={}", title.display()), format!("![a]({source})"));
        preview.json()["facts"][0].clone()
    };
    assert_eq!(
        [strikes("black.png"), strikes(picture.to_str().unwrap())],
        [strikes("absent.png"), strikes("absent.png")]
    );
}

#[test]
fn another_drivers_queue_and_its_jobs_are_left_alone() {
    let (site, scratch) = (Site::new("label", ""), Scratch::new());
    let cups = &site.queue.cups;
    cups.run("lpadmin", &["-p", "office", "-v", "file:///dev/null", "-E"]).unwrap();
    cups.run("lp", &["-d", "office", "-H", "hold", scratch.file("a.txt", "a").to_str().unwrap()])
        .unwrap();
    assert!(!site.server.get("/api/queues").text().contains("office"));
    assert_eq!(
        [site.server.post("/api/queues/office/jobs", b"a").status, site.steer(1, "cancel")],
        [404; 2]
    );
    assert!(cups.run("lpstat", &["-o"]).unwrap().starts_with("office-1"));
}

#[test]
fn the_server_says_when_cups_is_not_running() {
    let server = Server::start(&start_cups(""), &[]);
    let reply = server.get("/api/queues");
    assert!(
        reply.status == 503 && reply.text().contains("CUPS is not running"),
        "{}",
        reply.text()
    );
}
