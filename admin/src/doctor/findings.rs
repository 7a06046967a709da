//! What the doctor finds.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Fine(String),
    /// Worth knowing, and perhaps as it should be.
    Note(String),
    /// What is wrong, and the shell command that mends it.
    Trouble {
        what: String,
        command: String,
    },
}

/// Passes findings on as they come, since asking a device can take seconds.
pub struct Findings<'a> {
    pub report: &'a mut dyn FnMut(Finding),
    pub troubles: u32,
}

impl Findings<'_> {
    pub fn fine(&mut self, what: &str) {
        (self.report)(Finding::Fine(what.to_owned()));
    }

    pub fn note(&mut self, what: &str) {
        (self.report)(Finding::Note(what.to_owned()));
    }

    pub fn trouble(&mut self, what: &str, command: &str) {
        self.troubles += 1;
        (self.report)(Finding::Trouble { what: what.to_owned(), command: command.to_owned() });
    }
}
