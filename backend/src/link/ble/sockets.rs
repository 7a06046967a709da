//! The sockets that BlueZ hands out for a printer's characteristics. Each packet is one write or
//! one notification, and they hang up when the printer disconnects.

use std::io::ErrorKind;
use std::os::fd::AsFd;
use std::os::unix::net::UnixDatagram;
use std::time::{Duration, Instant};

use nix::poll::PollFlags;

use super::connection::Connection;
use super::faults::{error_name, out_of_reach, refused};
use super::paced::{Gatt, Notification};
use super::service::Choice;
use crate::link::wait_for_any;
use crate::{Cause, Fault};

/// What an ATT write adds to its value.
const ATT_HEADER: u16 = 3;
const SMALLEST_MTU: u16 = 23;
/// A larger one would allow writes of 512 bytes, which BlueZ 5.66 drops when it is the peripheral.
const LARGEST_MTU: u16 = 512;
const WRITE_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Sockets {
    write: UnixDatagram,
    notify: UnixDatagram,
    credits: Option<UnixDatagram>,
    packet_size: usize,
    address: String,
    opened: Instant,
    _connection: Connection,
}

impl Sockets {
    pub fn acquire(
        mut connection: Connection,
        choice: &Choice,
        address: &str,
    ) -> Result<Self, Fault> {
        let mut acquire = |characteristic, method| {
            match connection.bluez.acquire(characteristic, method) {
                Ok((socket, mtu)) => {
                    let socket = UnixDatagram::from(socket);
                    socket.set_nonblocking(true).map_err(|_| out_of_reach(address))?;
                    Ok((socket, mtu))
                }
                Err(error) if ["NotPermitted", "InProgress"].contains(&error_name(&error)) => {
                    // Disconnecting would cut off whoever has it.
                    connection.is_ours = false;
                    let message = format!(
                        "{address} is busy: another program is using it. Close that program, or wait for it to finish."
                    );
                    Err(Fault::new(Cause::Busy, message))
                }
                Err(error) => Err(refused(error)),
            }
        };
        let (write, mtu) = acquire(choice.write, "AcquireWrite")?;
        let (notify, _) = acquire(choice.notify, "AcquireNotify")?;
        let credits = choice.credits.map(|it| acquire(it, "AcquireNotify")).transpose()?;
        Ok(Self {
            write,
            notify,
            credits: credits.map(|(socket, _)| socket),
            packet_size: (mtu.clamp(SMALLEST_MTU, LARGEST_MTU) - ATT_HEADER).into(),
            address: address.to_owned(),
            opened: Instant::now(),
            _connection: connection,
        })
    }

    fn read(&self, socket: &UnixDatagram) -> Result<Option<Vec<u8>>, Fault> {
        let mut packet = [0; 1024];
        match socket.recv(&mut packet).map_err(|error| error.kind()) {
            Ok(length @ 1..) => Ok(Some(packet[..length].to_vec())),
            Err(ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
            _ => Err(out_of_reach(&self.address)),
        }
    }
}

impl Gatt for Sockets {
    fn packet_size(&self) -> usize {
        self.packet_size
    }

    fn write(&mut self, packet: &[u8]) -> Result<(), Fault> {
        wait_for_any(&[self.write.as_fd()], PollFlags::POLLOUT, WRITE_TIMEOUT);
        self.write.send(packet).map(drop).map_err(|_| out_of_reach(&self.address))
    }

    fn listen(&mut self, timeout: Duration) -> Result<Option<Notification>, Fault> {
        let sockets: Vec<_> = self.credits.iter().chain([&self.notify]).map(AsFd::as_fd).collect();
        wait_for_any(&sockets, PollFlags::POLLIN, timeout);
        if let Some(bytes) = self.read(&self.notify)? {
            return Ok(Some(Notification::Data(bytes)));
        }
        let credit = self.credits.as_ref().map(|socket| self.read(socket)).transpose()?;
        Ok(credit.flatten().map(Notification::Credit))
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
