//! The embosser's one-byte replies, and what is known of when each was sent.

use std::collections::VecDeque;
use std::time::Duration;

use platen_protocol::braille::frame::{ACK, EM, NAK};

use crate::link::GLANCE;
use crate::{Attendant, Fault, Link};

pub struct Replies {
    pub link: Box<dyn Link>,
    unread: VecDeque<u8>,
    /// When the latest look that found nothing began. Whatever came since was sent later.
    pub quiet_at: Duration,
}

impl Replies {
    pub fn new(link: Box<dyn Link>) -> Self {
        Self { link, unread: VecDeque::new(), quiet_at: Duration::ZERO }
    }

    pub fn discard(&mut self) -> Result<(), Fault> {
        self.unread.clear();
        self.quiet_at = self.link.now();
        self.link.receive(Duration::ZERO).map(drop)
    }

    /// Sends a frame, after discarding what can't be an answer to it.
    pub fn ask(&mut self, frame: &[u8]) -> Result<(), Fault> {
        self.discard()?;
        self.link.send(frame)
    }

    /// Whether a reply is there to be read, or comes within `timeout`.
    pub fn look(&mut self, timeout: Duration) -> Result<bool, Fault> {
        let looked = self.link.now();
        let bytes = self.link.receive(timeout)?;
        self.unread.extend(bytes.into_iter().filter(|byte| [ACK, NAK, EM].contains(byte)));
        if self.unread.is_empty() {
            self.quiet_at = looked;
        }
        Ok(!self.unread.is_empty())
    }

    /// The first reply that is one of `awaited`. Others are skipped.
    pub fn next(
        &mut self,
        awaited: &[u8],
        deadline: Duration,
        attendant: &dyn Attendant,
    ) -> Result<Option<u8>, Fault> {
        let mut is_last_look = false;
        loop {
            let found =
                std::iter::from_fn(|| self.unread.pop_front()).find(|it| awaited.contains(it));
            if found.is_some() || is_last_look {
                return Ok(found);
            }
            attendant.check_cancelled()?;
            // One more look after the deadline: on a busy host, the delay may have been ours.
            let left = deadline.saturating_sub(self.link.now());
            is_last_look = left.is_zero();
            self.look(left.min(GLANCE))?;
        }
    }
}
