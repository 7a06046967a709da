//! Where a backend's job comes from: a file, or a filter's pipe.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};

use super::side_channel::{Halt, SideChannel};
use crate::controls::Cancel;
use crate::job::Source;
use crate::link::GLANCE;
use crate::{Cause, Fault};

/// cupsd starts a job's next filter at once, and a filter speaks as soon as it has started.
const LONGEST_SILENCE: Duration = Duration::from_secs(4);
/// Well within the 30 s after which cupsd kills a cancelled job's backend.
const LONGEST_WAIT_AFTER_CANCEL: Duration = Duration::from_secs(12);

/// `None` when there is nothing to read: the filter has failed and said why.
pub fn source<'a>(
    file: Option<&(PathBuf, u32)>,
    cancel: &'a Cancel,
    side_channel: &'a SideChannel,
) -> Result<Option<Source<'a>>, Fault> {
    let unreadable = |error| Fault::new(Cause::BadJob, format!("Cannot read the job: {error}."));
    if let Some((path, copies)) = file {
        let file = File::open(path).map_err(unreadable)?;
        let is_empty = file.metadata().map_err(unreadable)?.len() == 0;
        return Ok((!is_empty).then_some(Source::File { file, copies: *copies }));
    }
    let mut pipe = BufReader::new(FilterPipe::open(cancel, side_channel).map_err(unreadable)?);
    let is_empty = pipe.fill_buf().map_err(unreadable)?.is_empty();
    Ok((!is_empty).then(|| Source::Pipe(Box::new(pipe))))
}

/// Reads what is left of a failed job. cupsd aborts a job of several files, whatever the exit code,
/// if its backend fails before the last file's filter has started.
pub fn discard(cancel: &Cancel, side_channel: &SideChannel) {
    let _ = FilterPipe::open(cancel, side_channel)
        .and_then(|mut pipe| io::copy(&mut pipe, &mut io::sink()));
}

/// Whether cupsd has left the job's pipe open with no filter behind it. It does so when a job is
/// cancelled before its last file. When it only pauses one, it runs the remaining filters.
pub fn is_abandoned(side_channel: &SideChannel) -> bool {
    let (started, stdin) = (Instant::now(), io::stdin());
    while started.elapsed() < LONGEST_WAIT_AFTER_CANCEL {
        let mut pipe = [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)];
        if ppoll(&mut pipe, Some(GLANCE.into()), None) == Ok(1) {
            if !matches!(nix::unistd::read(&stdin, &mut [0; 1 << 16]), Ok(1..)) {
                return false;
            }
        } else if started.elapsed() > LONGEST_SILENCE
            && !side_channel.was_asked_within(LONGEST_SILENCE)
        {
            return true;
        }
    }
    false
}

/// Standard input that ends on a cancel, even if the filter holds it open.
struct FilterPipe<'a> {
    input: File,
    cancel: &'a Cancel,
    side_channel: &'a SideChannel,
    is_empty: bool,
}

impl<'a> FilterPipe<'a> {
    fn open(cancel: &'a Cancel, side_channel: &'a SideChannel) -> io::Result<Self> {
        let input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
        Ok(Self { input, cancel, side_channel, is_empty: true })
    }

    fn read_ready(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        if length > 0 {
            self.is_empty = false;
            return Ok(length);
        }
        self.side_channel.report_end_of_input(self.is_empty);
        match self.side_channel.halt() {
            Some(Halt::FilterKilled) => {
                Err(io::Error::other("its filter was killed, perhaps for lack of memory"))
            }
            _ => Ok(0),
        }
    }
}

impl Read for FilterPipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.cancel.is_set() {
            let wants_drain = self.side_channel.wants_drain();
            let timeout = if wants_drain { Duration::ZERO } else { GLANCE };
            match ppoll(
                &mut [PollFd::new(self.input.as_fd(), PollFlags::POLLIN)],
                Some(timeout.into()),
                None,
            ) {
                // The job loop reads only when it has printed all that it has.
                Ok(0) if wants_drain => self.side_channel.report_drained(),
                Ok(0) | Err(Errno::EINTR) => {}
                _ => return self.read_ready(buffer),
            }
        }
        Ok(0)
    }
}
