//! Seeing jobs and devices, and steering jobs, whoever sent them.

use platen_sim::Clock;
use serde_json::json;

use super::server::Server;
use super::{LAYERED, Site};
use crate::support::{Scratch, start_cups, wait_for};

#[test]
fn continue_answers_only_the_request_that_was_seen() {
    let (site, scratch) = (Site::new("wheelwriter", ""), Scratch::new());
    let id = site.queue.submit(&scratch.file("three.txt", "One\x0cTwo\x0cThree"), "");
    let job = site.job_when(id, "waiting");
    let request = job["message"].as_str().unwrap();
    assert!(
        request.starts_with("Load sheet 2 of 3") && request.ends_with("press Continue."),
        "{job}"
    );
    assert_eq!((&job["title"], &job["percent"]), (&json!("three.txt"), &json!(33)));
    assert_eq!(site.view()["state"], "waiting");

    let answer = format!("continue?message={}", request.replace(' ', "+"));
    site.simulator.act("load");
    assert_eq!(site.steer(id, &answer), 204);
    wait_for("the next request", || site.job_when(id, "waiting")["percent"] == 66);
    assert_eq!([site.steer(id, &answer), site.steer(id, "resume")], [409; 2]);
    site.simulator.act("load");
    assert_eq!(site.steer(id, "continue"), 204);
    site.job_when(id, "done");
    assert_eq!(
        site.simulator.text().split('\x0c').map(str::trim).collect::<Vec<_>>(),
        ["One", "Two", "Three"]
    );
}

#[test]
fn a_queue_of_the_same_name_on_another_cupsd_is_not_disturbed() {
    let site = Site::new("wheelwriter", "");
    let (other, name) = (start_cups(""), &site.queue.name);
    let twin = crate::support::Simulator::start("wheelwriter", "");
    let ppd =
        platen::families::Family::named("wheelwriter").unwrap().ppd(&Default::default()).unwrap();
    other.add_queue(name, &twin.uri.to_string(), &ppd).unwrap();
    let server = Server::start(&other, &[]);
    site.post("jobs?StartPause=True", "Here").json();
    server.post(&format!("/api/queues/{name}/jobs?StartPause=True"), b"There").json();
    site.job_when(1, "waiting");
    wait_for("the other job", || server.post("/api/jobs/1/continue", b"").status == 204);
    wait_for("its sheet", || twin.text().contains("There"));
    assert_eq!((site.view()["state"].clone(), site.sheet_count()), (json!("waiting"), 0));
}

#[test]
fn a_job_for_a_class_is_steered_on_the_member_that_has_it() {
    let (site, scratch) = (Site::new("wheelwriter", ""), Scratch::new());
    let (cups, file) = (&site.queue.cups, scratch.file("a.txt", "Pooled"));
    cups.run("lpadmin", &["-p", &site.queue.name, "-c", "pool"]).unwrap();
    cups.run("lpadmin", &["-p", "pool", "-E"]).unwrap();
    cups.run("lp", &["-d", "pool", "-o", "StartPause=True", file.to_str().unwrap()]).unwrap();
    site.job_when(1, "waiting");
    assert_eq!(site.steer(1, "continue"), 204);
    assert_eq!(
        (site.queue.outcome(1).as_str(), site.simulator.text().trim()),
        ("completed", "Pooled")
    );
}

#[test]
fn a_plot_is_paused_and_a_queued_job_is_held_and_resumed() {
    let site = Site::on_clock("plotter", "", Clock::Real);
    site.post("jobs", LAYERED).json();
    site.post("jobs?StartPause=True", LAYERED).json();
    wait_for("progress", || site.job_when(1, "printing")["message"].to_string().contains("left."));
    assert_eq!([site.steer(1, "pause"), site.steer(2, "pause")], [204; 2]);
    site.job_when(1, "waiting");
    assert_eq!(site.job_when(2, "held")["actions"], json!(["resume", "cancel"]));
    assert_eq!(site.steer(1, "cancel"), 204);
    site.job_when(1, "cancelled");
    assert_eq!(site.steer(2, "resume"), 204);
    site.job_when(2, "waiting");
}

#[test]
fn an_interrupted_plot_is_finished_on_the_same_sheet() {
    let site = Site::new("plotter", "");
    site.post("jobs", LAYERED).json();
    site.job_when(1, "done");
    let whole = site.last_sheet();
    site.simulator.act("load");
    site.simulator.act("refuse 4");
    site.post("jobs", LAYERED).json();
    let held = site.job_when(2, "held");
    assert!(held["message"].as_str().unwrap().contains("press Resume;"), "{held}");
    assert!(site.last_sheet() != whole);
    assert_eq!(site.steer(2, "same-sheet"), 204);
    site.job_when(2, "done");
    assert!(site.sheet_count() == 2 && site.last_sheet() == whole);
}

#[test]
fn each_trouble_comes_with_its_remedy() {
    let mut site = Site::new("label", "");
    let expect = |site: &Site, status: &str, remedy: &str| {
        wait_for(remedy, || {
            let view = site.view();
            view["status"] == status && view["remedy"].as_str().unwrap().contains(remedy)
        });
    };
    site.simulator.act("open");
    site.post("jobs", "Flour").json();
    expect(&site, "Needs attention", "cover");
    site.simulator.act("close");
    site.job_when(1, "done");
    expect(&site, "Ready", "");

    let name = site.queue.name.clone();
    site.queue.cups.run("cupsreject", &[&name]).unwrap();
    expect(&site, "Stopped", &format!("sudo cupsaccept {name}"));
    assert!(site.post("jobs", "Flour").text().contains("not accepting"));
    site.queue.cups.run("cupsaccept", &[&name]).unwrap();
    site.simulator.host.unplug();
    site.queue
        .cups
        .run("lpadmin", &["-p", &name, "-v", "platen://label/dev/platen/absent"])
        .unwrap();
    expect(&site, "Unplugged", "Plug it in");
}

#[test]
fn a_title_and_a_value_reach_cups_as_they_were_written() {
    let site = Site::new("plotter", "");
    let drawing = LAYERED.replace("hills", "it's a \\ &quot;b&quot; c=d");
    let query = "title=a'b%0ASTATE:+%2Bmedia-jam+$(c)&Layers=it's+a+%5C+%22b%22+c%3Dd";
    site.post(&format!("jobs?{query}"), drawing).json();
    assert_eq!(site.job_when(1, "done")["title"], "a'b STATE: +media-jam $(c)");
    assert!(site.simulator.host.with(|device, _| device.summary())[0].starts_with("50 mm of ink"));
    assert_eq!(site.queue.printer("printer-state-reasons"), "none");
}
