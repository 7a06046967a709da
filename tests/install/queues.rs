//! `platen add`, `remove` and `status`.

use platen::cups::private::PrivateCups;
use platen::families::FAMILIES;
use platen_sim::wheelwriter::Wheelwriter;
use serde_json::{Value, json};

use super::{add, platen_on, refusal};
use crate::support::{Queue, Scratch, Simulator, run, start_cups};

fn status(cups: &PrivateCups, arguments: &[&str]) -> Value {
    serde_json::from_str(&run(platen_on(cups, &["status", "--json"]).args(arguments))).unwrap()
}

fn names(cups: &PrivateCups) -> Vec<String> {
    cups.run("lpstat", &["-e"]).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn one_command_makes_a_queue_that_prints_for_every_family() {
    for family in FAMILIES {
        let (simulator, scratch) = (Simulator::start(family.name, ""), Scratch::new());
        let queue = Queue { cups: start_cups(""), name: family.name.to_owned() };
        let said = add(&queue.cups, &simulator.uri, &[]);
        assert!(said.contains(&format!("lp -d {}", family.name)), "{said}");
        queue.print(&scratch.file(family.sample.0, family.sample.1), "");
        assert!(simulator.host.with(|device, _| device.sheet_count()) > 0, "{}", family.name);
        assert_eq!(queue.printer("printer-is-shared"), "false");
        assert!(queue.cups.run("lpstat", &["-d"]).unwrap().contains("no system default"));
    }
}

#[test]
fn adding_again_keeps_the_queue_and_its_options() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", ""));
    add(&cups, &simulator.uri, &["--name", "Büro&1", "--location", "Attic"]);
    cups.run("lpadmin", &["-p", "Büro&1", "-o", "Printwheel=ASCII"]).unwrap();
    let uri = format!("{}?dialect=shipped", simulator.uri);
    add(&cups, &uri, &["--model", "WHEELWRITER", "--shared"]);

    assert_eq!(names(&cups), ["Büro&1"]);
    assert!(cups.run("lpoptions", &["-p", "Büro&1", "-l"]).unwrap().contains("*ASCII"));
    assert!(cups.run("lpoptions", &["-p", "Büro&1"]).unwrap().contains("printer-location=Attic"));
    let queue = &status(&cups, &[])["queues"][0];
    assert_eq!((&queue["uri"], &queue["shared"]), (&json!(uri), &json!(true)));
}

#[test]
fn other_queues_and_the_default_are_left_alone() {
    let cups = start_cups("");
    cups.run("lpadmin", &["-p", "Wheelwriter", "-v", "file:///dev/null", "-E"]).unwrap();
    cups.run("lpadmin", &["-p", "Wheelwriter", "-c", "wheelwriter-2"]).unwrap();
    cups.run("lpadmin", &["-d", "Wheelwriter"]).unwrap();
    let before = cups.run("lpstat", &["-s"]).unwrap();
    let simulators = ["", ""].map(|settings| Simulator::start("wheelwriter", settings));
    assert!(add(&cups, &simulators[0].uri, &[]).contains("queue wheelwriter-3 "));
    assert!(add(&cups, &simulators[1].uri, &[]).contains("queue wheelwriter-4 "));

    let uri = simulators[0].uri.to_string();
    for name in ["wheelwriter", "wheelwriter-2"] {
        let taken = refusal(&mut platen_on(&cups, &["add", &uri, "--name", name]));
        assert!(taken.contains("some other printer"), "{taken}");
        assert!(refusal(&mut platen_on(&cups, &["remove", name])).contains("is not Platen's"));
    }
    for name in ["wheelwriter-3", "WHEELWRITER-4"] {
        run(&mut platen_on(&cups, &["remove", name]));
    }
    assert_eq!(cups.run("lpstat", &["-s"]).unwrap(), before);
}

#[test]
fn a_mistake_makes_no_queue() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", ""));
    let uri = simulator.uri.to_string();
    for (arguments, complaint) in [
        (vec!["platen://teletype/dev/null"], "Use one of"),
        (vec![&format!("{uri}?dialekt=draft")], "dialekt"),
        (vec![&format!("{uri}?dialect=daft")], "shipped, draft"),
        (vec![&uri, "--model", "Selectric"], "Use one of Wheelwriter"),
        (vec![&uri, "--name", "my typewriter"], "no space"),
        (vec!["platen://wheelwriter/dev/no-such-port"], "Plug the device in"),
    ] {
        let said = refusal(platen_on(&cups, &["add"]).args(arguments));
        assert!(said.contains(complaint), "{said}");
    }
    assert_eq!(names(&cups), [""; 0]);
}

#[test]
fn a_job_waits_for_an_absent_device_and_is_not_removed_by_accident() {
    let (queue, scratch) = (Queue { cups: start_cups(""), name: "later".into() }, Scratch::new());
    let uri = format!("platen://wheelwriter{}", scratch.path("port").display());
    add(&queue.cups, &uri, &["--name", "later", "--no-check"]);
    queue.submit(&scratch.file("a.txt", "a\n"), "");
    queue.wait_for_reason("offline-report");

    let report = status(&queue.cups, &["later"]);
    assert_eq!(report["devices"][0]["connected"], false);
    assert_eq!(report["queues"][0]["reasons"], json!(["offline-report"]));
    let text = run(&mut platen_on(&queue.cups, &["status"]));
    assert!(text.contains("not connected") && text.contains("later, processing, 1 job"), "{text}");

    assert!(refusal(&mut platen_on(&queue.cups, &["remove", "later"])).contains("--force"));
    run(&mut platen_on(&queue.cups, &["remove", "later", "--force"]));
    assert_eq!(names(&queue.cups), [""; 0]);
}

#[test]
fn a_named_device_is_asked_for_its_settings() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", "pitch=15"));
    let uri = simulator.uri.to_string();
    let device = &status(&cups, &["--device", &uri])["devices"][0];
    assert_eq!(device["name"], "IBM Wheelwriter 6");
    assert_eq!(device["id"]["PITCH"], "15");
    simulator.act("pitch none");
    assert!(refusal(&mut platen_on(&cups, &["status", "-d", &uri])).contains("no printwheel"));
}

#[test]
fn nothing_asks_a_typewriter_that_is_switched_off() {
    let (cups, simulator) = (start_cups(""), Simulator::start("wheelwriter", "power=off"));
    add(&cups, &simulator.uri, &[]);
    assert_eq!(status(&cups, &[])["devices"][0]["connected"], true);
    platen_on(&cups, &["doctor"]).output().unwrap();
    assert!(simulator.look(|it: &mut Wheelwriter| it.is_at_prompt() && !it.is_hung()));
}
