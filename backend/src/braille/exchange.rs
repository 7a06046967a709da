//! The exchanges with the embosser, which has one buffer and numbers none of its replies.

use std::collections::VecDeque;
use std::time::Duration;

use platen_protocol::braille::frame::{ACK, EM, FILLER, NAK};
use platen_protocol::braille::machine::line_time;
use platen_protocol::braille::{Cell, Dialect};

use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault, Link};

/// An idle machine answers at once, and no line, even a blank one, is done this soon.
const PROMPTLY: Duration = Duration::from_secs(1);
/// A machine that is homing answers when it is home.
const LONGEST_HOMING: Duration = Duration::from_secs(14);
const MOST_GREETINGS: u64 = LONGEST_HOMING.as_secs() / PROMPTLY.as_secs();
const MOST_REFUSED_GREETINGS: u32 = 3;
const MOST_REFUSALS: u32 = 5;
const SECOND_THOUGHT: Duration = Duration::from_millis(300);
/// Added to five quarters of a line's modelled time. With much more, an EM that was held up on
/// its way could hide a whole rewind.
const LINE_SLACK: Duration = Duration::from_secs(5);
/// Winding the paper back takes 4.4 s or more, so it can't hide in a shorter gap between lines.
const LONGEST_GAP: Duration = Duration::from_secs(4);

pub struct Exchange {
    link: Box<dyn Link>,
    path: String,
    pub dialect: Dialect,
    unread: VecDeque<u8>,
    /// When the latest look that found nothing began. Whatever came since was sent later.
    quiet_at: Duration,
    /// The earliest that the last line can have ended, while the next must go beneath it.
    idle_since: Option<Duration>,
}

impl Exchange {
    pub fn new(link: Box<dyn Link>, path: &str, dialect: Dialect) -> Self {
        Self {
            link,
            path: path.to_owned(),
            dialect,
            unread: VecDeque::new(),
            quiet_at: Duration::ZERO,
            idle_since: None,
        }
    }

    /// Sends whoami until the machine is at rest and in step. A new sheet begins here.
    pub fn greet(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        self.idle_since = None;
        let mut refusals = 0;
        for _ in 0..MOST_GREETINGS {
            attendant.check_cancelled()?;
            self.send(&self.dialect.whoami())?;
            match self.answer_within(PROMPTLY)? {
                // An earlier whoami or abort may be answered too, and must not pass for a line's ACK.
                Some(ACK) => return self.link.listen_for(GLANCE).map(drop),
                Some(_) => refusals += 1,
                None => {
                    self.link.send(&FILLER)?;
                    refusals += u32::from(self.link.listen_for(GLANCE)?.contains(&NAK));
                }
            }
            if refusals == MOST_REFUSED_GREETINGS {
                return Err(self.wrong_dialect());
            }
        }
        Err(Fault::unresponsive(format!(
            "The embosser on {} doesn't answer. Check its power and the device URI, or press its reset button.",
            self.path
        )))
    }

    /// Embosses a line, and returns when the paper has been fed.
    ///
    /// `on_accepted` is called once the machine is at work. That is the time for anything that
    /// might block, since any idle moment lets the machine wind the paper back.
    pub fn emboss(
        &mut self,
        cells: &[Cell],
        attendant: &mut dyn Attendant,
        on_accepted: impl Fn(&mut dyn Attendant),
    ) -> Result<(), Fault> {
        let too_wide = || Fault::new(Cause::BadJob, "A line is too wide for the embosser.");
        let frame = self.dialect.print(cells).ok_or_else(too_wide)?;
        let patience = line_time(self.dialect, cells) * 5 / 4 + LINE_SLACK;
        for attempt in 0..MOST_REFUSALS {
            attendant.check_cancelled()?;
            self.check_gap()?;
            self.send(&frame)?;
            let sent = self.link.now();
            let mut answer = self.await_answer(patience.max(LONGEST_HOMING), attendant)?;
            if answer == Some(NAK) {
                // A late NAK may be for an earlier frame. If so, this line's ACK is right behind it.
                answer = self
                    .await_reply(SECOND_THOUGHT, attendant, |reply, _| reply == ACK)?
                    .or(answer);
            }
            match answer {
                Some(NAK) => continue,
                Some(ACK) if self.quiet_at <= sent + LONGEST_HOMING => {
                    self.check_gap()?;
                    on_accepted(attendant);
                    if self.await_reply(patience, attendant, |reply, _| reply == EM)?.is_none() {
                        return Err(unfinished());
                    }
                }
                // The ACK was lost, but the line is done.
                Some(EM) if attempt == 0 => {}
                _ => return Err(unanswered()),
            }
            self.idle_since = Some(self.quiet_at);
            return Ok(());
        }
        Err(Fault::unresponsive(format!(
            "The embosser refused a line {MOST_REFUSALS} times. Check its cable, and the dialect in the device URI."
        )))
    }

    /// Stops the line and homes the machine. The published firmware answers only once it is home,
    /// so the answer isn't needed; the next greeting waits for it.
    pub fn abort(&mut self) -> Result<(), Fault> {
        self.idle_since = None;
        for _ in 0..MOST_REFUSALS {
            self.send(&self.dialect.abort())?;
            if self.answer_within(PROMPTLY)? != Some(NAK) {
                break;
            }
        }
        Ok(())
    }

    /// Waits a moment, and notices if the machine is unplugged.
    pub fn rest(&mut self) -> Result<(), Fault> {
        self.link.listen_for(GLANCE).map(drop)
    }

    /// Sends a frame, after discarding what can't be an answer to it.
    fn send(&mut self, frame: &[u8]) -> Result<(), Fault> {
        self.unread.clear();
        self.quiet_at = self.link.now();
        self.link.receive(Duration::ZERO)?;
        self.link.send(frame)
    }

    fn answer_within(&mut self, timeout: Duration) -> Result<Option<u8>, Fault> {
        self.link.receive_until(&mut Vec::new(), timeout, |received| {
            received.iter().copied().find(|reply| [ACK, NAK].contains(reply))
        })
    }

    /// A line's ACK or NAK, or else its EM. An EM that comes too soon is left over from an abort.
    fn await_answer(
        &mut self,
        patience: Duration,
        attendant: &dyn Attendant,
    ) -> Result<Option<u8>, Fault> {
        self.await_reply(patience, attendant, |reply, silence| {
            [ACK, NAK].contains(&reply) || (reply == EM && silence >= PROMPTLY)
        })
    }

    /// The first byte that `is_awaited`, which also learns how long the wait is known to have run
    /// before that byte came.
    fn await_reply(
        &mut self,
        patience: Duration,
        attendant: &dyn Attendant,
        is_awaited: impl Fn(u8, Duration) -> bool,
    ) -> Result<Option<u8>, Fault> {
        let started = self.link.now();
        let mut looked = started;
        loop {
            while let Some(reply) = self.unread.pop_front() {
                if is_awaited(reply, self.quiet_at.saturating_sub(started)) {
                    return Ok(Some(reply));
                }
            }
            // Judged by when the last look began: on a busy host, the delay may have been ours.
            if looked - started > patience {
                return Ok(None);
            }
            attendant.check_cancelled()?;
            looked = self.link.now();
            self.unread.extend(self.link.receive(GLANCE)?);
            if self.unread.is_empty() {
                self.quiet_at = looked;
            }
        }
    }

    fn check_gap(&self) -> Result<(), Fault> {
        if self.idle_since.is_none_or(|since| self.link.now() - since <= LONGEST_GAP) {
            return Ok(());
        }
        Err(Fault::unresponsive(
            "There was a pause between two lines, so the embosser may have wound the paper back, and would emboss over what is there.",
        ))
    }

    fn wrong_dialect(&self) -> Fault {
        let remedy = match self.dialect {
            Dialect::V1_2 => "If it has the 28-cell firmware, add ?dialect=1.6 to the device URI",
            Dialect::V1_6 => "If it has 16 cells a line, take ?dialect=1.6 off the device URI",
        };
        let (path, dialect) = (&self.path, self.dialect.name());
        Fault::new(
            Cause::Setup,
            format!("The embosser on {path} refuses protocol {dialect}. {remedy}."),
        )
    }
}

fn unanswered() -> Fault {
    Fault::unresponsive(
        "The embosser didn't acknowledge the line, which may or may not be on the sheet. Check its power and its cable.",
    )
}

fn unfinished() -> Fault {
    Fault::new(
        Cause::NotReady("media-jam"),
        "The embosser took the line but never reported it done. Check for a jam, and check its power.",
    )
}
