//! A queue's defaults, which cupsd keeps in two places: its PPD, and its `-default` attributes.

use anyhow::Result;
use platen_backend::DeviceUri;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;

use super::ffi::ipp::{Group, Operation, Value};
use super::queues::{Queue, Scheduler, Settings, about};

/// What cupsd gives a queue for which nobody has set these.
const STOCK: [(&str, &str); 3] =
    [("copies", "1"), ("orientation-requested", ""), ("print-scaling", "auto")];

impl Scheduler {
    /// The options that cupsd adds to each job, beyond those of the PPD.
    pub fn defaults(&self, queue: &Queue, ppd: Option<&Ppd>) -> Vec<(String, String)> {
        let option = |(attribute, values): (String, Vec<String>)| {
            let (name, value) = (attribute.strip_suffix("-default")?, values.join(","));
            let is_stock = STOCK.contains(&(name, &value))
                || (name == "media" && !ppd.is_some_and(|ppd| is_another_size(ppd, &value)));
            (!is_stock).then(|| (name.to_owned(), value))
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
        let mut ppd = self.ppd(queue);
        let earlier = self.defaults(queue, ppd.as_ref());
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

/// Where nobody has set a `media`, cupsd gives the PPD's own size under a name that rounds it.
fn is_another_size(ppd: &Ppd, media: &str) -> bool {
    let size = |given: Option<&str>| {
        let media = Options::new(ppd.clone(), given.map(|value| ("media", value))).media().ok()?;
        Some([media.width, media.height])
    };
    let sides = size(Some(media)).zip(size(None)).map(|(asked, own)| asked.into_iter().zip(own));
    sides.into_iter().flatten().any(|(asked, own)| (asked - own).points().abs() > 2.0)
}
