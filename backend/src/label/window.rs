//! How much may be sent without overrunning the printer's buffer.

use std::collections::VecDeque;

/// Left free for our own questions, and in case the printer rounds up.
const RESERVE: usize = 600;

/// Positions count every byte sent on the link.
#[derive(Debug, Default)]
pub struct Window {
    sent: usize,
    limit: usize,
    /// Where each unanswered question about the buffer was sent.
    questions: VecDeque<usize>,
}

impl Window {
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.sent)
    }

    pub fn spend(&mut self, bytes: usize) {
        self.sent += bytes;
    }

    pub fn asked(&mut self) {
        self.questions.push_back(self.sent);
    }

    /// Takes the answer to be for the oldest question. If that one was lost, this errs to the
    /// safe side; if it was only late, it is right.
    pub fn answered(&mut self, free: usize) {
        if let Some(asked_at) = self.questions.pop_front() {
            self.limit = self.limit.max(asked_at + free.saturating_sub(RESERVE));
        }
    }

    /// For a printer that can't be asked.
    pub fn assume(&mut self, room: usize) {
        self.limit = self.sent + room;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_answer_does_not_give_the_same_room_twice() {
        let mut window = Window::default();
        window.asked();
        window.asked();
        window.answered(25_000);
        window.spend(window.room());
        window.asked();
        window.answered(25_000);
        assert_eq!(window.room(), 0);
        window.answered(5000);
        assert_eq!(window.room(), 5000 - RESERVE);
    }
}
