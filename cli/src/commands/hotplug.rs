//! What `udev/70-platen.rules` and `systemd/platen-queue@.service` run.

use std::path::PathBuf;

use anyhow::Result;
use platen_admin::devices::remembered::Remembered;
use platen_admin::hotplug::{identify, make_queue};

use crate::terminal::{pass_on, show, tell, warn};

#[derive(clap::Subcommand)]
pub enum Arguments {
    /// Print udev properties for a node, if its device is ours
    Identify { node: PathBuf },
    /// Make a queue for a node that udev has named, unless it has one
    Queue { node: PathBuf },
}

pub fn run(arguments: Arguments) -> Result<()> {
    // A damaged file must not cost the other devices their queues.
    let remembered = Remembered::load().unwrap_or_else(|error| {
        warn(&error.to_string());
        Remembered::default()
    });
    match arguments {
        Arguments::Identify { node } => {
            let found = identify(&node, &remembered).inspect_err(|fault| tell(&fault.message));
            if let Ok(Some((family, name))) = found {
                show(&format!("PLATEN_FAMILY={family}\nPLATEN_NAME={name}"));
            }
            Ok(())
        }
        Arguments::Queue { node } => make_queue(&node, &remembered, &pass_on),
    }
}
