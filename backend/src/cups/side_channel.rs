//! Answers filters' questions, from a thread so that a slow device doesn't silence the backend.

use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Message, command, status};

/// How long a question waits for the device before it is told to ask again.
const PATIENCE: Duration = Duration::from_millis(800);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Drain {
    #[default]
    Unasked,
    Asked,
    Done,
}

#[derive(Default)]
struct State {
    id: Option<DeviceId>,
    drain: Drain,
}

#[derive(Default)]
pub struct SideChannel {
    socket: Option<UnixStream>,
    state: Mutex<State>,
    changed: Condvar,
}

impl SideChannel {
    pub fn serve(socket: Option<UnixStream>) -> Arc<Self> {
        let channel = Arc::new(Self { socket, ..Self::default() });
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

    /// Lets a waiting filter tell an orderly failure, which has been reported, from a kill.
    pub fn report_failure(&self) {
        self.send(command::DRAIN_OUTPUT, status::IO_ERROR, Vec::new());
    }

    fn answer_all(&self) -> Option<()> {
        let mut socket = self.socket.as_ref()?;
        loop {
            // cupsd makes the socket non-blocking.
            if poll(&mut [PollFd::new(socket.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE)
                .is_ok()
            {
                let command = Message::decode(&mut socket).ok()?.command;
                let (status, data) = self.answer(command);
                self.send(command, status, data)?;
            }
        }
    }

    fn answer(&self, command: u8) -> (u8, Vec<u8>) {
        let when_ready = |data: Option<Vec<u8>>| {
            data.map_or((status::NO_RESPONSE, Vec::new()), |data| (status::OK, data))
        };
        match command {
            command::GET_BIDI => (status::OK, vec![0]),
            command::GET_STATE | command::GET_CONNECTED => {
                (status::OK, vec![self.state().id.is_some().into()])
            }
            command::GET_DEVICE_ID => when_ready(
                self.wait_while(|state| state.id.is_none())
                    .id
                    .as_ref()
                    .map(|id| id.to_string().into()),
            ),
            command::DRAIN_OUTPUT => {
                self.state().drain = Drain::Asked;
                when_ready(
                    (self.wait_while(|state| state.drain == Drain::Asked).drain == Drain::Done)
                        .then(Vec::new),
                )
            }
            _ => (status::NOT_IMPLEMENTED, Vec::new()),
        }
    }

    fn send(&self, command: u8, status: u8, data: Vec<u8>) -> Option<()> {
        self.socket.as_ref()?.write_all(&Message { command, status, data }.encode()).ok()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_while(&self, condition: impl FnMut(&mut State) -> bool) -> MutexGuard<'_, State> {
        self.changed
            .wait_timeout_while(self.state(), PATIENCE, condition)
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
        let channel = SideChannel::serve(Some(backend));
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
    }
}
