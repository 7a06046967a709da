//! Looks for the usual troubles. Changes nothing, and opens no embosser or plotter.

mod device;
mod findings;
mod machine;

use crate::devices::survey::Survey;
pub use findings::Finding;
use findings::Findings;
pub use machine::TryFilter;

/// Reports each finding, and returns the number of troubles.
pub fn examine(survey: &Survey, try_filter: TryFilter, report: &mut dyn FnMut(Finding)) -> u32 {
    let mut findings = Findings { report, troubles: 0 };
    machine::check(survey, try_filter, &mut findings);
    for device in &survey.devices {
        device::check(device, survey.cups_error.is_none(), &mut findings);
    }
    if survey.devices.is_empty() {
        findings.note("No device is known. Plug one in, or run \"platen add\".");
    }
    findings.troubles
}
