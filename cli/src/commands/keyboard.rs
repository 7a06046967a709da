//! The three commands that listen to a Wheelwriter.
//!
//! They run in a small program of their own. The bridge lives as long as the board is plugged in
//! and sees every keystroke, so it does without libcups, its TLS libraries and the document readers.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};

use anyhow::{Context, Result};
use clap::Parser;
pub use platen_admin::install::programs::{KEYBOARD as INSTALLED, keyboard as program};
use platen_backend::{Cause, DeviceUri, Fault};
use platen_bridge::{Audience, Chord, Config, Keyboard, Narrator, VirtualKeyboard, recording};
use platen_filters::wheelwriter::wheels;

use crate::terminal::{conclude, tell};

#[derive(Parser)]
#[command(name = "platen")]
pub enum Command {
    /// Make a Wheelwriter a keyboard
    Bridge(BridgeArguments),
    /// Show the keys that the bridge would send, without making a keyboard
    Keys(KeysArguments),
    /// Show a Wheelwriter's bus traffic in words
    Sniff(KeysArguments),
}

/// Becomes the small program. Where only `platen` was built, does the work itself.
pub fn hand_over(command: Command) -> Result<()> {
    let Ok(program) = program() else { return run(command) };
    let mut arguments = std::env::args_os();
    let name = arguments.next().unwrap_or_default();
    let error = process::Command::new(&program).arg0(name).args(arguments).exec();
    Err(error).with_context(|| format!("Cannot run {}:", program.display()))
}

pub fn main() -> ExitCode {
    conclude(run(Command::parse()))
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Bridge(arguments) => bridge(arguments),
        Command::Keys(arguments) => keys(arguments),
        Command::Sniff(arguments) => sniff(arguments),
    }
}

#[derive(clap::Args)]
pub struct BridgeArguments {
    /// The typewriter, such as platen://wheelwriter/dev/ttyACM0
    #[arg(short, long, value_name = "URI")]
    device: DeviceUri,
    #[command(flatten)]
    config: ConfigFile,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct KeysArguments {
    /// The typewriter, such as platen://wheelwriter/dev/ttyACM0
    #[arg(short, long, value_name = "URI", group = "source")]
    device: Option<DeviceUri>,
    /// A recording: 9-bit words in hexadecimal, or the board's own lines; - is standard input
    #[arg(value_name = "RECORDING", group = "source")]
    recording: Option<PathBuf>,
    #[command(flatten)]
    config: ConfigFile,
}

#[derive(clap::Args)]
struct ConfigFile {
    /// The wheel and the key map [default: /etc/platen/keyboard.toml, if it exists]
    #[arg(short, long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl ConfigFile {
    fn read(&self) -> Result<Config> {
        let usual = Some(Path::new(Config::USUAL_PATH)).filter(|path| path.exists());
        let Some(path) = self.config.as_deref().or(usual) else { return Ok(Config::default()) };
        let find_wheel =
            |name: &str| wheels::by_name_or_path(name).map_err(|error| error.to_string());
        Ok(Config::read(path, &find_wheel)?)
    }
}

fn bridge(BridgeArguments { device, config }: BridgeArguments) -> Result<()> {
    let keymap = config.read()?.keymap;
    // A core dump would hold the last keys typed.
    nix::sys::prctl::set_dumpable(false)?;
    platen_bridge::check(&device)?;
    let mut output = VirtualKeyboard::create(keymap.key_codes())?;
    let mut keyboard = Keyboard::new(keymap, |chord: &Chord| output.tap(chord), tell);
    Ok(platen_bridge::listen(&device, &mut keyboard, tell)?)
}

fn keys(arguments: KeysArguments) -> Result<()> {
    let keymap = arguments.config.read()?.keymap;
    arguments.play_to(&mut Keyboard::new(
        keymap,
        |chord: &Chord| print_line(&chord.to_string()),
        tell,
    ))
}

fn sniff(arguments: KeysArguments) -> Result<()> {
    arguments.play_to(&mut Narrator::new(arguments.config.read()?.wheel, print_line))
}

impl KeysArguments {
    fn play_to(&self, audience: &mut dyn Audience) -> Result<()> {
        let outcome = match (&self.device, self.recording.as_deref()) {
            (Some(device), _) => platen_bridge::listen(device, audience, tell),
            (None, Some(path)) if path != "-" => {
                let file =
                    File::open(path).with_context(|| format!("Cannot read {}:", path.display()))?;
                recording::play(BufReader::new(file), audience)
            }
            (None, _) => recording::play(io::stdin().lock(), audience),
        };
        match outcome {
            Err(fault) if fault.cause != Cause::Cancelled => Err(fault.into()),
            _ => Ok(()),
        }
    }
}

/// Ends the command when its reader has gone, as `head` does.
fn print_line(line: &str) -> Result<(), Fault> {
    writeln!(io::stdout(), "{line}").map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Fault::cancelled(),
        _ => Fault::new(Cause::Setup, format!("Cannot write to standard output: {error}.")),
    })
}
