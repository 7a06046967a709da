//! Answers filters' questions, from a thread so that a slow device doesn't silence the backend.

use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Greeting, Message, command, status};

use super::warnings::Warnings;
use crate::controls::Cancel;

/// How long a question waits for the device before it is told to ask again.
const PATIENCE: Duration = Duration::from_millis(800);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Drain {
    #[default]
    Unasked,
    Asked,
    Done,
}

/// Why no more of the job's files are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    BackendFailed,
    FileRefused,
    /// A filter ended without a word. cupsd takes one that died of SIGKILL for a finished one.
    FilterKilled,
}

#[derive(Default)]
struct State {
    id: Option<DeviceId>,
    drain: Drain,
    halt: Option<Halt>,
    has_met_a_filter: bool,
    /// Whether a filter has begun a file, and not yet said that it has written all of it.
    is_within_a_file: bool,
    documents_begun: u32,
    last_question: Option<Instant>,
}

pub struct SideChannel {
    socket: Option<UnixStream>,
    cancel: Cancel,
    warnings: Arc<Warnings>,
    job_was_waiting: bool,
    state: Mutex<State>,
    changed: Condvar,
}

impl SideChannel {
    pub fn serve(
        socket: Option<UnixStream>,
        cancel: Cancel,
        warnings: Arc<Warnings>,
        job_was_waiting: bool,
    ) -> Arc<Self> {
        let (state, changed) = Default::default();
        let channel = Arc::new(Self { socket, cancel, warnings, job_was_waiting, state, changed });
        let server = Arc::clone(&channel);
        thread::spawn(move || server.answer_all());
        channel
    }

    pub fn announce(&self, id: DeviceId) {
        self.state().id = Some(id);
        self.changed.notify_all();
    }

    /// Whether a filter waits to hear that all it has written is printed.
    pub fn wants_drain(&self) -> bool {
        self.state().drain == Drain::Asked
    }

    pub fn report_drained(&self) {
        self.state().drain = Drain::Done;
        self.changed.notify_all();
    }

    /// Has this file's filter, and those of later files, end without a word of their own.
    pub fn report_failure(&self) {
        self.state().halt.get_or_insert(Halt::BackendFailed);
        self.changed.notify_all();
    }

    /// Notes that the last filter has ended.
    pub fn report_end_of_input(&self, was_empty: bool) {
        let mut state = self.state();
        let never_came = was_empty && self.socket.is_some() && !state.has_met_a_filter;
        if state.is_within_a_file || never_came {
            state.halt.get_or_insert(Halt::FilterKilled);
        }
    }

    /// Whether a filter has asked anything in the last `period`.
    pub fn was_asked_within(&self, period: Duration) -> bool {
        self.state().last_question.is_some_and(|asked| asked.elapsed() < period)
    }

    pub fn halt(&self) -> Option<Halt> {
        self.state().halt
    }

    fn answer_all(&self) -> Option<()> {
        let mut socket = self.socket.as_ref()?;
        loop {
            // cupsd makes the socket non-blocking.
            if poll(&mut [PollFd::new(socket.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE)
                .is_ok()
            {
                let Message { command, data, .. } = Message::decode(&mut socket).ok()?;
                self.state().last_question = Some(Instant::now());
                let (status, data) = self.answer(command, &data);
                socket.write_all(&Message { command, status, data }.encode()).ok()?;
            }
        }
    }

    fn answer(&self, command: u8, data: &[u8]) -> (u8, Vec<u8>) {
        let answer = match command {
            command::GET_BIDI => Some(vec![0]),
            command::GET_STATE | command::GET_CONNECTED => {
                Some(vec![self.state().id.is_some().into()])
            }
            command::GET_DEVICE_ID => {
                let state = self.wait_while(|state| state.id.is_none());
                state.id.as_ref().map(|id| id.to_string().into())
            }
            command::BEGIN_FILE => Some(self.begin_file(data).encode()),
            command::WARN => {
                self.warnings.add(String::from_utf8_lossy(data).lines());
                Some(Vec::new())
            }
            command::REFUSE_FILE => {
                self.state().halt.get_or_insert(Halt::FileRefused);
                Some(Vec::new())
            }
            command::DRAIN_OUTPUT => self.drain().then(Vec::new),
            _ => return (status::NOT_IMPLEMENTED, Vec::new()),
        };
        match answer {
            _ if self.halt().is_some() => (status::IO_ERROR, Vec::new()),
            Some(data) => (status::OK, data),
            None => (status::NO_RESPONSE, Vec::new()),
        }
    }

    fn begin_file(&self, file_type: &[u8]) -> Greeting {
        let mut state = self.state();
        if self.cancel.is_set() {
            // cupsd goes on to the next file even in a job that it is pausing.
            state.halt.get_or_insert(Halt::BackendFailed);
        } else if state.is_within_a_file {
            // What this filter wrote would be taken for the rest of the last one's page.
            state.halt.get_or_insert(Halt::FilterKilled);
        }
        let documents_before = state.documents_begun;
        state.documents_begun += u32::from(file_type != b"job-sheet");
        (state.has_met_a_filter, state.is_within_a_file) = (true, true);
        let backend_process = std::process::id();
        Greeting { backend_process, documents_before, was_waiting: self.job_was_waiting }
    }

    /// Whether all that the filter wrote has been printed.
    fn drain(&self) -> bool {
        let mut state = self.state();
        (state.drain, state.is_within_a_file) = (Drain::Asked, false);
        drop(state);
        self.wait_while(|state| state.drain == Drain::Asked).drain == Drain::Done
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_while(&self, condition: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.changed
            .wait_timeout_while(self.state(), PATIENCE, |state| {
                state.halt.is_none() && condition(state)
            })
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn questions_get_answers() {
        let (mut filter, backend) = UnixStream::pair().unwrap();
        backend.set_nonblocking(true).unwrap();
        let channel = SideChannel::serve(Some(backend), Cancel::default(), Arc::default(), false);
        let mut ask = |command| {
            filter.write_all(&Message::request(command).encode()).unwrap();
            let reply = Message::decode(&mut filter).unwrap();
            (reply.status, reply.data)
        };
        assert_eq!(ask(command::GET_CONNECTED), (status::OK, vec![0]));
        channel.announce(DeviceId::new("IBM", "W"));
        assert_eq!(ask(command::GET_STATE), (status::OK, vec![1]));
        assert_eq!(ask(command::GET_DEVICE_ID), (status::OK, b"MFG:IBM;MDL:W;".to_vec()));
        assert_eq!(ask(command::DRAIN_OUTPUT).0, status::NO_RESPONSE);
        assert!(channel.wants_drain());
        assert_eq!(ask(6).0, status::NOT_IMPLEMENTED);

        assert_eq!(ask(command::BEGIN_FILE).0, status::OK);
        assert_eq!(ask(command::BEGIN_FILE).0, status::IO_ERROR);
        assert_eq!(channel.halt(), Some(Halt::FilterKilled));
    }
}
