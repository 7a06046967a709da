//! A serial port or pseudo-terminal: raw, without flow control, and ours alone.

use std::fs::{self, OpenOptions};
use std::io::{ErrorKind, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::time::{Duration, Instant};

use nix::fcntl::OFlag;
use nix::sys::stat::{major, minor};
use serialport::{ClearBuffer, FlowControl, SerialPort, TTYPort};

use super::{Link, port};
use crate::{Cause, Fault};

const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Serial {
    port: TTYPort,
    path: String,
    opened: Instant,
    /// Whether the device has been silent since the last write.
    is_unanswered: bool,
}

impl Serial {
    pub fn open(path: &str, baud: u32) -> Result<Self, Fault> {
        // Root gets past another program's claim on a port, so look before touching it.
        if may_be_a_terminal(path) && port::holder(path).is_some() {
            return Err(port::busy(path));
        }
        // The library's errors lose the errno. This handle stays open until the library has its
        // own, because closing a port drops DTR, which resets some boards.
        let flags = OFlag::O_NOCTTY | OFlag::O_NONBLOCK;
        let probe = OpenOptions::new().read(true).write(true).custom_flags(flags.bits()).open(path);
        let probe = probe.map_err(|error| port::open_fault(path, &error))?;
        if !probe.is_terminal() {
            return Err(Fault::new(
                Cause::Setup,
                format!("{path} is not a serial port. Check the device URI."),
            ));
        }
        probe
            .try_lock()
            .and_then(|()| probe.unlock().map_err(std::fs::TryLockError::Error))
            .map_err(|_| port::busy(path))?;
        let builder = serialport::new(path, baud).flow_control(FlowControl::None).dtr_on_open(true);
        let port = builder.open_native().map_err(|error| match error.kind() {
            serialport::ErrorKind::NoDevice => port::busy(path),
            _ => Fault::new(
                Cause::Absent,
                format!("Cannot set up {path}: {error}. Plug the device in again."),
            ),
        })?;
        port.clear(ClearBuffer::Input).map_err(|_| port::unplugged(path))?;
        Ok(Self { port, path: path.to_owned(), opened: Instant::now(), is_unanswered: false })
    }

    fn set_timeout(&mut self, timeout: Duration) -> Result<(), Fault> {
        self.port.set_timeout(timeout).map_err(|_| port::unplugged(&self.path))
    }
}

/// Something else that is in use, such as `/dev/null`, is a wrong URI and not worth waiting for.
fn may_be_a_terminal(path: &str) -> bool {
    let Ok(node) = fs::metadata(path) else { return false };
    let class = format!("/sys/dev/char/{}:{}/subsystem", major(node.rdev()), minor(node.rdev()));
    node.file_type().is_char_device()
        && fs::read_link(class).map_or(true, |class| class.ends_with("tty"))
}

impl Link for Serial {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.set_timeout(WRITE_TIMEOUT)?;
        self.is_unanswered = true;
        self.port.write_all(bytes).map_err(|error| match error.kind() {
            ErrorKind::TimedOut => port::takes_no_data(&self.path),
            _ => port::unplugged(&self.path),
        })
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        self.set_timeout(timeout)?;
        let mut buffer = [0; 4096];
        match self.port.read(&mut buffer) {
            Ok(length @ 1..) => {
                self.is_unanswered = false;
                Ok(buffer[..length].to_vec())
            }
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(Vec::new())
            }
            _ => Err(port::unplugged(&self.path)),
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

impl AsFd for Serial {
    #[allow(unsafe_code)]
    fn as_fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the port keeps its descriptor open until it is dropped.
        unsafe { BorrowedFd::borrow_raw(self.port.as_raw_fd()) }
    }
}

impl Drop for Serial {
    fn drop(&mut self) {
        // The kernel would hold `close` for 30 s on bytes that a hung device never takes.
        if self.is_unanswered && self.port.bytes_to_write().is_ok_and(|waiting| waiting > 0) {
            let _ = self.port.clear(ClearBuffer::Output);
        }
    }
}
