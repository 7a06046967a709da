//! A typist at the keyboard: puts each key's commands on the bus, each at its time.

use std::collections::VecDeque;
use std::time::Duration;

use super::firmware::Firmware;
use super::keys::Press;
use super::logic::Logic;
use super::mechanism::{Motors, WHEELWRITER_3};

const BETWEEN_COMMANDS: Duration = Duration::from_millis(1);
/// With the commands themselves, about ten letters a second.
const FINGER_TIME: Duration = Duration::from_millis(90);

enum Step {
    Command([u8; 3]),
    /// The answer to a command's last word, which is held back while the motors are busy.
    Reply(u8),
    Pause(Duration),
}

#[derive(Default)]
pub struct Keyboard {
    logic: Logic,
    presses: VecDeque<Press>,
    steps: VecDeque<Step>,
    due: Duration,
}

impl Keyboard {
    pub fn press(&mut self, presses: Vec<Press>, now: Duration) {
        self.due = self.due.max(now);
        self.presses.extend(presses);
    }

    pub fn next_due(&self) -> Option<Duration> {
        (!self.steps.is_empty() || !self.presses.is_empty()).then_some(self.due)
    }

    pub fn run(&mut self, firmware: &mut Firmware, motors: &mut Motors, now: Duration) {
        while let Some(at) = self.next_due().filter(|&at| at <= now) {
            match self.steps.pop_front() {
                None => self.begin_press(motors),
                Some(Step::Pause(length)) => self.due += length,
                Some(Step::Command(command)) => {
                    firmware.overhear(&words(command, motors.model));
                    let (reply, accepted) = motors.obey(command, at);
                    self.steps.push_front(Step::Reply(reply));
                    self.due = accepted;
                }
                Some(Step::Reply(reply)) => {
                    firmware.overhear(&[reply.into()]);
                    self.due += BETWEEN_COMMANDS;
                }
            }
            firmware.run(motors, at);
        }
    }

    fn begin_press(&mut self, motors: &mut Motors) {
        let Some(press) = self.presses.pop_front() else { return };
        motors.is_on |= press == Press::PowerSwitch;
        if motors.is_on {
            for burst in self.logic.respond(press, motors) {
                self.steps.extend(burst.into_iter().map(Step::Command));
                self.steps.push_back(Step::Pause(FINGER_TIME));
            }
        }
    }
}

/// A command with the acknowledgements between its words.
fn words([code, first, second]: [u8; 3], model: u8) -> Vec<u16> {
    let length = match code {
        0x00 | 0x01 | 0x07 | 0x08 | 0x0b => 3,
        0x02 | 0x03 | 0x04 | 0x06 => 7,
        0x0c if model == WHEELWRITER_3 => 7,
        _ => 5,
    };
    [0x121, 0, code.into(), 0, first.into(), 0, second.into()][..length].to_vec()
}
