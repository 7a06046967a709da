//! The filter's end of the side channel.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use nix::errno::Errno;
use nix::sys::signal::kill;
use nix::unistd::Pid;
use platen_backend::link::GLANCE;
use platen_protocol::device_id::DeviceId;
use platen_protocol::side_channel::{Greeting, Message, command, status};
use platen_protocol::text::one_line;

/// Our backend answers within a second, if only to say "ask again".
const FIRST_ANSWER_TIMEOUT: Duration = Duration::from_secs(5);
/// As many of the longest as fit.
const WARNINGS_IN_A_MESSAGE: usize = 64;

/// Why a question has no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unanswered {
    /// Nothing on the channel has ever spoken, or it doesn't know the question.
    NoBackend,
    /// The job is over, and cupsd has been told why.
    Failed,
    Killed,
}

pub struct BackendLine {
    socket: UnixStream,
    pub greeting: Greeting,
}

impl BackendLine {
    /// Tells the backend that a file begins. `file_type` is cupsd's `CUPS_FILETYPE`.
    pub fn open(socket: UnixStream, file_type: &str) -> Result<Self, Unanswered> {
        let greeting = socket
            .set_nonblocking(false)
            .and_then(|()| socket.set_read_timeout(Some(FIRST_ANSWER_TIMEOUT)))
            .map_err(|_| Unanswered::NoBackend)
            .and_then(|()| ask(&socket, command::BEGIN_FILE, file_type.as_bytes()));
        match greeting.map(|data| Greeting::decode(&data)) {
            Ok(Some(greeting)) if socket.set_read_timeout(None).is_ok() => {
                Ok(Self { socket, greeting })
            }
            Err(Unanswered::Failed) => Err(Unanswered::Failed),
            _ => {
                // A backend that is only slow must not go on to take this filter for a killed one.
                let _ = (&socket).write_all(&Message::request(command::DRAIN_OUTPUT).encode());
                Err(Unanswered::NoBackend)
            }
        }
    }

    /// Calls `react` from another thread if the backend ends, which it never does before its filters
    /// unless it is killed. Until a job's last file, cupsd keeps the pipe and the socket open, so a
    /// read or a write would wait for ever.
    pub fn on_kill(&self, react: impl FnOnce() + Send + 'static) {
        let backend = Pid::from_raw(self.greeting.backend_process as i32);
        std::thread::spawn(move || {
            while kill(backend, None) != Err(Errno::ESRCH) {
                std::thread::sleep(GLANCE);
            }
            react();
        });
    }

    /// Waits as long as the backend waits for its device, so that the job is made for that device.
    pub fn device_id(&self) -> Result<DeviceId, Unanswered> {
        let id = ask(&self.socket, command::GET_DEVICE_ID, &[])?;
        Ok(DeviceId::parse(&String::from_utf8_lossy(&id)))
    }

    pub fn warn(&self, warnings: &[String]) -> Result<(), Unanswered> {
        warnings.chunks(WARNINGS_IN_A_MESSAGE).try_for_each(|warnings| {
            let lines: Vec<String> = warnings.iter().map(|warning| one_line(warning)).collect();
            ask(&self.socket, command::WARN, lines.join("\n").as_bytes()).map(drop)
        })
    }

    pub fn refuse(&self) {
        let _ = ask(&self.socket, command::REFUSE_FILE, &[]);
    }

    /// Waits until all that was written is on paper.
    pub fn drain(&self) -> Result<(), Unanswered> {
        ask(&self.socket, command::DRAIN_OUTPUT, &[]).map(drop)
    }
}

fn ask(mut socket: &UnixStream, command: u8, data: &[u8]) -> Result<Vec<u8>, Unanswered> {
    let request = Message { data: data.to_vec(), ..Message::request(command) }.encode();
    loop {
        socket.write_all(&request).map_err(|_| Unanswered::Killed)?;
        // The filters of a job share the socket, and a killed one may have left an answer in it.
        let mut replies = std::iter::from_fn(|| Message::decode(&mut socket).ok());
        let reply = replies.find(|reply| reply.command == command).ok_or(Unanswered::Killed)?;
        match reply.status {
            status::OK => return Ok(reply.data),
            status::NO_RESPONSE => {}
            status::IO_ERROR => return Err(Unanswered::Failed),
            _ => return Err(Unanswered::NoBackend),
        }
    }
}
