//! `platen web`.

use std::io::{self, IsTerminal};
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use anyhow::{Context, Result};
use platen_admin::cups::queues::Scheduler;
use platen_web::{Server, Settings, Simulators, Token};
use qrcode::render::unicode::Dense1x2;
use qrcode::{EcLevel, QrCode};

use crate::terminal::{show, tell};

/// It stays this very program even after an upgrade has replaced the file.
const THIS_PROGRAM: &str = "/proc/self/exe";
/// A code must be dark on light, whatever the terminal's own colours.
const BLACK_ON_WHITE: &str = "\x1b[30;107m";
const USUAL_COLOURS: &str = "\x1b[0m";

#[derive(clap::Args)]
#[group(id = "server")]
pub struct Arguments {
    /// Where the page is served. 0.0.0.0:6310 lets in other machines, and port 0 picks a free one
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:6310", value_parser = address)]
    listen: SocketAddr,
    /// Keep the token in this file, so that it is the same after a restart
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Answer to this name too, such as that of a proxy in front
    #[arg(long = "host", value_name = "NAME")]
    hosts: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    serve(arguments, Scheduler::usual_server(), Simulators::new(), || {})
}

/// `afterword` has its say once the address has been given.
pub fn serve(
    arguments: Arguments,
    cups_server: String,
    simulators: Simulators,
    afterword: impl FnOnce(),
) -> Result<()> {
    let Arguments { listen, token_file, hosts } = arguments;
    let token = token_file.map_or_else(Token::random, |path| Token::kept_in(&path))?;
    let converter = THIS_PROGRAM.into();
    let server =
        Server::bind(Settings { listen, token, hosts, cups_server, converter, simulators })?;
    let (url, is_local) = (server.url(), server.is_for_this_machine_only());
    server.run(|| {
        show(&url);
        if io::stdout().is_terminal() {
            show_code(&url);
            if is_local {
                tell("Only this computer can open it. For a phone, add --listen 0.0.0.0:6310.");
            }
            tell("Whoever has this address can print. Ctrl+C stops the server.");
        }
        afterword();
    })
}

fn show_code(url: &str) {
    let Ok(code) = QrCode::with_error_correction_level(url, EcLevel::L) else { return };
    for row in code.render::<Dense1x2>().build().lines() {
        show(&format!("{BLACK_ON_WHITE}{row}{USUAL_COLOURS}"));
    }
}

fn address(text: &str) -> Result<SocketAddr> {
    let first = text.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
    first.context("Give an address and a port, such as 0.0.0.0:6310.")
}
