//! What is at the other end of a teletype: a command on a pseudo-terminal, or a pipe.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::pty::{Winsize, openpty};
use nix::sys::signal::Signal;
use nix::sys::termios::{self, FlowArg, FlushArg, InputFlags, LocalFlags, SetArg};

/// Time for the kernel to make a signal of a character.
const SIGNAL_DELAY: Duration = Duration::from_millis(30);
/// A shell gives a signal's number added to this.
const SIGNALLED: i32 = 128;

/// None of these blocks.
pub trait Program {
    /// What has been written since the last call. `None` once there can be no more.
    fn read(&mut self) -> Option<Vec<u8>>;

    /// False if the key goes nowhere, and so has no echo.
    fn send(&mut self, key: char) -> bool;

    /// Presses Ctrl+C and drops what is unread. False if the program takes it as an ordinary key.
    fn interrupt(&mut self) -> bool;

    /// Whether a line is being read with echo off, as a password is.
    fn hides_keys(&self) -> bool {
        false
    }

    /// The exit status, once it has ended.
    fn status(&self) -> u8;
}

/// Nothing if no bytes wait, and `None` at the end.
fn waiting_bytes(mut file: &File) -> Option<Vec<u8>> {
    if poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], PollTimeout::ZERO) != Ok(1) {
        return Some(Vec::new());
    }
    let mut buffer = [0; 4096];
    let length = file.read(&mut buffer).ok().filter(|length| *length > 0)?;
    Some(buffer[..length].to_vec())
}

/// Dropping it hangs up on the command.
pub struct Terminal {
    master: File,
    slave: File,
    child: Child,
    status: Option<u8>,
}

impl Terminal {
    pub fn run(command: &[String], (ws_col, ws_row): (u16, u16)) -> io::Result<Self> {
        let ends = openpty(&Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }, None)?;
        // Only the copies are closed when the command starts.
        let (master, slave) =
            (File::from(ends.master.try_clone()?), File::from(ends.slave.try_clone()?));
        drop(ends);
        fcntl(&master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        let mut modes = termios::tcgetattr(&slave)?;
        modes.input_flags |= InputFlags::IUTF8;
        // The kernel would hold "^C" back with the output, and put it before the next prompt.
        modes.local_flags -= LocalFlags::ECHOCTL;
        termios::tcsetattr(&slave, SetArg::TCSANOW, &modes)?;
        let child = Command::new("setsid")
            .args(["--ctty", "--"])
            .args(command)
            .envs([("TERM", "dumb"), ("PAGER", "cat")])
            .env_remove("COLUMNS")
            .env_remove("LINES")
            .stdin(slave.try_clone()?)
            .stdout(slave.try_clone()?)
            .stderr(slave.try_clone()?)
            .spawn()?;
        Ok(Self { master, slave, child, status: None })
    }

    fn modes(&self) -> LocalFlags {
        termios::tcgetattr(&self.master).map_or(LocalFlags::empty(), |modes| modes.local_flags)
    }
}

impl Program for Terminal {
    fn read(&mut self) -> Option<Vec<u8>> {
        // The end is looked for first, so that nothing written before it is missed.
        if let Ok(Some(status)) = self.child.try_wait() {
            let code = status.code().unwrap_or(SIGNALLED + status.signal().unwrap_or_default());
            self.status = Some(code as u8);
        }
        let bytes = waiting_bytes(&self.master).unwrap_or_default();
        (!bytes.is_empty() || self.status.is_none()).then_some(bytes)
    }

    fn send(&mut self, key: char) -> bool {
        self.master.write_all(key.to_string().as_bytes()).is_ok()
    }

    fn interrupt(&mut self) -> bool {
        let signals = self.modes().contains(LocalFlags::ISIG);
        if signals {
            // The program is held meanwhile, or it would fill the terminal again before it stops.
            let _ = termios::tcflow(&self.slave, FlowArg::TCOOFF);
            let _ = termios::tcflush(&self.master, FlushArg::TCIFLUSH);
            self.send('\x03');
            sleep(SIGNAL_DELAY);
            let _ = termios::tcflow(&self.slave, FlowArg::TCOON);
        }
        signals
    }

    /// Line editors turn echo off too, but they also take keys one by one.
    fn hides_keys(&self) -> bool {
        self.modes() & (LocalFlags::ECHO | LocalFlags::ICANON) == LocalFlags::ICANON
    }

    fn status(&self) -> u8 {
        self.status.unwrap_or_default()
    }
}

/// Standard input. Keys go nowhere, and Ctrl+C ends it.
pub struct Piped {
    input: File,
    is_interrupted: bool,
}

impl Piped {
    pub fn standard_input() -> io::Result<Self> {
        Ok(Self { input: io::stdin().as_fd().try_clone_to_owned()?.into(), is_interrupted: false })
    }
}

impl Program for Piped {
    fn read(&mut self) -> Option<Vec<u8>> {
        if self.is_interrupted { None } else { waiting_bytes(&self.input) }
    }

    fn send(&mut self, _: char) -> bool {
        false
    }

    fn interrupt(&mut self) -> bool {
        self.is_interrupted = true;
        true
    }

    fn status(&self) -> u8 {
        if self.is_interrupted { (SIGNALLED + Signal::SIGINT as i32) as u8 } else { 0 }
    }
}
