//! Bus traffic in words.

use platen_backend::Fault;
use platen_protocol::wheelwriter::bus::{Command, Features, Petal};
use platen_protocol::wheelwriter::key::Key;
use platen_protocol::wheelwriter::machine::{Model, Pitch, Status};
use platen_protocol::wheelwriter::message::{Heard, Message, Talker};
use platen_protocol::wheelwriter::wheel::Wheel;

use crate::Audience;

const FEATURES: [(Features, &str); 7] = [
    (Features::HEAVY_IMPRESSION, "heavy impression"),
    (Features::HALF_SPACE_SHIFT, "half-space shift"),
    (Features::UNDERLINE, "underline"),
    (Features::AUTO_REPEAT, "auto-repeat"),
    (Features::PLAYBACK, "playback"),
    (Features::DECIMAL_TAB, "decimal tab"),
    (Features::CENTRING, "centring"),
];

/// By their number in command 0x0a.
#[rustfmt::skip]
const KEYBOARDS: [&str; 37] = [
    "US English", "Latin American", "West German", "Argentine", "Canadian English",
    "Canadian bilingual", "Italian", "Dutch", "Spanish", "Swiss", "library", "Finnish and Swedish",
    "Norwegian", "Danish", "trilingual", "Portuguese", "UK", "Japanese English", "Greek",
    "Greek Latin", "Icelandic", "Turkish", "South African", "Czech", "Slovak", "Romanian",
    "Hungarian", "Polish", "Yugoslav Latin", "Hong Kong", "katakana", "Bulgarian",
    "Yugoslav Cyrillic", "Soviet", "French and Belgian", "Latin supplemental", "East German",
];

/// Says each message in a line: its time in seconds, who spoke to whom, and what was said.
pub struct Narrator<Output> {
    wheel: Wheel,
    output: Output,
}

impl<Output: FnMut(&str) -> Result<(), Fault>> Narrator<Output> {
    pub fn new(wheel: Wheel, output: Output) -> Self {
        Self { wheel, output }
    }
}

impl<Output: FnMut(&str) -> Result<(), Fault>> Audience for Narrator<Output> {
    fn hear(&mut self, heard: &Heard) -> Result<(), Fault> {
        let (seconds, route) = (heard.began.as_secs_f64(), route(&heard.message));
        (self.output)(&format!("{seconds:9.3}  {route:17}  {}", describe(heard, &self.wheel)))
    }
}

fn route(message: &Message) -> &'static str {
    match message {
        Message::Motor(Talker::Function, _) => "function > motor",
        Message::Motor(Talker::Option, _) => "option > motor",
        Message::Token(Talker::Option)
        | Message::Key { from: Talker::Function, .. }
        | Message::Dictation(_)
        | Message::OptionQuery => "function > option",
        Message::Token(Talker::Function)
        | Message::Key { from: Talker::Option, .. }
        | Message::OptionPhase(_)
        | Message::OptionNotice(_) => "option > function",
        Message::Unknown(_) | Message::Lost => "?",
    }
}

fn describe(Heard { message, reply, .. }: &Heard, wheel: &Wheel) -> String {
    match message {
        Message::Motor(_, command) => order(*command, wheel) + &answer(*command, *reply),
        Message::Token(_) => "hands over the bus".to_owned(),
        Message::Key { key, is_press, .. } => {
            format!("{key} {}", if *is_press { "pressed" } else { "released" })
        }
        Message::Dictation(command) => format!("tell the motor board: {}", order(*command, wheel)),
        Message::OptionQuery => format!("status? 0x{reply:02x}"),
        Message::OptionPhase(phase) => {
            format!("keys {} (0x{phase:02x})", if phase & 0x08 == 0 { "begin" } else { "end" })
        }
        Message::OptionNotice(notice) => format!("notice 0x{notice:02x}"),
        Message::Unknown(words) => {
            let words: Vec<String> = words.iter().map(|word| format!("{word:03x}")).collect();
            format!("not understood: {}", words.join(" "))
        }
        Message::Lost => "one message lost by the interface board".to_owned(),
    }
}

fn order(command: Command, wheel: &Wheel) -> String {
    let letter = |petal: Petal| match wheel.character(petal) {
        Some(' ') => "a space".to_owned(),
        Some(character) => format!("\"{character}\" (position {})", petal.position()),
        None => format!("position {}", petal.position()),
    };
    let way = |steps: i32, back, forward| {
        format!("{} {}", if steps < 0 { back } else { forward }, steps.abs())
    };
    match command {
        Command::QueryModel => "model?".to_owned(),
        Command::Reset => "reset; wheel?".to_owned(),
        Command::StrikeInPlace(petal) => format!("strike {} in place", letter(petal)),
        Command::Strike { petal, advance } => {
            format!("strike {}, advance {}/120 in", letter(petal), advance.0)
        }
        Command::Erase { petal, width } => {
            format!("lift off {}, {}/120 in wide", letter(petal), width.0)
        }
        Command::MovePlaten(steps) => format!("paper {}/96 in", way(steps.0, "down", "up")),
        Command::MoveCarriage(steps) => {
            format!("carriage {}/120 in", way(steps.0, "left", "right"))
        }
        Command::SpinWheel => "spin the wheel".to_owned(),
        Command::QueryPitch => "wheel?".to_owned(),
        Command::SetFeatures(features) => format!("features: {}", feature_list(features)),
        Command::SetLanguage(number) => {
            format!(
                "keyboard {number}: {}",
                KEYBOARDS.get(usize::from(number)).unwrap_or(&"unknown")
            )
        }
        Command::QueryStatus => "status?".to_owned(),
        Command::Notice(notice, 0) => format!("notice 0x{notice:02x}{}", notice_meaning(notice)),
        Command::Notice(key, phase) => format!("key {}{}", Key::from_bus(key), key_phase(phase)),
        Command::Announce(reason) => format!("next: {}", announcement(reason, letter)),
        Command::CodeKey(key) => match Key::from_bus(key) {
            Key::CODE => "Code".to_owned(),
            key => format!("Code+{key}"),
        },
    }
}

fn answer(command: Command, reply: u8) -> String {
    let meaning = match (command, Pitch::from_reply(reply)) {
        (Command::QueryModel, _) => Model::from_reply(reply).to_string(),
        (Command::Reset | Command::QueryPitch, Some(pitch)) => format!("pitch {pitch}"),
        (Command::Reset | Command::QueryPitch, None) => "none".to_owned(),
        (Command::QueryStatus, _) => status(Status(reply)),
        _ if reply == 0 => return String::new(),
        _ => return format!("; reply 0x{reply:02x}"),
    };
    format!(" {meaning} (0x{reply:02x})")
}

fn status(status: Status) -> String {
    let facts = [
        (status.is_at_rest(), "at rest"),
        (status.carriage_is_moving(), "carriage moving"),
        (status.platen_is_moving(), "platen moving"),
        (status.sensor_is_interrupted(), "wheel out or carriage at its stop"),
    ];
    listed(facts, "busy")
}

fn feature_list(features: Features) -> String {
    let names =
        listed(FEATURES.map(|(feature, name)| (features.contains(feature), name)), "normal");
    format!("{names} (0x{:02x})", features.0)
}

fn listed<const N: usize>(facts: [(bool, &str); N], otherwise: &str) -> String {
    let names: Vec<&str> =
        facts.iter().filter(|(holds, _)| *holds).map(|(_, name)| *name).collect();
    if names.is_empty() { otherwise.to_owned() } else { names.join(", ") }
}

fn notice_meaning(notice: u8) -> &'static str {
    match notice {
        0x01 => ": after a return or a reset",
        0x04 => ": superscript or subscript",
        0x20 => ": end of superscript or subscript",
        0x40 => ": after playback",
        0x81 => ": after underlining or a decimal tab",
        0x90 => ": after an erasure",
        _ => "",
    }
}

/// The second argument of a Wheelwriter 3's 0x0c.
fn key_phase(phase: u8) -> String {
    match phase {
        0x46 => " begins".to_owned(),
        0x44 => " waits for the motors".to_owned(),
        0x06 => " ends".to_owned(),
        0x01 | 0x08 => " has moved".to_owned(),
        _ => format!(", phase 0x{phase:02x}"),
    }
}

fn announcement(reason: u8, letter: impl Fn(Petal) -> String) -> String {
    let meaning = match reason {
        0x04 => "backspace",
        0x05 => "erasure",
        0x06 => "centring or playback",
        0x07 | 0x11 => "return",
        0x0a => "tab",
        0x0f => "store",
        0x12 => "margin or tab setting",
        _ => match reason.checked_sub(0x40).and_then(|position| Petal::new(position).ok()) {
            Some(petal) => return format!("{} is kept for a decimal tab", letter(petal)),
            None => return format!("something unknown (0x{reason:02x})"),
        },
    };
    meaning.to_owned()
}
