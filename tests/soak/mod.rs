//! Runs seeded jobs through a driver and its simulator with faults at random points.
//!
//! A job's paper is compared with a clean run's. Then a person does what the message asks, and the
//! job goes on from its unfinished sheet, which must complete it.

pub mod same_sheet;
mod subjects;
mod wire;

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use platen::families::Family;
use platen::rehearsal::{Operator, Rehearsal};
use platen_backend::attendant::Unattended;
use platen_backend::job::{self, Source};
use platen_backend::{Attendant, Cause, Event, Fault};
use platen_filters::options::Options;
use platen_filters::read::Document;
use platen_sim::Settings;
use subjects::{Sheet, Subject};
use wire::{Mishap, TroubledWire};

const DOCUMENTS: usize = 12;
/// Time for the machine to come to rest while a person reads the message.
const RECOVERY: Duration = Duration::from_secs(120);

#[derive(Default)]
pub struct Tally {
    pub completed: u32,
    pub stopped: u32,
    /// What went wrong, each with the seed that shows it again.
    pub failures: Vec<String>,
}

pub fn soak(family: &'static Family, jobs: u64) -> Tally {
    let subject = subjects::of(family.name);
    let mut dice = Rng::with_seed(0);
    let mut cases = Vec::new();
    for settings in subject.devices {
        cases.extend((0..DOCUMENTS).map(|_| Case::new(family, subject, settings, &mut dice)));
    }
    let mut tally = Tally::default();
    for seed in 0..jobs {
        let mut dice = Rng::with_seed(seed);
        let case = &cases[dice.usize(..cases.len())];
        let mishaps: Vec<_> =
            (0..dice.usize(1..=3)).map(|_| Mishap::random(&mut dice, case.replies)).collect();
        let refusals: Vec<_> =
            (0..dice.usize(0..=2)).map(|_| (subject.refusal)(&mut dice)).collect();
        match case.endure(&mishaps, &refusals) {
            Ok(true) => tally.completed += 1,
            Ok(false) => tally.stopped += 1,
            Err(why) => tally
                .failures
                .push(format!("seed {seed}, {}, {mishaps:?}, {refusals:?}: {why}", case.settings)),
        }
    }
    tally
}

/// A job, and what a clean run of it gives.
struct Case {
    family: &'static Family,
    subject: &'static Subject,
    settings: &'static str,
    stream: Vec<u8>,
    sheets: Vec<Sheet>,
    replies: usize,
}

impl Case {
    fn new(
        family: &'static Family,
        subject: &'static Subject,
        settings: &'static str,
        dice: &mut Rng,
    ) -> Self {
        let mut case =
            Self { family, subject, settings, stream: Vec::new(), sheets: Vec::new(), replies: 0 };
        let device = case.rehearse().connect(&mut Unattended).unwrap().device_id();
        let options = Options::new(family.ppd(&device).unwrap(), subject.options.iter().copied());
        let mut document = Document::from_reader(random_text(dice).as_bytes()).unwrap();
        let converted =
            platen_filters::convert(family.filter, &mut document, &options, &device).unwrap();
        converted.write_to(&mut case.stream).unwrap();

        let rehearsal = case.rehearse();
        let run = case.run(&rehearsal, &[], 0);
        run.outcome.unwrap();
        case.replies = run.replies;
        case.sheets = case.paper(&rehearsal);
        assert!(run.sheets_done > 0 && case.sheets.len() == run.sheets_done);
        case
    }

    fn rehearse(&self) -> Rehearsal {
        Rehearsal::new(self.family, &Settings::parse(self.settings).unwrap()).unwrap()
    }

    /// The sheets that have marks.
    fn paper(&self, rehearsal: &Rehearsal) -> Vec<Sheet> {
        let sheets = (self.subject.marks)(&mut *rehearsal.device());
        sheets.into_iter().filter(|sheet| !sheet.is_empty()).collect()
    }

    fn run(&self, rehearsal: &Rehearsal, mishaps: &[Mishap], already_done: usize) -> Run {
        let (replies, is_cancelled) = (Rc::default(), Rc::default());
        let wire = TroubledWire::new(
            rehearsal.link(),
            mishaps,
            Rc::clone(&replies),
            Rc::clone(&is_cancelled),
        );
        let mut witness =
            Witness { operator: rehearsal.operator(), is_cancelled, sheets_done: already_done };
        let outcome = (self.family.driver.identify)(Box::new(wire), &rehearsal.uri, &mut witness)
            .and_then(|mut driver| {
                let source = Source::Pipe(Box::new(&self.stream[..]));
                job::run(
                    driver.as_mut(),
                    self.family.name,
                    source,
                    already_done as u32,
                    &mut witness,
                )
            });
        Run { outcome, sheets_done: witness.sheets_done, replies: replies.get() }
    }

    /// Whether the job completed at the first attempt, or else which promise was broken.
    fn endure(&self, mishaps: &[Mishap], refusals: &[String]) -> Result<bool, String> {
        let rehearsal = self.rehearse();
        refusals.iter().for_each(|refusal| rehearsal.act(refusal).unwrap());
        let first = self.run(&rehearsal, mishaps, 0);
        let at_the_end = self.paper(&rehearsal);
        let done = first.sheets_done;
        let said =
            first.outcome.as_ref().map_or_else(ToString::to_string, |()| "success".to_owned());
        if at_the_end.get(..done) != Some(&self.sheets[..done])
            || (first.outcome.is_ok() && done < self.sheets.len())
        {
            return Err(format!("{done} sheets were reported done, but aren't whole ({said})"));
        }

        rehearsal.let_pass(RECOVERY);
        let spoiled = self.paper(&rehearsal);
        let is_part_of_the_job = spoiled.len() <= self.sheets.len().min(done + 1)
            && spoiled.iter().zip(&self.sheets).all(|(made, meant)| is_part_of(made, meant));
        if !is_part_of_the_job {
            return Err(format!("a mark was made twice or out of place ({said})"));
        }
        if first.outcome.as_ref().is_err_and(|fault| {
            !spoiled.is_empty() && !matches!(fault.cause, Cause::Interrupted | Cause::Cancelled)
        }) {
            return Err(format!("a job that has made marks would be started over ({said})"));
        }

        // After a success the next job is the same one again.
        let from = if first.outcome.is_ok() { 0 } else { done };
        self.go_on(&rehearsal, from, refusals.len())
            .map_err(|why| format!("{why} (after: {said})"))?;
        Ok(first.outcome.is_ok())
    }

    /// A refusal that the first attempt never reached may still stop one later attempt.
    fn go_on(
        &self,
        rehearsal: &Rehearsal,
        from: usize,
        refusals_left: usize,
    ) -> Result<(), String> {
        (self.subject.make_ready)(rehearsal);
        // A label printer may finish what it still holds once it has paper.
        rehearsal.let_pass(RECOVERY);
        let before = self.paper(rehearsal).len();
        let run = self.run(rehearsal, &[], from);
        match run.outcome {
            Ok(()) if self.paper(rehearsal)[before..] == self.sheets[from..] => Ok(()),
            Ok(()) => Err("the next job's paper is wrong".to_owned()),
            Err(fault) if refusals_left > 0 && is_refusal(&fault) => {
                rehearsal.let_pass(RECOVERY);
                self.go_on(rehearsal, run.sheets_done, refusals_left - 1)
            }
            Err(fault) => Err(format!("the next job failed: {fault}")),
        }
    }
}

struct Run {
    outcome: Result<(), Fault>,
    sheets_done: usize,
    replies: usize,
}

struct Witness {
    operator: Operator,
    is_cancelled: Rc<Cell<bool>>,
    sheets_done: usize,
}

impl Attendant for Witness {
    fn report(&mut self, event: Event) {
        if let Event::SheetDone(sheet) = event {
            self.sheets_done = sheet.index as usize;
        }
        self.operator.report(event);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.get()
    }

    fn says_continue(&mut self) -> bool {
        true
    }
}

fn is_refusal(fault: &Fault) -> bool {
    ["refused", "won't start", "didn't acknowledge all", "wound the paper back"]
        .iter()
        .any(|words| fault.message.contains(words))
}

/// One to three pages of a line or two.
fn random_text(dice: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..dice.usize(1..=3) {
        for _ in 0..dice.usize(1..=2) {
            // An f is a newline on the typewriter's wire.
            text.extend((0..dice.usize(1..=5)).map(|_| dice.lowercase()).chain(" f\n".chars()));
        }
        text.push('\x0c');
    }
    text
}

fn is_part_of(made: &Sheet, meant: &Sheet) -> bool {
    let mut left: HashMap<_, i32> = HashMap::new();
    meant.iter().for_each(|mark| *left.entry(mark).or_default() += 1);
    made.iter().for_each(|mark| *left.entry(mark).or_default() -= 1);
    left.values().all(|&count| count >= 0)
}
