//! What a silent board means. One with Wi-Fi settings reads nothing until it has joined its network.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, SystemTime};

use crate::{Cause, Fault};

/// The state reason of the wait for a board that may still be starting.
pub const STARTING: &str = "connecting-to-device";
/// The firmware gives up on an absent network after about 160 s.
pub const LONGEST_START: Duration = Duration::from_secs(180);

/// How much longer the board on `path` may be starting. Its node is made anew at every start.
pub fn time_left(path: &str) -> Duration {
    LONGEST_START.saturating_sub(age(path).unwrap_or_default())
}

fn age(path: &str) -> Option<Duration> {
    // Both times begin as the node's birth, and a change of mode or a read moves only one of them.
    let node = fs::metadata(path).ok()?;
    let made = Duration::from_secs(node.ctime().min(node.atime()).try_into().ok()?);
    let age = SystemTime::UNIX_EPOCH.elapsed().ok()?.checked_sub(made)?;
    // A computer without a clock of its own sets the time soon after it has booted.
    let uptime = fs::read_to_string("/proc/uptime").ok();
    let uptime = uptime.and_then(|text| text.split('.').next()?.parse().ok());
    Some(uptime.map_or(age, |seconds| age.min(Duration::from_secs(seconds))))
}

pub fn is_starting(fault: &Fault) -> bool {
    fault.cause == Cause::NotReady(STARTING)
}

pub fn starting(path: &str) -> Fault {
    let message = format!(
        "The board on {path} doesn't answer yet. It can take three minutes to join its Wi-Fi network. If it was already running, make sure that the typewriter is on, and press Shift."
    );
    Fault::new(Cause::NotReady(STARTING), message)
}

pub fn hung(path: &str) -> Fault {
    Fault::unresponsive(format!(
        "Nothing answers on {path}. First press Shift on the typewriter; if that doesn't help, the board has hung, so switch the typewriter on, then unplug the board and plug it in again. If this port has some other device, correct the device URI."
    ))
}
