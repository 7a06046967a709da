//! Bus traffic in, chords out.

use platen_backend::Fault;
use platen_protocol::wheelwriter::message::Heard;

use crate::decoder::Decoder;
use crate::keymap::Action;
use crate::stroke::Stroke;
use crate::{Audience, Chord, Keymap, Tell};

pub struct Keyboard<Output> {
    decoder: Decoder,
    latch: Latch,
    output: Output,
}

impl<Output: FnMut(&Chord) -> Result<(), Fault>> Keyboard<Output> {
    pub fn new(keymap: Keymap, output: Output, tell: Tell) -> Self {
        Self { decoder: Decoder::default(), latch: Latch::new(keymap, tell), output }
    }
}

impl<Output: FnMut(&Chord) -> Result<(), Fault>> Audience for Keyboard<Output> {
    fn hear(&mut self, heard: &Heard) -> Result<(), Fault> {
        let chord = self.decoder.hear(heard).and_then(|stroke| self.latch.press(stroke));
        chord.map_or(Ok(()), |chord| (self.output)(&chord))
    }

    fn miss_some(&mut self) {
        (self.decoder, self.latch.waiting) = Default::default();
    }
}

/// A key map, with what one stroke leaves for the next.
pub(crate) struct Latch {
    keymap: Keymap,
    /// Modifiers for the next key. They go down only with it, so none is ever left down.
    waiting: Chord,
    is_muted: bool,
    tell: Tell,
}

impl Latch {
    pub fn new(keymap: Keymap, tell: Tell) -> Self {
        Self { keymap, waiting: Chord::default(), is_muted: false, tell }
    }

    pub fn press(&mut self, stroke: Stroke) -> Option<Chord> {
        let waiting = std::mem::take(&mut self.waiting);
        match self.keymap.action(stroke) {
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
                if !chord.is_only_modifiers() || together == waiting {
                    return Some(together);
                }
                self.waiting = together;
            }
            Action::Send(_) | Action::Nothing => {}
        }
        None
    }
}
