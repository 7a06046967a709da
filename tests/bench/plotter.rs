//! The plotter's planning beside vpype's, on seeded drawings, and on a huge one alone.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use fastrand::Rng;
use platen_protocol::plotter::job::{Item, decode_page};
use platen_protocol::plotter::{Area, Line};
use platen_protocol::stream::Reader;

use crate::report::{Report, measure};

/// Where `scripts/install-vpype` puts it.
const VPYPE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/vpype/bin/vpype");
const PIPELINE: [&str; 6] =
    ["linemerge", "linesimplify", "reloop", "linesort", "--two-opt", "stat"];
const RUNS: usize = 5;
const MM_PER_PIXEL: f64 = 25.4 / 96.0;

/// Lengths are millimetres. Travel is between strokes, as vpype counts it.
#[derive(Default)]
struct Plan {
    ink: f64,
    travel: f64,
    lines: f64,
    seconds: f64,
}

pub fn run(report: &mut Report) {
    assert!(Path::new(VPYPE).exists(), "run scripts/install-vpype first");
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, shapes: String| {
        let path = folder.path().join(format!("{name}.svg"));
        let root =
            "xmlns='http://www.w3.org/2000/svg' width='280mm' height='200mm' viewBox='0 0 280 200'";
        std::fs::write(
            &path,
            format!("<svg {root}><g fill='none' stroke='black'>{shapes}</g></svg>"),
        )
        .unwrap();
        path
    };
    let rng = &mut Rng::with_seed(1984);
    for (name, drawing, most_travel) in [
        ("2,000 strokes", save("strokes", strokes(rng, 2000, 10.0)), 0.92),
        ("500 circles", save("circles", circles(rng, 500, 10.0)), 1.0),
        ("mesh", save("mesh", mesh(rng)), 1.0),
        ("text", text(rng, folder.path()), 1.0),
    ] {
        let (ours, peer) = (0..RUNS).map(|_| (platen(&drawing), vpype(&drawing))).unzip();
        let (ours, peer) = (quickest(ours), quickest(peer));
        let mut figure = |what: &str, of: fn(&Plan) -> f64, unit| {
            report.note(&format!("{name}, {what}: Platen"), of(&ours), unit);
            report.note(&format!("{name}, {what}: vpype"), of(&peer), unit);
            of(&ours) / of(&peer)
        };
        let travel = figure("pen-up travel", |plan| plan.travel, "mm");
        let ink = figure("ink", |plan| plan.ink, "mm");
        let time = figure("planning", |plan| plan.seconds, "s");
        figure("lines to send", |plan| plan.lines, "lines");
        report.at_most(&format!("{name}, travel over vpype's"), travel, most_travel, "times");
        report.at_most(
            &format!("{name}, ink apart from vpype's"),
            (ink - 1.0).abs() * 100.0,
            2.0,
            "%",
        );
        report.at_most(&format!("{name}, time over vpype's"), time, 0.1, "times");
    }
    for (name, shapes) in [
        ("100,000 strokes", strokes(rng, 100_000, 10.0)),
        ("100,000 circles", circles(rng, 100_000, 1.5)),
    ] {
        let cost = measure(&filter(&save("huge", shapes)));
        report.at_most(&format!("{name}, planning"), cost.wall.as_secs_f64(), 10.0, "s");
        report.at_most(&format!("{name}, peak memory"), cost.peak_megabytes, 300.0, "MB");
    }
}

fn quickest(plans: Vec<Plan>) -> Plan {
    plans.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
}

fn filter(drawing: &Path) -> Command {
    let mut filter = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    filter.env("DEVICE_URI", "platen://plotter/unused");
    filter.args(["1", "user", "title", "1", ""]).arg(drawing);
    filter
}

/// What a command prints, and how many seconds it takes.
fn timed(command: &mut Command) -> (Vec<u8>, f64) {
    let started = Instant::now();
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (output.stdout, started.elapsed().as_secs_f64())
}

fn platen(drawing: &Path) -> Plan {
    let (stream, seconds) = timed(&mut filter(drawing));
    let page = Reader::start(&stream[..]).unwrap().next_page().unwrap().unwrap();
    let items = decode_page(&page.data, Area::PUBLISHED).unwrap();
    let mut plan = Plan { seconds, lines: items.len() as f64, ..Plan::default() };
    for pair in items.windows(2) {
        let [Item::Line(before), Item::Line(line)] = pair else { panic!("a pen change") };
        let length = before.target().unwrap().distance_to(line.target().unwrap()).0;
        *(if matches!(line, Line::Mark(_)) { &mut plan.ink } else { &mut plan.travel }) += length;
    }
    plan
}

fn vpype(drawing: &Path) -> Plan {
    let (output, seconds) = timed(Command::new(VPYPE).arg("read").arg(drawing).args(PIPELINE));
    let output = String::from_utf8(output).unwrap();
    let total = |name: &str| -> f64 {
        let mut totals = output.split_once("Totals").unwrap().1.lines();
        totals.find_map(|line| line.trim().strip_prefix(name)).unwrap().trim().parse().unwrap()
    };
    Plan {
        ink: total("Length:") * MM_PER_PIXEL,
        travel: total("Pen-up length:") * MM_PER_PIXEL,
        lines: total("Path count:") + total("Segment count:"),
        seconds,
    }
}

fn somewhere(rng: &mut Rng) -> (f64, f64) {
    (12.0 + 256.0 * rng.f64(), 12.0 + 176.0 * rng.f64())
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> String {
    format!("<path d='M{x1:.3} {y1:.3}L{x2:.3} {y2:.3}'/>\n")
}

fn strokes(rng: &mut Rng, count: usize, longest: f64) -> String {
    let stroke = |_| {
        let ((x, y), angle) = (somewhere(rng), TAU * rng.f64());
        let length = longest * (0.2 + 0.8 * rng.f64());
        line((x, y), (x + length * angle.cos(), y + length * angle.sin()))
    };
    (0..count).map(stroke).collect()
}

fn circles(rng: &mut Rng, count: usize, largest: f64) -> String {
    let circle = |_| {
        let ((x, y), radius) = (somewhere(rng), largest * (0.2 + 0.8 * rng.f64()));
        format!("<circle cx='{x:.3}' cy='{y:.3}' r='{radius:.3}'/>\n")
    };
    (0..count).map(circle).collect()
}

/// The edges of an uneven grid of triangles, each a path of its own, shuffled.
fn mesh(rng: &mut Rng) -> String {
    const COLUMNS: usize = 40;
    const ROWS: usize = 28;
    let mut near = |step: usize| 12.0 + 6.4 * (step as f64 + 0.6 * rng.f64());
    let nodes: Vec<_> =
        (0..COLUMNS * ROWS).map(|n| (near(n % COLUMNS), near(n / COLUMNS))).collect();
    let mut edges = Vec::new();
    for node in 0..nodes.len() {
        let (right, below) = (node + 1, node + COLUMNS);
        let (has_right, has_below) = (right % COLUMNS != 0, below < nodes.len());
        let diagonal = if rng.bool() { (node, below + 1) } else { (right, below) };
        edges.extend(has_right.then_some((node, right)));
        edges.extend(has_below.then_some((node, below)));
        edges.extend((has_right && has_below).then_some(diagonal));
    }
    rng.shuffle(&mut edges);
    edges.into_iter().map(|(a, b)| line(nodes[a], nodes[b])).collect()
}

/// Set by vpype in its own font, so that both planners start from the same strokes.
fn text(rng: &mut Rng, folder: &Path) -> PathBuf {
    let words: Vec<&str> =
        "The quick brown fox jumps over a lazy dog, and 25 pens watch.".split(' ').collect();
    let page: Vec<&str> = (0..500).map(|_| words[rng.usize(..words.len())]).collect();
    let path = folder.join("text.svg");
    let mut vpype = Command::new(VPYPE);
    vpype.args(["text", "--position", "12mm", "15mm", "--wrap", "255mm", "--size", "5.5mm"]);
    timed(
        vpype
            .arg(page.join(" "))
            .args(["pagesize", "--landscape", "200x280mm", "write"])
            .arg(&path),
    );
    path
}
