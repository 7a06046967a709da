//! The table of device families.

use anyhow::{Context, Result};
use platen_backend as backend;
use platen_filters as filters;
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;
use platen_sim as sim;

pub struct Family {
    /// As in device URIs, job streams and each PPD's `PlatenFamily`.
    pub name: &'static str,
    pub filter: filters::Filter,
    pub driver: backend::Kind,
    pub simulator: sim::Model,
    /// What `platen demo` prints: a file name and its contents.
    pub sample: (&'static str, &'static [u8]),
}

/// A family's parts are the modules of that name in each crate.
macro_rules! family {
    ($name:ident, $sample:literal) => {
        Family {
            name: platen_protocol::$name::FAMILY,
            filter: filters::$name::filter,
            driver: backend::$name::KIND,
            simulator: sim::$name::MODEL,
            sample: ($sample, include_bytes!(concat!("../../samples/", $sample))),
        }
    };
}

#[rustfmt::skip]
pub static FAMILIES: &[Family] = &[
    family!(wheelwriter, "letter.txt"),
    family!(braille, "pancakes.txt"),
    family!(plotter, "compass.svg"),
    family!(label, "label.svg"),
];

impl Family {
    pub fn named(name: &str) -> Result<&'static Self> {
        FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name)).with_context(|| {
            let names: Vec<&str> = FAMILIES.iter().map(|family| family.name).collect();
            format!("There is no device family \"{name}\". Use one of {}.", names.join(", "))
        })
    }

    /// The PPD for a device's model, or the family's first.
    pub fn ppd(&self, device: &DeviceId) -> Result<Ppd> {
        Ppd::for_device(self.name, device)
            .with_context(|| format!("No PPD was built for {}.", self.name))
    }

    /// The device id of a model that has a PPD.
    pub fn model_id(&self, model: &str) -> Result<DeviceId> {
        let ids: Vec<DeviceId> = Ppd::of_family(self.name).map(|ppd| ppd.device_id()).collect();
        let found = ids
            .iter()
            .find(|id| id.get("MDL").is_some_and(|name| name.eq_ignore_ascii_case(model)));
        found.cloned().with_context(|| {
            let names: Vec<&str> = ids.iter().filter_map(|id| id.get("MDL")).collect();
            format!("There is no {} model \"{model}\". Use one of {}.", self.name, names.join(", "))
        })
    }

    /// The URI of a simulator on `path`, with those of its settings that the driver must know.
    pub fn simulator_uri(&self, path: &str, settings: &sim::Settings) -> backend::DeviceUri {
        let parameter = |name: &&str| Some(((*name).to_owned(), settings.text(name)?.to_owned()));
        let parameters = self.driver.parameters.iter().filter_map(parameter).collect();
        backend::DeviceUri { parameters, ..backend::DeviceUri::new(self.name, path) }
    }
}
