//! The conversation with the machine: one line, then its reply, and never a byte more.

use std::time::Duration;

use platen_protocol::plotter::{Area, Dialect, Line, Position, Reply, Version};

use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault, Link};

/// Opening the port resets most boards. A start line that arrived just as the boot loader ended
/// would be cut in two, which hangs the firmware, so the second is sent after the usual ones end.
const BOOT_LOADER: Duration = Duration::from_millis(1750);
/// Three of the firmware's looks at its port.
const START_INTERVAL: Duration = Duration::from_millis(600);
/// The published machine's own host waits 5 s.
const LONGEST_BOOT: Duration = Duration::from_secs(7);
/// More than one of the firmware's looks at its port.
const SETTLE: Duration = Duration::from_millis(300);
const REPLY_TIMEOUT: Duration = Duration::from_secs(3);
/// About a quarter of the published machine's speed.
const SLOWEST_MM_PER_SECOND: f64 = 5.0;
/// cupsd kills a backend 30 s after it cancels the job.
const LONGEST_PARKING: Duration = Duration::from_secs(25);
/// A device that prints more than this for one line is not replying to it.
const MOST_RECEIVED: usize = 16 << 10;

const RESTART: &str = "Check for a jam, then unplug the plotter and plug it in again";

/// A line whose reply has not come.
#[derive(Clone, Copy)]
struct Pending {
    deadline: Duration,
    target: Option<Position>,
}

pub struct Machine {
    link: Box<dyn Link>,
    dialect: Dialect,
    pub area: Area,
    received: Vec<u8>,
    pending: Option<Pending>,
    /// `None` when only homing can tell.
    position: Option<Position>,
    /// Whether the pen has been moved since it was last at home.
    is_out: bool,
}

impl Machine {
    pub fn new(link: Box<dyn Link>, dialect: Dialect, area: Area) -> Self {
        let received = Vec::new();
        Self { link, dialect, area, received, pending: None, position: None, is_out: false }
    }

    /// Offers the start line until the board has booted and takes it. Moves nothing.
    pub fn start(&mut self, path: &str, attendant: &dyn Attendant) -> Result<(), Fault> {
        let (mut version, mut patience) = (Version::SPEC, BOOT_LOADER);
        let give_up = self.link.now() + LONGEST_BOOT;
        while self.link.now() < give_up {
            self.send(Line::Start(version), patience)?;
            patience = START_INTERVAL;
            let Some(reply) = self.reply(|| attendant.check_cancelled())? else { continue };
            // That may have answered an earlier line. If so, this one's reply is about to follow.
            self.link.listen_for(SETTLE)?;
            match reply {
                Reply::Done => return Ok(()),
                Reply::Refused { .. } if version == Version::SPEC => version = Version::BRANCH,
                Reply::Refused { text, .. } => {
                    let message = format!(
                        "The plotter on {path} won't start: \"{text}\". It needs firmware for Open Plot {}.",
                        Version::SPEC
                    );
                    return Err(Fault::new(Cause::Setup, message));
                }
            }
        }
        Err(Fault::unresponsive(format!(
            "No Open Plot machine answers on {path}. Unplug it and plug it in again; if this port has some other device, correct the device URI."
        )))
    }

    /// Has the machine carry out `line`, once.
    pub fn run(&mut self, line: Line, attendant: &dyn Attendant) -> Result<(), Fault> {
        attendant.check_cancelled()?;
        if line == Line::Home && self.position.is_some() && !self.is_out {
            return Ok(());
        }
        let timeout = self.timeout(line);
        self.is_out = true;
        self.send(line, timeout)?;
        let reply = self.reply(|| attendant.check_cancelled())?;
        self.judge(reply, timeout)?;
        self.is_out = line != Line::Home;
        Ok(())
    }

    /// Lets a moment pass, and notices if the machine is unplugged.
    pub fn idle(&mut self) -> Result<(), Fault> {
        // Whoever changes a pen or a sheet may push the carriage.
        self.position = None;
        self.link.listen_for(GLANCE).map(drop)
    }

    /// Lifts the pen and sends it home, however the job ended.
    pub fn park(&mut self) -> Result<(), Fault> {
        if !std::mem::take(&mut self.is_out) {
            return Ok(());
        }
        let give_up = self.link.now() + LONGEST_PARKING;
        // A move can't be stopped, and a line sent on top of an unread one hangs the firmware.
        if let Some(pending) = &mut self.pending {
            pending.deadline = pending.deadline.min(give_up - SETTLE);
        }
        let is_in_step = self.pending.is_none() || self.reply(|| Ok(()))?.is_some();
        // A machine that has gone quiet may yet obey, but isn't waited for a second time.
        let left = if is_in_step { give_up.saturating_sub(self.link.now()) } else { SETTLE };
        let timeout = self.timeout(Line::Home).min(left);
        self.send(Line::Home, timeout)?;
        let reply = self.reply(|| Ok(()))?;
        self.judge(reply, timeout)
    }

    fn timeout(&self, line: Line) -> Duration {
        let from = self.position.unwrap_or(self.area.far_corner());
        let distance = from.distance_to(line.target().unwrap_or(from));
        REPLY_TIMEOUT + Duration::from_secs_f64(distance.0 / SLOWEST_MM_PER_SECOND)
    }

    fn send(&mut self, line: Line, timeout: Duration) -> Result<(), Fault> {
        let sent = match (self.dialect, line) {
            (Dialect::Ruth, Line::Move(to)) => Line::Move(self.area.off_the_edge(to)),
            (Dialect::Ruth, Line::Mark(to)) => Line::Mark(self.area.off_the_edge(to)),
            _ => line,
        };
        // Nothing that came before a line can be its reply.
        self.link.receive(Duration::ZERO)?;
        self.received.clear();
        self.pending = Some(Pending { deadline: self.link.now() + timeout, target: line.target() });
        self.position = None;
        self.link.send(&sent.encode(self.dialect))
    }

    /// The pending line's reply, or `None` at its deadline. An error from `check` ends the wait.
    fn reply(&mut self, check: impl Fn() -> Result<(), Fault>) -> Result<Option<Reply>, Fault> {
        let Some(Pending { deadline, target }) = self.pending else { return Ok(None) };
        loop {
            let left = deadline.saturating_sub(self.link.now());
            match self.link.receive_until(&mut self.received, left.min(GLANCE), Reply::find)? {
                Some(Reply::Done) => {
                    (self.pending, self.position) = (None, target);
                    return Ok(Some(Reply::Done));
                }
                Some(Reply::Refused { .. }) => {
                    self.pending = None;
                    return self.whole_refusal();
                }
                None if left.is_zero() => return Ok(None),
                None => check()?,
            }
            self.received.drain(..self.received.len().saturating_sub(MOST_RECEIVED));
        }
    }

    fn whole_refusal(&mut self) -> Result<Option<Reply>, Fault> {
        let closed = |bytes: &[u8]| {
            matches!(Reply::find(bytes), Some(Reply::Refused { is_closed: true, .. })).then_some(())
        };
        self.link.receive_until(&mut self.received, SETTLE, closed)?;
        Ok(Reply::find(&self.received))
    }

    fn judge(&self, reply: Option<Reply>, timeout: Duration) -> Result<(), Fault> {
        match reply {
            Some(Reply::Done) => Ok(()),
            Some(Reply::Refused { text, is_closed }) => {
                let remedy = if self.dialect == Dialect::Spec && !is_closed {
                    "It answers like the published firmware, so put ?dialect=ruth in the device URI"
                } else {
                    "Check the dialect and the area in the device URI"
                };
                let message = format!("The plotter refused a line: \"{text}\". {remedy}.");
                Err(Fault::new(Cause::Setup, message))
            }
            None => Err(Fault::unresponsive(format!(
                "The plotter didn't answer within {} s, and its pen may be down. {RESTART}.",
                timeout.as_secs()
            ))),
        }
    }
}
