//! A link on which things go wrong.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use platen_backend::link::port::unplugged;
use platen_backend::{Fault, Link};

/// No job here needs a tenth of this.
const HANG: Duration = Duration::from_secs(3 * 60 * 60);
const MOST_CALLS: u32 = 2_000_000;
const SPLIT_GAP: Duration = Duration::from_millis(3);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Lost,
    Late(Duration),
    Split,
    /// The top bit of one byte flips. Most of these protocols have no checksum, so a reply that
    /// turned into another valid reply would be past any driver's noticing.
    Garbled {
        at: usize,
    },
    Cancel,
    /// The cable is pulled or the backend is killed: nothing more passes either way.
    Severed,
}

#[derive(Clone, Copy, Debug)]
pub struct Mishap {
    /// Which of the device's replies it strikes.
    reply: usize,
    kind: Kind,
}

impl Mishap {
    pub fn random(dice: &mut Rng, replies: usize) -> Self {
        let kind = match dice.u8(..8) {
            0 => Kind::Lost,
            1 => Kind::Late(Duration::from_millis(dice.u64(..2000))),
            2 => Kind::Late(Duration::from_millis(dice.u64(..20_000))),
            3 | 4 => Kind::Split,
            5 => Kind::Garbled { at: dice.usize(..64) },
            6 => Kind::Cancel,
            _ => Kind::Severed,
        };
        Self { reply: dice.usize(..replies), kind }
    }
}

pub struct TroubledWire {
    link: Box<dyn Link>,
    mishaps: Vec<Mishap>,
    replies: Rc<Cell<usize>>,
    is_cancelled: Rc<Cell<bool>>,
    /// What is on its way, and when it arrives. Bytes never overtake each other.
    in_flight: VecDeque<(Duration, Vec<u8>)>,
    is_severed: bool,
    calls: u32,
}

impl TroubledWire {
    pub fn new(
        link: Box<dyn Link>,
        mishaps: &[Mishap],
        replies: Rc<Cell<usize>>,
        is_cancelled: Rc<Cell<bool>>,
    ) -> Self {
        Self {
            link,
            mishaps: mishaps.to_vec(),
            replies,
            is_cancelled,
            in_flight: VecDeque::new(),
            is_severed: false,
            calls: 0,
        }
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.calls += 1;
        assert!(
            self.now() < HANG && self.calls < MOST_CALLS,
            "the driver hangs after {:?}",
            self.mishaps
        );
        if self.is_severed { Err(unplugged("the wire")) } else { Ok(()) }
    }

    fn carry(&mut self, mut bytes: Vec<u8>) {
        let reply = self.replies.replace(self.replies.get() + 1);
        let (mut arrival, mut piece) = (self.now(), bytes.len());
        for mishap in self.mishaps.iter().filter(|mishap| mishap.reply == reply) {
            match mishap.kind {
                Kind::Lost => return,
                Kind::Late(delay) => arrival += delay,
                Kind::Split => piece = 1,
                Kind::Garbled { at } => {
                    let at = at % bytes.len();
                    bytes[at] ^= 0x80;
                }
                Kind::Cancel => self.is_cancelled.set(true),
                Kind::Severed => self.is_severed = true,
            }
        }
        let pieces = (0..).zip(bytes.chunks(piece));
        self.in_flight
            .extend(pieces.map(|(index, piece)| (arrival + SPLIT_GAP * index, piece.to_vec())));
    }
}

impl Link for TroubledWire {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.check()?;
        self.link.send(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let deadline = self.now() + timeout;
        loop {
            let next =
                self.in_flight.front().map_or(deadline, |(arrival, _)| deadline.min(*arrival));
            let bytes = self.link.receive(next.saturating_sub(self.now()))?;
            if !bytes.is_empty() {
                self.carry(bytes);
            }
            self.check()?;
            let now = self.now();
            let due = self.in_flight.iter().take_while(|(arrival, _)| *arrival <= now).count();
            if due > 0 || now >= deadline {
                return Ok(self.in_flight.drain(..due).flat_map(|(_, bytes)| bytes).collect());
            }
        }
    }

    fn now(&self) -> Duration {
        self.link.now()
    }
}
