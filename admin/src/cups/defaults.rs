//! A queue's defaults, which cupsd keeps in two places: its PPD, and its `-default` attributes.

use anyhow::Result;
use platen_backend::DeviceUri;

use super::ffi::ipp::{Group, Operation, Value};
use super::queues::{Queue, Scheduler, Settings, about};

/// cupsd gives every queue these, whether or not anyone has set them.
const STOCK: [&str; 4] = ["copies", "media", "orientation-requested", "print-scaling"];

impl Scheduler {
    /// The options that cupsd adds to each job, beyond those of the PPD.
    pub fn defaults(&self, queue: &Queue) -> Vec<(String, String)> {
        let option = |(attribute, values): (String, Vec<String>)| {
            let name = attribute.strip_suffix("-default").filter(|name| !STOCK.contains(name))?;
            Some((name.to_owned(), values.join(",")))
        };
        self.attributes(queue, "printer-defaults")
            .into_iter()
            .flatten()
            .filter_map(option)
            .collect()
    }

    /// A listed choice goes into the PPD, where print dialogs find it.
    pub fn set_defaults(
        &self,
        queue: &Queue,
        uri: DeviceUri,
        options: &[(&str, String)],
    ) -> Result<()> {
        let (mut ppd, earlier) = (self.ppd(queue), self.defaults(queue));
        let mut request = about(&queue.name, Operation::AddModifyPrinter);
        for (name, value) in options {
            let edited = ppd.as_ref().and_then(|ppd| ppd.with_default(name, value));
            if edited.is_none() || earlier.iter().any(|(set, _)| set.eq_ignore_ascii_case(name)) {
                request.add(Group::Printer, &format!("{name}-default"), Value::Text(value));
            }
            ppd = edited.or(ppd);
        }
        self.set(&queue.name, request, Settings { uri: Some(uri), ppd, ..Settings::default() })
    }
}
