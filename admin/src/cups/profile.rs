//! All that decides how a queue lays a document out, for a preview to go by.

use anyhow::{Context, Result};
use platen_backend::families;
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;
use serde::{Deserialize, Serialize};

use super::queues::{Queue, Scheduler};
use crate::models;

/// It can be handed to another process.
#[derive(Clone, Serialize, Deserialize)]
pub struct Profile {
    pub family: String,
    ppd: String,
    /// What cupsd adds to each job, beyond the PPD's defaults.
    pub defaults: Vec<(String, String)>,
    /// The device's id, as its URI implies it or as the device last gave it.
    device: String,
}

impl Scheduler {
    pub fn profile(&self, queue: &Queue) -> Result<Profile> {
        let uri =
            queue.device().with_context(|| format!("{} is not a Platen queue.", queue.name))?;
        let implied = families::id_in(&uri)?;
        let ppd = match self.ppd(queue).and_then(|ppd| Ppd::for_queue(ppd.text())) {
            Some(ppd) => ppd,
            None => models::ppd(&uri.family, implied.as_ref().unwrap_or(&DeviceId::default()))?,
        };
        Ok(Profile {
            family: uri.family,
            ppd: ppd.text().to_owned(),
            defaults: self.defaults(queue, Some(&ppd)),
            device: implied.unwrap_or_else(|| ppd.last_device()).to_string(),
        })
    }
}

impl Profile {
    pub fn ppd(&self) -> Ppd {
        Ppd::for_queue(&self.ppd).unwrap_or_else(|| Ppd::parse(&self.ppd))
    }

    /// For a typewriter or a label printer that has never answered through this queue.
    pub fn caveat(&self) -> Option<&'static str> {
        let caveat = "The device hasn't printed through this queue yet, so the preview takes its wheel or head from the options.";
        self.device.is_empty().then_some(caveat)
    }

    /// The queue's defaults beneath `given`.
    pub fn options(&self, given: &[(String, String)]) -> Options {
        Options::new(self.ppd(), [&self.defaults, given].concat())
    }

    /// An option such as `Pitch` is newer than what the device last said of the same thing.
    pub fn device(&self, given: &[(String, String)]) -> DeviceId {
        let is_given = |key: &str| given.iter().any(|(name, _)| name.eq_ignore_ascii_case(key));
        let known = DeviceId::parse(&self.device);
        let kept = known.fields().filter(|(key, _)| !is_given(key));
        kept.fold(DeviceId::default(), |id, (key, value)| id.with(key, value))
    }
}
