use std::path::PathBuf;

use anyhow::{Result, ensure};
use platen_admin::install::{Root, activation, files};
use platen_admin::system;

use crate::help_files::installation;
use crate::terminal::{pass_on, show};

#[derive(clap::Args)]
pub struct Arguments {
    /// Remove Platen and its queues; the settings in /etc/platen stay
    #[arg(long)]
    undo: bool,
    /// Where bin/ and share/ go [default: where they went last time, or /usr/local]
    #[arg(long, value_name = "DIR", value_parser = files::parse_prefix)]
    prefix: Option<PathBuf>,
    /// Write the files under this folder, and leave the running system alone
    #[arg(long, value_name = "DIR")]
    destdir: Option<PathBuf>,
    /// For packages and their scripts: the package manager keeps track of the files
    #[arg(long)]
    packaged: bool,
}

pub fn run(
    Arguments { undo, prefix, destdir, packaged }: Arguments,
    command: clap::Command,
) -> Result<()> {
    let is_live = destdir.is_none();
    ensure!(!is_live || system::is_root(), "Only root can change the system. Run this with sudo.");
    let root = Root(std::path::absolute(destdir.unwrap_or_else(|| "/".into()))?);
    if undo {
        return remove(&root, is_live, packaged);
    }
    let prefix = prefix.or_else(|| root.prefix()).unwrap_or_else(|| files::DEFAULT_PREFIX.into());
    if is_live && (packaged || root.has_package()) {
        if !packaged {
            show("A package has installed Platen, so its files are left as they are.");
        }
    } else if packaged {
        root.write(&installation(&prefix, command)?)?;
    } else {
        root.install(&installation(&prefix, command)?)?;
    }
    if is_live {
        activation::activate(&pass_on)?;
        show("Platen is set up. Plug in a device, and \"platen status\" shows its queue.");
    }
    Ok(())
}

fn remove(root: &Root, is_live: bool, packaged: bool) -> Result<()> {
    if packaged {
        return if is_live { activation::deactivate(&pass_on) } else { Ok(()) };
    }
    ensure!(
        !root.has_package(),
        "A package has installed Platen. Remove that, as with \"sudo apt remove platen\"."
    );
    if !root.has_record() {
        show("Platen is not set up, so there is nothing to undo.");
        return Ok(());
    }
    if is_live {
        activation::deactivate(&pass_on)?;
    }
    root.uninstall()?;
    if is_live && system::has_systemd() && system::has_udev() {
        system::run("systemctl", &["daemon-reload"])?;
        system::run("udevadm", &["control", "--reload"])?;
    }
    show("Platen is removed. Any settings in /etc/platen are kept.");
    Ok(())
}
