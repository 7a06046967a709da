//! Finds device nodes by the USB device that they belong to.

use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UsbNode {
    /// Such as `/dev/ttyACM0`.
    pub node: PathBuf,
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
}

impl UsbNode {
    /// The nodes of a sysfs class, such as `tty` or `hidraw`, that are on USB.
    pub fn all(class: &str) -> Vec<Self> {
        let entries =
            fs::read_dir(Path::new("/sys/class").join(class)).into_iter().flatten().flatten();
        let mut nodes: Vec<Self> =
            entries.filter_map(|entry| Self::from_sysfs(&entry.path())).collect();
        nodes.sort_by(|a, b| a.node.cmp(&b.node));
        nodes
    }

    fn from_sysfs(entry: &Path) -> Option<Self> {
        let entry = entry.canonicalize().ok()?;
        let device = entry.ancestors().find(|folder| folder.join("idVendor").exists())?;
        let read = |name| Some(fs::read_to_string(device.join(name)).ok()?.trim().to_owned());
        let id = |name| u16::from_str_radix(&read(name)?, 16).ok();
        let uevent = fs::read_to_string(entry.join("uevent")).ok()?;
        let name = uevent.lines().find_map(|line| line.strip_prefix("DEVNAME="))?;
        Some(Self {
            node: Path::new("/dev").join(name),
            vendor: id("idVendor")?,
            product: id("idProduct")?,
            serial: read("serial"),
        })
    }
}

/// A name for `node` that survives replugging, if udev has made one.
pub fn stable_path(node: &Path) -> PathBuf {
    let links =
        ["/dev/platen", "/dev/serial/by-id"].into_iter().flat_map(fs::read_dir).flatten().flatten();
    let mut paths = links.map(|link| link.path());
    paths
        .find(|path| path.canonicalize().is_ok_and(|target| target == node))
        .unwrap_or_else(|| node.to_owned())
}
