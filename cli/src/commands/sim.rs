use std::io::{self, BufRead};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use platen_backend::controls::Cancel;
use platen_backend::link::GLANCE;
use platen_sim::{Clock, Host, Port, Settings, label};

use super::paper_files;
use crate::families::Family;
use crate::terminal::{show, tell};

const OWN_ACTIONS: &str = "  save                         write the paper to the --out files\n  quit                         save and stop, as Ctrl+C does";

#[derive(clap::Args)]
pub struct Arguments {
    /// The device family: wheelwriter, label, braille or plotter
    family: String,
    /// A setting of the simulator; -o help lists them, and the actions read from standard input
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
    settings: Vec<String>,
    /// Where to save the paper on "save" and at the end: .png, or .txt and others where the family has them
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Take as long as the device would
    #[arg(long)]
    real_time: bool,
    /// Make this symbolic link to the pseudo-terminal, for a URI that stays the same
    #[arg(long, value_name = "PATH")]
    link: Option<PathBuf>,
    /// Serve an existing node, such as a USB gadget's, in place of a pseudo-terminal
    #[arg(long, value_name = "PATH", conflicts_with = "link")]
    port: Option<PathBuf>,
    /// Be a Bluetooth label printer on this adapter, such as hci1
    #[arg(long, value_name = "ADAPTER", conflicts_with_all = ["link", "port"])]
    ble: Option<String>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let family = Family::named(&arguments.family)?;
    let help = format!("{}{OWN_ACTIONS}", family.simulator.help);
    if arguments.settings.iter().any(|setting| setting == "help") {
        show(&help);
        return Ok(());
    }
    let settings = Settings::parse(&arguments.settings.join(" "))?;
    let cancel = Cancel::on_signals()?;
    let clock = if arguments.real_time { Clock::Real } else { Clock::Virtual };
    let (host, path) = match &arguments.ble {
        Some(adapter) => start_on_the_air(family, &settings, adapter, clock)?,
        None => start_on_a_port(family, &settings, arguments.port.as_deref(), clock)?,
    };
    let link = arguments.link.as_deref().map(|path| Link::make(host.path(), path)).transpose()?;
    let path = link.as_ref().map_or(&path, |link| &link.0);
    show(&family.simulator_uri(&path.to_string_lossy(), &settings).to_string());

    let actions = read_actions();
    while !cancel.is_set() {
        let Ok(action) = actions.1.recv_timeout(GLANCE) else { continue };
        let outcome = match action.as_str() {
            "" => continue,
            "quit" => break,
            "help" => {
                show(&help);
                continue;
            }
            "save" => save(&host, &arguments.out),
            action => host.with(|device, now| Ok(device.act(action, now)?)),
        };
        outcome.unwrap_or_else(|error| tell(&format!("{error:#}")));
    }
    save(&host, &arguments.out)
}

/// Returns the path for the device URI too.
fn start_on_a_port(
    family: &Family,
    settings: &Settings,
    node: Option<&Path>,
    clock: Clock,
) -> Result<(Host, PathBuf)> {
    let port = match node {
        Some(path) => {
            Port::node(path).with_context(|| format!("Cannot open {}:", path.display()))?
        }
        None => Port::pseudo_terminal()?,
    };
    let path = port.path().to_owned();
    Ok((Host::start((family.simulator.build)(settings)?, port, clock)?, path))
}

fn start_on_the_air(
    family: &Family,
    settings: &Settings,
    adapter: &str,
    clock: Clock,
) -> Result<(Host, PathBuf)> {
    ensure!(family.name == platen_protocol::label::FAMILY, "Only label printers have Bluetooth.");
    let printer = label::Printer::new(&settings.clone().with("framing", "bare"))?;
    let port = label::radio::advertise(adapter, &printer.name())?;
    let path = Path::new("/ble").join(label::radio::address(adapter)?);
    Ok((Host::start(Box::new(printer), port, clock)?, path))
}

/// Lines from standard input. The sender is kept so that its end leaves the simulator running.
fn read_actions() -> (mpsc::Sender<String>, Receiver<String>) {
    let (sender, receiver) = mpsc::channel();
    let kept = sender.clone();
    // In the background, reading the terminal would stop the process; ignored, it only fails.
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGTTIN).thread_block();
    thread::spawn(move || {
        io::stdin().lock().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    (kept, receiver)
}

fn save(host: &Host, paths: &[PathBuf]) -> Result<()> {
    for path in paths {
        for written in host.with(|device, _| paper_files::write(device, path))? {
            show(&format!("Wrote {}", written.display()));
        }
    }
    Ok(())
}

/// A symbolic link that goes away with the simulator.
struct Link(PathBuf);

impl Link {
    fn make(target: &Path, path: &Path) -> Result<Self> {
        if fs::read_link(path).is_ok_and(|old| old.starts_with("/dev/pts")) {
            fs::remove_file(path)?;
        }
        ensure!(!path.exists(), "{} exists. Choose another path for --link.", path.display());
        symlink(target, path).with_context(|| paper_files::cannot_write(path))?;
        Ok(Self(std::path::absolute(path)?))
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
