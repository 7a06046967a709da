//! Follows the keys: what they mean, where they leave the carriage, and when they are done.

use std::time::Duration;

use platen_backend::wheelwriter::live::Live;
use platen_filters::wheelwriter::Scroll;
use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, Features};
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::message::{Heard, Message};
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::decoder::Decoder;
use crate::keyboard::Latch;
use crate::stroke::Stroke;
use crate::{Keymap, Tell};

/// How long output waits: for the bus after Return, for the next letter of a word, and for the key
/// that Code is held for.
const AFTER_RETURN: Duration = Duration::from_millis(20);
const AFTER_A_KEY: Duration = Duration::from_millis(400);
const AFTER_CODE: Duration = Duration::from_millis(1500);
/// The others last no longer than their key.
const LASTING: u8 = Features::HEAVY_IMPRESSION.0 | Features::UNDERLINE.0 | Features::CENTRING.0;
const PAPER_KEYS: [Key; 5] =
    [Key::PAPER_UP, Key::PAPER_DOWN, Key::MICRO_UP, Key::MICRO_DOWN, Key::PAPER_LOAD];

pub enum Press {
    /// `is_struck` if the typewriter put a letter on the paper for it.
    Key {
        character: char,
        is_struck: bool,
    },
    Paper,
}

pub struct Typist {
    decoder: Decoder,
    latch: Latch,
    /// From the left margin, as the typewriter's own logic believes.
    pub carriage: CarriageSteps,
    pub features: Features,
    pub busy_until: Duration,
    /// A Return is over once it is both named and fed, which each model does in its own order.
    is_returning: bool,
    has_fed: bool,
    /// Since the typist last paused.
    has_pressed: bool,
    has_moved_the_paper: bool,
}

impl Typist {
    pub fn new(wheel: &Wheel, tell: Tell) -> Self {
        Self {
            decoder: Decoder::default(),
            latch: Latch::new(Keymap::for_wheel(wheel), tell),
            carriage: CarriageSteps::ZERO,
            features: Features::NORMAL,
            busy_until: Duration::ZERO,
            is_returning: false,
            has_fed: false,
            has_pressed: false,
            has_moved_the_paper: false,
        }
    }

    /// Whether a key has been pressed since the last call, and not for loading a sheet.
    pub fn has_answered(&mut self) -> bool {
        std::mem::take(&mut self.has_pressed) & !std::mem::take(&mut self.has_moved_the_paper)
    }

    pub fn hear(&mut self, heard: &Heard, live: &Live, scroll: &mut Scroll) -> Option<Press> {
        let stroke = self.decoder.hear(heard);
        let mut wait = AFTER_A_KEY;
        if let Message::Motor(_, command) = heard.message {
            self.follow(command);
            if !self.features.contains(Features::CENTRING) {
                scroll.follow_key(command, self.carriage + live.offset());
            }
            if matches!(command, Command::CodeKey(key) if Key::from_bus(key) == Key::CODE) {
                wait = AFTER_CODE;
            }
        }
        self.has_pressed = true;
        self.is_returning |=
            matches!(stroke, Some(Stroke::Plain(Key::RETURN) | Stroke::Code(Key::RETURN)));
        self.busy_until = match stroke {
            Some(_) => live.now() + wait,
            None => self.busy_until.max(live.now() + wait),
        };
        if self.is_returning && self.has_fed {
            (self.is_returning, self.carriage) = (false, CarriageSteps::ZERO);
            self.busy_until = live.now() + AFTER_RETURN;
            scroll.follow_return();
        }
        self.meaning(stroke?, scroll.wheel())
    }

    fn follow(&mut self, command: Command) {
        let mut travel = command.carriage_travel();
        match command {
            Command::QueryStatus | Command::CodeKey(_) => self.has_fed = false,
            Command::MovePlaten(distance) => self.has_fed |= distance > PlatenSteps::ZERO,
            Command::SetFeatures(features) => self.features = Features(features.0 & LASTING),
            // A letter that waits to be centred moves the carriage back by half its width.
            Command::Strike { .. } if self.features.contains(Features::CENTRING) => {
                travel = CarriageSteps(-travel.0 / 2)
            }
            _ => {}
        }
        self.carriage = (self.carriage + travel).max(CarriageSteps::ZERO);
    }

    fn meaning(&mut self, stroke: Stroke, wheel: &Wheel) -> Option<Press> {
        let struck = match stroke {
            Stroke::Plain(key) | Stroke::Code(key) if PAPER_KEYS.contains(&key) => {
                self.has_moved_the_paper = true;
                return Some(Press::Paper);
            }
            Stroke::Strike(petal) => Some(wheel.character(petal)),
            _ => None,
        };
        let sent = self.latch.press(stroke)?.character()?;
        // A terminal can take the letters that a US keyboard lacks.
        let letter = struck
            .flatten()
            .filter(|it| !it.is_ascii() && it.is_alphabetic() && !sent.is_control());
        Some(Press::Key { character: letter.unwrap_or(sent), is_struck: struck.is_some() })
    }
}
