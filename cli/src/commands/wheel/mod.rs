//! `platen wheel`: what it takes to describe a printwheel that isn't built in.

mod learn;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use platen_backend::job::{self, Source};
use platen_backend::{DeviceUri, Driver};
use platen_filters::options::Options;
use platen_filters::wheelwriter::{chart, wheels};
use platen_protocol::wheelwriter::FAMILY;

use crate::cups::ffi::parse_options;
use crate::families::Family;
use crate::terminal::{Terminal, show};

#[derive(clap::Subcommand)]
pub enum Arguments {
    /// List the wheels that -o Printwheel takes by name
    List,
    /// Write a wheel as a wheel file, to start your own from
    Show {
        /// A wheel's name, or a wheel file
        wheel: String,
    },
    /// Type a chart of the fitted wheel's 96 positions
    Chart {
        /// The typewriter, such as platen://wheelwriter/dev/ttyACM0
        #[arg(short, long, value_name = "URI")]
        device: DeviceUri,
        /// A print option, as for lp
        #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
        options: Vec<String>,
    },
    /// Measure a proportional wheel's widths while you type its letters
    Learn {
        /// The typewriter, such as platen://wheelwriter/dev/ttyACM0
        #[arg(short, long, value_name = "URI")]
        device: DeviceUri,
        /// The wheel, by name or as a file, that says which character is where
        #[arg(short, long, default_value = "US")]
        wheel: String,
        /// The wheel file to write
        #[arg(long, value_name = "FILE.wheel")]
        out: PathBuf,
    },
}

pub fn run(arguments: Arguments) -> Result<()> {
    match arguments {
        Arguments::List => wheels::names().iter().for_each(|name| show(name)),
        Arguments::Show { wheel } => show(wheels::by_name_or_path(&wheel)?.to_file().trim_end()),
        Arguments::Chart { device, options } => type_chart(&device, &options)?,
        Arguments::Learn { device, wheel, out } => {
            typewriter(&device)?;
            learn::run(&device, wheels::by_name_or_path(&wheel)?, &out)?;
        }
    }
    Ok(())
}

fn typewriter(device: &DeviceUri) -> Result<&'static Family> {
    ensure!(
        device.family == FAMILY,
        "Only a typewriter has a printwheel. Use a URI that begins platen://{FAMILY}/."
    );
    Family::named(FAMILY)
}

fn type_chart(device: &DeviceUri, options: &[String]) -> Result<()> {
    let family = typewriter(device)?;
    let mut terminal = Terminal::new(&device.path)?;
    let mut driver = family.driver.connect(device, &mut terminal)?;
    let stream =
        chart_for(driver.as_ref(), family, options).inspect_err(|_| drop(driver.close()))?;
    Ok(job::run(driver.as_mut(), FAMILY, Source::Pipe(Box::new(&stream[..])), 0, &mut terminal)?)
}

fn chart_for(driver: &dyn Driver, family: &Family, options: &[String]) -> Result<Vec<u8>> {
    let id = driver.device_id();
    let given = options.iter().flat_map(|text| parse_options(text));
    let mut stream = Vec::new();
    chart(&Options::new(family.ppd(&id)?, given).naming_files(), &id)?.write_to(&mut stream)?;
    Ok(stream)
}
