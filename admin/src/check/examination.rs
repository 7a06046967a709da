//! What every family's check does: it records the traffic, times the device, asks, and takes notes.

use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use platen_backend::link::traced;
use platen_backend::{Attendant, DeviceUri, Driver, Fault, Link, families};
use platen_protocol::stream::{self, Header, Page};
use platen_protocol::trace::Record;

use super::question::Question;
use crate::devices::target::Target;

pub trait Owner {
    fn attendant(&mut self) -> &mut dyn Attendant;

    /// As [`Question::understand`] spells it. `None` leaves what it asks about as it is.
    fn answer(&mut self, question: &Question) -> Result<Option<String>>;
}

pub struct Findings {
    /// With the parameters that the device needs.
    pub uri: DeviceUri,
    pub options: Vec<(&'static str, String)>,
    /// Sentences for the owner: what was measured, and what is left to do.
    pub notes: Vec<String>,
    /// What only the report has: the answers, and what the device says of itself.
    pub(super) details: Vec<String>,
    pub(super) trace: Rc<RefCell<Vec<Record>>>,
}

impl Findings {
    /// Remarks and then a trace, so that `platen replay` takes it.
    pub fn report(&self) -> String {
        let title = format!("Platen {} checked {}", env!("CARGO_PKG_VERSION"), self.uri);
        let options = self.options.iter().map(|(name, value)| format!("option {name}={value}"));
        let remarks = [title]
            .into_iter()
            .chain(self.notes.clone())
            .chain(self.details.clone())
            .chain(options);
        let remarks =
            remarks.map(|remark| format!("# {}\n", platen_protocol::text::one_line(&remark)));
        remarks.chain(self.trace.borrow().iter().map(|record| format!("{record}\n"))).collect()
    }
}

pub struct Examination<'a> {
    pub target: &'a Target,
    pub owner: &'a mut dyn Owner,
    pub findings: Findings,
    questions: Vec<Question>,
}

impl<'a> Examination<'a> {
    pub fn new(target: &'a Target, questions: Vec<Question>, owner: &'a mut dyn Owner) -> Self {
        let findings = Findings {
            uri: target.uri.clone(),
            options: Vec::new(),
            notes: Vec::new(),
            details: Vec::new(),
            trace: Rc::default(),
        };
        Self { target, owner, findings, questions }
    }

    pub fn open(&mut self, uri: &DeviceUri) -> Result<Box<dyn Link>, Fault> {
        let link = (families::driver(&uri.family)?.open)(uri, self.owner.attendant())?;
        let trace = Rc::clone(&self.findings.trace);
        Ok(traced(link, uri, move |record| trace.borrow_mut().push(record)))
    }

    pub fn connect(&mut self, uri: &DeviceUri) -> Result<Box<dyn Driver>, Fault> {
        let link = self.open(uri)?;
        (families::driver(&uri.family)?.identify)(link, uri, self.owner.attendant())
    }

    /// Prints one page and closes the driver. Returns how long the page took.
    pub fn print(
        &mut self,
        driver: &mut dyn Driver,
        header: &Header,
        page: &Page,
    ) -> Result<Duration, Fault> {
        let began = self.last_traffic();
        let printed =
            driver.accept(header).and_then(|()| driver.print(page, self.owner.attendant()));
        let taken = self.last_traffic().saturating_sub(began);
        printed.and(driver.close()).map(|()| taken)
    }

    fn last_traffic(&self) -> Duration {
        match self.findings.trace.borrow().last() {
            Some(Record::Sent(at, _) | Record::Received(at, _)) => *at,
            _ => Duration::ZERO,
        }
    }

    pub fn ask(&mut self, name: &str) -> Result<Option<String>> {
        let Some(question) = self.questions.iter().find(|question| question.name == name) else {
            unreachable!("each check lists its questions, and not {name}")
        };
        let answer = self.owner.answer(question)?;
        self.findings
            .details
            .push(format!("answer {name}={}", answer.as_deref().unwrap_or("(none)")));
        Ok(answer)
    }

    pub fn ask_number(&mut self, name: &str) -> Result<Option<f64>> {
        Ok(self.ask(name)?.and_then(|answer| answer.parse().ok()))
    }

    pub fn set(&mut self, option: &'static str, value: impl Display) {
        self.findings.options.push((option, value.to_string()));
    }

    pub fn set_flag(&mut self, option: &'static str, is_on: bool) {
        self.set(option, if is_on { "True" } else { "False" });
    }

    pub fn note(&mut self, sentence: impl Into<String>) {
        self.findings.notes.push(sentence.into());
    }

    pub fn note_time(&mut self, what: &str, taken: Duration, modelled: Duration) {
        let [taken, modelled] = [taken, modelled].map(|time| time.as_secs_f64() * 1000.0);
        self.note(format!("{what} took {taken:.0} ms, and is modelled to take {modelled:.0} ms."));
    }

    /// Corrects the queue's estimates.
    pub fn set_pace(&mut self, taken: Duration, modelled: Duration) {
        let percent = (100.0 * taken.div_duration_f64(modelled)).round() as u32;
        if stream::PACES.contains(&percent) {
            self.set("Pace", percent);
        } else {
            self.note("These times are too far from the model to correct it.");
        }
    }
}
