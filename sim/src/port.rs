//! The device's end of the wire: a new pseudo-terminal, or a USB gadget's node.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt, chown};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use nix::fcntl::OFlag;
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use nix::sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr};
use nix::unistd::{Group, geteuid};

pub struct Port {
    pub(crate) file: File,
    path: PathBuf,
    terminal: Option<Terminal>,
}

/// The host's end of a pseudo-terminal. Holding it open keeps our end from hanging up.
struct Terminal {
    held: File,
    watcher: Inotify,
}

impl Port {
    pub fn pseudo_terminal() -> io::Result<Self> {
        let ours =
            posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC | OFlag::O_NONBLOCK)?;
        grantpt(&ours)?;
        unlockpt(&ours)?;
        let path = PathBuf::from(ptsname_r(&ours)?);
        let held = open_raw(&path)?;
        // A cupsd that root started runs backends as lp.
        if let Some(lp) = Group::from_name("lp")?.filter(|_| geteuid().is_root()) {
            chown(&path, None, Some(lp.gid.as_raw()))?;
            fs::set_permissions(&path, Permissions::from_mode(0o660))?;
        }
        let watcher = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
        watcher.add_watch(&path, AddWatchFlags::IN_OPEN | AddWatchFlags::IN_CLOSE)?;
        Ok(Self {
            file: ours.as_fd().try_clone_to_owned()?.into(),
            path,
            terminal: Some(Terminal { held, watcher }),
        })
    }

    /// An existing node, such as `/dev/ttyGS0`.
    pub fn node(path: &Path) -> io::Result<Self> {
        Ok(Self { file: open_raw(path)?, path: path.to_owned(), terminal: None })
    }

    /// One end of a socket pair, whose other end stands for a radio.
    pub(crate) fn socket(socket: UnixStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        Ok(Self { file: OwnedFd::from(socket).into(), path: PathBuf::new(), terminal: None })
    }

    /// For a pseudo-terminal, what the host opens.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// For standing in a program as the device.
    pub fn device_end(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    pub(crate) fn watcher(&self) -> Option<BorrowedFd<'_>> {
        self.terminal.as_ref().map(|terminal| terminal.watcher.as_fd())
    }

    /// Whether the host has opened the port since the last call.
    pub(crate) fn was_opened(&self) -> bool {
        let Some(terminal) = &self.terminal else { return false };
        let events = terminal.watcher.read_events().unwrap_or_default();
        if events.last().is_some_and(|event| event.mask.intersects(AddWatchFlags::IN_CLOSE)) {
            end_exclusive_use(&terminal.held);
        }
        events.iter().any(|event| event.mask.contains(AddWatchFlags::IN_OPEN))
    }

    /// A gadget's node is dead once its cable is pulled, until it is opened again.
    pub(crate) fn reopen(&mut self) {
        if let (None, Ok(file)) = (&self.terminal, open_raw(&self.path)) {
            self.file = file;
        }
    }
}

fn open_raw(path: &Path) -> io::Result<File> {
    let flags = OFlag::O_NOCTTY | OFlag::O_NONBLOCK;
    let file = OpenOptions::new().read(true).write(true).custom_flags(flags.bits()).open(path)?;
    if file.is_terminal() {
        let mut modes = tcgetattr(&file)?;
        cfmakeraw(&mut modes);
        tcsetattr(&file, SetArg::TCSANOW, &modes)?;
    }
    Ok(file)
}

/// A real port forgets a killed program's claim on it. A pseudo-terminal has to be told.
#[allow(unsafe_code)]
fn end_exclusive_use(terminal: &File) {
    // SAFETY: the descriptor is open, and this request takes no argument.
    unsafe { nix::libc::ioctl(terminal.as_raw_fd(), nix::libc::TIOCNXCL) };
}
