//! `platen teletype`.

use std::env;

use anyhow::{Context, Result, ensure};
use platen_admin::devices::survey::Choice;
use platen_admin::devices::target::Target;
use platen_backend::link::traced_if_asked;
use platen_backend::wheelwriter::{self, live::Live};
use platen_backend::{Attendant, DeviceUri};
use platen_bridge::teletype::{self, Piped, Program, Teletype};
use platen_filters::wheelwriter::Scroll;
use platen_protocol::wheelwriter::FAMILY;

use crate::cups::ffi::parse_options;
use crate::terminal::{Terminal, tell, warn};

const STANDARD_INPUT: &str = "-";
/// What a shell reports after Ctrl+C.
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub struct Arguments {
    /// The queue, needed only if there are several; and - to type standard input
    #[arg(value_name = "QUEUE", num_args = 0..=2)]
    words: Vec<String>,
    /// The typewriter, which needs no queue
    #[arg(short, long, value_name = "URI")]
    device: Option<DeviceUri>,
    /// A print option, as for lp
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE")]
    options: Vec<String>,
    /// The command; without one, your shell
    #[arg(last = true)]
    command: Vec<String>,
}

/// Returns the command's exit status.
pub fn run(Arguments { words, device, options, command }: Arguments) -> Result<u8> {
    let (dashes, mut queues): (Vec<_>, Vec<_>) =
        words.into_iter().partition(|it| it == STANDARD_INPUT);
    ensure!(
        queues.len() + usize::from(device.is_some()) <= 1,
        "Name one queue or one --device. A command goes after \"--\"."
    );
    ensure!(dashes.is_empty() || command.is_empty(), "Give either - or a command, and not both.");
    let command = dashes.is_empty().then(|| or_shell(command)).transpose()?;
    let given = options.iter().flat_map(|text| parse_options(text)).collect();
    let target = Target::find(Choice { queue: queues.pop(), device }, Some(FAMILY), given)?;
    let uri = &target.uri;
    ensure!(uri.family == FAMILY, "A {} has no keyboard. Name a typewriter.", uri.family);

    let mut terminal = Terminal::new(target.queue.as_ref().map_or(&uri.path, |queue| &queue.name))?;
    let link = traced_if_asked(wheelwriter::open(uri, &mut terminal)?, uri)?;
    let mut live = Live::greet(link, uri, &mut terminal)?;
    let outcome = converse(&mut live, &target, command, &mut terminal);
    if live.close(&mut terminal).is_err() {
        warn(
            "The carriage could not be put back. Switch the typewriter off and on, or its margins will be wrong.",
        );
    }
    if terminal.is_cancelled() { Ok(INTERRUPTED) } else { outcome }
}

fn or_shell(mut command: Vec<String>) -> Result<Vec<String>> {
    if command.is_empty() {
        let shell = env::var("SHELL").ok().filter(|shell| !shell.is_empty());
        command.push(shell.unwrap_or_else(|| "/bin/sh".to_owned()));
    }
    let (name, path) = (&command[0], env::var_os("PATH").unwrap_or_default());
    let here = name.contains('/').then(|| ".".into());
    let exists = env::split_paths(&path).chain(here).any(|folder| folder.join(name).is_file());
    ensure!(
        exists,
        "There is no command \"{name}\". Check its name, and put its arguments in words of their own."
    );
    Ok(command)
}

fn converse(
    live: &mut Live,
    target: &Target,
    command: Option<Vec<String>>,
    terminal: &mut Terminal,
) -> Result<u8> {
    let device = live.device_id();
    let mut scroll = Scroll::new(&target.options(&device)?, &device, warn)?;
    let mut program: Box<dyn Program> = match command {
        Some(command) => {
            let started = teletype::Terminal::run(&command, scroll.size());
            Box::new(started.with_context(|| format!("Cannot run {} through setsid:", command[0]))?)
        }
        None => Box::new(Piped::standard_input()?),
    };
    tell(&format!("The {} is the terminal now. Ctrl+C here ends that.", device.make_and_model()));
    let mut session = Teletype::new(live, &mut scroll, program.as_mut(), tell);
    let outcome = std::iter::repeat_with(|| session.step(terminal)).find(|step| *step != Ok(true));
    scroll.warning().iter().for_each(|warning| warn(warning));
    outcome.transpose()?;
    Ok(program.status())
}
