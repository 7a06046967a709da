//! Starts the server, and runs it until it is told to stop.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use tokio::signal::unix::{SignalKind, signal};

use crate::access::Access;
use crate::app::App;
use crate::converter::Converter;
use crate::cupsd::Cupsd;
use crate::simulator::Simulators;
use crate::token::Token;
use crate::{connections, routes};

pub struct Settings {
    pub listen: SocketAddr,
    pub token: Token,
    /// The names that it answers to, beyond this machine's own.
    pub hosts: Vec<String>,
    /// cupsd's socket, or `HOST[:PORT]`.
    pub cups_server: String,
    /// A program whose `render` command carries out an [`Order`](crate::order::Order).
    pub converter: PathBuf,
    pub simulators: Simulators,
}

pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    settings: Settings,
}

impl Server {
    pub fn bind(settings: Settings) -> Result<Self> {
        let listen = settings.listen;
        let listener = TcpListener::bind(listen).map_err(|error| {
            anyhow::anyhow!("Cannot listen on {listen}: {error}. Choose another with --listen.")
        })?;
        listener.set_nonblocking(true)?;
        Ok(Self { address: listener.local_addr()?, listener, settings })
    }

    pub fn is_for_this_machine_only(&self) -> bool {
        self.address.ip().is_loopback()
    }

    /// What opens the page. For a server on every address, it has one that a phone could reach.
    pub fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(IpAddr::V4(network_address().unwrap_or(Ipv4Addr::LOCALHOST)));
        }
        format!("http://{address}/?token={}", self.settings.token.text())
    }

    /// Returns on SIGINT, SIGTERM or SIGHUP. `ready` is called once those are caught.
    pub fn run(self, ready: impl FnOnce()) -> Result<()> {
        let Settings { token, hosts, cups_server, converter, simulators, .. } = self.settings;
        let access = Arc::new(Access::new(token, hosts, self.address.port()));
        let app =
            Arc::new(App::new(Cupsd::new(cups_server, simulators), Converter::new(converter)));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            let catch = |kind| signal(kind).context("Cannot catch signals:");
            let mut interrupt = catch(SignalKind::interrupt())?;
            let mut terminate = catch(SignalKind::terminate())?;
            let mut hangup = catch(SignalKind::hangup())?;
            ready();
            tokio::select! {
                () = connections::serve(listener, routes::all(Arc::clone(&app), access)) => {}
                () = app.live.follow(&app.cupsd) => {}
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
                _ = hangup.recv() => {}
            }
            Ok(())
        })
    }
}

fn network_address() -> Option<Ipv4Addr> {
    let interfaces = nix::ifaddrs::getifaddrs().ok()?;
    let mut addresses = interfaces.filter_map(|it| Some(it.address?.as_sockaddr_in()?.ip()));
    addresses.find(|address| !address.is_loopback() && !address.is_link_local())
}
