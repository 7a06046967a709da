//! The plotter's modelled machine time beside vpype's at the same tolerance, and the cost of planning.

mod drawings;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use fastrand::Rng;
use kurbo::{Line as Segment, ParamCurve, Point};
use platen_protocol::plotter::job::{Item, decode_page};
use platen_protocol::plotter::timing::line_time;
use platen_protocol::plotter::{Area, Line, Position};
use platen_protocol::stream::Reader;
use platen_protocol::units::Mm;
use rstar::{PointDistance, RTree, primitives};

use crate::report::{Report, measure};

/// Where `scripts/install-vpype` puts it.
const VPYPE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/vpype/bin/vpype");
const PLANNING: &str = "linemerge -t 0.1mm linesimplify -t 0.1mm reloop linesort --two-opt";
const TOLERANCE: f64 = 0.1;
const RUNS: usize = 3;
const MM_PER_PIXEL: f64 = 25.4 / 96.0;

/// In millimetres from the page's corner.
type Strokes = Vec<Vec<Point>>;

pub fn run(report: &mut Report) {
    assert!(Path::new(VPYPE).exists(), "run scripts/install-vpype first");
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, shapes: String| {
        let path = folder.path().join(format!("{name}.svg"));
        let root =
            "xmlns='http://www.w3.org/2000/svg' width='280mm' height='200mm' viewBox='0 0 280 200'";
        let drawing = format!(
            "<svg {root}><g fill='none' stroke='black' stroke-width='.3'>{shapes}</g></svg>"
        );
        std::fs::write(&path, drawing).unwrap();
        path
    };
    let (rng, mut ratios) = (&mut Rng::with_seed(1984), Vec::new());
    for (name, drawing) in [
        ("outlined lettering", as_outlines(&save("lettering", drawings::lettering(rng)))),
        ("single-stroke lettering", single_stroke_text(rng, folder.path())),
        ("spirographs", save("spirographs", drawings::spirographs())),
        ("flow field", save("flow", drawings::flow_field(rng))),
        ("traced outlines", save("traced", drawings::traced_outlines(rng))),
        ("500 circles", save("circles", drawings::circles(rng, 500, 10.0))),
        ("2,000 straight strokes", save("strokes", drawings::strokes(rng, 2000))),
    ] {
        let (ours, our_planning) = quickest(|| platen(&drawing));
        let (peer, peer_planning) = quickest(|| vpype(&drawing, "0.1mm", PLANNING));
        let (document, _) = vpype(&drawing, "0.01mm", "");
        ratios.push(machine_time(&ours).div_duration_f64(machine_time(&peer)));
        report.note(
            &format!("{name}, machine time"),
            machine_time(&ours).as_secs_f64() / 60.0,
            "min, modelled",
        );
        report.at_most(
            &format!("{name}, machine time over vpype's"),
            ratios[ratios.len() - 1],
            1.0,
            "times",
        );
        report.at_most(
            &format!("{name}, ink from the document"),
            furthest(&ours, &document),
            TOLERANCE,
            "mm",
        );
        report.at_most(
            &format!("{name}, document from the ink"),
            furthest(&document, &ours),
            TOLERANCE,
            "mm",
        );
        report.at_most(
            &format!("{name}, planning over vpype's"),
            our_planning.div_duration_f64(peer_planning),
            0.1,
            "times",
        );
    }
    ratios.sort_by(f64::total_cmp);
    report.at_most("machine time over vpype's, median", ratios[ratios.len() / 2], 0.85, "times");
    for (name, shapes) in [
        ("100,000 strokes", drawings::strokes(rng, 100_000)),
        ("100,000 circles", drawings::circles(rng, 100_000, 1.5)),
    ] {
        let cost = measure(&filter(&save("huge", shapes)));
        report.at_most(&format!("{name}, planning"), cost.wall.as_secs_f64(), 10.0, "s");
        report.at_most(&format!("{name}, peak memory"), cost.peak_megabytes, 300.0, "MB");
    }
}

fn quickest(plan: impl Fn() -> (Strokes, Duration)) -> (Strokes, Duration) {
    (0..RUNS).map(|_| plan()).min_by_key(|(_, time)| *time).unwrap()
}

/// Each point is a line to send, and the pen starts and ends at home.
fn machine_time(strokes: &Strokes) -> Duration {
    let mut at = Position::HOME;
    let places = strokes.iter().flatten().map(|point| Position { x: Mm(point.x), y: Mm(point.y) });
    places.chain([Position::HOME]).map(|to| line_time(std::mem::replace(&mut at, to), to)).sum()
}

/// How far any of `strokes` gets from all of `others`, looked at every 0.05 mm.
fn furthest(strokes: &Strokes, others: &Strokes) -> f64 {
    let segments = |strokes: &Strokes| -> Vec<Segment> {
        strokes
            .iter()
            .flat_map(|stroke| stroke.windows(2))
            .map(|ends| Segment::new(ends[0], ends[1]))
            .collect()
    };
    // The index can't measure to a line of no length.
    let indexed = |line: Segment| {
        primitives::Line::new([line.p0.x, line.p0.y], [line.p1.x + 1e-9, line.p1.y])
    };
    let others = RTree::bulk_load(segments(others).into_iter().map(indexed).collect());
    let gap = |Point { x, y }| others.nearest_neighbor([x, y]).unwrap().distance_2(&[x, y]).sqrt();
    let samples = |line: Segment| {
        let count = (line.length() / 0.05).ceil().max(1.0) as u32;
        (0..=count).map(move |step| line.eval(f64::from(step) / f64::from(count)))
    };
    segments(strokes).into_iter().flat_map(samples).map(gap).fold(0.0, f64::max)
}

fn filter(drawing: &Path) -> Command {
    let mut filter = Command::new(env!("CARGO_BIN_EXE_platen-filter"));
    filter.env("DEVICE_URI", "platen://plotter/unused");
    filter.args(["1", "user", "title", "1", "Clips=Ignore"]).arg(drawing);
    filter
}

/// What a command prints, and how long it takes.
fn timed(command: &mut Command) -> (Vec<u8>, Duration) {
    let started = Instant::now();
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (output.stdout, started.elapsed())
}

fn platen(drawing: &Path) -> (Strokes, Duration) {
    let (stream, time) = timed(&mut filter(drawing));
    let page = Reader::start(&stream[..]).unwrap().next_page().unwrap().unwrap();
    let mut strokes = Strokes::new();
    let point = |at: Position| Point::new((at.x - Area::EDGE).0, (at.y - Area::EDGE).0);
    for item in decode_page(&page.data, Area::PUBLISHED).unwrap() {
        match (item, strokes.last_mut()) {
            (Item::Line(Line::Mark(to)), Some(stroke)) => stroke.push(point(to)),
            (Item::Line(Line::Move(to)), _) => strokes.push(vec![point(to)]),
            other => panic!("{other:?}"),
        }
    }
    (strokes, time)
}

/// With curves read in `steps`. vpype writes a `line`, a `polyline` or a closed `polygon` a stroke.
fn vpype(drawing: &Path, steps: &str, pipeline: &str) -> (Strokes, Duration) {
    let mut vpype = Command::new(VPYPE);
    vpype.args(["read", "--single-layer", "--no-crop", "--quantization", steps]).arg(drawing);
    let (svg, time) =
        timed(vpype.args(pipeline.split_whitespace()).args(["write", "--format", "svg", "-"]));
    let stroke = |tag: &str| {
        let value = |name: &str| {
            tag.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
        };
        let numbers = match tag.split(' ').next()? {
            "line" => ["x1", "y1", "x2", "y2"].map(value).join(" "),
            "polyline" | "polygon" => value("points").to_owned(),
            _ => return None,
        };
        let numbers: Vec<f64> = numbers
            .split([' ', ','])
            .map(|number| number.parse::<f64>().unwrap() * MM_PER_PIXEL)
            .collect();
        let mut points: Vec<Point> =
            numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect();
        points.extend(tag.starts_with("polygon").then_some(points[0]));
        Some(points)
    };
    (String::from_utf8(svg).unwrap().split('<').filter_map(stroke).collect(), time)
}

/// vpype reads no text, so librsvg makes paths of it for both.
fn as_outlines(drawing: &Path) -> PathBuf {
    let path = drawing.with_extension("paths.svg");
    timed(
        Command::new("rsvg-convert").args(["--format", "svg", "--output"]).args([&path, drawing]),
    );
    path
}

/// Set by vpype in its own font, so that both planners start from the same strokes.
fn single_stroke_text(rng: &mut Rng, folder: &Path) -> PathBuf {
    let path = folder.join("text.svg");
    let mut vpype = Command::new(VPYPE);
    vpype.args([
        "text",
        "--font",
        "scriptc",
        "--position",
        "12mm",
        "15mm",
        "--wrap",
        "255mm",
        "--size",
        "7mm",
    ]);
    timed(
        vpype
            .arg(drawings::words(rng, 250))
            .args(["pagesize", "--landscape", "200x280mm", "write"])
            .arg(&path),
    );
    path
}
