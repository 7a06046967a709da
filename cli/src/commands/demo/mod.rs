//! `platen demo`: simulated devices behind a private cupsd.

mod showroom;
mod stand;

use std::fs;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use platen_backend::controls::Cancel;
use platen_backend::link::GLANCE;
use platen_sim::{Clock, Settings};

use super::{paper_files, web};
use crate::cups::private::{PrivateCups, Programs};
use crate::families::Family;
use crate::terminal::show;
use stand::Stand;

const TIMEOUT: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
#[command(mut_group("server", |group| group.requires("web")))]
pub struct Arguments {
    /// The device family: wheelwriter, label, braille or plotter
    #[arg(default_value = "wheelwriter")]
    family: String,
    /// The picture to write
    #[arg(long, value_name = "FILE.png", default_value = "platen-demo.png")]
    out: PathBuf,
    /// Serve the web page with all four devices, working in real time, until Ctrl+C
    #[arg(long, conflicts_with_all = ["family", "out"])]
    web: bool,
    #[command(flatten, next_help_heading = "With --web")]
    server: web::Arguments,
}

pub fn run(Arguments { family, out, web, server }: Arguments) -> Result<()> {
    if web {
        return showroom::run(server);
    }
    let family = Family::named(&family)?;
    let cancel = Cancel::on_signals()?;
    let cups = PrivateCups::start(&Programs::find()?, "")?;
    show("Started a private cupsd; the system's CUPS is left alone.");
    let stand = Stand::set_up(family, &Settings::default(), Clock::Virtual, &cups)?;
    show(&format!("Started a simulated device at {}", stand.uri));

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
    let written = stand.host.with(|device, _| paper_files::write(device, &out))?;
    let first = written
        .first()
        .with_context(|| format!("Nothing was printed. cupsd says: {}", cups.log()))?;
    show(&format!("The page is in {}", first.canonicalize()?.display()));
    Ok(())
}
