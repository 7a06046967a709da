//! Output and keys in any order, on a virtual clock.

use std::cell::RefCell;
use std::rc::Rc;

use platen_backend::attendant::Unattended;
use platen_backend::wheelwriter::live::Live;
use platen_bridge::teletype::{Program, Teletype};
use platen_filters::options::Options;
use platen_filters::ppd::Ppd;
use platen_filters::wheelwriter::Scroll;
use platen_sim::wheelwriter::Wheelwriter;
use proptest::prelude::*;

use crate::support::{rehearse, seeded};

/// Echoes as the kernel does, and writes what the test puts in its way.
#[derive(Clone, Default)]
struct Puppet(Rc<RefCell<String>>);

impl Program for Puppet {
    fn read(&mut self) -> Option<Vec<u8>> {
        Some(self.0.take().into_bytes())
    }

    fn send(&mut self, key: char) -> bool {
        let echo = key.to_string().replace('\r', "\r\n").replace('\x7f', "\x08 \x08");
        self.0.borrow_mut().push_str(&echo);
        true
    }

    fn interrupt(&mut self) -> bool {
        false
    }

    fn status(&self) -> u8 {
        0
    }
}

/// Keys are small letters, and output is capitals.
fn events() -> impl Strategy<Value = Vec<(bool, String)>> {
    let output = prop_oneof!["[A-Z ]{1,6}", "[A-Z]{0,4}\r\n", "[A-Z]{0,3}\t", "\r\n[A-Z]\r\n"];
    let keys = prop_oneof!["[a-z]( [a-z]){0,2}", "Return", "[a-z] Erase [a-z]", "Space", "Shift"];
    let event = prop_oneof![output.prop_map(|it| (false, it)), keys.prop_map(|it| (true, it))];
    prop::collection::vec(event, 1..12)
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn no_mark_falls_on_another_and_return_ends_at_the_margin(
        model in "[356]", pitch in "10|12|15", events in events()
    ) {
        let rehearsal = rehearse("wheelwriter", &format!("model={model} pitch={pitch} width=1584"));
        let mut live = Live::greet(rehearsal.link(), &rehearsal.uri, &mut Unattended).unwrap();
        let device = live.device_id();
        let options = Options::new(Ppd::for_device("wheelwriter", &device).unwrap(), [("media", "A4")]);
        let mut scroll = Scroll::new(&options, &device, |warning| panic!("{warning}")).unwrap();
        let (mut puppet, mut written, mut pressed) = (Puppet::default(), String::new(), 0);
        let output = puppet.clone();
        let mut teletype = Teletype::new(&mut live, &mut scroll, &mut puppet, |_| {});
        let look = |test: fn(&mut Wheelwriter) -> bool| test(rehearsal.device().downcast().unwrap());
        let mut run_while = |test: fn(&mut Wheelwriter) -> bool, least_steps| {
            for step in 0.. {
                assert!(teletype.step(&mut Unattended).unwrap() && step < 10_000);
                if step >= least_steps && !look(test) {
                    break;
                }
            }
        };
        let is_busy: fn(&mut Wheelwriter) -> bool = |it| it.is_being_typed_on() || !it.is_in_read_mode();
        run_while(is_busy, 1);
        for (index, (is_keys, text)) in events.iter().enumerate() {
            if *is_keys {
                pressed += text.split(' ').filter(|key| key.len() == 1).count() - text.matches("Erase").count();
                rehearsal.act(&format!("key {text}")).unwrap();
                // Output may come while the keys are being pressed. A key while it is typed is lost.
                if events.get(index + 1).is_some_and(|(is_keys, _)| !is_keys) && index % 2 == 0 {
                    run_while(|_| false, 5);
                    continue;
                }
            } else {
                written.extend(text.chars().filter(char::is_ascii_uppercase));
                output.0.borrow_mut().push_str(text);
            }
            run_while(|it| it.is_being_typed_on(), 0);
            run_while(is_busy, 150);
        }
        rehearsal.act("key Return").unwrap();
        run_while(is_busy, 150);

        let mut device = rehearsal.device();
        let typewriter: &mut Wheelwriter = device.downcast().unwrap();
        let mut marks = typewriter.paper().sheets().concat();
        marks.sort();
        for pair in marks.windows(2).filter(|pair| pair[0].y == pair[1].y) {
            prop_assert!(pair[0].x + pair[0].width <= pair[1].x, "{pair:?}");
        }
        let letters = || marks.iter().map(|mark| mark.letter);
        prop_assert_eq!(letters().filter(char::is_ascii_uppercase).collect::<String>(), written);
        prop_assert_eq!(letters().filter(char::is_ascii_lowercase).count(), pressed);
        prop_assert_eq!((typewriter.motors.carriage, typewriter.motors.crashes), (0, 0));
    }
}
