//! The table of device families.

use anyhow::Result;
use platen_admin::models;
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
        let found = FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name));
        Ok(found.ok_or_else(|| backend::families::unknown(name))?)
    }

    /// The PPD for a device's model, or the family's first.
    pub fn ppd(&self, device: &DeviceId) -> Result<Ppd> {
        models::ppd(self.name, device)
    }

    /// The device id of a model that has a PPD.
    pub fn model_id(&self, model: &str) -> Result<DeviceId> {
        models::id(self.name, model)
    }

    /// The URI of a simulator on `path`, with those of its settings that the driver must know.
    pub fn simulator_uri(&self, path: &str, settings: &sim::Settings) -> backend::DeviceUri {
        let parameter = |name: &&str| Some(((*name).to_owned(), settings.text(name)?.to_owned()));
        let parameters = self.driver.parameters.iter().filter_map(parameter).collect();
        backend::DeviceUri { parameters, ..backend::DeviceUri::new(self.name, path) }
    }
}
