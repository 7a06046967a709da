//! The one device that a command is to drive by itself, with its queue's defaults.

use anyhow::{Result, bail};
use platen_backend::{DeviceUri, families};
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;

use super::survey::{Choice, device_of, queues_of};
use crate::cups::queues::{Queue, Scheduler};
use crate::models;

pub struct Target {
    pub uri: DeviceUri,
    pub queue: Option<Queue>,
    ppd: Option<Ppd>,
    /// The queue's, and then the user's.
    given: Vec<(String, String)>,
}

impl Target {
    /// With nothing chosen, it is the only queue of `family`, or of any family.
    pub fn find(
        choice: Choice,
        family: Option<&str>,
        given: Vec<(String, String)>,
    ) -> Result<Self> {
        let found = Scheduler::connect().and_then(|it| Ok((it.queues()?, it)));
        let (queues, scheduler) = match found {
            Ok((queues, scheduler)) => (queues, Some(scheduler)),
            Err(_) if choice.device.is_some() => (Vec::new(), None),
            Err(error) => return Err(error),
        };
        let (uri, queue) = match choice {
            Choice { device: Some(uri), .. } => {
                let queue = queues_of(&uri, &queues).next().cloned();
                (uri, queue)
            }
            Choice { queue, .. } => {
                let name = queue.map_or_else(|| only_queue(&queues, family), Ok)?;
                (device_of(&name, &queues)?, queues.iter().find(|it| it.is_named(&name)).cloned())
            }
        };
        uri.check_parameters(families::driver(&uri.family)?.parameters)?;
        let own = scheduler.as_ref().zip(queue.as_ref());
        let ppd = own.and_then(|(scheduler, queue)| Ppd::for_queue(scheduler.ppd(queue)?.text()));
        let defaults = own
            .map(|(scheduler, queue)| scheduler.defaults(queue, ppd.as_ref()))
            .unwrap_or_default();
        Ok(Self { uri, queue, ppd, given: [defaults, given].concat() })
    }

    pub fn options(&self, device: &DeviceId) -> Result<Options> {
        let ppd = self.ppd.clone().map_or_else(|| models::ppd(&self.uri.family, device), Ok)?;
        Ok(Options::new(ppd, self.given.clone()).naming_files())
    }
}

fn only_queue(queues: &[Queue], family: Option<&str>) -> Result<String> {
    let is_meant = |queue: &&Queue| {
        queue.device().is_some_and(|uri| family.is_none_or(|family| uri.family == family))
    };
    let names: Vec<&str> = queues.iter().filter(is_meant).map(|queue| &queue.name[..]).collect();
    match names[..] {
        [name] => Ok(name.to_owned()),
        [] => bail!("There is no queue for this. Name the device with --device URI."),
        _ => bail!("There are several queues. Name one of: {}.", names.join(", ")),
    }
}
