//! The exchanges with the embosser, which numbers none of its replies and may wind the paper back
//! whenever it is between two lines.

use std::time::Duration;

use platen_protocol::braille::frame::{ACK, EM, FILLER, NAK};
use platen_protocol::braille::machine::line_time;
use platen_protocol::braille::{Cell, Dialect};

use super::replies::Replies;
use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault, Link};

/// An idle machine answers at once, and no line, even a blank one, is done this soon.
const PROMPTLY: Duration = Duration::from_secs(1);
/// A machine that is homing answers when it is home, which takes 15 s from the farthest place.
const MOST_GREETINGS: u32 = 18;
const MOST_REFUSED_GREETINGS: u32 = 3;
const MOST_TRIES: u32 = 5;
const SECOND_THOUGHT: Duration = Duration::from_millis(300);
/// Added to five quarters of a line's modelled time, before it counts as jammed.
const LINE_SLACK: Duration = Duration::from_secs(5);
/// Winding the paper back takes 2.6 s or more. So it can't hide in a shorter gap between lines,
/// and an abort that is sent after this long still replaces the line that waits for it.
const LONGEST_GAP: Duration = Duration::from_millis(2300);
const IF_SLOW: &str =
    "If this embosser is slower than the published one, add speed=50 to the device URI.";

pub struct Exchange {
    replies: Replies,
    path: String,
    pub dialect: Dialect,
    /// In percent of the published machine's.
    speed: u32,
    /// The earliest that a rewind can have begun.
    idle_since: Duration,
    is_next_line_sent: bool,
}

impl Exchange {
    pub fn new(link: Box<dyn Link>, path: &str, dialect: Dialect, speed: u32) -> Self {
        Self {
            replies: Replies::new(link),
            path: path.to_owned(),
            dialect,
            speed,
            idle_since: Duration::ZERO,
            is_next_line_sent: false,
        }
    }

    pub fn now(&self) -> Duration {
        self.replies.link.now()
    }

    pub fn line_time(&self, cells: &[Cell]) -> Duration {
        line_time(self.dialect, cells) * 100 / self.speed
    }

    /// Sends whoami until the machine is at rest and in step. A sheet's first line may follow.
    ///
    /// It takes two answers in a row, since the first may be to an earlier whoami or abort.
    pub fn greet(&mut self, attendant: &dyn Attendant) -> Result<(), Fault> {
        let (mut refusals, mut was_answered, mut heard) = (0, false, Vec::new());
        self.replies.discard()?;
        for _ in 0..MOST_GREETINGS {
            attendant.check_cancelled()?;
            let (link, earlier) = (&mut self.replies.link, heard.len());
            self.idle_since = link.now();
            link.send(&self.dialect.whoami())?;
            let answer =
                link.receive_until(&mut heard, PROMPTLY, |it| answer_in(&it[earlier..]))?;
            let is_answered = answer == Some(ACK) && link.now() - self.idle_since <= PROMPTLY;
            if is_answered && was_answered {
                return Ok(());
            }
            was_answered = is_answered;
            if answer.is_none() {
                link.send(&FILLER)?;
            }
            heard.extend(link.listen_for(GLANCE)?);
            refusals += u32::from(heard[earlier..].contains(&NAK));
            if refusals == MOST_REFUSED_GREETINGS && !heard.contains(&ACK) {
                return Err(self.wrong_dialect());
            }
            // Our whoami has cut a killed job's line short, and left the head in the middle of it.
            if is_answered && heard.first() == Some(&EM) {
                self.begin_blank_line()?;
                self.abort()?;
                (was_answered, heard) = (false, vec![ACK]);
            }
        }
        Err(Fault::unresponsive(format!(
            "The embosser on {} doesn't answer. Check its power and the device URI, or press its reset button.",
            self.path
        )))
    }

    /// Embosses a line, and returns when the paper has been fed. `next` is the next call's line.
    ///
    /// `on_accepted` is called once the machine is at work. That is the time for anything that
    /// might block, since any idle moment lets the machine wind the paper back.
    pub fn emboss(
        &mut self,
        cells: &[Cell],
        next: Option<&[Cell]>,
        attendant: &mut dyn Attendant,
        on_accepted: impl FnOnce(&mut dyn Attendant),
    ) -> Result<(), Fault> {
        let time = self.line_time(cells);
        let due = self.begin_line(cells, attendant)? + time;
        let mut deadline = due + time / 4 + LINE_SLACK;
        // With a line in its second buffer, the 1.6 firmware is hardly idle at all.
        if let Some(next) = next.filter(|_| self.dialect == Dialect::V1_6)
            && !self.replies.look(Duration::ZERO)?
            && self.now() < due
        {
            let frame = self.frame(next)?;
            self.replies.link.send(&frame)?;
            (self.is_next_line_sent, deadline) = (true, due + LONGEST_GAP);
        }
        on_accepted(attendant);
        if self.replies.next(&[EM, ACK, NAK], deadline, attendant)? != Some(EM) {
            let message = format!(
                "The embosser took the line but never reported it done. Check for a jam, and check its power. {IF_SLOW}"
            );
            return Err(Fault::new(Cause::NotReady("media-jam"), message));
        }
        // An EM that comes later than it should may have been held up on its way.
        self.idle_since = self.replies.quiet_at.min(due);
        Ok(())
    }

    /// Has the machine take a line, and returns when it began on it.
    fn begin_line(&mut self, cells: &[Cell], attendant: &dyn Attendant) -> Result<Duration, Fault> {
        let (frame, deadline) = (self.frame(cells)?, self.idle_since + LONGEST_GAP);
        for _ in 0..MOST_TRIES {
            if !std::mem::take(&mut self.is_next_line_sent) {
                attendant.check_cancelled()?;
                self.check_gap()?;
                self.replies.ask(&frame)?;
            }
            let began = self.replies.quiet_at;
            let mut answer = self.replies.next(&[ACK, NAK], deadline, attendant)?;
            if answer == Some(NAK) {
                // A late NAK may be for an earlier frame. If so, this line's ACK is right behind it.
                let soon = self.now() + SECOND_THOUGHT;
                answer = self.replies.next(&[ACK], soon, attendant)?.or(answer);
            }
            match answer {
                Some(NAK) => {}
                Some(_) => return self.check_gap().map(|()| began),
                None => {
                    return Err(Fault::unresponsive(
                        "The embosser didn't acknowledge the line, so it may have wound the paper back. If it didn't, check its power and its cable.",
                    ));
                }
            }
        }
        Err(Fault::unresponsive(format!(
            "The embosser refused a line {MOST_TRIES} times. Check its cable, and the dialect in the device URI."
        )))
    }

    /// Stops the line, drops any that waits, and homes the machine.
    ///
    /// An abort on the last bit of a byte ends the line and leaves the head where it is. One at the
    /// start of a blank line is far from any such bit.
    pub fn abort(&mut self) -> Result<(), Fault> {
        self.is_next_line_sent = false;
        for _ in 0..MOST_TRIES {
            if !self.abort_fails_to_home()? {
                return Ok(());
            }
            self.begin_blank_line()?;
        }
        Err(Fault::unresponsive("The embosser doesn't home. Press its reset button."))
    }

    /// A machine that homes answers only once it is home, and the next greeting waits for that.
    /// One that doesn't reports its line done, and then answers the abort with ACK and EM.
    fn abort_fails_to_home(&mut self) -> Result<bool, Fault> {
        let mut heard = Vec::new();
        self.replies.discard()?;
        for _ in 0..MOST_TRIES {
            let (link, earlier) = (&mut self.replies.link, heard.len());
            link.send(&self.dialect.abort())?;
            link.receive_until(&mut heard, PROMPTLY, |heard| {
                matches!(heard[earlier..], [.., ACK, EM] | [.., NAK]).then_some(())
            })?;
            if !heard[earlier..].ends_with(&[NAK]) {
                break;
            }
        }
        Ok(heard.strip_suffix(&[ACK, EM]).is_some_and(|before| before.contains(&EM)))
    }

    fn begin_blank_line(&mut self) -> Result<(), Fault> {
        for _ in 0..MOST_TRIES {
            let frame = self.frame(&[])?;
            self.replies.ask(&frame)?;
            if self.replies.link.receive_until(&mut Vec::new(), PROMPTLY, answer_in)? != Some(NAK) {
                break;
            }
        }
        Ok(())
    }

    /// Waits a moment, and notices if the machine is unplugged.
    pub fn rest(&mut self) -> Result<(), Fault> {
        self.replies.link.listen_for(GLANCE).map(drop)
    }

    fn frame(&self, cells: &[Cell]) -> Result<Vec<u8>, Fault> {
        let too_wide = || Fault::new(Cause::BadJob, "A line is too wide for the embosser.");
        self.dialect.print(cells).ok_or_else(too_wide)
    }

    fn check_gap(&self) -> Result<(), Fault> {
        if self.now() <= self.idle_since + LONGEST_GAP {
            return Ok(());
        }
        Err(Fault::unresponsive(format!(
            "There was a pause between two lines, so the embosser may have wound the paper back, and would emboss over what is there. {IF_SLOW}"
        )))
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

fn answer_in(replies: &[u8]) -> Option<u8> {
    replies.iter().copied().find(|reply| [ACK, NAK].contains(reply))
}
