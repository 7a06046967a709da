//! Answers filters' questions, from a thread so that a slow device doesn't silence the backend.

use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Message, command, status};

/// How long a question waits for the device before it is told to ask again.
const PATIENCE: Duration = Duration::from_millis(800);

#[derive(Clone, Default)]
pub struct SideChannel(Arc<(Mutex<Option<DeviceId>>, Condvar)>);

impl SideChannel {
    pub fn serve(socket: Option<UnixStream>) -> Self {
        let channel = Self::default();
        if let Some(socket) = socket {
            let channel = channel.clone();
            thread::spawn(move || channel.answer_all(socket));
        }
        channel
    }

    pub fn announce(&self, id: DeviceId) {
        let (known, changed) = &*self.0;
        *known.lock().unwrap_or_else(PoisonError::into_inner) = Some(id);
        changed.notify_all();
    }

    fn answer_all(&self, mut socket: UnixStream) -> Option<()> {
        loop {
            // cupsd makes the socket non-blocking.
            if poll(&mut [PollFd::new(socket.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE)
                .is_ok()
            {
                let request = Message::decode(&mut socket).ok()?;
                socket.write_all(&self.answer(request.command).encode()).ok()?;
            }
        }
    }

    fn answer(&self, command: u8) -> Message {
        let (status, data) = match command {
            command::GET_BIDI => (status::OK, vec![0]),
            command::GET_STATE | command::GET_CONNECTED => {
                (status::OK, vec![self.device_id(Duration::ZERO).is_some().into()])
            }
            command::GET_DEVICE_ID => match self.device_id(PATIENCE) {
                Some(id) => (status::OK, id.to_string().into_bytes()),
                None => (status::NO_RESPONSE, Vec::new()),
            },
            _ => (status::NOT_IMPLEMENTED, Vec::new()),
        };
        Message { command, status, data }
    }

    fn device_id(&self, patience: Duration) -> Option<DeviceId> {
        let (known, changed) = &*self.0;
        let (id, _) =
            changed.wait_timeout_while(known.lock().ok()?, patience, |id| id.is_none()).ok()?;
        id.clone()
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
        assert_eq!(ask(command::DRAIN_OUTPUT).0, status::NOT_IMPLEMENTED);
    }
}
