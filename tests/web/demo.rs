//! `platen demo --web`.

use std::process::Command;

use super::server::Server;
use crate::cups::examples::blocks;
use crate::support::{Scratch, platen, repository, run, stderr, wait_for};

#[test]
fn the_demo_has_four_devices_and_shows_their_paper_as_it_is_marked() {
    let server = Server::of(platen().args(["demo", "--web", "--listen", "127.0.0.1:0"]));
    let queues = server.get("/api/queues").json();
    let families: Vec<_> =
        queues.as_array().unwrap().iter().map(|it| it["family"].clone()).collect();
    assert_eq!(families, ["braille", "label", "plotter", "wheelwriter"]);

    let sample = server.get("/api/queues/wheelwriter/sample").body;
    server.post("/api/queues/wheelwriter/jobs", &sample).json();
    let ink = || {
        let picture = image::load_from_memory(&server.get("/api/queues/wheelwriter/paper/1").body);
        picture.map_or(0, |it| it.into_luma8().iter().filter(|&&grey| grey < 128).count())
    };
    wait_for("the first letters", || ink() > 0);
    let early = ink();
    wait_for("more of them", || ink() > early);
    assert_eq!(server.get("/api/queues/wheelwriter").json()["state"], "printing");
}

#[test]
fn the_servers_options_need_web() {
    let output = platen().args(["demo", "--listen", "127.0.0.1:0"]).output().unwrap();
    assert!(!output.status.success() && stderr(&output).contains("--web"));
}

#[test]
fn the_manuals_script_works() {
    let server = Server::of(platen().args(["demo", "--web", "--listen", "127.0.0.1:0"]));
    let scratch = Scratch::new();
    std::fs::copy(repository().join("samples/jars.csv"), scratch.path("jars.csv")).unwrap();
    let mut shell = Command::new("bash");
    shell.args(["-e", "-c", &blocks("web.md", "For scripts")[0]]).current_dir(scratch.path(""));
    run(shell.env("ADDRESS", &server.origin).env("TOKEN", &server.token).env("no_proxy", "*"));
    let read = run(Command::new("zbarimg").arg("--quiet").arg(scratch.path("label.png")));
    assert_eq!(read, "QR-Code:BIN-42\n");
    wait_for("five labels", || server.get("/api/queues/label").json()["simulated_sheets"] == 5);
}
