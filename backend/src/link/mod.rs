//! Byte pipes to devices.

pub mod ble;
mod node;
pub mod port;
mod serial;
mod trace;

use std::os::fd::BorrowedFd;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, ppoll};
pub use node::{Node, NodeClass};
pub use serial::Serial;
pub use trace::{traced, traced_if_asked};

use crate::Fault;

/// The longest that a driver waits without looking for a cancel.
pub const GLANCE: Duration = Duration::from_millis(100);

/// Drivers take their time from the link, so a simulated link runs them without sleeping.
pub trait Link {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault>;

    /// Whatever arrives first, or nothing once `timeout` has passed.
    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault>;

    /// The time since the link was opened.
    fn now(&self) -> Duration;

    /// Whether it is known that nobody had just left a message half sent.
    fn began_clean(&self) -> bool {
        false
    }
}

impl dyn Link + '_ {
    /// Adds to `received` until `find` sees what it looks for there, or `timeout` has passed.
    pub fn receive_until<T>(
        &mut self,
        received: &mut Vec<u8>,
        timeout: Duration,
        mut find: impl FnMut(&[u8]) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let deadline = self.now() + timeout;
        let mut is_last_look = false;
        loop {
            let found = find(received);
            if found.is_some() || is_last_look {
                return Ok(found);
            }
            // One more read after the deadline: on a busy host, the delay may have been ours.
            let left = deadline.saturating_sub(self.now());
            is_last_look = left.is_zero();
            received.extend(self.receive(left)?);
        }
    }

    /// Lets `duration` pass, and returns what arrived meanwhile.
    pub fn listen_for(&mut self, duration: Duration) -> Result<Vec<u8>, Fault> {
        let mut received = Vec::new();
        self.receive_until(&mut received, duration, |_| None::<()>)?;
        Ok(received)
    }
}

/// Whether one of `descriptors` became ready, or hung up, before the timeout or a signal.
fn wait_for_any(descriptors: &[BorrowedFd], events: PollFlags, timeout: Duration) -> bool {
    let mut watched: Vec<_> = descriptors.iter().map(|&it| PollFd::new(it, events)).collect();
    ppoll(&mut watched, Some(timeout.into()), None).is_ok_and(|ready| ready > 0)
}
