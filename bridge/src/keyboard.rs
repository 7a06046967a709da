//! Bus traffic in, chords out.

use platen_backend::Fault;
use platen_protocol::wheelwriter::message::Heard;

use crate::decoder::Decoder;
use crate::keymap::Action;
use crate::{Audience, Chord, Keymap, Tell};

pub struct Keyboard<Output> {
    decoder: Decoder,
    keymap: Keymap,
    /// Modifiers for the next key. They go down only with it, so none is ever left down.
    waiting: Chord,
    is_muted: bool,
    output: Output,
    tell: Tell,
}

impl<Output: FnMut(&Chord) -> Result<(), Fault>> Keyboard<Output> {
    pub fn new(keymap: Keymap, output: Output, tell: Tell) -> Self {
        Self {
            decoder: Decoder::default(),
            keymap,
            waiting: Chord::default(),
            is_muted: false,
            output,
            tell,
        }
    }

    fn act(&mut self, action: Action) -> Result<(), Fault> {
        let waiting = std::mem::take(&mut self.waiting);
        match action {
            Action::Mute => {
                self.is_muted = !self.is_muted;
                (self.tell)(if self.is_muted {
                    "Muted: keys type on paper only."
                } else {
                    "Unmuted."
                });
            }
            Action::Send(chord) if !self.is_muted => {
                let together = chord.with(waiting.keys());
                // The same modifier a second time is pressed by itself.
                if chord.is_only_modifiers() && together != waiting {
                    self.waiting = together;
                } else {
                    (self.output)(&together)?;
                }
            }
            Action::Send(_) | Action::Nothing => {}
        }
        Ok(())
    }
}

impl<Output: FnMut(&Chord) -> Result<(), Fault>> Audience for Keyboard<Output> {
    fn hear(&mut self, heard: &Heard) -> Result<(), Fault> {
        match self.decoder.hear(heard) {
            Some(stroke) => self.act(self.keymap.action(stroke).clone()),
            None => Ok(()),
        }
    }

    fn miss_some(&mut self) {
        (self.decoder, self.waiting) = Default::default();
    }
}
