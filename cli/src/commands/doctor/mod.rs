//! Looks for the usual troubles. Changes nothing, and opens no embosser or plotter.

mod device;
mod machine;

use anyhow::{Result, ensure};
use platen_protocol::text::one_line;

use crate::devices::survey::{Choice, Survey};
use crate::terminal::show;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
}

/// Shows findings as they come, since asking a device can take seconds.
#[derive(Default)]
struct Findings {
    troubles: u32,
}

impl Findings {
    fn fine(&self, what: &str) {
        show(&format!("OK       {}", one_line(what)));
    }

    /// Worth knowing, and perhaps as it should be.
    fn note(&self, what: &str) {
        show(&format!("Note     {}", one_line(what)));
    }

    fn trouble(&mut self, what: &str, command: &str) {
        self.troubles += 1;
        show(&format!("Trouble  {}\n         Run: {}", one_line(what), one_line(command)));
    }
}

pub fn run(Arguments { choice }: Arguments) -> Result<()> {
    let survey = Survey::take(choice)?;
    let mut findings = Findings::default();
    machine::check(&survey, &mut findings);
    for device in &survey.devices {
        device::check(device, survey.cups_error.is_none(), &mut findings);
    }
    if survey.devices.is_empty() {
        findings.note("No device is known. Plug one in, or run \"platen add\".");
    }
    let count = findings.troubles;
    ensure!(count == 0, "Found {count} trouble{}.", if count == 1 { "" } else { "s" });
    show("Found no trouble.");
    Ok(())
}
