//! The web page: how soon a preview follows a keystroke, and what the idle server takes.

#[path = "../web/browser.rs"]
mod browser;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../web/server.rs"]
mod server;

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use crate::report::Report;
use browser::Browser;
use server::Server;

const KEYS: &str = "abcdefghij0123456789k";
/// By then the server's spare threads have ended.
const SETTLING: Duration = Duration::from_secs(15);
const IDLE: Duration = Duration::from_secs(10);
/// From the key's going down until the frame after the new picture has been decoded.
const STOPWATCH: &str = "addEventListener('keydown', ({ timeStamp }) => {
    const picture = document.querySelector('#preview img');
    const drawn = new Promise((done) => picture.addEventListener('load', done, { once: true }));
    window.delay = drawn.then(() => picture.decode()).then(() => new Promise(requestAnimationFrame)).then(() => performance.now() - timeStamp);
})";

pub fn run(report: &mut Report) {
    let mut demo = Command::new(env!("CARGO_BIN_EXE_platen"));
    let server =
        Server::of(demo.args(["demo", "--web", "--listen", "127.0.0.1:0"]).stderr(Stdio::null()));
    let line = "The quick brown fox jumps over the lazy dog, and then runs off down the lane.\n";
    for (what, queue, text, options, target) in [
        ("a label of text", "label", "Plum jam ", "{}", 100.0),
        ("a label with a QR code", "label", "BIN-", "{ Barcode: 'QR' }", 100.0),
        ("a full typed page", "wheelwriter", &line.repeat(55), "{}", 300.0),
    ] {
        let delays = delays(&server, queue, text, options);
        report.at_most(&format!("{what}, median"), delays[delays.len() / 2], target, "ms");
        report.note(&format!("{what}, slowest"), delays[delays.len() - 1], "ms");
    }
    drop(server);
    idle(report);
}

/// In milliseconds, sorted.
fn delays(server: &Server, queue: &str, text: &str, options: &str) -> Vec<f64> {
    let browser = Browser::start();
    browser.open(&format!("{}#{queue}", server.link()));
    browser.evaluate(&format!(
        "Object.entries({options}).forEach(([name, value]) => Object.assign(document.getElementById(`option-${{name}}`), {{ value }}).dispatchEvent(new Event('change')))"
    ));
    browser.evaluate(&format!("document.getElementById('text').value = {}", json!(text)));
    browser.evaluate(STOPWATCH);
    let press = |key: char| {
        browser.type_in("#text", &key.to_string());
        browser.evaluate("delay").as_f64().unwrap()
    };
    let mut delays: Vec<f64> = KEYS.chars().map(press).collect();
    delays.sort_by(f64::total_cmp);
    delays
}

/// After it has been used, and the page has been closed.
fn idle(report: &mut Report) {
    let programs = platen::cups::private::Programs {
        filter: env!("CARGO_BIN_EXE_platen-filter").into(),
        backend: env!("CARGO_BIN_EXE_platen-backend").into(),
    };
    let cups = platen::cups::private::PrivateCups::start(&programs, "").unwrap();
    let ppd = platen::families::Family::named("wheelwriter").unwrap().ppd(&Default::default());
    cups.add_queue("wheelwriter", "platen://wheelwriter/dev/absent", &ppd.unwrap()).unwrap();
    let server = Server::start(&cups, &[]);
    let process = format!("/proc/{}", server.process.id());
    let busy_ms = || {
        let threads = fs::read_dir(format!("{process}/task")).unwrap().flatten();
        let times = threads.map(|it| fs::read_to_string(it.path().join("schedstat")).unwrap());
        times.map(|it| it.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e6).sum::<f64>()
    };
    let while_idle = || {
        let before = busy_ms();
        sleep(IDLE);
        busy_ms() - before
    };
    let browser = Browser::start();
    browser.open(&server.link());
    browser.type_in("#text", KEYS);
    sleep(SETTLING);
    report.note("processor time in 10 s with a page open", while_idle(), "ms");
    drop(browser);
    sleep(SETTLING);
    report.at_most("processor time in 10 s with none", while_idle(), 0.0, "ms");
    let status = fs::read_to_string(format!("{process}/status")).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let kilobytes: f64 = peak.trim_end_matches("kB").trim().parse().unwrap();
    report.at_most("peak memory", kilobytes / 1024.0, 30.0, "MB");
}
