//! Why a device node can't be used, in words that say what to do.

use std::path::Path;
use std::{fmt, fs, io};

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

/// A process that has a port open.
pub struct Holder {
    pub name: String,
    pub process: u32,
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (process {})", self.name, self.process)
    }
}

pub fn takes_no_data(path: &str) -> Fault {
    Fault::unresponsive(format!(
        "The device on {path} takes no data. Unplug it and plug it in again."
    ))
}

pub fn holder(path: &str) -> Option<String> {
    holders(path).first().map(Holder::to_string)
}

/// The other processes that have `path` open, among those that this user may look at.
pub fn holders(path: &str) -> Vec<Holder> {
    let Ok(node) = Path::new(path).canonicalize() else { return Vec::new() };
    let holder = |process: fs::DirEntry| {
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
            .then(|| Holder { name: name().trim().to_owned(), process: id })
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(holder).collect()
}
