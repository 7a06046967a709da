//! Plots with pauses, lost replies and power cuts anywhere, each taken up on the sheet that it was on.
//!
//! They must end with the clean run's ink. A line in hand at a mishap may be drawn again, which is
//! the one exception to "no mark twice".

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;
use platen::families::Family;
use platen::rehearsal::{Operator, Rehearsal};
use platen_backend::job::{self, Place, Source};
use platen_backend::{Attendant, Event};
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_sim::Settings;
use platen_sim::plotter::{Motion, Plotter};

use super::wire::{Mishap, TroubledWire};

const MACHINES: [&str; 4] =
    ["dialect=spec", "boot=0", "dialect=ruth", "dialect=ruth firmware=debug"];
const TROUBLED_RUNS: usize = 4;

/// What went wrong, each with the seed that shows it again.
pub fn failures(jobs: u64) -> Vec<String> {
    let family = Family::named("plotter").unwrap();
    let streams: Vec<Vec<u8>> =
        (0..12).map(|seed| stream(family, &mut Rng::with_seed(seed))).collect();
    let failure = |seed| {
        let dice = &mut Rng::with_seed(seed);
        let (machine, stream) =
            (MACHINES[dice.usize(..MACHINES.len())], &streams[dice.usize(..streams.len())]);
        let rehearse = || Rehearsal::new(family, &Settings::parse(machine).unwrap()).unwrap();
        endure(family, &rehearse(), &rehearse(), stream, dice)
            .err()
            .map(|why| format!("seed {seed}, {machine}: {why}"))
    };
    (0..jobs).filter_map(failure).collect()
}

/// A few curves in two colours.
fn stream(family: &Family, dice: &mut Rng) -> Vec<u8> {
    let curve = |_| {
        let [a, b, c, d, e, f] = [0; 6].map(|_| dice.u8(1..30));
        format!(
            "<path stroke='{}' d='M{a} {b}Q{c} {d} {e} {f}'/>",
            if dice.bool() { "red" } else { "blue" }
        )
    };
    let curves: String = (0..5).map(curve).collect();
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='30mm' height='30mm' viewBox='0 0 30 30' fill='none'>{curves}</svg>"
    );
    let (device, mut stream) = (Default::default(), Vec::new());
    let options = Options::new(family.ppd(&device).unwrap(), [("Pens", "PerColor")]);
    let mut document = Document::from_reader(svg.as_bytes()).unwrap();
    platen_filters::convert(family.filter, &mut document, &options, &device)
        .unwrap()
        .write_to(&mut stream)
        .unwrap();
    stream
}

fn ink(rehearsal: &Rehearsal) -> Vec<Vec<Motion>> {
    let mut device = rehearsal.device();
    let sheets = device.downcast::<Plotter>().unwrap().paper().sheets().iter();
    sheets.map(|sheet| sheet.iter().copied().filter(Motion::is_ink).collect()).collect()
}

fn endure(
    family: &Family,
    clean: &Rehearsal,
    troubled: &Rehearsal,
    stream: &[u8],
    dice: &mut Rng,
) -> Result<(), String> {
    clean.print(Source::Pipe(Box::new(stream)), &mut clean.operator()).unwrap();
    let (mut lines, mut mishap_count) = (None, 0);
    for attempt in 0..=TROUBLED_RUNS {
        let count = if attempt < TROUBLED_RUNS { dice.usize(1..=3) } else { 0 };
        let mishaps: Vec<Mishap> =
            (0..count).map(|_| Mishap::random(dice, stream.len() / 12)).collect();
        mishap_count += count;
        let is_cancelled = Rc::default();
        let wire =
            TroubledWire::new(troubled.link(), &mishaps, Rc::default(), Rc::clone(&is_cancelled));
        let mut person =
            Person { operator: troubled.operator(), dice: dice.fork(), is_cancelled, lines };
        let outcome = (family.driver.identify)(Box::new(wire), &troubled.uri, &mut person)
            .and_then(|mut driver| {
                let source = Source::Pipe(Box::new(stream));
                job::resume(
                    driver.as_mut(),
                    family.name,
                    source,
                    Place { sheets: 0, lines },
                    &mut person,
                )
            });
        match outcome {
            Ok(()) => break,
            Err(fault) if count == 0 => {
                return Err(format!("a run with no mishap failed: {fault}"));
            }
            Err(_) => lines = person.lines,
        }
        // The power goes, and whoever brings it back leans on the carriage.
        troubled.act("reset").unwrap();
        troubled.act("push 2 1").unwrap();
    }
    let (mut drawn, meant) = (ink(troubled), ink(clean));
    let again = drawn.concat().len().saturating_sub(meant.concat().len());
    drawn.iter_mut().for_each(Vec::dedup);
    if drawn != meant {
        return Err("the ink isn't the clean run's".to_owned());
    }
    if again > mishap_count {
        Err(format!("{again} lines were drawn again, for {mishap_count} mishaps"))
    } else {
        Ok(())
    }
}

struct Person {
    operator: Operator,
    dice: Rng,
    is_cancelled: Rc<Cell<bool>>,
    lines: Option<usize>,
}

impl Attendant for Person {
    fn report(&mut self, event: Event) {
        self.operator.report(event);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.get()
    }

    fn says_continue(&mut self) -> bool {
        true
    }

    fn wants_pause(&mut self) -> bool {
        self.dice.u8(..4) == 0
    }

    fn note_lines_done(&mut self, lines: usize) {
        self.lines = Some(lines);
    }
}
