use std::fs;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use platen_backend::controls::Cancel;
use platen_backend::link::GLANCE;
use platen_protocol::device_id::DeviceId;
use platen_sim::{Clock, Host, Port, Settings};

use super::paper_files;
use crate::cups::private::{PrivateCups, Programs};
use crate::families::Family;
use crate::terminal::show;

const TIMEOUT: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
pub struct Arguments {
    /// The device family: wheelwriter, label, braille or plotter
    #[arg(default_value = "wheelwriter")]
    family: String,
    /// The picture to write
    #[arg(long, value_name = "FILE.png", default_value = "platen-demo.png")]
    out: PathBuf,
}

pub fn run(Arguments { family, out }: Arguments) -> Result<()> {
    let family = Family::named(&family)?;
    let cancel = Cancel::on_signals()?;
    let settings = Settings::default();
    let host = Host::start(
        (family.simulator.build)(&settings)?,
        Port::pseudo_terminal()?,
        Clock::Virtual,
    )?;
    let uri = family.simulator_uri(&host.path().to_string_lossy(), &settings);
    show(&format!("Started a simulated device at {uri}"));

    let cups = PrivateCups::start(&Programs::find()?, "")?;
    cups.add_queue(family.name, &uri.to_string(), &family.ppd(&DeviceId::default())?)?;
    show("Started a private cupsd; the system's CUPS is left alone.");

    let (name, contents) = family.sample;
    let folder = tempfile::tempdir()?;
    let sample = folder.path().join(name);
    fs::write(&sample, contents)?;
    show(&format!("$ lp -d {} {name}", family.name));
    show(cups.run("lp", &["-d", family.name, &sample.to_string_lossy()])?.trim());

    let started = Instant::now();
    while !cups.run("lpstat", &["-o"])?.is_empty() {
        ensure!(!cancel.is_set(), "The demo was cancelled.");
        let log = cups.log();
        let error = log.lines().find(|line| line.starts_with("E ") && line.contains("[Job "));
        ensure!(
            error.is_none() && started.elapsed() < TIMEOUT,
            "The job didn't finish. cupsd says: {}",
            error.or(log.lines().last()).unwrap_or_default()
        );
        sleep(GLANCE);
    }
    let written = host.with(|device, _| paper_files::write(device, &out))?;
    let first = written
        .first()
        .with_context(|| format!("Nothing was printed. cupsd says: {}", cups.log()))?;
    show(&format!("The page is in {}", first.canonicalize()?.display()));
    Ok(())
}
