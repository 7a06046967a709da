//! The conversation with the machine: one line, then its reply, and never a byte more.

use std::time::Duration;

use platen_protocol::plotter::{Area, Dialect, Gearing, Line, Position, Reply, Version};
use platen_protocol::units::Mm;

use crate::link::GLANCE;
use crate::{Attendant, Cause, Fault, Link};

/// How long each start line is waited for, in milliseconds. Opening the port resets most boards.
/// A line that arrived just as the boot loader ended would be cut in two, so the second goes after
/// the usual ones end, and the last after the 5 s that the published machine's own host waits.
/// A sixth would overflow the buffer of a board that didn't reset and is still busy.
const START_WAITS: [u64; 5] = [1750, 600, 1150, 1700, 1800];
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

pub struct Exchange {
    link: Box<dyn Link>,
    dialect: Dialect,
    pub area: Area,
    gearing: Gearing,
    version: Version,
    received: Vec<u8>,
    pending: Option<Pending>,
    /// `None` when only homing can tell.
    position: Option<Position>,
    /// Whether the pen has been moved since it was last at home.
    is_out: bool,
    /// The last line, if it was carried out.
    last: Option<Line>,
}

impl Exchange {
    pub fn new(link: Box<dyn Link>, dialect: Dialect, area: Area, gearing: Gearing) -> Self {
        Self {
            link,
            dialect,
            area,
            gearing,
            version: Version::SPEC,
            received: Vec::new(),
            pending: None,
            position: None,
            is_out: false,
            last: None,
        }
    }

    /// Waits until the board has booted and takes a start line. Moves nothing.
    pub fn start(&mut self, path: &str, attendant: &dyn Attendant) -> Result<(), Fault> {
        let mut reply = self.offer(Version::SPEC, attendant)?;
        if let Some(Reply::Refused { .. }) = reply {
            self.version = Version::BRANCH;
            reply = self.offer(self.version, attendant)?;
        }
        match reply {
            Some(Reply::Done) => Ok(()),
            Some(Reply::Refused { text, .. }) => {
                let message = format!(
                    "The plotter on {path} won't start: \"{text}\". It needs firmware for Open Plot {}.",
                    Version::SPEC
                );
                Err(Fault::new(Cause::Setup, message))
            }
            None => Err(Fault::unresponsive(format!(
                "No Open Plot machine answers on {path}. Unplug it and plug it in again; if this port has some other device, correct the device URI."
            ))),
        }
    }

    fn offer(
        &mut self,
        version: Version,
        attendant: &dyn Attendant,
    ) -> Result<Option<Reply>, Fault> {
        for wait in START_WAITS {
            self.send(Line::Start(version), Duration::from_millis(wait))?;
            if let Some(reply) = self.reply(|| attendant.check_cancelled())? {
                // That may have answered an earlier line. If so, the other replies follow it.
                let give_up = self.link.now() + REPLY_TIMEOUT;
                while !self.link.listen_for(SETTLE)?.is_empty() && self.link.now() < give_up {}
                return Ok(Some(reply));
            }
        }
        Ok(None)
    }

    /// Whether `line` would neither move a motor nor raise or lower the pen.
    pub fn would_do_nothing(&self, line: Line) -> bool {
        let (Some(Line::Mark(from)), Line::Mark(to)) = (self.last, line) else { return false };
        self.dialect.is_one_place(self.command_for(from), self.command_for(to))
    }

    fn command_for(&self, place: Position) -> Position {
        let has_open_bounds = self.dialect == Dialect::Ruth;
        self.gearing.command_for(if has_open_bounds {
            self.area.off_the_edge(place)
        } else {
            place
        })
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
        (self.is_out, self.last) = (line != Line::Home, Some(line));
        Ok(())
    }

    /// After a line that got no reply, sends the pen home. False if that gets none either.
    ///
    /// `from` is where that line began.
    pub fn regain(&mut self, from: Position, attendant: &dyn Attendant) -> Result<bool, Fault> {
        let Some(Pending { target, .. }) = self.pending else { return Ok(false) };
        let home_from = |at: Position| travel_timeout(at.distance_to(Position::HOME));
        let timeout = home_from(from).max(home_from(target.unwrap_or(from)));
        self.send(Line::Home, timeout)?;
        // Whether or not it is obeyed, a second line on top of this one could hang the firmware.
        self.is_out = false;
        let give_up = self.link.now() + timeout;
        if self.reply(|| attendant.check_cancelled())?.is_none() {
            return Ok(false);
        }
        // That may have been the late reply to the lost line. If so, home's own is still to come.
        self.received.clear();
        self.pending = Some(Pending { deadline: give_up, target: Some(Position::HOME) });
        self.reply(|| attendant.check_cancelled())?;
        (self.pending, self.position) = (None, None);
        // A board that was reset has forgotten that it was started.
        self.run(Line::Start(self.version), attendant).map(|()| true)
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
        let mut is_stalled = false;
        if let Some(Pending { deadline, target }) = self.pending {
            // A move can't be stopped, and a line sent on top of an unread one hangs the firmware.
            let was_cancelled = self.link.now() < deadline;
            self.pending = Some(Pending { deadline: deadline.min(give_up - SETTLE), target });
            is_stalled = self.reply(|| Ok(()))?.is_none() && was_cancelled;
            self.position = target;
        }
        // A stalled machine may yet obey, but whoever cancelled has waited enough.
        let left = if is_stalled { SETTLE } else { give_up.saturating_sub(self.link.now()) };
        let timeout = self.timeout(Line::Home).min(left);
        self.send(Line::Home, timeout)?;
        let reply = self.reply(|| Ok(()))?;
        self.judge(reply, timeout)
    }

    fn timeout(&self, line: Line) -> Duration {
        let from = self.position.unwrap_or(self.area.far_corner());
        let distance = from.distance_to(line.target().unwrap_or(from));
        travel_timeout(distance)
    }

    fn send(&mut self, line: Line, timeout: Duration) -> Result<(), Fault> {
        let sent = match line {
            Line::Move(to) => Line::Move(self.command_for(to)),
            Line::Mark(to) => Line::Mark(self.command_for(to)),
            _ => line,
        };
        // Nothing that came before a line can be its reply.
        self.link.receive(Duration::ZERO)?;
        self.received.clear();
        self.pending = Some(Pending { deadline: self.link.now() + timeout, target: line.target() });
        (self.position, self.last) = (None, None);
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

fn travel_timeout(distance: Mm) -> Duration {
    REPLY_TIMEOUT + Duration::from_secs_f64(distance.0 / SLOWEST_MM_PER_SECOND)
}
