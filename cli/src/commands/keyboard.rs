//! The three commands that listen to a Wheelwriter.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use platen_backend::{Cause, DeviceUri, Fault};
use platen_bridge::{Audience, Chord, Config, Keyboard, Narrator, VirtualKeyboard, recording};
use platen_filters::wheelwriter::wheels;

use crate::terminal::tell;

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

pub fn bridge(BridgeArguments { device, config }: BridgeArguments) -> Result<()> {
    let keymap = config.read()?.keymap;
    // A core dump would hold the last keys typed.
    nix::sys::prctl::set_dumpable(false)?;
    platen_bridge::check(&device)?;
    let mut output = VirtualKeyboard::create(keymap.key_codes())?;
    let mut keyboard = Keyboard::new(keymap, |chord: &Chord| output.tap(chord), tell);
    Ok(platen_bridge::listen(&device, &mut keyboard, tell)?)
}

pub fn keys(arguments: KeysArguments) -> Result<()> {
    let keymap = arguments.config.read()?.keymap;
    arguments.play_to(&mut Keyboard::new(
        keymap,
        |chord: &Chord| print_line(&chord.to_string()),
        tell,
    ))
}

pub fn sniff(arguments: KeysArguments) -> Result<()> {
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
