//! Taking turns on the board's port, which can't listen for keys and relay a job at once.
//!
//! A listener, such as the keyboard bridge, makes an [`Offer`]: a Unix socket named after the
//! port. To connect is to ask for the port, and to hang up is to give it back, so a job that is
//! killed gives it back too. The listener reads nothing there, and writes only an [`Answer`].
//!
//! The service's socket is a file in [`FOLDER`], guarded by its permissions. A listener that can't
//! write there uses the abstract namespace, where each end checks the other's user instead.

use std::fs::{self, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::sys::socket::{
    AddressFamily, SockFlag, SockType, UnixAddr, connect, getsockopt, socket, sockopt,
};
use nix::sys::stat::{major, minor};
use nix::unistd::{Group, User, geteuid};

use super::exchange::WAITING_FOR_A_KEY;
use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault};

pub const FOLDER: &str = "/run/platen";
/// Longer than a listener's search for the board's prompt, during which it doesn't answer.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(10);
const GROUP_READ_WRITE: u32 = 0o060;
const OTHERS_READ_WRITE: u32 = 0o006;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Answer {
    /// The listener has closed the port.
    Yours = b'y',
    /// The board can't leave read mode until a key is pressed. `Yours` follows.
    KeyNeeded = b'k',
    /// Someone else is having a turn.
    Taken = b't',
}

/// A port by its device number, which all of its names share.
struct Port(Metadata);

impl Port {
    fn name(&self) -> String {
        format!("turns-{}-{}", major(self.0.rdev()), minor(self.0.rdev()))
    }

    fn socket_file(&self) -> PathBuf {
        Path::new(FOLDER).join(self.name())
    }

    fn abstract_name(&self) -> String {
        format!("platen/{}", self.name())
    }

    /// Whether the other end of `stream` could open the port anyway.
    fn is_open_to(&self, stream: &UnixStream) -> bool {
        getsockopt(stream, sockopt::PeerCredentials)
            .is_ok_and(|peer| self.admits(peer.uid(), peer.gid()))
    }

    fn admits(&self, uid: u32, gid: u32) -> bool {
        let is_member = || {
            let user = User::from_uid(uid.into()).ok()??;
            Some(Group::from_gid(self.0.gid().into()).ok()??.mem.contains(&user.name))
        };
        let allows = |bits| self.0.mode() & bits == bits;
        [0, self.0.uid(), geteuid().as_raw()].contains(&uid)
            || allows(OTHERS_READ_WRITE)
            || (allows(GROUP_READ_WRITE) && (gid == self.0.gid() || is_member() == Some(true)))
    }

    /// A listener run by hand comes first, since it may itself be having a turn from the service.
    fn call_listener(&self) -> Option<UnixStream> {
        let by_hand = UnixAddr::new_abstract(self.abstract_name().as_bytes()).ok().and_then(call);
        by_hand.filter(|stream| self.is_open_to(stream)).or_else(|| self.call_service())
    }

    fn call_service(&self) -> Option<UnixStream> {
        UnixAddr::new(&self.socket_file()).ok().and_then(call)
    }
}

/// Connects without blocking, which would be for ever if the listener's queue were full.
fn call(address: UnixAddr) -> Option<UnixStream> {
    let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
    let stream = UnixStream::from(socket(AddressFamily::Unix, SockType::Stream, flags, None).ok()?);
    connect(stream.as_raw_fd(), &address).ok()?;
    stream.set_nonblocking(false).and_then(|()| stream.set_read_timeout(Some(GLANCE))).ok()?;
    Some(stream)
}

/// The listener stays off the port for as long as this lives.
pub struct Turn(UnixStream);

impl Turn {
    /// Waits for the listener on `path` to give way; `None` if there is no listener.
    pub fn take(path: &str, attendant: &mut dyn Attendant) -> Result<Option<Self>, Fault> {
        let stream = fs::metadata(path).ok().and_then(|node| Port(node).call_listener());
        let Some(mut turn) = stream.map(Self) else { return Ok(None) };
        let asked = Instant::now();
        while asked.elapsed() < ANSWER_TIMEOUT {
            attendant.check_cancelled()?;
            match turn.answer() {
                None => {}
                Some(Answer::Yours) => return Ok(Some(turn)),
                Some(Answer::KeyNeeded) => {
                    attendant.wait_for_device("timed-out", WAITING_FOR_A_KEY, || {
                        Ok(turn.answer().is_some())
                    })?;
                    return Ok(Some(turn));
                }
                Some(Answer::Taken) => {
                    let message =
                        format!("{path} is busy with another job. Wait for it to finish.");
                    return Err(Fault::new(Cause::Busy, message));
                }
            }
        }
        let message = format!("The keyboard bridge on {path} doesn't give way. Restart it.");
        Err(Fault::new(Cause::Busy, message))
    }

    /// What the listener says within a glance. One that has gone holds the port no longer.
    fn answer(&mut self) -> Option<Answer> {
        let mut byte = [Answer::Yours as u8];
        match self.0.read(&mut byte) {
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                None
            }
            _ => [Answer::Yours, Answer::KeyNeeded, Answer::Taken]
                .into_iter()
                .find(|&answer| answer as u8 == byte[0]),
        }
    }
}

/// A listener's end. It is readable when someone asks for the port.
pub struct Offer {
    socket: UnixListener,
    port: Port,
    file: Option<PathBuf>,
}

impl Offer {
    pub fn make(path: &str) -> io::Result<Self> {
        let port = Port(fs::metadata(path)?);
        let (socket, file) = match Self::bind_file(&port) {
            Ok(socket) => (socket, Some(port.socket_file())),
            Err(_) => (
                UnixListener::bind_addr(&SocketAddr::from_abstract_name(port.abstract_name())?)?,
                None,
            ),
        };
        socket.set_nonblocking(true)?;
        Ok(Self { socket, port, file })
    }

    fn bind_file(port: &Port) -> io::Result<UnixListener> {
        let file = port.socket_file();
        if port.call_service().is_none() {
            // A listener that was killed leaves its file behind.
            let _ = fs::remove_file(&file);
        }
        let socket = UnixListener::bind(&file)?;
        // If the port's group is not ours to give, the folder's stands.
        let _ = chown(&file, None, Some(port.0.gid()));
        fs::set_permissions(
            &file,
            Permissions::from_mode(0o600 | port.0.mode() & (GROUP_READ_WRITE | OTHERS_READ_WRITE)),
        )?;
        Ok(socket)
    }

    /// The next request from someone who may have the port.
    pub fn accept(&self) -> Option<Request> {
        let (stream, _) = self.socket.accept().ok()?;
        stream.set_nonblocking(true).ok()?;
        (self.file.is_some() || self.port.is_open_to(&stream)).then_some(Request(stream))
    }
}

impl AsFd for Offer {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        if let Some(file) = &self.file {
            let _ = fs::remove_file(file);
        }
    }
}

/// Someone who wants the port or has it. It is readable when they are done.
pub struct Request(UnixStream);

impl Request {
    pub fn answer(&self, answer: Answer) {
        // A caller that has gone is noticed by its hanging up.
        let _ = (&self.0).write_all(&[answer as u8]);
    }
}

impl AsFd for Request {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_those_who_could_open_the_port_may_ask_for_it() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let with_mode = |mode| {
            fs::set_permissions(file.path(), Permissions::from_mode(mode)).unwrap();
            Port(fs::metadata(file.path()).unwrap())
        };
        let (stranger, port) = (54_321, with_mode(0o660));
        assert!(port.admits(0, 0) && port.admits(port.0.uid(), stranger));
        assert!(port.admits(stranger, port.0.gid()));
        assert!(!port.admits(stranger, stranger));
        assert!(with_mode(0o666).admits(stranger, stranger));
        assert!(!with_mode(0o620).admits(stranger, port.0.gid()));
    }
}
