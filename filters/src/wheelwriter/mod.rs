//! Sets documents for the Wheelwriter.
//!
//! Each kind of document is laid out on [`Sheet`]s, which the planner turns into commands.

mod correction;
mod halftone;
mod overstrikes;
mod plan;
mod rules;
mod setup;
mod sheet;
mod stand_ins;
mod typecase;
pub mod wheels;

pub use setup::{Area, Setup};
pub use sheet::{Sheet, Style};

use crate::read::Document;
use crate::{Error, Job};

pub fn filter(document: &mut Document, job: &mut Job) -> Result<(), Error> {
    let setup = Setup::new(job)?;
    let text = String::from_utf8_lossy(&document.bytes()?).into_owned();
    for (number, page) in (1..).zip(text.split('\x0c')) {
        let mut sheet = setup.sheet();
        for (index, line) in (0..).zip(page.lines()) {
            let baseline = setup.baselines().0 + setup.leading * index;
            sheet.text(setup.body.left, baseline, line, Style::default());
        }
        sheet.add_to(job, number)?;
    }
    setup.finish(job)
}
