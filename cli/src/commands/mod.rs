//! The `platen` command line.

mod add;
mod check;
pub(crate) mod choice;
mod conversion;
mod demo;
mod doctor;
mod go_on;
mod hotplug;
pub mod keyboard;
mod paper_files;
mod preview;
mod print;
mod remove;
mod render;
mod replay;
mod settings;
mod setup;
mod sim;
mod status;
mod teletype;
mod web;
mod wheel;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::terminal::conclude;

/// Print drivers for Wheelwriters, label printers, braille embossers and pen plotters
#[derive(Parser)]
#[command(name = "platen", version)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Install Platen's files and services, or remove them
    Setup(setup::Arguments),
    /// Make a queue for a device, and remember the device
    Add(add::Arguments),
    /// Remove a queue, and forget its device
    Remove(remove::Arguments),
    /// List devices, their queues and the keyboard bridge
    Status(status::Arguments),
    /// Look for the usual troubles, and say how to mend each
    Doctor(doctor::Arguments),
    /// Print a test pattern, ask about it, and set the queue's defaults to suit the machine
    Check(check::Arguments),
    /// What udev and systemd run when a device is plugged in
    #[command(subcommand, hide = true)]
    Hotplug(hotplug::Arguments),
    /// Print a file on a device, without CUPS
    Print(print::Arguments),
    /// Show the pages as a device would make them, and how long it would take
    Preview(preview::Arguments),
    /// Serve a web page for previewing, printing and changing sheets
    Web(web::Arguments),
    /// What the web page's server runs for each conversion
    #[command(hide = true)]
    Render(render::Arguments),
    /// Pause a running job: a plot at the end of its stroke, any other before its next sheet
    Pause(go_on::Which),
    /// Tell a job that is paused, or waits for a sheet or a pen, to go on
    Continue(go_on::Arguments),
    /// Run a shell or another command on a typewriter, or type standard input as it comes
    Teletype(teletype::Arguments),
    /// List, chart and measure a typewriter's printwheels
    #[command(subcommand)]
    Wheel(wheel::Arguments),
    /// Show or change the settings that a label printer keeps
    Settings(settings::Arguments),
    #[command(flatten)]
    Keyboard(keyboard::Command),
    /// Print a sample through a private cupsd on a simulated device
    Demo(demo::Arguments),
    /// Run a simulated device on a pseudo-terminal
    Sim(sim::Arguments),
    /// Play a recorded trace into a simulator
    Replay(replay::Arguments),
}

pub fn main() -> ExitCode {
    let outcome = match CommandLine::parse().command {
        Command::Setup(arguments) => setup::run(arguments, CommandLine::command()),
        Command::Add(arguments) => add::run(arguments),
        Command::Remove(arguments) => remove::run(arguments),
        Command::Status(arguments) => status::run(arguments),
        Command::Doctor(arguments) => doctor::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Hotplug(arguments) => hotplug::run(arguments),
        Command::Print(arguments) => print::run(arguments),
        Command::Preview(arguments) => preview::run(arguments),
        Command::Web(arguments) => web::run(arguments),
        Command::Render(arguments) => render::run(arguments),
        Command::Pause(which) => go_on::pause(which),
        Command::Continue(arguments) => go_on::run(arguments),
        Command::Teletype(arguments) => match teletype::run(arguments) {
            Ok(status) => return status.into(),
            Err(error) => Err(error),
        },
        Command::Wheel(arguments) => wheel::run(arguments),
        Command::Settings(arguments) => settings::run(arguments),
        Command::Keyboard(command) => keyboard::hand_over(command),
        Command::Demo(arguments) => demo::run(arguments),
        Command::Sim(arguments) => sim::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
    };
    conclude(outcome)
}
