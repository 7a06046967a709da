//! Works out which keys were pressed from what the motors are told.
//!
//! A key begins with a status query, and gives at most one stroke before the next. What the
//! typewriter does by itself has no such beginning, or announces itself. Times only break ties.

use std::time::Duration;

use platen_protocol::units::{CarriageSteps, PlatenSteps};
use platen_protocol::wheelwriter::bus::{Command, Features, Petal};
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::message::{Heard, Message, Talker};

use crate::stroke::Stroke;

/// The typewriter follows one of its own commands with the next within about 4 ms.
const HUMAN_PAUSE: Duration = Duration::from_millis(40);
/// A Code key's native action begins within about 2 ms, and surely within this.
const NATIVE_DELAY: Duration = Duration::from_millis(200);
/// Playback is over after this much silence, even if the command that ends it was lost.
const LONG_PAUSE: Duration = Duration::from_secs(1);
/// The second strike of a bold or underlined letter follows an advance no wider than this.
const OVERSTRIKE: CarriageSteps = CarriageSteps(1);
const MICRO_LINE: PlatenSteps = PlatenSteps(2);
const HALF_LINE: PlatenSteps = PlatenSteps(8);

/// What a margin or a tab stop is announced with.
const SETTING: u8 = 0x12;
/// Second arguments of a Wheelwriter 3's 0x0c, whose first is the key.
const KEY_BEGINS: u8 = 0x46;
const KEY_HAS_MOVED: [u8; 2] = [0x01, 0x08];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// A key has begun, and has not yet said which it is.
    #[default]
    Open,
    /// A carriage move whose announcement the board lost.
    Unannounced(CarriageSteps),
    /// The rest of a key that is already known.
    Spent,
    /// Power-on, playback or a setting; holds the count of its strikes.
    Automatic(u32),
}

/// The typewriter's own response to a Code key may come until the second status query after it.
#[derive(Clone, Copy)]
struct Native {
    key: Key,
    has_begun: bool,
}

#[derive(Default)]
pub struct Decoder {
    phase: Phase,
    native: Option<Native>,
    features: Features,
    /// How many letters wait to be played back since Code+C.
    centred: Option<u32>,
    is_overstriking: bool,
    was_lost: bool,
    /// A Code key has begun a setting, which goes on until the wheel spins.
    is_setting: bool,
    follows_a_pause: bool,
    last_ended: Option<Duration>,
    /// Known only from the option board's messages.
    is_shift_down: bool,
    is_code_down: bool,
    /// A key that the option board was told of, and that the motor board may be told of too.
    forwarded: Option<Key>,
}

impl Decoder {
    pub fn hear(&mut self, heard: &Heard) -> Option<Stroke> {
        let pause = self.last_ended.map_or(Duration::ZERO, |last| heard.began.saturating_sub(last));
        self.last_ended = Some(heard.ended);
        self.let_pass(pause);
        match heard.message {
            Message::Motor(Talker::Function, command) => self.hear_command(command),
            Message::Key { key, is_press, .. } => self.hear_key(key, is_press),
            Message::Lost => {
                self.was_lost = true;
                None
            }
            _ => None,
        }
    }

    fn let_pass(&mut self, pause: Duration) {
        self.follows_a_pause = pause >= HUMAN_PAUSE;
        if pause >= NATIVE_DELAY {
            self.native = None;
        }
        if pause >= LONG_PAUSE {
            self.features.0 &= Features::CENTRING.0;
        }
    }

    /// Whether a command with no query before it is another press of a key, such as one held down.
    fn is_repeat(&self) -> bool {
        self.follows_a_pause || self.features.contains(Features::AUTO_REPEAT)
    }

    fn hear_key(&mut self, key: Key, is_press: bool) -> Option<Stroke> {
        match key {
            Key::SHIFT => self.is_shift_down = is_press,
            Key::CODE => self.is_code_down = is_press,
            _ if is_press => {
                (self.phase, self.native) = (Phase::Spent, Some(Native { key, has_begun: false }));
                self.forwarded = Some(key);
                return Some(if self.is_code_down {
                    Stroke::Code(key)
                } else {
                    Stroke::of(key, self.is_shift_down)
                });
            }
            _ => self.forwarded = None,
        }
        None
    }

    fn hear_command(&mut self, command: Command) -> Option<Stroke> {
        // What the board loses is the next key's query, or else the announcement of a move.
        // Within a setting it is a second notice.
        if std::mem::take(&mut self.was_lost) && !self.is_setting {
            if let Command::MoveCarriage(distance) = command {
                self.phase = self.phase_after_lost_announcement(distance);
                return None;
            }
            self.begin_key();
        }
        self.is_setting = match command {
            Command::Announce(SETTING) => self.native.is_some(),
            Command::MoveCarriage(_) | Command::Notice(..) => self.is_setting,
            _ => false,
        };
        let stroke = self.infer(command)?;
        let is_native = self.native.is_some_and(|native| stroke.may_be_native_to(native.key));
        if !is_native || matches!(stroke, Stroke::Strike(_)) {
            self.count_centred(stroke);
        }
        (!is_native && !self.features.contains(Features::PLAYBACK)).then_some(stroke)
    }

    fn phase_after_lost_announcement(&mut self, distance: CarriageSteps) -> Phase {
        if let Phase::Automatic(strikes) = self.phase
            && !self.ends_centring(strikes)
        {
            return self.phase;
        }
        Phase::Unannounced(distance)
    }

    fn infer(&mut self, command: Command) -> Option<Stroke> {
        match command {
            Command::QueryStatus | Command::Notice(_, KEY_BEGINS) => self.hear_beginning(command),
            Command::CodeKey(byte) => self.hear_code_key(Key::from_bus(byte)),
            Command::Strike { petal, advance } => self.hear_strike(petal, advance),
            Command::StrikeInPlace(petal) => self.hear_strike(petal, CarriageSteps::ZERO),
            Command::Erase { .. } => self.conclude(Key::ERASE),
            Command::Announce(reason) => self.hear_announcement(reason),
            Command::MovePlaten(distance) => self.hear_feed(distance),
            Command::SpinWheel if self.phase == Phase::Open => self.conclude(Key::MAR_REL),
            Command::Notice(key, what) if KEY_HAS_MOVED.contains(&what) => {
                self.hear_move_of(Key::from_bus(key))
            }
            Command::SetFeatures(features) => {
                if features.contains(Features::CENTRING)
                    && !self.features.contains(Features::CENTRING)
                {
                    self.centred = Some(0);
                }
                self.features = features;
                None
            }
            Command::QueryModel | Command::Reset => {
                *self = Self {
                    phase: Phase::Automatic(0),
                    last_ended: self.last_ended,
                    ..Self::default()
                };
                None
            }
            Command::SpinWheel | Command::SetLanguage(_) => self.begin_automatic(),
            Command::MoveCarriage(_) | Command::QueryPitch | Command::Notice(..) => None,
        }
    }

    fn hear_beginning(&mut self, command: Command) -> Option<Stroke> {
        // A move to the right with no feed after it was a tab.
        let was_tab =
            matches!(self.phase, Phase::Unannounced(distance) if distance > CarriageSteps::ZERO);
        if command == Command::QueryStatus {
            self.begin_key();
        }
        self.phase = Phase::Open;
        was_tab.then_some(Stroke::Plain(Key::TAB))
    }

    fn begin_key(&mut self) {
        (self.phase, self.is_overstriking) = (Phase::Open, false);
        self.native = self
            .native
            .filter(|native| !native.has_begun)
            .map(|native| Native { has_begun: true, ..native });
    }

    fn begin_automatic(&mut self) -> Option<Stroke> {
        if !matches!(self.phase, Phase::Automatic(_)) {
            self.phase = Phase::Automatic(0);
        }
        None
    }

    /// The stroke for `key`, unless the key in hand is already known, or is no key at all.
    fn conclude(&mut self, key: Key) -> Option<Stroke> {
        let is_awaited = matches!(self.phase, Phase::Open | Phase::Unannounced(_));
        is_awaited.then(|| {
            self.phase = Phase::Spent;
            Stroke::of(key, false)
        })
    }

    fn hear_code_key(&mut self, key: Key) -> Option<Stroke> {
        let is_a_key = !matches!(key, Key::CODE | Key::SHIFT);
        (self.phase, self.native) =
            (Phase::Open, is_a_key.then_some(Native { key, has_begun: false }));
        (is_a_key && self.forwarded.take() != Some(key)).then_some(Stroke::Code(key))
    }

    fn hear_strike(&mut self, petal: Petal, advance: CarriageSteps) -> Option<Stroke> {
        let is_second = std::mem::replace(&mut self.is_overstriking, advance <= OVERSTRIKE);
        match self.phase {
            Phase::Automatic(strikes) => {
                self.phase = Phase::Automatic(strikes.saturating_add((!is_second).into()));
                None
            }
            Phase::Spent if is_second || !self.is_repeat() => None,
            _ => {
                self.phase = Phase::Spent;
                Some(Stroke::Strike(petal))
            }
        }
    }

    fn hear_announcement(&mut self, reason: u8) -> Option<Stroke> {
        let key = match reason {
            0x04 => Key::BACKSPACE,
            0x05 => Key::ERASE,
            0x07 | 0x11 => Key::RETURN,
            0x0a => Key::TAB,
            0x40 => return None,
            // A digit that a decimal tab keeps to strike later.
            0x41.. => {
                return self.hear_strike(Petal::new(reason - 0x40).ok()?, CarriageSteps(i32::MAX));
            }
            _ => return self.begin_automatic(),
        };
        let is_pressed = match self.phase {
            Phase::Automatic(strikes) => self.ends_centring(strikes),
            _ => self.is_repeat(),
        };
        if is_pressed {
            self.phase = Phase::Open;
        }
        self.conclude(key)
    }

    /// Return plays back a centred line, and is itself heard only at the end. Playback of anything
    /// but the letters just typed has returns that nobody pressed.
    fn ends_centring(&mut self, strikes: u32) -> bool {
        self.centred.take() == Some(strikes)
    }

    fn count_centred(&mut self, stroke: Stroke) {
        self.centred = self.centred.and_then(|count| match stroke {
            Stroke::Strike(_) => Some(count.saturating_add(1)),
            Stroke::Plain(Key::BACKSPACE | Key::ERASE) => Some(count.saturating_sub(1)),
            Stroke::Plain(Key::RETURN) => None,
            _ => Some(count),
        });
    }

    fn hear_feed(&mut self, distance: PlatenSteps) -> Option<Stroke> {
        let is_up = distance > PlatenSteps::ZERO;
        let key = match (distance.abs(), is_up) {
            (_, true) if matches!(self.phase, Phase::Unannounced(_)) => Key::RETURN,
            (PlatenSteps::ZERO, _) => return None,
            (length, true) if length <= MICRO_LINE => Key::MICRO_UP,
            (length, false) if length <= MICRO_LINE => Key::MICRO_DOWN,
            (length, true) if length <= HALF_LINE => Key::PAPER_UP,
            (length, false) if length <= HALF_LINE => Key::PAPER_DOWN,
            // A Wheelwriter 3 begins Return this way, and names the key afterwards.
            _ => return None,
        };
        self.conclude(key)
    }

    /// A Wheelwriter 3 names each key that moves without striking.
    fn hear_move_of(&mut self, key: Key) -> Option<Stroke> {
        const MOVING: [Key; 7] = [
            Key::RETURN,
            Key::TAB,
            Key::BACKSPACE,
            Key::ERASE,
            Key::SPACE,
            Key::PAPER_UP,
            Key::PAPER_DOWN,
        ];
        if let (Phase::Automatic(strikes), Key::RETURN) = (self.phase, key)
            && self.ends_centring(strikes)
        {
            self.phase = Phase::Open;
        }
        MOVING.contains(&key).then(|| self.conclude(key))?
    }
}

#[cfg(test)]
mod tests;
