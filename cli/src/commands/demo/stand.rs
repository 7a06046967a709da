//! One simulated device, with a queue named for its family.

use anyhow::Result;
use platen_backend::DeviceUri;
use platen_sim::{Clock, Host, Port, Settings};
use platen_web::Simulator;

use crate::cups::private::PrivateCups;
use crate::families::Family;
use crate::preview::png;
use crate::rehearsal::Rehearsal;

pub struct Stand {
    family: &'static Family,
    pub host: Host,
    pub uri: DeviceUri,
}

impl Stand {
    pub fn set_up(
        family: &'static Family,
        settings: &Settings,
        clock: Clock,
        cups: &PrivateCups,
    ) -> Result<Self> {
        let host =
            Host::start((family.simulator.build)(settings)?, Port::pseudo_terminal()?, clock)?;
        let uri = family.simulator_uri(&host.path().to_string_lossy(), settings);
        // A twin gives the answer that "platen add" would get, without the wait for it.
        let twin = Rehearsal::new(family, settings)?;
        let id = twin.connect(&mut twin.operator())?.device_id();
        cups.add_queue(family.name, &uri.to_string(), &family.ppd(&id)?.with_last_device(&id))?;
        Ok(Self { family, host, uri })
    }
}

impl Simulator for Stand {
    fn sheet_count(&self) -> usize {
        self.host.with(|device, _| device.sheet_count())
    }

    fn picture(&self, sheet: usize) -> Result<Vec<u8>> {
        png(&self.host.with(|device, _| device.picture(sheet)))
    }

    fn load(&self) {
        let _ = self.host.with(|device, now| device.act("load", now));
    }

    fn oblige(&self, request: &str) {
        if request.starts_with("Load ") {
            self.load();
        }
        self.host.with(|device, _| device.oblige(request));
    }

    fn sample(&self) -> (&'static str, &'static [u8]) {
        self.family.sample
    }
}
