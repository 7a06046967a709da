//! Finds device nodes by the USB device that they belong to.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::sys::stat::{major, minor};

/// Where udev keeps a link to each device that is known to be ours.
pub const LINKS: &str = "/dev/platen";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UsbNode {
    /// Such as `/dev/ttyACM0`.
    pub node: PathBuf,
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
    pub interface: u8,
    /// The controller and the chain of hub ports. Unlike a bus number, it is the same at each boot.
    pub socket: String,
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

    /// The node that `path` leads to, if it is on USB.
    pub fn at(path: &str) -> Option<Self> {
        Self::from_sysfs(&sysfs_entry(path)?)
    }

    fn from_sysfs(entry: &Path) -> Option<Self> {
        let entry = entry.canonicalize().ok()?;
        let device = entry.ancestors().find(|folder| folder.join("idVendor").exists())?;
        let read = |name| Some(fs::read_to_string(device.join(name)).ok()?.trim().to_owned());
        let id = |name| u16::from_str_radix(&read(name)?, 16).ok();
        let uevent = fs::read_to_string(entry.join("uevent")).ok()?;
        let name = uevent.lines().find_map(|line| line.strip_prefix("DEVNAME="))?;
        let interface = entry
            .ancestors()
            .find_map(|folder| fs::read_to_string(folder.join("bInterfaceNumber")).ok())?;
        let controller = device.ancestors().find(|folder| !folder.join("idVendor").exists())?;
        Some(Self {
            node: Path::new("/dev").join(name),
            vendor: id("idVendor")?,
            product: id("idProduct")?,
            serial: read("serial").filter(|serial| !serial.is_empty()),
            interface: u8::from_str_radix(interface.trim(), 16).ok()?,
            socket: format!("{}-{}", controller.file_name()?.display(), read("devpath")?),
        })
    }
}

/// The sysfs folder of the character device that `path` leads to.
pub fn sysfs_entry(path: &str) -> Option<PathBuf> {
    let number = fs::metadata(path).ok().filter(|node| node.file_type().is_char_device())?.rdev();
    fs::canonicalize(format!("/sys/dev/char/{}:{}", major(number), minor(number))).ok()
}

/// A name for `node` that survives replugging, if udev has made one.
pub fn stable_path(node: &Path) -> PathBuf {
    let links = [LINKS, "/dev/serial/by-id"].into_iter().flat_map(fs::read_dir).flatten().flatten();
    let mut paths = links.map(|link| link.path());
    paths
        .find(|path| path.canonicalize().is_ok_and(|target| target == node))
        .unwrap_or_else(|| node.to_owned())
}
