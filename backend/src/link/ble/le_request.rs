//! Makes the kernel connect to a device over LE, which no stable call to BlueZ does.
//!
//! `Device1.Connect` picks BR/EDR for a device that advertises both transports from a public
//! address, and `PreferredBearer` and `ConnectDevice` are experimental. So this asks for an LE
//! channel that no printer has. The link that the kernel makes for it outlasts the refusal:
//! bluetoothd takes it over and looks up the services, as it does for any new link.

use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::time::Duration;

use nix::errno::Errno;
use nix::libc;
use nix::poll::PollFlags;
use nix::sys::socket::{AddressFamily, SockFlag, SockType, getsockopt, socket, sockopt};

use super::bluez::Object;
use crate::link::wait_for_any;

/// The last of the numbers that LE leaves to applications.
const UNUSED_PSM: u16 = 0xff;
const LE_PUBLIC: u8 = 1;
const LE_RANDOM: u8 = 2;

/// The kernel's `sockaddr_l2`.
#[repr(C)]
struct L2capAddress {
    family: libc::sa_family_t,
    psm: [u8; 2],
    /// The least significant byte is first.
    address: [u8; 6],
    channel: [u8; 2],
    kind: u8,
}

impl L2capAddress {
    /// Of an adapter or a device.
    fn of(object: &Object, psm: u16) -> nix::Result<Self> {
        let number = u64::from_str_radix(&object.text("Address").replace(':', ""), 16);
        let [address @ .., _, _] = number.map_err(|_| Errno::EINVAL)?.to_le_bytes();
        let kind = if object.text("AddressType") == "random" { LE_RANDOM } else { LE_PUBLIC };
        let family = libc::AF_BLUETOOTH as libc::sa_family_t;
        Ok(Self { family, psm: psm.to_le_bytes(), address, channel: [0; 2], kind })
    }
}

/// Dropping it gives up a link that is not yet made.
pub struct LeRequest(OwnedFd);

impl LeRequest {
    #[allow(unsafe_code)]
    pub fn start(adapter: &Object, device: &Object) -> nix::Result<Self> {
        let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
        let socket = socket(AddressFamily::Bluetooth, SockType::SeqPacket, flags, None)?;
        let (ours, theirs) = (L2capAddress::of(adapter, 0)?, L2capAddress::of(device, UNUSED_PSM)?);
        let (descriptor, size) = (socket.as_raw_fd(), size_of::<L2capAddress>() as libc::socklen_t);
        // SAFETY: each call reads `size` bytes of an address that outlives it.
        let connected = unsafe {
            Errno::result(libc::bind(descriptor, (&raw const ours).cast(), size))?;
            Errno::result(libc::connect(descriptor, (&raw const theirs).cast(), size))
        };
        match connected {
            Ok(_) | Err(Errno::EINPROGRESS) => Ok(Self(socket)),
            Err(error) => Err(error),
        }
    }

    /// Whether the device was reached, if that becomes known within `timeout`.
    pub fn outcome(&self, timeout: Duration) -> Option<bool> {
        wait_for_any(&[self.0.as_fd()], PollFlags::POLLOUT, timeout).then(|| {
            let error = getsockopt(&self.0, sockopt::SocketError).map(Errno::from_raw);
            !matches!(error, Ok(Errno::EHOSTDOWN | Errno::EHOSTUNREACH | Errno::ETIMEDOUT))
        })
    }
}
