//! A USB device's hidraw node or printer-class (usblp) node.

use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::time::{Duration, Instant};

use nix::fcntl::OFlag;
use nix::poll::PollFlags;
use platen_protocol::label::report;

use super::{Link, port, wait_for_any};
use crate::{Fault, usb};

const WRITE_TIMEOUT: Duration = Duration::from_secs(5);
/// A printer with nothing to say may answer each read at once with an empty packet.
const EMPTY_READ_PAUSE: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeClass {
    /// Each read and write is one report, beginning with its id.
    Hid,
    Printer,
}

impl NodeClass {
    pub fn of(path: &str) -> Option<Self> {
        let entry = usb::sysfs_entry(path)?;
        let class = fs::read_link(entry.join("subsystem")).ok()?;
        let is_lp = entry.file_name()?.to_str()?.starts_with("lp");
        match class.file_name()?.to_str()? {
            "hidraw" => Some(Self::Hid),
            "usbmisc" if is_lp => Some(Self::Printer),
            _ => None,
        }
    }
}

pub struct Node {
    file: File,
    class: NodeClass,
    path: String,
    opened: Instant,
}

impl Node {
    pub fn open(path: &str, class: NodeClass) -> Result<Self, Fault> {
        let flags = OFlag::O_NONBLOCK.bits();
        let file = OpenOptions::new().read(true).write(true).custom_flags(flags).open(path);
        let file = file.map_err(|error| port::open_fault(path, &error))?;
        // hidraw lets any number of programs in, and gives each of them every reply.
        file.try_lock().map_err(|_| port::busy(path))?;
        Ok(Self { file, class, path: path.to_owned(), opened: Instant::now() })
    }

    fn wait(&self, events: PollFlags, timeout: Duration) -> bool {
        wait_for_any(&[self.file.as_fd()], events, timeout)
    }

    fn write_piece(&mut self, mut bytes: &[u8]) -> Result<(), Fault> {
        let started = Instant::now();
        while !bytes.is_empty() {
            match self.file.write(bytes).map_err(|error| error.kind()) {
                Ok(written @ 1..) => bytes = &bytes[written.min(bytes.len())..],
                Err(ErrorKind::WouldBlock | ErrorKind::Interrupted)
                    if started.elapsed() < WRITE_TIMEOUT =>
                {
                    self.wait(PollFlags::POLLOUT, WRITE_TIMEOUT);
                }
                Ok(0) | Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    return Err(port::takes_no_data(&self.path));
                }
                Err(_) => return Err(port::unplugged(&self.path)),
            }
        }
        Ok(())
    }
}

impl Link for Node {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        match self.class {
            NodeClass::Hid => bytes.chunks(report::SIZE).try_for_each(|it| self.write_piece(it)),
            NodeClass::Printer => self.write_piece(bytes),
        }
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        if !self.wait(PollFlags::POLLIN, timeout) {
            return Ok(Vec::new());
        }
        let mut buffer = [0; 4096];
        match (self.file.read(&mut buffer).map_err(|error| error.kind()), self.class) {
            (Ok(0), _) => std::thread::sleep(EMPTY_READ_PAUSE.min(timeout)),
            // A report may come short, and the reader goes by their full size.
            (Ok(_), NodeClass::Hid) => return Ok(buffer[..report::SIZE].to_vec()),
            (Ok(length), NodeClass::Printer) => return Ok(buffer[..length].to_vec()),
            (Err(ErrorKind::WouldBlock | ErrorKind::Interrupted), _) => {}
            (Err(_), _) => return Err(port::unplugged(&self.path)),
        }
        Ok(Vec::new())
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // Closing makes usblp abandon a write that is still under way.
        if self.class == NodeClass::Printer {
            self.wait(PollFlags::POLLOUT, WRITE_TIMEOUT);
        }
    }
}
