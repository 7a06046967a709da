//! The filter's pages, judged by the marks on simulated paper.

mod characters;
mod markdown;
mod pdf;
mod pictures;
mod speed;
mod text;
mod through_cups;
mod wheels;

use std::collections::BTreeMap;

use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_backend::job::Source;
use platen_protocol::device_id::DeviceId;
use platen_protocol::stream::Reader;
use platen_sim::wheelwriter::{Mark, Wheelwriter};

use super::assert_left_tidy;
use crate::support::convert;

/// Where text begins and ends on a Letter sheet at 12 cpi.
const LEFT: i32 = 30;
const RIGHT: i32 = 990;
const FIRST_LINE: i32 = 60;

struct Typed {
    rehearsal: Rehearsal,
    /// Each in order from top to bottom and left to right.
    sheets: Vec<Vec<Mark>>,
    warnings: Vec<String>,
    commands: Vec<[u8; 3]>,
}

/// Types a document on the machine and paper that the job was made for.
fn typed(document: impl AsRef<[u8]>, options: &str) -> Typed {
    typed_for(&DeviceId::default(), document, options)
}

fn typed_for(device: &DeviceId, document: impl AsRef<[u8]>, options: &str) -> Typed {
    let (stream, warnings) = convert("wheelwriter", document.as_ref(), options, device).unwrap();
    typed_stream(&stream, warnings)
}

fn typed_stream(stream: &[u8], warnings: Vec<String>) -> Typed {
    let family = Family::named("wheelwriter").unwrap();
    let settings = (family.simulator.settings_for)(Reader::start(stream).unwrap().header());
    carry_out(Rehearsal::new(family, &settings.unwrap()).unwrap(), stream, warnings)
}

fn carry_out(rehearsal: Rehearsal, stream: &[u8], warnings: Vec<String>) -> Typed {
    rehearsal.device().downcast::<Wheelwriter>().unwrap().motors.log = Some(Vec::new());
    rehearsal.print(Source::Pipe(Box::new(stream)), &mut rehearsal.operator()).unwrap();
    let mut device = rehearsal.device();
    let typewriter = device.downcast::<Wheelwriter>().unwrap();
    assert_left_tidy(typewriter);
    assert_eq!(typewriter.motors.features, 0);
    let mut sheets = typewriter.paper().sheets().to_vec();
    sheets.iter_mut().for_each(|marks| marks.sort());
    let commands = typewriter.motors.log.take().unwrap();
    drop(device);
    Typed { rehearsal, sheets, warnings, commands }
}

fn refusal(document: impl AsRef<[u8]>, options: &str) -> String {
    convert("wheelwriter", document.as_ref(), options, &DeviceId::default())
        .unwrap_err()
        .to_string()
}

impl Typed {
    fn marks(&self) -> Vec<Mark> {
        self.sheets.concat()
    }

    fn letters(&self) -> String {
        self.marks().iter().map(|mark| mark.letter).collect()
    }

    /// Every strike of `letter`, as (x, y).
    fn places(&self, letter: char) -> Vec<(i32, i32)> {
        let marks = self.marks().into_iter().filter(|mark| mark.letter == letter);
        marks.map(|mark| (mark.x, mark.y)).collect()
    }

    /// The first sheet's marks, a baseline at a time.
    fn rows(&self) -> Vec<Vec<Mark>> {
        let mut rows: BTreeMap<i32, Vec<Mark>> = BTreeMap::new();
        self.sheets[0].iter().for_each(|mark| rows.entry(mark.y).or_default().push(*mark));
        rows.into_values().collect()
    }

    /// A sheet's lines as they read at 12 cpi, from the default margins.
    fn lines(&self, sheet: usize) -> Vec<String> {
        let text = self.look(|typewriter| typewriter.paper().text(sheet));
        let margin = |line: &str| line.strip_prefix("   ").unwrap_or(line).to_owned();
        text.lines().skip(3).map(margin).collect()
    }

    fn look<T>(&self, visit: impl FnOnce(&mut Wheelwriter) -> T) -> T {
        visit(self.rehearsal.device().downcast().unwrap())
    }

    fn milliseconds(&self) -> f64 {
        self.look(|typewriter| typewriter.motors.working_time.as_secs_f64() * 1000.0)
    }
}

fn right_edge(row: &[Mark]) -> i32 {
    row.iter().map(|mark| mark.x + mark.width).max().unwrap()
}
