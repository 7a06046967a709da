//! Writes to a printer's radio no faster than it can take.

use std::time::Duration;

use platen_protocol::label::model::Pacing;
use platen_protocol::label::rows::command_length;

use crate::{Fault, Link};

const CREDIT_TIMEOUT: Duration = Duration::from_secs(10);
/// A credit notification is this byte and a count.
const CREDIT_MARK: u8 = 1;

pub enum Notification {
    Data(Vec<u8>),
    Credit(Vec<u8>),
}

/// A connected printer's characteristics.
pub trait Gatt {
    /// The most that one write holds.
    fn packet_size(&self) -> usize;
    fn write(&mut self, packet: &[u8]) -> Result<(), Fault>;
    fn listen(&mut self, timeout: Duration) -> Result<Option<Notification>, Fault>;
    fn now(&self) -> Duration;
}

pub struct Paced<G> {
    gatt: G,
    pacing: Pacing,
    /// Writes whose credit hasn't come back.
    in_flight: usize,
    next_write: Duration,
    /// Replies that came while a write was waiting.
    received: Vec<u8>,
}

impl<G: Gatt> Paced<G> {
    pub fn new(gatt: G, pacing: Pacing) -> Self {
        Self { gatt, pacing, in_flight: 0, next_write: Duration::ZERO, received: Vec::new() }
    }

    fn listen_until(&mut self, deadline: Duration) -> Result<bool, Fault> {
        match self.gatt.listen(deadline.saturating_sub(self.now()))? {
            Some(Notification::Data(bytes)) => self.received.extend(bytes),
            Some(Notification::Credit(bytes)) => {
                if let [CREDIT_MARK, count, ..] = bytes[..] {
                    self.in_flight = self.in_flight.saturating_sub(count.into());
                }
            }
            None => return Ok(self.now() < deadline),
        }
        Ok(true)
    }

    fn wait_for_turn(&mut self) -> Result<(), Fault> {
        let deadline = self.now() + CREDIT_TIMEOUT;
        while matches!(self.pacing, Pacing::Credits { window, .. } if self.in_flight >= window) {
            if !self.listen_until(deadline)? {
                return Err(Fault::unresponsive(
                    "The label printer takes no data over Bluetooth. Bring it closer, or switch it off and on.",
                ));
            }
        }
        while self.now() < self.next_write {
            self.listen_until(self.next_write)?;
        }
        Ok(())
    }
}

impl<G: Gatt> Link for Paced<G> {
    fn send(&mut self, mut rest: &[u8]) -> Result<(), Fault> {
        while !rest.is_empty() {
            let (most, interval) = match self.pacing {
                Pacing::Credits { bytes, .. } => {
                    (bytes.min(self.gatt.packet_size()), Duration::ZERO)
                }
                Pacing::Commands { interval } => (command_length(rest), interval),
                Pacing::Timed { bytes, interval } => (bytes, interval),
            };
            let (piece, after) = rest.split_at(most.min(rest.len()));
            for packet in piece.chunks(self.gatt.packet_size()) {
                self.wait_for_turn()?;
                self.gatt.write(packet)?;
                self.in_flight += 1;
            }
            (rest, self.next_write) = (after, self.now() + interval);
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let deadline = self.now() + timeout;
        while self.received.is_empty() && self.listen_until(deadline)? {}
        Ok(std::mem::take(&mut self.received))
    }

    fn now(&self) -> Duration {
        self.gatt.now()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use platen_protocol::label::model::{CAUTIOUS_PACING, RADIOS};

    use super::*;

    #[derive(Default)]
    struct Air {
        packet_size: usize,
        now: Duration,
        /// The millisecond and the length of each write.
        writes: Vec<(u128, usize)>,
        /// Each takes 100 ms to come.
        coming: VecDeque<Notification>,
    }

    impl Gatt for Air {
        fn packet_size(&self) -> usize {
            self.packet_size
        }

        fn write(&mut self, packet: &[u8]) -> Result<(), Fault> {
            self.writes.push((self.now.as_millis(), packet.len()));
            Ok(())
        }

        fn listen(&mut self, timeout: Duration) -> Result<Option<Notification>, Fault> {
            let next = self.coming.pop_front();
            self.now += if next.is_some() { Duration::from_millis(100) } else { timeout };
            Ok(next)
        }

        fn now(&self) -> Duration {
            self.now
        }
    }

    fn writes(pacing: Pacing, packet_size: usize, bytes: &[u8]) -> Vec<(u128, usize)> {
        let mut link = Paced::new(Air { packet_size, ..Air::default() }, pacing);
        link.send(bytes).unwrap();
        link.gatt.writes
    }

    #[test]
    fn timed_writes_keep_their_size_and_interval() {
        assert_eq!(writes(CAUTIOUS_PACING, 244, &[0; 200]), [(0, 90), (33, 90), (66, 20)]);
        assert_eq!(writes(RADIOS[2].pacing, 300, &[0; 600]), [(0, 300), (0, 212), (10, 88)]);
    }

    #[test]
    fn a_p2_gets_a_command_a_write() {
        let commands = b"\x1f\x20\x00\x88\x1b\x40\x1b\x4a\x0c\x1f\x2b\x00\x02\x1f\x1f\x0c";
        let expected = [(0, 4), (5, 2), (10, 3), (15, 6), (20, 1)];
        assert_eq!(writes(RADIOS[1].pacing, 20, commands), expected);
    }

    #[test]
    fn the_ninth_write_waits_for_a_credit_and_replies_are_kept_meanwhile() {
        let coming = [Notification::Data(vec![7]), Notification::Credit(vec![1, 1])].into();
        let mut link =
            Paced::new(Air { packet_size: 514, coming, ..Air::default() }, RADIOS[0].pacing);
        link.send(&[0; 9 * 512]).unwrap();
        assert_eq!(link.gatt.writes[7..], [(0, 512), (200, 512)]);
        assert_eq!(link.receive(Duration::ZERO).unwrap(), [7]);
        assert!(link.send(&[0]).unwrap_err().message.contains("takes no data"));
    }
}
