//! Questions and answers on a link, in whichever framing it has.

use std::collections::BTreeMap;
use std::time::Duration;

use platen_protocol::label::frame::{Frame, command, query};
use platen_protocol::label::reply::{self, Counters, Status};
use platen_protocol::label::report;

use super::window::Window;
use crate::link::GLANCE;
use crate::{Attendant, Fault, Link};

const REPLY_TIMEOUT: Duration = Duration::from_secs(1);
const MOST_TRIES: usize = 3;
/// Enough to complete any row that a killed job left half sent.
const FILLER: [u8; 200] = [0; 200];
/// Questions to a silent printer may pile up in its buffer, so they are spaced out.
const ASK_AGAIN: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// The HID interface's 64-byte reports.
    Reports,
    Bare,
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub status: Status,
    /// `None` if the firmware has none.
    pub counters: Option<Counters>,
}

pub struct Exchange {
    link: Box<dyn Link>,
    framing: Framing,
    reports: Vec<u8>,
    frames: Vec<u8>,
    /// The last reply to each command since it was last asked.
    replies: BTreeMap<u8, Vec<u8>>,
    /// The highest seen, so that a late reply can't turn them back.
    counters: Option<Counters>,
    /// When the reading that is awaited was first and last asked for.
    asked: Option<(Duration, Duration)>,
    pub window: Window,
    /// A stop or a cancel that some reply has told of, even if a later one says all is well.
    pub alarm: Option<Status>,
}

impl Exchange {
    pub fn new(link: Box<dyn Link>, framing: Framing) -> Self {
        Self {
            link,
            framing,
            reports: Vec::new(),
            frames: Vec::new(),
            replies: BTreeMap::new(),
            counters: None,
            asked: None,
            window: Window::default(),
            alarm: None,
        }
    }

    pub fn now(&self) -> Duration {
        self.link.now()
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.window.spend(bytes.len());
        match self.framing {
            Framing::Reports => self.link.send(&report::wrap(bytes)),
            Framing::Bare => self.link.send(bytes),
        }
    }

    /// Asks for the reply to `command`, and for the status, which every firmware gives. So a
    /// command that the firmware lacks is told from a slow link without waiting.
    pub fn ask(
        &mut self,
        command: u8,
        question: &[u8],
        attendant: &dyn Attendant,
    ) -> Result<Option<Vec<u8>>, Fault> {
        self.replies.remove(&command);
        let mut is_there = false;
        for _ in 0..MOST_TRIES {
            attendant.check_cancelled()?;
            self.replies.remove(&command::STATUS);
            self.send(&[question, &query(command::STATUS)].concat())?;
            if self.await_replies(&[command::STATUS], REPLY_TIMEOUT)? {
                is_there = true;
            } else {
                self.forget_partial_replies();
                self.send(&FILLER)?;
            }
            if let Some(reply) = self.replies.get(&command) {
                return Ok(Some(reply.clone()));
            }
        }
        if is_there { Ok(None) } else { Err(silence()) }
    }

    /// Asks how much room there is, and says whether an answer came. The status is asked for
    /// too, but not waited for: between rows that would starve the head.
    pub fn ask_for_room(&mut self) -> Result<bool, Fault> {
        self.replies.remove(&command::FREE_BUFFER);
        self.send(&[query(command::STATUS), query(command::FREE_BUFFER)].concat())?;
        self.window.asked();
        let is_answered = self.await_replies(&[command::FREE_BUFFER], REPLY_TIMEOUT)?;
        if !is_answered {
            self.forget_partial_replies();
        }
        Ok(is_answered)
    }

    /// Waits a moment for the status and the counters, asking for them if need be.
    pub fn glance(&mut self) -> Result<Option<Reading>, Fault> {
        let all = [command::COUNTERS, command::STATUS];
        let wanted = &all[usize::from(self.counters.is_none())..];
        if self.asked.is_none_or(|(_, last)| self.now() >= last + ASK_AGAIN) {
            if self.asked.is_some() {
                self.forget_partial_replies();
            }
            self.replies.retain(|command, _| !wanted.contains(command));
            self.send(&wanted.iter().flat_map(|&command| query(command)).collect::<Vec<_>>())?;
            self.asked = Some((self.asked.map_or(self.now(), |(first, _)| first), self.now()));
        }
        if !self.await_replies(wanted, GLANCE)? {
            return Ok(None);
        }
        self.asked = None;
        Ok(self.status().map(|status| Reading { status, counters: self.counters }))
    }

    /// How long [`Self::glance`] has gone without an answer.
    pub fn silent_for(&self) -> Duration {
        self.asked.map_or(Duration::ZERO, |(first, _)| self.now() - first)
    }

    pub fn status(&self) -> Option<Status> {
        Status::parse(self.replies.get(&command::STATUS)?)
    }

    pub fn rest(&mut self, duration: Duration) -> Result<(), Fault> {
        let received = self.link.listen_for(duration)?;
        self.absorb(&received);
        Ok(())
    }

    fn await_replies(&mut self, commands: &[u8], timeout: Duration) -> Result<bool, Fault> {
        let deadline = self.now() + timeout;
        let has_all = |replies: &BTreeMap<_, _>| commands.iter().all(|it| replies.contains_key(it));
        let mut is_last_look = false;
        while !has_all(&self.replies) && !is_last_look {
            // One more read after the deadline: on a busy host, the delay may have been ours.
            let left = deadline.saturating_sub(self.now());
            is_last_look = left.is_zero();
            let received = self.link.receive(left)?;
            self.absorb(&received);
        }
        Ok(has_all(&self.replies))
    }

    /// A damaged length would otherwise swallow the replies that follow it.
    fn forget_partial_replies(&mut self) {
        self.reports.clear();
        self.frames.clear();
    }

    fn absorb(&mut self, received: &[u8]) {
        match self.framing {
            Framing::Bare => self.frames.extend(received),
            Framing::Reports => self.reports.extend(received),
        }
        while let Some(payload) = report::take_payload(&mut self.reports) {
            self.frames.extend(payload);
        }
        while let Some(frame) = Frame::take(&mut self.frames) {
            // Without data it is no answer, but perhaps our own question echoed.
            if !frame.data.is_empty() {
                self.note(&frame);
                self.replies.insert(frame.command, frame.data);
            }
        }
    }

    fn note(&mut self, Frame { command, data }: &Frame) {
        match *command {
            command::FREE_BUFFER => self.window.answered(reply::free_buffer(data).unwrap_or(0)),
            command::COUNTERS => {
                let is_current = |new: &Counters| {
                    self.counters.is_none_or(|known| known.since(*new) == Counters::default())
                };
                self.counters = Counters::parse(data).filter(is_current).or(self.counters);
            }
            command::STATUS => {
                let is_alarm = |it: &Status| matches!(it, Status::Stopped(_) | Status::Cancelled);
                self.alarm = Status::parse(data).filter(is_alarm).or(self.alarm);
            }
            _ => {}
        }
    }
}

pub fn silence() -> Fault {
    Fault::unresponsive("The label printer doesn't answer. Close its cover, and switch it on.")
}
