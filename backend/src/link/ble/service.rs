//! Picks the characteristics that carry a printer's commands.

use platen_protocol::label::model::{CAUTIOUS_PACING, Pacing, RADIOS, Radio, split_name};

use super::bluez::Object;

/// What follows the first eight digits in the long form of a short identifier.
const BASE_UUID: &str = "-0000-1000-8000-00805f9b34fb";

pub struct Choice<'a> {
    pub write: &'a Object,
    pub notify: &'a Object,
    pub credits: Option<&'a Object>,
    pub pacing: Pacing,
}

pub fn choose<'a>(
    name: &str,
    services: &[Object],
    characteristics: &'a [Object],
) -> Option<Choice<'a>> {
    let within = |service: &Object| -> Vec<&Object> {
        characteristics.iter().filter(|it| it.is_part_of(service)).collect()
    };
    let known = |radio: &Radio| {
        let all = within(services.iter().find(|service| has_uuid(service, radio.service))?);
        let find = |uuid| all.iter().copied().find(|it| has_uuid(it, uuid));
        let credits = radio.credits.and_then(find);
        // Other models use the same services, and nothing says that they can go as fast.
        let is_this_model = radio.model == split_name(name).0;
        let is_usable = is_this_model && credits.is_some() == radio.credits.is_some();
        let pacing = if is_usable { radio.pacing } else { CAUTIOUS_PACING };
        Some(Choice { write: find(radio.write)?, notify: find(radio.notify)?, credits, pacing })
    };
    // BlueZ gives these properties to characteristics that can be used each way.
    let unknown = |service: &Object| {
        let find = |property| within(service).into_iter().find(|it| it.has(property));
        let (write, notify) = (find("WriteAcquired")?, find("NotifyAcquired")?);
        Some(Choice { write, notify, credits: None, pacing: CAUTIOUS_PACING })
    };
    let own = RADIOS.iter().filter(|radio| radio.model == split_name(name).0);
    let mut vendors =
        services.iter().filter(|service| !is_for_something_else(service.text("UUID")));
    own.chain(&RADIOS).find_map(known).or_else(|| vendors.find_map(unknown))
}

fn has_uuid(object: &Object, uuid: &str) -> bool {
    is_uuid(object.text("UUID"), uuid)
}

pub fn is_uuid(own: &str, uuid: &str) -> bool {
    own == uuid || own == format!("0000{uuid}{BASE_UUID}")
}

/// The Bluetooth SIG's own services are numbered from 0x1800. The vendor's software passes over
/// 18f0 and f000ffc0 too.
fn is_for_something_else(uuid: &str) -> bool {
    let short = uuid.strip_suffix(BASE_UUID);
    short.is_some_and(|short| ("00001800"..="000018f0").contains(&short))
        || uuid.starts_with("f000ffc0")
}
