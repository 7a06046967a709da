//! Runs a device on a port, in a thread of its own.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, ppoll};

use crate::{Device, Port, Wake};

const REOPEN_PAUSE: Duration = Duration::from_millis(100);
/// What a device can hold for a host that isn't reading.
const MOST_UNSENT: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// Work takes no time, but the host's own delays count in full.
    Virtual,
    Real,
}

struct Stage {
    device: Box<dyn Device>,
    started: Instant,
    skipped: Duration,
}

impl Stage {
    fn now(&self) -> Duration {
        self.started.elapsed() + self.skipped
    }
}

/// Dropping it pulls the plug.
pub struct Host {
    stage: Arc<Mutex<Stage>>,
    path: PathBuf,
    nudge: UnixStream,
    thread: Option<JoinHandle<()>>,
}

impl Host {
    pub fn start(device: Box<dyn Device>, port: Port, clock: Clock) -> io::Result<Self> {
        let stage = Arc::new(Mutex::new(Stage {
            device,
            started: Instant::now(),
            skipped: Duration::ZERO,
        }));
        let (nudge, nudged) = UnixStream::pair()?;
        nudged.set_nonblocking(true)?;
        let path = port.path().to_owned();
        let mut pump = Pump {
            stage: Arc::clone(&stage),
            port,
            clock,
            nudged,
            unsent: Vec::new(),
            is_cut_off: false,
        };
        let thread = Some(thread::spawn(move || while pump.turn() {}));
        Ok(Self { stage, path, nudge, thread })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Looks at the device or acts on it; the second argument is the device's time.
    pub fn with<T>(&self, visit: impl FnOnce(&mut dyn Device, Duration) -> T) -> T {
        let mut stage = lock(&self.stage);
        let now = stage.now();
        let result = visit(stage.device.as_mut(), now);
        drop(stage);
        let _ = (&self.nudge).write(&[0]);
        result
    }

    /// Pulls the plug, and leaves the paper to be looked at.
    pub fn unplug(&mut self) {
        let _ = self.nudge.shutdown(std::net::Shutdown::Both);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.unplug();
    }
}

struct Pump {
    stage: Arc<Mutex<Stage>>,
    port: Port,
    clock: Clock,
    nudged: UnixStream,
    unsent: Vec<u8>,
    /// From when the cable is pulled until the host next speaks. A real device's words are lost
    /// meanwhile, where a USB gadget would keep them for the next program that opens the port.
    is_cut_off: bool,
}

impl Pump {
    /// Moves what is waiting each way, then sleeps until there is more. False when it is time to stop.
    fn turn(&mut self) -> bool {
        let mut buffer = [0; 4096];
        if matches!(self.nudged.read(&mut buffer), Ok(0)) {
            return false;
        }
        let received = match self.port.file.read(&mut buffer) {
            Ok(length @ 1..) => &buffer[..length],
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                &[]
            }
            _ => {
                thread::sleep(REOPEN_PAUSE);
                self.port.reopen();
                self.is_cut_off = true;
                return true;
            }
        };
        self.is_cut_off &= received.is_empty();
        let idle_for = self.run_device(received);
        if self.is_cut_off {
            self.unsent.clear();
        }
        if !self.unsent.is_empty() {
            let written = self.port.file.write(&self.unsent).unwrap_or(0);
            self.unsent.drain(..written);
            self.unsent.truncate(MOST_UNSENT);
        }
        self.sleep(idle_for);
        true
    }

    fn run_device(&mut self, received: &[u8]) -> Option<Duration> {
        let mut stage = lock(&self.stage);
        let now = stage.now();
        if self.port.was_opened() {
            stage.device.port_opened(now);
        }
        if !received.is_empty() {
            stage.device.receive(received, now);
        }
        self.unsent.extend(stage.device.transmit(now));
        let wake = stage.device.next_wake()?;
        let wait = wake.at().saturating_sub(now);
        if self.clock == Clock::Virtual && matches!(wake, Wake::Work(_)) {
            stage.skipped += wait;
            return Some(Duration::ZERO);
        }
        Some(wait)
    }

    fn sleep(&self, timeout: Option<Duration>) {
        let writable = if self.unsent.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT };
        let mut descriptors = vec![
            PollFd::new(self.port.file.as_fd(), PollFlags::POLLIN | writable),
            PollFd::new(self.nudged.as_fd(), PollFlags::POLLIN),
        ];
        descriptors
            .extend(self.port.watcher().map(|watcher| PollFd::new(watcher, PollFlags::POLLIN)));
        let _ = ppoll(&mut descriptors, timeout.map(Into::into), None);
    }
}

fn lock(stage: &Mutex<Stage>) -> MutexGuard<'_, Stage> {
    stage.lock().unwrap_or_else(PoisonError::into_inner)
}
