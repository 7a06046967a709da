use anyhow::{Context, Result, ensure};
use platen_backend::attendant::Unattended;
use platen_backend::{DeviceUri, Driver, label};
use platen_protocol::label::FAMILY;
use platen_protocol::label::setting::{Setting, Value};

use crate::families::Family;
use crate::terminal::{show, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// The printer, such as platen://label/dev/hidraw0
    #[arg(short, long, value_name = "URI")]
    device: DeviceUri,
    /// What to change: paper, gap, darkness, speed, motor-mode or register-4a
    #[arg(value_name = "NAME=VALUE")]
    changes: Vec<String>,
}

pub fn run(Arguments { device, changes }: Arguments) -> Result<()> {
    let family = Family::named(&device.family)?.name;
    ensure!(family == FAMILY, "A {family} keeps no settings. Give options with each job instead.");
    let changes: Vec<Value> = changes.iter().map(|text| parse(text)).collect::<Result<_>>()?;
    let mut printer = label::connect(&device, &mut Unattended)?;
    for value in changes {
        printer.write(value)?;
        let name = value.setting.name();
        match printer.read(value.setting)? {
            Some(kept) => ensure!(
                kept == value,
                "The printer kept {name}={kept} in place of {value}. It may not have that value."
            ),
            None => warn(&format!("{name}={value} was sent, but the printer doesn't report it.")),
        }
    }
    let id = printer.device_id();
    for key in ["name", "maker", "version"] {
        id.get(key).into_iter().for_each(|value| show(&format!("{key}={value}")));
    }
    printer.other_names()?.iter().for_each(|(key, value)| show(&format!("{key}={value}")));
    for setting in Setting::ALL {
        let value = printer.read(setting)?.map_or("unknown".to_owned(), |it| it.to_string());
        show(&format!("{}={value}", setting.name()));
    }
    Ok(())
}

fn parse(text: &str) -> Result<Value> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    let setting = Setting::named(name).with_context(|| {
        let names = Setting::ALL.map(Setting::name).join(", ");
        format!("There is no setting \"{name}\" to change. Use one of {names}.")
    })?;
    let expected = setting.expected();
    setting.parse(value).with_context(|| format!("{name}={value} is not valid. Use {expected}."))
}
