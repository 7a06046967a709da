//! Listens to the board until it is unplugged, and gives way whenever a job wants the port.
//!
//! It waits only in `poll`, and with no timeout unless something is amiss.

use std::convert::Infallible;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::{Duration, Instant};
use std::{fs, io};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};
use platen_backend::link::{Serial, port};
use platen_backend::wheelwriter::exchange::Board;
use platen_backend::wheelwriter::port_sharing::{Answer, Offer, Request, Turn};
use platen_backend::wheelwriter::{KIND, dialect, startup};
use platen_backend::{Cause, DeviceUri, Fault};
use platen_protocol::wheelwriter::monitor::{Monitor, Report};
use platen_protocol::wheelwriter::{FAMILY, console};

use crate::operator::Operator;
use crate::{Audience, Tell};

/// Nothing says when a program that doesn't take turns has closed the port.
const BUSY_PAUSE: Duration = Duration::from_millis(500);
const LEAVING_TIMEOUT: Duration = Duration::from_millis(500);

/// Refuses a URI that can't be listened to.
pub fn check(uri: &DeviceUri) -> Result<(), Fault> {
    if uri.family != FAMILY {
        let message =
            format!("A {} has no keyboard. Give a URI that begins platen://{FAMILY}/.", uri.family);
        return Err(Fault::new(Cause::Setup, message));
    }
    uri.check_parameters(KIND.parameters)?;
    dialect(uri)?;
    fs::metadata(&uri.path).map(drop).map_err(|error| port::open_fault(&uri.path, &error))
}

/// Returns `Ok` when the board is unplugged or a signal says to stop.
pub fn listen(uri: &DeviceUri, audience: &mut dyn Audience, tell: Tell) -> Result<(), Fault> {
    check(uri)?;
    let Err(fault) = serve(uri, audience, tell);
    match fault.cause {
        Cause::Cancelled => {}
        Cause::Absent => tell(&format!("The board on {} was unplugged.", uri.path)),
        _ => return Err(fault),
    }
    Ok(())
}

fn serve(uri: &DeviceUri, audience: &mut dyn Audience, tell: Tell) -> Result<Infallible, Fault> {
    let mut operator = Operator::new(tell).map_err(system_fault)?;
    // The service gives way to a listener run by hand, as it does to a job.
    let _turn = Turn::take(&uri.path, &mut operator)?;
    let offer = Offer::make(&uri.path)
        .inspect_err(|error| tell(&format!("Jobs can't print until this ends: {error}.")))
        .ok();
    let mut listener = Listener { uri, audience, operator, offer, has_met_the_board: false };
    loop {
        if let Some(request) = listener.hold_port()? {
            listener.lend_port(request)?;
        }
    }
}

struct Listener<'a> {
    uri: &'a DeviceUri,
    audience: &'a mut dyn Audience,
    operator: Operator,
    offer: Option<Offer>,
    has_met_the_board: bool,
}

/// The board in read mode.
struct Reading {
    board: Board,
    port: OwnedFd,
    monitor: Monitor,
}

enum Woken {
    ByHangUp,
    Asked(Request),
    Otherwise,
}

impl Listener<'_> {
    /// Returns with the port closed: for whoever asked for it, or to open it afresh.
    fn hold_port(&mut self) -> Result<Option<Request>, Fault> {
        let path = &self.uri.path;
        let serial = match Serial::open(path, console::BAUD) {
            Err(fault) if fault.cause == Cause::Busy => {
                return self.sit_out(&fault, None, Some(BUSY_PAUSE));
            }
            other => other?,
        };
        let port = serial.as_fd().try_clone_to_owned().map_err(system_fault)?;
        let board =
            Board::at_prompt_now(Box::new(serial), path, dialect(self.uri)?, &self.operator)
                .and_then(|mut board| board.enter_read().map(|()| board));
        let board = match board {
            // A board speaks when it has started, and one that is stuck in mid-line at the next key.
            Err(fault) if self.may_pass(&fault) => {
                let patience = startup::is_starting(&fault).then(|| startup::time_left(path));
                return self.sit_out(&fault, Some(port.as_fd()), patience);
            }
            other => other?,
        };
        self.has_met_the_board = true;
        self.operator.mention(&format!("Listening to the typewriter on {path}."));
        self.audience.miss_some();
        let mut reading = Reading { board, port, monitor: Monitor::default() };
        self.read_until_asked(&mut reading).inspect_err(|_| {
            let board = &mut reading.board;
            let _ = board.begin_leaving_read().and_then(|()| board.overhear(LEAVING_TIMEOUT));
        })
    }

    fn may_pass(&self, fault: &Fault) -> bool {
        matches!(fault.cause, Cause::NotReady(_))
            || (fault.cause == Cause::Setup && self.has_met_the_board)
    }

    fn sit_out(
        &mut self,
        fault: &Fault,
        port: Option<BorrowedFd>,
        timeout: Option<Duration>,
    ) -> Result<Option<Request>, Fault> {
        self.operator.mention(&fault.message);
        match self.wait(port, None, timeout)? {
            Woken::Asked(request) => Ok(Some(request)),
            _ => Ok(None),
        }
    }

    fn read_until_asked(&mut self, reading: &mut Reading) -> Result<Option<Request>, Fault> {
        while !self.pass_on(reading)? {
            if let Woken::Asked(request) = self.wait(Some(reading.port.as_fd()), None, None)?
                && self.leave_read(reading, &request)?
            {
                return Ok(Some(request));
            }
        }
        Ok(None)
    }

    /// Passes on what has arrived, and says whether the board is back at its prompt.
    fn pass_on(&mut self, reading: &mut Reading) -> Result<bool, Fault> {
        for report in reading.monitor.push(&reading.board.overhear(Duration::ZERO)?) {
            match report {
                Report::Heard(heard) => self.audience.hear(&heard)?,
                Report::Prompt => return Ok(true),
            }
        }
        Ok(false)
    }

    /// False if the caller gave up while the board was waiting for a key.
    fn leave_read(&mut self, reading: &mut Reading, request: &Request) -> Result<bool, Fault> {
        reading.board.begin_leaving_read()?;
        let mut deadline = Some(Instant::now() + LEAVING_TIMEOUT);
        while !self.pass_on(reading)? {
            if deadline.take_if(|deadline| *deadline <= Instant::now()).is_some() {
                if !reading.monitor.is_in_mid_line() {
                    // The job will find out what is wrong with the board, and say so.
                    break;
                }
                request.answer(Answer::KeyNeeded);
            }
            let timeout =
                deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            match self.wait(Some(reading.port.as_fd()), Some(request), timeout)? {
                Woken::ByHangUp => return Ok(false),
                Woken::Asked(other) => other.answer(Answer::Taken),
                Woken::Otherwise => {}
            }
        }
        Ok(true)
    }

    fn lend_port(&mut self, request: Request) -> Result<(), Fault> {
        self.operator.mention("Giving way: another program wants the port.");
        request.answer(Answer::Yours);
        loop {
            match self.wait(None, Some(&request), None)? {
                Woken::ByHangUp => return Ok(()),
                Woken::Asked(other) => other.answer(Answer::Taken),
                Woken::Otherwise => {}
            }
        }
    }

    /// A hang-up is seen before a new request, so that a job which follows another isn't refused.
    fn wait(
        &self,
        port: Option<BorrowedFd>,
        request: Option<&Request>,
        timeout: Option<Duration>,
    ) -> Result<Woken, Fault> {
        let (request, offer) = (request.map(AsFd::as_fd), self.offer.as_ref());
        let watched = [Some(self.operator.signals.as_fd()), request, port, offer.map(AsFd::as_fd)];
        match readable(watched, timeout).map_err(system_fault)? {
            [true, ..] => Err(Fault::cancelled()),
            [_, true, ..] => Ok(Woken::ByHangUp),
            [.., true] => Ok(offer.and_then(Offer::accept).map_or(Woken::Otherwise, Woken::Asked)),
            _ => Ok(Woken::Otherwise),
        }
    }
}

fn readable<const N: usize>(
    watched: [Option<BorrowedFd>; N],
    timeout: Option<Duration>,
) -> io::Result<[bool; N]> {
    let mut polled: Vec<PollFd> =
        watched.iter().flatten().map(|&fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
    while let Err(error) = ppoll(&mut polled, timeout.map(Into::into), None) {
        if error != Errno::EINTR {
            return Err(error.into());
        }
    }
    let mut results = polled.iter().map(|fd| fd.any() != Some(false));
    Ok(watched.map(|fd| fd.is_some() && results.next() == Some(true)))
}

fn system_fault(error: io::Error) -> Fault {
    Fault::new(Cause::Setup, format!("Cannot listen to the typewriter: {error}."))
}
