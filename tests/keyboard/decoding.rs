//! Keys through the simulated board, on a virtual clock.

use std::fs;
use std::time::Duration;

use platen::families::Family;
use platen::rehearsal::Rehearsal;
use platen_backend::Link;
use platen_bridge::{Audience, Chord, Config, Keyboard};
use platen_protocol::wheelwriter::monitor::{Monitor, Report};
use platen_sim::Settings;
use platen_sim::wheelwriter::Wheelwriter;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{corpus, platen, run, seeded};

/// Each capture, the keys that its header names, and what they mean to Linux.
const CAPTURES: [(&str, &str, &str); 19] = [
    ("backspace", "Backspace", "BACKSPACE"),
    ("code-backspace", "Code+Backspace", "DELETE"),
    ("code-c", "Code+C", "LEFTCTRL+C"),
    ("digits", "1 2 3 4 5 6 7 8 9 0", "1 2 3 4 5 6 7 8 9 0"),
    ("erase", "Erase", "BACKSPACE"),
    ("erase-nothing", "Erase", "BACKSPACE"),
    (
        "half-bracket",
        "½ ] ; ' = -",
        "LEFTSHIFT+RIGHTBRACE RIGHTBRACE SEMICOLON APOSTROPHE EQUAL MINUS",
    ),
    ("micro-down", "Micro Down", "RIGHT"),
    ("micro-up", "Micro Up", "LEFT"),
    ("paper-down", "Paper Down", "DOWN"),
    ("paper-up", "Paper Up", "UP"),
    ("playback", "no key", ""),
    ("power-on", "no key", ""),
    ("punctuation", ", . / ?", "COMMA DOT SLASH LEFTSHIFT+SLASH"),
    ("return", "Return", "ENTER"),
    ("return-at-margin", "Return", "ENTER"),
    ("return-far", "Return", "ENTER"),
    ("shifted-letter", "o 9 Shift+I", "O 9 LEFTSHIFT+I"),
    ("tab", "Tab", "TAB"),
];

/// A typewriter whose board is in read mode, and all that the board has printed.
struct Desk {
    rehearsal: Rehearsal,
    link: Box<dyn Link>,
    printed: Vec<u8>,
}

impl Desk {
    fn new(settings: &str) -> Self {
        let settings = Settings::parse(settings).unwrap();
        let rehearsal = Rehearsal::new(Family::named("wheelwriter").unwrap(), &settings).unwrap();
        let mut link = rehearsal.link();
        link.send(b"read\n").unwrap();
        Self { rehearsal, link, printed: Vec::new() }
    }

    fn wait_until(&mut self, time: Duration) {
        self.printed.extend(self.link.listen_for(time.saturating_sub(self.link.now())).unwrap());
    }

    fn act(&mut self, action: &str) -> &mut Self {
        self.rehearsal.act(action).unwrap();
        while self.rehearsal.device().downcast::<Wheelwriter>().unwrap().is_being_typed_on() {
            self.wait_until(self.link.now() + Duration::from_millis(10));
        }
        self
    }

    /// `pace` is 1 for the capture's own timing, and 0 for none at all.
    fn play(&mut self, capture: &str, pace: f64) -> &mut Self {
        let start = self.link.now() + Duration::from_millis(300).mul_f64(pace);
        let at = |field: &str| {
            start + Duration::from_secs_f64(pace * field.parse::<f64>().unwrap() / 1000.0)
        };
        for line in capture.lines().filter(|line| !line.starts_with('#')) {
            let [began, ended, words @ .., reply] = &line.split(' ').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            self.wait_until(at(began));
            self.act(&format!("bus {}", words.join(" "))).wait_until(at(ended));
            self.act(&format!("bus {reply}"));
        }
        self
    }

    /// The keys, with the board's output arriving `split` bytes at a time.
    fn keys(&mut self, split: usize) -> String {
        self.wait_until(Duration::ZERO);
        let (mut sent, mut monitor) = (Vec::new(), Monitor::default());
        let output = |chord: &Chord| {
            sent.push(chord.to_string().replace("KEY_", ""));
            Ok(())
        };
        let mut keyboard = Keyboard::new(Config::default().keymap, output, |_| {});
        for report in self.printed.chunks(split).flat_map(|bytes| monitor.push(bytes)) {
            let Report::Heard(heard) = report else { panic!("the board left read mode") };
            keyboard.hear(&heard).unwrap();
        }
        sent.join(" ")
    }

    fn paper(&self) -> String {
        String::from_utf8(self.rehearsal.device().export("txt").unwrap()).unwrap()
    }
}

fn joined<'a>(keys: impl IntoIterator<Item = &'a str>) -> String {
    keys.into_iter().filter(|keys| !keys.is_empty()).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_capture_gives_the_keys_that_its_header_names() {
    let Some(folder) = corpus("wheelwriter/bus") else { return };
    assert_eq!(fs::read_dir(&folder).unwrap().count(), CAPTURES.len());
    for (name, named, keys) in CAPTURES {
        let path = folder.join(format!("{name}.txt"));
        let capture = fs::read_to_string(&path).unwrap();
        assert!(capture.contains(&format!("Keys: {named}")), "{name}");
        assert_eq!(Desk::new("").play(&capture, 1.0).keys(1), keys, "{name}");
        assert_eq!(
            joined(run(platen().arg("keys").arg(&path)).replace("KEY_", "").lines()),
            keys,
            "{name}, raw"
        );
        assert!(!run(platen().arg("sniff").arg(&path)).contains("not understood"), "{name}");
    }
}

#[test]
fn no_capture_disturbs_the_one_after_it() {
    let Some(folder) = corpus("wheelwriter/bus") else { return };
    let captures = CAPTURES.map(|(name, _, keys)| {
        (name, fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap(), keys)
    });
    // Before any Code key, the typewriter says that Code is down.
    let whole = |name: &str, capture: &str| match name.starts_with("code-") {
        true => format!("0 0 121 0 e 0 e7 0\n0 0 121 0 b 0\n{capture}0 0 121 0 b 0"),
        false => capture.to_owned(),
    };
    for pace in [1.0, 0.0] {
        for (first, before, keys_before) in &captures {
            for (second, after, keys_after) in &captures {
                let mut desk = Desk::new("");
                desk.play(&whole(first, before), pace).play(&whole(second, after), pace);
                let expected = joined([*keys_before, keys_after]);
                assert_eq!(desk.keys(64), expected, "{first}, {second}, pace {pace}");
            }
        }
    }
}

#[test]
fn each_recorded_case_gives_its_keys() {
    for (name, keys) in [
        ("code-n", "LEFTCTRL+N LEFTCTRL+N"),
        ("code-tab", "LEFTSHIFT+TAB A"),
        ("erase-code", "BACKSPACE A"),
    ] {
        let path = format!("{}/../tests/cases/keyboard/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(joined(run(platen().args(["keys", &path])).replace("KEY_", "").lines()), keys);
    }
}

/// Simulator actions, and the keys that each must give.
fn action() -> impl Strategy<Value = (String, String)> {
    let characters: Vec<char> = (' '..='~').filter(|c| !"<>\\^`{|}~".contains(*c)).collect();
    let typed = select(characters).prop_map(|character| {
        let keys = Chord::for_character(character).unwrap().to_string().replace("KEY_", "");
        (format!("type {character}"), keys)
    });
    let control = proptest::char::range('A', 'Z')
        .prop_map(|letter| (format!("key Code+{letter}"), format!("LEFTCTRL+{letter}")));
    let pressed = |table: &'static str| {
        let pair = |entry: &str| {
            entry.split_once(':').map(|(name, keys)| (format!("key {name}"), keys.to_owned()))
        };
        select(table.split_whitespace().filter_map(pair).collect::<Vec<_>>())
    };
    prop_oneof![
        8 => typed,
        3 => control,
        6 => pressed("Return:ENTER Backspace:BACKSPACE Erase:BACKSPACE Tab:TAB PaperUp:UP PaperDown:DOWN MicroUp:LEFT MicroDown:RIGHT"),
        3 => pressed("Code+MarRel:ESC Code+Tab:LEFTSHIFT+TAB Code+Backspace:DELETE Code+Return:LEFTCTRL+ENTER Code+Space:LEFTCTRL+SPACE Code+-:LEFTCTRL+MINUS Code+;:LEFTCTRL+SEMICOLON Code+1:F1 Code+]:F12 Code+LMar:HOME Code+C:LEFTCTRL+C Code+U:LEFTCTRL+U Code+B:LEFTCTRL+B"),
        2 => pressed("LineSpace: Shift: Code: LMar: TSet: TClr:"),
        1 => Just(("restart".to_owned(), String::new())),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_keys_come_back_from_every_model_at_every_pitch(
        model in select(&["3", "5", "6"][..]),
        pitch in select(&["10", "12", "15", "PS"][..]),
        actions in prop::collection::vec(action(), 1..40),
        split in 1..200_usize,
    ) {
        let mut desk = Desk::new(&format!("model={model} pitch={pitch}"));
        for (action, _) in &actions {
            desk.act(action);
        }
        prop_assert_eq!(desk.keys(split), joined(actions.iter().map(|(_, keys)| keys.as_str())));
    }
}

#[test]
fn keys_type_on_the_paper_too_and_erase_lifts_off() {
    for model in ["3", "5", "6"] {
        let mut desk = Desk::new(&format!("model={model}"));
        desk.act("type Hellp")
            .act("key Erase o LineSpace LineSpace Return")
            .act("type 2¢")
            .act("key Return Code+C")
            .act("type mid")
            .act("key Return");
        assert_eq!(desk.paper(), format!("Hello\n\n2¢\n\n{:50}mid\n", ""), "{model}");
    }
}

#[test]
fn a_modifier_waits_for_one_key_and_mute_silences_all() {
    let keys = |names: &str| Desk::new("").act(&format!("key {names}")).keys(64);
    assert_eq!(keys("Code+, Tab Tab"), "LEFTALT+TAB TAB");
    assert_eq!(keys("Code+TSet Code+, Code+2"), "LEFTCTRL+LEFTALT+F2");
    assert_eq!(keys("Code+± Code+± a"), "LEFTMETA A");
    assert_eq!(keys("a Code+, Code+LineSpace b Code+, Return Code+LineSpace c"), "A C");
}
