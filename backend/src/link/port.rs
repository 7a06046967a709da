//! Why a device node can't be used, in words that say what to do.

use std::fs;
use std::io;
use std::path::Path;

use nix::errno::Errno;

use crate::{Cause, Fault};

pub fn open_fault(path: &str, error: &io::Error) -> Fault {
    match error.raw_os_error().map(Errno::from_raw) {
        Some(Errno::ENOENT | Errno::ENODEV | Errno::ENXIO | Errno::EIO) => Fault::new(
            Cause::Absent,
            format!("{path} is missing. Plug the device in, or correct the device URI."),
        ),
        Some(Errno::EACCES | Errno::EPERM) => {
            let remedy =
                "Run \"sudo platen doctor\"; to use it without CUPS, join the group that owns it";
            Fault::new(Cause::Setup, format!("Permission to open {path} is denied. {remedy}."))
        }
        Some(Errno::EBUSY | Errno::EAGAIN) => busy(path),
        _ => {
            Fault::new(Cause::Setup, format!("Cannot open {path}: {error}. Check the device URI."))
        }
    }
}

pub fn busy(path: &str) -> Fault {
    let holder = holder(path).unwrap_or_else(|| "another program".to_owned());
    Fault::new(
        Cause::Busy,
        format!(
            "{path} is busy: {holder} is using it. Close that program, or wait for it to finish."
        ),
    )
}

pub fn unplugged(path: &str) -> Fault {
    Fault::new(Cause::Absent, format!("The device on {path} was unplugged. Plug it in again."))
}

/// Another process that has `path` open, among those that this user may look at.
pub fn holder(path: &str) -> Option<String> {
    let node = Path::new(path).canonicalize().ok()?;
    fs::read_dir("/proc").ok()?.flatten().find_map(|process| {
        let id: u32 =
            process.file_name().to_str()?.parse().ok().filter(|&id| id != std::process::id())?;
        let descriptors = fs::read_dir(process.path().join("fd")).ok()?.flatten();
        let files: Vec<_> =
            descriptors.filter_map(|descriptor| fs::read_link(descriptor.path()).ok()).collect();
        // Whoever made a pseudo-terminal is the device, not a rival for it.
        let is_the_device =
            node.starts_with("/dev/pts") && files.iter().any(|file| file.ends_with("ptmx"));
        let name = || fs::read_to_string(process.path().join("comm")).unwrap_or_default();
        (files.contains(&node) && !is_the_device)
            .then(|| format!("{} (process {id})", name().trim()))
    })
}
