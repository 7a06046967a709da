//! A simulated device behind a queue, as the demo has them.

use std::collections::BTreeMap;

use anyhow::Result;

/// By the names of their queues.
pub type Simulators = BTreeMap<String, Box<dyn Simulator>>;

pub trait Simulator: Send + Sync {
    fn sheet_count(&self) -> usize;

    /// A PNG of a sheet as it is now. Sheets count from 0.
    fn picture(&self, sheet: usize) -> Result<Vec<u8>>;

    /// Puts in fresh paper, as a person would before a job.
    fn load(&self);

    /// Does what a waiting job's message asks of a person.
    fn oblige(&self, request: &str);

    /// A document to try: its name and its contents.
    fn sample(&self) -> (&'static str, &'static [u8]);
}
