//! Whoever runs the listener: is told how things stand, and may send a signal to stop.

use std::io;
use std::os::unix::net::UnixStream;

use platen_backend::controls::Cancel;
use platen_backend::{Attendant, Event};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::Tell;

pub struct Operator {
    cancel: Cancel,
    /// Readable once `cancel` is set.
    pub signals: UnixStream,
    tell: Tell,
    last_said: String,
}

impl Operator {
    pub fn new(tell: Tell) -> io::Result<Self> {
        let (signals, handler) = UnixStream::pair()?;
        for signal in [SIGTERM, SIGINT, SIGHUP] {
            signal_hook::low_level::pipe::register(signal, handler.try_clone()?)?;
        }
        Ok(Self { cancel: Cancel::on_signals()?, signals, tell, last_said: String::new() })
    }

    pub fn mention(&mut self, sentence: &str) {
        if self.last_said != sentence {
            sentence.clone_into(&mut self.last_said);
            (self.tell)(sentence);
        }
    }
}

impl Attendant for Operator {
    fn report(&mut self, event: Event) {
        if let Event::Warning(message) | Event::Waiting { message, .. } = event {
            self.mention(message);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.is_set()
    }

    fn says_continue(&mut self) -> bool {
        false
    }
}
