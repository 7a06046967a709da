//! What went wrong, in words for the user and in a form that says what to do about the job.

use platen_protocol::stream;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The device is unplugged or out of range.
    Absent,
    /// Another program has the port.
    Busy,
    /// The device is there but can't print. Holds an IPP `printer-state-reasons` keyword.
    NotReady(&'static str),
    /// The URI, the permissions or the device on the port are wrong; trying again won't help.
    Setup,
    /// The job is damaged or was made for something else.
    BadJob,
    /// Printing had begun, so starting over would mark the same sheet twice.
    Interrupted,
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub cause: Cause,
    /// Whole sentences: the cause, then the remedy.
    pub message: String,
    /// Where on the page it happened, such as `line 12`.
    pub place: Option<String>,
}

impl Fault {
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), place: None }
    }

    pub fn cancelled() -> Self {
        Self::new(Cause::Cancelled, "The job was cancelled.")
    }

    /// A device that is there but stopped answering, or answers nonsense.
    pub fn unresponsive(message: impl Into<String>) -> Self {
        Self::new(Cause::NotReady("timed-out"), message)
    }

    /// A page that holds something which the device must not be sent.
    pub fn bad_page(page: &stream::Page, why: impl std::fmt::Display) -> Self {
        let message = format!(
            "Page {} of the job stream is refused: {why}. Print the document again, without -o raw.",
            page.number
        );
        Self::new(Cause::BadJob, message)
    }

    #[must_use]
    pub fn at(self, place: impl Into<String>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    /// The state reason to show while waiting for this to pass, if it can pass by itself.
    pub fn passing_reason(&self) -> Option<&'static str> {
        match self.cause {
            Cause::Absent => Some("offline-report"),
            Cause::Busy => Some("connecting-to-device"),
            Cause::NotReady(reason) => Some(reason),
            _ => None,
        }
    }
}

impl From<stream::Error> for Fault {
    fn from(error: stream::Error) -> Self {
        Self::new(Cause::BadJob, error.to_string())
    }
}
