//! The filter's end of the side channel.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Message, command, status};

/// Our backend answers within a second, if only to say "ask again".
const FIRST_ANSWER_TIMEOUT: Duration = Duration::from_secs(5);
/// Silence now means that the backend is dead, so a loaded machine gets much longer.
const LATER_ANSWER_TIMEOUT: Duration = Duration::from_secs(60);

/// Why a question has no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unanswered {
    /// Nothing on the channel has ever spoken.
    NoBackend,
    /// The backend has given up, and told cupsd why.
    Failed,
    Killed,
}

pub struct BackendLine {
    socket: UnixStream,
    has_answered: bool,
}

impl BackendLine {
    pub fn new(socket: UnixStream) -> Option<Self> {
        socket.set_nonblocking(false).ok()?;
        Some(Self { socket, has_answered: false })
    }

    /// Waits as long as the backend waits for its device, so that the job is made for that device.
    pub fn device_id(&mut self) -> Result<DeviceId, Unanswered> {
        Ok(DeviceId::parse(&String::from_utf8_lossy(&self.ask(command::GET_DEVICE_ID)?)))
    }

    /// Waits until all that was written is on paper.
    pub fn drain(&mut self) -> Result<(), Unanswered> {
        self.ask(command::DRAIN_OUTPUT).map(drop)
    }

    fn ask(&mut self, command: u8) -> Result<Vec<u8>, Unanswered> {
        loop {
            let (timeout, silence) = match self.has_answered {
                true => (LATER_ANSWER_TIMEOUT, Unanswered::Killed),
                false => (FIRST_ANSWER_TIMEOUT, Unanswered::NoBackend),
            };
            // A backend that has ended may still have left its last word.
            let _ = self.socket.write_all(&Message::request(command).encode());
            let reply = self
                .socket
                .set_read_timeout(Some(timeout))
                .and_then(|()| Message::decode(&mut self.socket));
            let Message { status, data, .. } = reply.map_err(|_| silence)?;
            self.has_answered = true;
            match status {
                status::OK => return Ok(data),
                status::NO_RESPONSE => {}
                status::IO_ERROR => return Err(Unanswered::Failed),
                _ => return Err(Unanswered::NoBackend),
            }
        }
    }
}
