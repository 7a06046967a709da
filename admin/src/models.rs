//! The models that have a PPD.

use anyhow::{Context, Result};
use platen_filters::ppd::Ppd;
use platen_protocol::device_id::DeviceId;

/// The PPD for a device's model, or the family's first.
pub fn ppd(family: &str, device: &DeviceId) -> Result<Ppd> {
    Ppd::for_device(family, device).with_context(|| format!("No PPD was built for {family}."))
}

/// The device id of a model that has a PPD.
pub fn id(family: &str, model: &str) -> Result<DeviceId> {
    let ids: Vec<DeviceId> = Ppd::of_family(family).map(|ppd| ppd.device_id()).collect();
    let found =
        ids.iter().find(|id| id.get("MDL").is_some_and(|name| name.eq_ignore_ascii_case(model)));
    found.cloned().with_context(|| {
        let names: Vec<&str> = ids.iter().filter_map(|id| id.get("MDL")).collect();
        format!("There is no {family} model \"{model}\". Use one of {}.", names.join(", "))
    })
}
