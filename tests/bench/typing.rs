//! Modelled typing time, beside the interface board's own `type` mode making the same marks.

use std::collections::BTreeMap;
use std::process::Command as Program;

use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_backend::job::Source;
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::{Header, Page, Reader, Writer};
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::Command;
use platen_protocol::wheelwriter::job::{Settings, encode_page};
use platen_protocol::wheelwriter::timing::STRIKE_MS;
use platen_sim::wheelwriter::{Mark, Wheelwriter};

use crate::report::Report;

/// The `type` mode can't build characters, so both sides get a wheel that lacks none.
const OPTIONS: &str = "Printwheel=ASCII PagePause=False";
const ADVANCE: i32 = 10;
const LINE: i32 = 16;
const LEFT_MARGIN: i32 = 30;
const FIRST_LINE: i32 = 60;

pub fn run(report: &mut Report) {
    for name in ["GFDL-1.3", "GPL-3"] {
        let text = std::fs::read(format!("/usr/share/common-licenses/{name}")).unwrap();
        let (ours, baseline) = compare(&text);
        report.note(&format!("{name}: modelled time"), ours.seconds, "s");
        report.at_most(
            &format!("{name}: over the ink-only floor"),
            ours.over_floor(),
            1.19,
            "times",
        );
        report.note(&format!("{name}: type mode over the floor"), baseline.over_floor(), "times");
        for other in ["Printwheel=US", "WideAdvances=False"] {
            let typed = Typed::from(&convert(&text, other));
            report.note(&format!("{name}, {other}: over the floor"), typed.over_floor(), "times");
        }
    }
    let form = include_bytes!("../../samples/form.txt").to_vec();
    for (name, text) in [("lp(1)", manual_page()), ("form", form)] {
        let (ours, baseline) = compare(&text);
        report.note(&format!("{name}: modelled time"), ours.seconds, "s");
        report.at_most(
            &format!("{name}: over type mode"),
            ours.seconds / baseline.seconds,
            0.5,
            "times",
        );
        for other in ["Printwheel=US", "WideAdvances=False"] {
            let ratio = Typed::from(&convert(&text, other)).seconds / baseline.seconds;
            report.note(&format!("{name}, {other}: over type mode"), ratio, "times");
        }
    }
}

/// Containers often leave manual pages out, and then this one comes from its package.
fn manual_page() -> Vec<u8> {
    const SCRIPT: &str = "page=usr/share/man/man1/lp.1.gz
        if [ -e /$page ]; then cat /$page
        else apt-get -qq download cups-client >&2; dpkg-deb --fsys-tarfile ./*.deb | tar -xO ./$page
        fi | gunzip | groff -man -Tascii -P-c";
    let folder = tempfile::tempdir().unwrap();
    let mut bash = Program::new("bash");
    let output =
        bash.args(["-eo", "pipefail", "-c", SCRIPT]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(output.stdout.contains(&b'\x08'), "lp(1) has no bold");
    output.stdout
}

fn family() -> &'static Family {
    Family::named("wheelwriter").unwrap()
}

fn convert(text: &[u8], more: &str) -> Vec<u8> {
    let device = DeviceId::default();
    let given = platen::cups::ffi::parse_options(&format!("{OPTIONS} WideAdvances=True {more}"));
    let options = Options::new(family().ppd(&device).unwrap(), given);
    let mut document = Document::from_reader(text).unwrap();
    let mut stream = Vec::new();
    let converted = platen_filters::convert(family().filter, &mut document, &options, &device);
    converted.unwrap().write_to(&mut stream).unwrap();
    stream
}

/// A job as the simulator carried it out, with the returns and the feeding out of every sheet.
struct Typed {
    header: Header,
    sheets: Vec<Vec<Mark>>,
    seconds: f64,
}

impl Typed {
    fn from(stream: &[u8]) -> Self {
        let header = Reader::start(stream).unwrap().header().clone();
        let settings = (family().simulator.settings_for)(&header).unwrap();
        let rehearsal = Rehearsal::new(family(), &settings).unwrap();
        rehearsal.print(Source::Pipe(Box::new(stream)), &mut rehearsal.operator()).unwrap();
        let mut device = rehearsal.device();
        let typewriter = device.downcast::<Wheelwriter>().unwrap();
        let mut sheets = typewriter.paper().sheets().to_vec();
        sheets.iter_mut().for_each(|marks| marks.sort());
        Self { header, sheets, seconds: typewriter.motors.working_time.as_secs_f64() }
    }

    fn over_floor(&self) -> f64 {
        self.seconds * 1000.0 / (self.sheets.concat().len() as f64 * STRIKE_MS)
    }
}

fn compare(text: &[u8]) -> (Typed, Typed) {
    let ours = Typed::from(&convert(text, ""));
    let settings = Settings::read(&ours.header).unwrap();
    let mut writer = Writer::start(Vec::new(), &ours.header).unwrap();
    for (number, marks) in (1..).zip(&ours.sheets) {
        let data = encode_page(&type_mode(marks, &settings)).unwrap();
        writer.page(&Page { number, data }).unwrap();
    }
    let baseline = Typed::from(&writer.finish().unwrap());
    assert!(baseline.sheets == ours.sheets, "the two sides made different marks");
    (ours, baseline)
}

/// A strike for every character and space, and a return and a feed for every line.
fn type_mode(marks: &[Mark], settings: &Settings) -> Vec<Command> {
    let mut lines: BTreeMap<i32, Vec<Vec<Mark>>> = BTreeMap::new();
    for mark in marks {
        let cells = lines.entry(mark.y).or_default();
        let column = ((mark.x - LEFT_MARGIN) / ADVANCE) as usize;
        cells.resize(cells.len().max(column + 1), Vec::new());
        cells[column].push(*mark);
    }
    let mut commands = vec![Command::MoveCarriage(CarriageSteps(LEFT_MARGIN))];
    commands.extend(Command::feed(PlatenSteps(FIRST_LINE) - settings.first_baseline));
    for y in (FIRST_LINE..=marks.last().map_or(0, |mark| mark.y)).step_by(LINE as usize) {
        let cells = lines.remove(&y).unwrap_or_default();
        commands.extend(cells.iter().flat_map(|cell| type_cell(cell, settings)));
        if !cells.is_empty() {
            commands.push(Command::MoveCarriage(CarriageSteps(-ADVANCE * cells.len() as i32)));
        }
        commands.push(Command::MovePlaten(PlatenSteps(LINE)));
    }
    commands
}

/// Bold is strike, move 1, strike, move on. Underline is strike, underscore, move on.
fn type_cell(marks: &[Mark], settings: &Settings) -> Vec<Command> {
    let strike = |letter, advance| Command::Strike {
        petal: settings.wheel.petal(letter).unwrap(),
        advance: CarriageSteps(advance),
    };
    if marks.len() <= 1 {
        return vec![strike(marks.first().map_or(' ', |mark| mark.letter), ADVANCE)];
    }
    let (mut commands, mut x) = (Vec::new(), marks[0].x);
    for mark in marks {
        if mark.x > x {
            commands.push(Command::MoveCarriage(CarriageSteps(mark.x - x)));
        }
        commands.push(strike(mark.letter, 0));
        x = mark.x;
    }
    commands.push(Command::MoveCarriage(CarriageSteps(marks[0].x + ADVANCE - x)));
    commands
}
