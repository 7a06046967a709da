//! Makes a Wheelwriter a Linux keyboard, or a [`teletype`].
//!
//! ```text
//! board or recording -> messages -> Decoder -> strokes -> Keymap -> chords -> uinput
//! ```

mod chord;
mod config;
mod decoder;
mod keyboard;
mod keymap;
mod listener;
mod narrator;
mod operator;
pub mod recording;
mod stroke;
pub mod teletype;
mod uinput;

use platen_backend::Fault;
use platen_protocol::wheelwriter::message::Heard;

pub use chord::Chord;
pub use config::Config;
pub use keyboard::Keyboard;
pub use keymap::Keymap;
pub use listener::{check, listen};
pub use narrator::Narrator;
pub use uinput::VirtualKeyboard;

/// Whatever the bus traffic is for.
pub trait Audience {
    fn hear(&mut self, heard: &Heard) -> Result<(), Fault>;

    /// What is heard next doesn't follow on from what was heard last.
    fn miss_some(&mut self) {}
}

/// Says a sentence about the state of things, and never what was typed.
pub type Tell = fn(&str);
